"""Who does what, and when: calls the planner, assigns its trips, and sends vehicles to charge.

Uses `fleet` and all below it, and `dispatch`.
"""
