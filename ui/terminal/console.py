"""What every command prints with. Results go to standard output, and notices to standard error."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TextIO

from rich.console import Console
from rich.table import Table


def plain_console(stderr: bool = False) -> Console:
    # Without markup, so that names with brackets or colons are shown as they are.
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def print_as_read(lines: Sequence[str], file: TextIO | None = None) -> None:
    if lines:
        print("The demand as it was read:", *lines, sep="\n  ", file=file or sys.stderr)


def print_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"Note: {notice}", file=sys.stderr)


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=1, allow_nan=False))


def print_list(title: str, entries: Mapping[str, str]) -> None:
    console = plain_console()
    console.print(title, style="bold")
    console.print(two_columns(entries.items()))


def two_columns(lines: Iterable[tuple[str, str]]) -> Table:
    table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
    table.add_column(no_wrap=True, style="cyan")
    table.add_column(overflow="fold")
    for line in lines:
        table.add_row(*line)
    return table
