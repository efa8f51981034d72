"""What happens in a plant: the SimPy model, the figures of a run, and studies of many runs.

An order is released in `orders`, assigned in `control`, and carried by a vehicle of `fleet`, which
waits for others in `traffic`. `trace` records it, and `results` computes every figure from that.
It uses `scenarios` and `dispatch`, and knows nothing of the wall clock or of `ui`.
"""
