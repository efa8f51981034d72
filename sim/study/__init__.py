"""Many runs, and what they show: comparisons of policies and the sizing of a fleet.

`search` picks the fleets that a sizing tries, and `execution` gets the runs done. `stats` has plain
statistics, and `verdicts` says what they mean.
"""
