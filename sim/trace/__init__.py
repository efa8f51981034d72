"""The record of a run: one flat row for each move, handling, state and decision.

Uses nothing of the model, so that a saved folder reads back into the same rows.
"""
