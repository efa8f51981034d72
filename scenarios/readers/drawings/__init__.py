"""Drawings of a building: as the picture under a layout, and as the source of its lanes.

The modules here import image and CAD libraries, so import them only when a drawing is read.
"""
