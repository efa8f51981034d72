"""Many runs, and what they show: comparisons of policies and the sizing of a fleet.

`execution` gets the runs done, `stats` has plain statistics, and `verdicts` says what they mean.
"""
