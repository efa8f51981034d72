"""What each command does, once `cli` has read its flags.

Uses `terminal`, `report` and `plots`.
"""
