"""The planner protocol, the dispatch policies and their routing algorithms."""
