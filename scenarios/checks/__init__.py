"""Checks that compare one key with another, and the defaults that follow from other keys.

Uses `format`.
"""
