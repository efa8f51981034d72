"""Routing on a matrix of distances, from one depot or several, with whole loads."""
