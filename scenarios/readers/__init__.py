"""Readers of other tools' files. A file's reader is chosen by its content, not by its name."""
