"""Sentences that the terminal, the reports, the plots and the server share. Nothing here prints."""
