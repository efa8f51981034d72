"""Tables of millions of rows, in a fifth of the memory that lists would take."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from heapq import merge
from itertools import chain, islice, repeat
from operator import attrgetter
from typing import Any, Generic, NamedTuple, TypeVar, get_type_hints

Row = TypeVar("Row", bound=NamedTuple)
BLOCK = 512  # rows


class Rows(Generic[Row]):
    """A table of named tuples that takes little memory. It reads like a list.

    Rows are added at the end. Each full block of them is packed into columns.
    """

    def __init__(self, kind: type[Row], rows: Iterable[Row] = ()) -> None:
        self._kind = kind
        self._width = len(kind._fields)
        self._full = BLOCK * self._width
        self._blocks: list[list[Sequence[Any]]] = []  # a column of one value is kept once
        self._cells: list[Any] = []  # of the rows after the blocks, end to end
        for row in rows:
            self.add(row)

    def add(self, cells: Iterable[Any]) -> None:
        """The cells of one row, or of several end to end."""
        self._cells += cells
        while len(self._cells) > self._full:
            self._pack()

    def amend(self, cells: Sequence[Any]) -> None:
        """Replace the last cells of the last row."""
        self._cells[-len(cells) :] = cells

    def _pack(self) -> None:
        block: list[Sequence[Any]] = []
        for number, hint in enumerate(_hints(self._kind)):
            column = self._cells[number : self._full : self._width]
            if column[0] == column[-1] and column.count(column[0]) == BLOCK:
                block.append(column[:1])
            elif hint is int and min(column) >= 0 and max(column) < 256:
                block.append(bytes(column))
            else:
                block.append(array("d", column) if hint is float else tuple(column))
        self._blocks.append(block)
        del self._cells[: self._full]

    def __len__(self) -> int:
        return BLOCK * len(self._blocks) + len(self._cells) // self._width

    def __iter__(self) -> Iterator[Row]:
        return self.since(0)

    def __getitem__(self, position: int) -> Row:
        number, row = divmod(range(len(self))[position], BLOCK)
        if number < len(self._blocks):
            return self._kind._make(column[row % len(column)] for column in self._blocks[number])
        return self._kind._make(self._cells[row * self._width : (row + 1) * self._width])

    def since(self, position: int) -> Iterator[Row]:
        blocks = (zip(*map(_unpacked, it), strict=True) for it in self._blocks[position // BLOCK :])
        cells = iter(self._cells[max(0, position - BLOCK * len(self._blocks)) * self._width :])
        rows = chain(
            islice(chain.from_iterable(blocks), position % BLOCK, None),
            zip(*[cells] * self._width, strict=True),
        )
        return map(partial(tuple.__new__, self._kind), rows)

    def column(self, name: str) -> Iterator[Any]:
        number = self._kind._fields.index(name)
        packed = chain.from_iterable(_unpacked(block[number]) for block in self._blocks)
        return chain(packed, self._cells[number :: self._width])


class FleetRows(Generic[Row]):
    """Each vehicle's rows. As one table they are sorted by the column `time`."""

    def __init__(self, time: str, by_vehicle: Mapping[str, Rows[Row]]) -> None:
        self._time = time
        self.by_vehicle = by_vehicle

    def __iter__(self) -> Iterator[Row]:
        return iter(merge(*self.by_vehicle.values(), key=attrgetter(self._time)))

    def unsorted(self) -> Iterator[Row]:
        """Vehicle by vehicle, which is quicker."""
        return chain.from_iterable(self.by_vehicle.values())

    def column(self, name: str) -> Iterator[Any]:
        """In the order of `unsorted`."""
        return chain.from_iterable(rows.column(name) for rows in self.by_vehicle.values())


def _unpacked(column: Sequence[Any]) -> Iterable[Any]:
    return column if len(column) == BLOCK else repeat(column[0], BLOCK)


@cache
def _hints(kind: type) -> list[object]:
    return list(get_type_hints(kind).values())
