"""The factory around the fleet: parts and machines, supplied lines, followers and tours.

It makes ordinary orders, and learns what becomes of them through `transport`. Uses `control` and
all below it.
"""
