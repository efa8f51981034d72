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
from agvsim.sim.results.folder import REPORT, check_folder, read_summary, staged
from agvsim.sim.results.period import Measured
from agvsim.sim.results.summary import summarise
from agvsim.sim.results.tables import ANALYSES, PRODUCTION_ANALYSES, Row
from agvsim.sim.trace.csv_files import (
    FLEET_TABLES,
    PRODUCTION_TABLES,
    columns_of,
    read_table,
    write_table,
)
from agvsim.sim.trace.production import ProductionTrace
from agvsim.sim.trace.records import Trace

FACTORY_TABLES = (*PRODUCTION_TABLES, *PRODUCTION_ANALYSES)  # only with products or supplies
TABLES = (*FLEET_TABLES, *ANALYSES, *FACTORY_TABLES)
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
        if analysis := ANALYSES.get(name) or PRODUCTION_ANALYSES.get(name):
            return analysis.columns, analysis.rows(self._measured)
        if name in PRODUCTION_TABLES:
            return columns_of(name), getattr(self._measured.trace.production, name, ())
        if name not in FLEET_TABLES:
            raise InputError(f"There is no table {name!r}. {suggest(name, TABLES)}")
        return columns_of(name), getattr(self._measured.trace, name)


def checked_files(folder: Path, spec: Spec) -> list[str]:
    """The files that a run replaces. A parts.csv beside a run without parts is the user's own."""
    factory = [f"{name}.csv" for name in FACTORY_TABLES]
    was_factory = "parts_finished" in (read_summary(folder) or ())
    if spec.has_production and not was_factory:
        check_folder(folder, factory, earlier=lambda _: None)
    names = [it for it in FILES if spec.has_production or was_factory or it not in factory]
    check_folder(folder, names)
    return names


def write_run(result: Result, folder: Path, report: str | None = None) -> None:
    spec = result._measured.spec
    documents = {
        "scenario": spec.written(),
        "summary": result.summary,
        "timing": result._timing,
    }
    with staged(folder, checked_files(folder, spec)) as scratch:
        for name, data in documents.items():
            (scratch / f"{name}.json").write_text(as_json(data), "utf-8", newline="\n")
        for table in TABLES:
            if spec.has_production or table not in FACTORY_TABLES:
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

    def tables(names: Iterable[str]) -> dict[str, list[Any]]:
        return {name: read_table(folder / f"{name}.csv", name) for name in names}

    trace = Trace.of(**tables(FLEET_TABLES))
    if spec.has_production:
        trace.production = ProductionTrace(**tables(PRODUCTION_TABLES))
    return Result(spec, trace, str(summary["policy"]), {})
