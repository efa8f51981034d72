"""Checks on the names by which the parts of a scenario refer to each other."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from agvsim.scenarios.errors import Fault, KeyPath, suggest


def check_unique(names: Iterable[str | None], path: KeyPath, key: str, noun: str) -> None:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            cause = f"duplicate {key} {name!r}: an earlier {noun} has it too. Rename one."
            raise Fault((*path, index, key), cause)
        seen.add(name)


def check_known(
    names: Iterable[str | None] | None, known: Collection[str], path: KeyPath, noun: str
) -> None:
    for name in names or ():
        if name is not None and name not in known:
            raise Fault(path, f"unknown {noun} {name!r}. {suggest(name, known)}")
