"""The commands that run many replications."""

import typer

app = typer.Typer()
