"""Breakdowns, shift changes, cancellations and closed lanes, each as a process.

Uses `control` and all below it.
"""
