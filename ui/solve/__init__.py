"""`agvsim solve`: its text and its plots."""
