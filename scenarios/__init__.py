"""The scenario format, its readers and the built-in plants."""
