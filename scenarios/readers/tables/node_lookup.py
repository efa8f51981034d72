"""Finds the node that a cell means."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cached_property

from agvsim.scenarios.errors import counted, listing, suggest
from agvsim.scenarios.readers.tables.numbers import shown_cell

_NUMERIC = re.compile(r"[-+]?\d{1,30}([.,]\d{0,30})?(e[-+]?\d{1,2})?", re.ASCII)
_MOST_SUGGESTIONS = 3  # each compares with every name


def _folded(name: str) -> str:
    folded = unicodedata.normalize("NFKC", name).casefold()
    # A spreadsheet shows a leading apostrophe as nothing.
    return "".join(folded.split()).replace("\u200b", "").removeprefix("'")


def _as_number(name: str) -> Decimal | None:
    folded = _folded(name)
    return Decimal(folded.replace(",", ".")) if _NUMERIC.fullmatch(folded) else None


class NodeNames:
    """An id comes first, then another name of a node, then either but for case and spaces, and
    last one of the same value: a spreadsheet turns `007` into 7, and `1.10` into 1.1."""

    def __init__(
        self, ids: Iterable[str], aliases: Iterable[tuple[str, str]] = (), has_depot: bool = False
    ) -> None:
        self.has_depot = has_depot  # which stands in for an end that is left empty
        self._exact: dict[str, list[str]] = {name: [name] for name in ids}
        others: dict[str, list[str]] = {}
        for alias, node in aliases:
            if alias not in self._exact and node in self._exact:
                others.setdefault(alias, []).append(node)
        self._exact |= others
        self._misses = 0
        self._matched: dict[str, str] = {}

    @property
    def known(self) -> Iterable[str]:
        return self._exact.keys()

    @cached_property
    def _loose(self) -> Mapping[str | Decimal | None, list[str]]:
        loose: dict[str | Decimal | None, list[str]] = {}
        for name, nodes in self._exact.items():
            loose.setdefault(_folded(name), []).extend(nodes)
            if (number := _as_number(name)) is not None:
                loose.setdefault(number, []).extend(nodes)
        return loose

    def matches(self, cell: str) -> list[str]:
        nodes = (
            self._exact.get(cell)
            or self._loose.get(_folded(cell))
            or self._loose.get(_as_number(cell), [])
        )
        return list(dict.fromkeys(nodes))

    def find(self, cell: str) -> str:
        nodes = self.matches(cell)
        if len(nodes) > 1:
            raise ValueError(
                f"{shown_cell(cell)} could be the node {listing(list(map(repr, nodes)))}. "
                "Write its id exactly, as text."
            )
        if not nodes:
            self._misses += 1
            hint = (
                f" {suggest(cell[:200], self.known)}" if self._misses <= _MOST_SUGGESTIONS else ""
            )
            raise ValueError(f"unknown node {shown_cell(cell)}.{hint}" if cell else "is empty.")
        if cell not in self._exact:
            self._matched[cell] = nodes[0]
        return nodes[0]

    def notices(self) -> list[str]:
        pairs = [f"{str(cell)!r} as {node!r}" for cell, node in self._matched.items()]
        spellings = counted(len(pairs), "other spelling")
        return [f"Read {spellings} of node names: {listing(pairs, most=3)}."] if pairs else []
