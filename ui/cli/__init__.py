"""The command line. What each command does is imported on demand, to keep --help quick."""

from __future__ import annotations

import gc
import os
import signal
import sys
from typing import Annotated

import typer

from agvsim.ui.cli import scenario, serve, solve, study

app = typer.Typer(
    help="Simulate a fleet of automated guided vehicles. Try: agvsim run hospital",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for family in scenario, study, serve, solve:
    app.add_typer(family.app)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        from agvsim._core import status

        print(f"agvsim {version('agvsim')} ({status()[0]})")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_print_version,
            help="Print the version, and whether the core is compiled.",
        ),
    ] = False,
) -> None:
    pass


def main() -> None:
    # No step gains from numpy's threads, which burn processor time as they start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Nor does any gain from searching for garbage after every 700 objects, as modules load.
    gc.set_threshold(50_000)
    # Termination unwinds like Ctrl-C, so that scratch files are removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in sys.stdout, sys.stderr:
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    try:
        invoke()
    finally:
        gc.freeze()  # spares the interpreter a last search as it ends


def invoke(arguments: list[str] | None = None) -> None:
    """Ends with `SystemExit`."""
    try:
        app(arguments, prog_name="agvsim")
    except Exception as error:
        if os.environ.get("AGVSIM_TRACEBACK"):
            raise
        from agvsim.ui.wording.failures import explain_failure

        message, status = explain_failure(error)
        print(f"Error: {message}", file=sys.stderr)
        sys.exit(status)
