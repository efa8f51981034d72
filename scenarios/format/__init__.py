"""The keys of a scenario, their types and their defaults.

Uses only `errors`, `limits` and `units`.
"""
