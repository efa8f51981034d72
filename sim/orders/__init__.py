"""Demand, and each order's life from release to delivery.

Uses `trace` and `traffic`, and knows no vehicle's process.
"""
