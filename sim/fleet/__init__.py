"""One vehicle: its process, its state, its shifts and where it parks.

Uses `orders`, `energy`, `traffic` and `trace`.
"""
