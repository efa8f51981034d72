"""Turns a YAML or JSON file into data that remembers its lines, for messages.

Knows nothing of layouts or readers.
"""
