"""A comparison or a sizing as plain data, in memory or in a folder."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError, suggest
from agvsim.scenarios.loading.export import as_json
from agvsim.sim.results.folder import REPORT, check_folder, staged
from agvsim.sim.trace.csv_files import write_table

FORMAT = 1
TABLES = {"comparison": ("runs", "means", "differences"), "sizing": ("runs", "means", "curve")}
FILES = (
    *dict.fromkeys(f"{table}.csv" for tables in TABLES.values() for table in tables),
    *("scenario.json", "details.json", "timing.json", REPORT),
    *(f"{kind}.json" for kind in TABLES),
)
Rows = list[dict[str, Any]]


class Study:
    """The answer of a comparison or a sizing, and the tables behind it."""

    def __init__(
        self,
        summary: dict[str, Any],
        details: dict[str, Any],
        timing: Rows,
        scenario: dict[str, Any],
    ) -> None:
        self.summary = summary
        self._details = details
        self._timing = timing
        self._scenario = scenario

    @property
    def verdict(self) -> str:
        """A sentence a line. The first is the answer."""
        return "\n".join(self.summary["verdict"])

    def rows(self, table: str) -> Rows:
        """The rows of a table as plain dicts, which all have the same keys."""
        tables = {name: self.summary.get(name) for name in TABLES[self.summary["kind"]]}
        tables |= {"runs": self._details["runs"], "timing": self._timing}
        if table not in tables:
            raise InputError(f"There is no table {table!r}. {suggest(table, tables)}")
        return [dict(row) for row in tables[table] or ()]


def details_of(study: Study) -> dict[str, Any]:
    """What only the report needs."""
    return study._details | {"scenario": study._scenario}


def aligned(rows: Rows) -> Rows:
    """The same rows, each with every key. A failed run lacks the figures."""
    blank = dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row)
    return [blank | row for row in rows]


def check_study_folder(folder: Path) -> None:
    check_folder(folder, FILES, _summary_in)


def write_study(study: Study, folder: Path, report: str) -> None:
    """All the files together, in place of an earlier study's."""
    kind = study.summary["kind"]
    documents: Mapping[str, Any] = {
        kind: study.summary,
        "details": study._details,
        "timing": study._timing,
        "scenario": study._scenario,
    }
    with staged(folder, FILES, _summary_in) as scratch:
        for name, data in documents.items():
            (scratch / f"{name}.json").write_text(as_json(data), "utf-8", newline="\n")
        for table in TABLES[kind]:
            if rows := study.rows(table):
                write_table(
                    scratch / f"{table}.csv", list(rows[0]), (list(r.values()) for r in rows)
                )
        (scratch / REPORT).write_text(report, "utf-8", newline="\n")


def read_study(folder: str | os.PathLike[str]) -> Study:
    """Open a folder that `agvsim compare` or `agvsim size` wrote."""
    folder = Path(folder)
    summary = _summary_in(folder)
    if summary is None:
        raise InputError(
            f"{folder}: holds no study. Name a folder that `agvsim compare --out` or "
            "`agvsim size --out` wrote."
        )
    if summary["format"] > FORMAT:
        raise InputError(
            f"{folder}: format {summary['format']} is newer than this version reads ({FORMAT}). "
            "Upgrade agvsim."
        )
    parts = {name: _read(folder / f"{name}.json") for name in ("details", "timing", "scenario")}
    for name, kind in ("details", dict), ("timing", list), ("scenario", dict):
        if not isinstance(parts[name], kind) or (name == "details" and "runs" not in parts[name]):
            raise InputError(
                f"{folder / name}.json: missing, or not as agvsim wrote it. "
                "Run the study again to restore it."
            )
    return Study(summary, **parts)


def _read(path: Path) -> Any:
    try:
        return json.loads(path.read_text("utf-8-sig"))
    except (OSError, ValueError):
        return None


def _summary_in(folder: Path) -> dict[str, Any] | None:
    for kind in TABLES:
        match summary := _read(folder / f"{kind}.json"):
            case {"format": int(), "kind": stated, "verdict": list()} if stated == kind:
                return dict(summary)
    return None
