"""Turns the statistics of a study into decisions and sentences.

Uses `stats`, and the samples that `execution` gathers.
"""
