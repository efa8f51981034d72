"""A battery's level, and estimates of what a trip will use.

Uses `traffic` for distances. Who charges where is decided in `control`.
"""
