"""Plain statistics, and the labels and units of the figures.

Uses no other part of `study`.
"""
