"""Order logs and from-to charts, as orders and streams.

Uses `tables`. `order_log` and `flows` are the two readers. `finding` locates the table, and
`demand_table` holds it. A log's columns are chosen by `titles` and `time_choice`, its rows by
`row_kinds` and `row_filters`, and its values are read by `run_clock`, `loads` and `priorities`.
`understood` tells the user what came of it.
"""
