"""Split-delivery routing from one depot on a tree."""
