"""The SimPy model, its traffic control, and the figures of a run."""
