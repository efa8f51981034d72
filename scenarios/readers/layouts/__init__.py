"""One reader for each layout format; `detect` chooses among them.

May use `demand`, `drawings` and `tables`.
"""
