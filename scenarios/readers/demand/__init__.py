"""Order logs and from-to charts, as orders and streams.

Uses `tables`.
"""
