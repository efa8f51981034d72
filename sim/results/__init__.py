"""Every figure and file of a run, computed from its trace alone.

Never uses the running model, so a saved folder gives the same figures.
"""
