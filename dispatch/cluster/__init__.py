"""Fewest visits for one vehicle that moves interchangeable units inside a cluster."""
