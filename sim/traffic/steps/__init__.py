"""Parts for a controller that keeps each route as a chain of timed steps, as both of ours do.

Nothing outside `traffic` may import them.
"""
