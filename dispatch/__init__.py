"""Which vehicle takes which orders: the planner protocol, the policies, and their algorithms.

`protocol` is all that a planner sees. `registry` names the built-in policies. This package uses no
other part of agvsim, so that a user's own planner can do whatever these do.
"""
