"""Which way a vehicle drives, and where it waits for others.

Uses only `ticks` and the scenario.
"""
