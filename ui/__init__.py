"""How people reach agvsim: the command line, the Python API, the dashboard and reports.

It uses `sim`, `scenarios` and `dispatch`, and nothing uses it.
"""
