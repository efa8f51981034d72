"""Views of a trace at one moment, for the dashboard. Nothing here can change a run.

Uses `results` and `trace`.
"""
