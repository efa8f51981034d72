"""What each command does, once `cli` has read its flags. Nothing but `cli` imports these.

Uses `terminal`, `report` and `plots`.
"""
