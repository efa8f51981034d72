"""The pipeline from a file, a name or a dict to a checked `Scenario`, and back to a file.

May use everything else in `scenarios`.
"""
