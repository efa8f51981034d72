"""Readers of other tools' files. A file's reader is chosen by its content, not by its name.

`layouts` may use `demand`, and both use `tables`. None uses `loading`.
"""
