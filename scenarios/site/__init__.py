"""What follows from the layout: where each fleet can drive, park and charge.

Uses `checks` and `format`.
"""
