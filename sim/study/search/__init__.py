"""Which fleets a sizing tries, in what order, and how many runs each gets.

Uses `verdicts` to judge a fleet, and `execution` to run it.
"""
