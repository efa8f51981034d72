"""Text for the terminal: results, notices and progress bars."""
