"""Many runs, and what they show: comparisons of policies and the sizing of a fleet."""
