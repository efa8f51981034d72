"""The command that solves a static routing problem."""

import typer

app = typer.Typer()
