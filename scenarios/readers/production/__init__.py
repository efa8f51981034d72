"""Reads tables of routings, machines and supplies as the scenario's own keys.

Uses the tables of `demand`, with their sheets, filters and remedies.
"""
