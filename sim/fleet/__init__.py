"""One vehicle: its state, its process, its shifts and where it parks.

Others speak only to `vehicle`. Its `driver` works through the stops, its `tracker` keeps position
and battery up to date, and its `recorder` writes the rows.
Uses `orders`, `energy`, `trace`, and of `traffic` only the interface and the layout.
"""
