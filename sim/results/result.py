"""A finished run, in memory or in a folder."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import Fault, InputError, suggest
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.format.validation import validated
from agvsim.scenarios.loading.export import as_json
from agvsim.scenarios.loading.load import check_format
from agvsim.scenarios.text.document import parse_document
from agvsim.scenarios.text.files import decode, read_bytes
from agvsim.sim.results.folder import REPORT, read_summary, staged
from agvsim.sim.results.period import Measured
from agvsim.sim.results.summary import summarise
from agvsim.sim.results.tables import ANALYSES, Row
from agvsim.sim.trace.csv_files import ROW_TYPES, columns_of, read_table, write_table
from agvsim.sim.trace.records import Trace

TABLES = (*ROW_TYPES, *ANALYSES)
FILES = (
    "scenario.json",
    *(f"{name}.csv" for name in TABLES),
    REPORT,
    "timing.json",
    "summary.json",
)


class Result:
    """The summary and the tables of one run."""

    def __init__(self, spec: Spec, trace: Trace, policy: str, timing: dict[str, float]) -> None:
        self._measured = Measured(spec, trace)
        self._policy = policy
        self._timing = timing

    @cached_property
    def summary(self) -> dict[str, Any]:
        return summarise(self._measured, self._policy)

    def rows(self, table: str) -> list[dict[str, Any]]:
        """The rows of a table, named like its file without `.csv`, as plain dicts."""
        columns, rows = self._table(table)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the files of `agvsim run --out`, but for the report, over any earlier run."""
        write_run(self, Path(folder))

    def _table(self, name: str) -> tuple[tuple[str, ...], Iterable[Row]]:
        if name in ANALYSES:
            return ANALYSES[name].columns, ANALYSES[name].rows(self._measured)
        if name not in ROW_TYPES:
            raise InputError(f"There is no table {name!r}. {suggest(name, TABLES)}")
        return columns_of(name), getattr(self._measured.trace, name)


def write_run(result: Result, folder: Path, report: str | None = None) -> None:
    documents = {
        "scenario": result._measured.spec.written(),
        "summary": result.summary,
        "timing": result._timing,
    }
    with staged(folder, FILES) as scratch:
        for name, data in documents.items():
            (scratch / f"{name}.json").write_text(as_json(data), "utf-8", newline="\n")
        for table in TABLES:
            write_table(scratch / f"{table}.csv", *result._table(table))
        if report is not None:
            (scratch / REPORT).write_text(report, "utf-8", newline="\n")


def measured_of(result: Result) -> Measured:
    """The spec and the trace. Not an attribute, since `Result` is public and they are not."""
    return result._measured


def timing_of(result: Result) -> dict[str, float]:
    return result._timing


def read_run(folder: str | os.PathLike[str]) -> Result:
    """Open a folder that `agvsim run --out` or `Result.save` wrote."""
    folder = Path(folder)
    summary = read_summary(folder)
    if summary is None:
        raise InputError(f"{folder}: holds no run. Name a folder that `agvsim run --out` wrote.")
    path = folder / "scenario.json"
    document = parse_document(decode(read_bytes(path), path), path)
    try:
        check_format(document)
        spec = validated(Spec, document.data)
    except Fault as fault:
        raise document.error(fault) from None
    trace = Trace.of(**{name: read_table(folder / f"{name}.csv", name) for name in ROW_TYPES})
    return Result(spec, trace, str(summary["policy"]), {})
