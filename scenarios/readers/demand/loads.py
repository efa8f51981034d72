"""How many loads a row stands for. A warehouse system counts the pieces on them."""

from __future__ import annotations

import math
from collections.abc import Sequence

from agvsim.scenarios.format.distributions import LARGEST_QUANTITY
from agvsim.scenarios.format.file_options import OrderFile
from agvsim.scenarios.readers.demand import titles
from agvsim.scenarios.readers.demand.demand_table import DemandTable
from agvsim.scenarios.readers.demand.finding import use_best
from agvsim.scenarios.readers.tables.header import Column, bare, readings_of
from agvsim.scenarios.readers.tables.numbers import TwoReadings, is_number, shown_cell, to_number
from agvsim.scenarios.readers.tables.table import one_line

_LOAD_UNITS = {
    *("pal", "pall", "pl", "plt", "pf", "pallet", "pallets", "palette", "paletten", "ep", "hu"),
    *("le", "su", "lu", "load", "loads", "tote", "totes", "cart", "carts", "gibo", "container"),
}
_PIECE_UNITS = {
    *("ea", "each", "pc", "pcs", "pce", "piece", "pieces", "st", "stk", "stck", "stück", "stueck"),
    *("kg", "g", "t", "to", "lb", "lbs", "l", "ltr", "m", "m2", "m3", "cs", "case", "cases"),
    *("kar", "karton", "car", "ctn", "carton", "cartons", "box", "bx", "pak", "pac", "pack", "ve"),
}
_CAPACITY_IN_PIECES = 50  # no vehicle takes that many pallets


def _name(column: Column) -> str:
    return readings_of(column.title)[-1][0]


def _is_of_goods(unit: str) -> bool:
    """Any short code, such as ROL or GAL, measures goods unless it is known to be a load."""
    return unit in _PIECE_UNITS or (unit.isalpha() and len(unit) < 4 and unit not in _LOAD_UNITS)


class Loads:
    """Finds the columns that tell quantities. `capacity` is that of the largest vehicle."""

    def __init__(
        self, table: DemandTable, found: list[Column], options: OrderFile, capacity: int
    ) -> None:
        self._table, self._per_load, self._capacity = table, options.per_load, capacity
        found = [it for it in found if any(map(is_number, table.sample(it.index)))] or found
        # Under a title of its own, the user knows what the column counts.
        is_named = any(_name(it) not in titles.QUANTITY.split() for it in found)
        counts = [it for it in found if self._counts_loads(it)]
        self._are_loads = bool(counts) or (is_named and not self._per_load)
        numeric = {column.index for column in found}
        self.identity = next(filter(self._has_ids, table.matching(titles.LOAD_ID)), None)
        self._hint = next(filter(self._has_ids, table.matching(titles.MAYBE_LOAD_ID)), None)
        self._unit = next((at for at in table.matching(titles.UNIT) if at not in numeric), None)
        if counts or found:
            # Where each row is one load, it does not matter which column counts its pieces.
            is_moot = not counts and self.identity is not None
            use_best(table, "quantity", found[:1] if is_moot else counts or found)
        table.consulted.update(it for it in (self.identity, self._unit) if it is not None)

    @staticmethod
    def _counts_loads(column: Column) -> bool:
        return (
            bool(titles.COUNT_OF_LOADS.fullmatch(_name(column))) or bare(column.unit) in _LOAD_UNITS
        )

    def _has_ids(self, at: int) -> bool:
        cells = [cell for cell in self._table.sample(at) if cell.strip("0")]
        ids = [it for it in cells if len(it) > 2 and any(map(str.isdigit, it))]
        name = bare(self._table.titles[at])
        if not titles.LOAD_ID.fullmatch(name):
            return 2 * len(set(ids)) > max(2, len(cells))  # and not a type, such as EUR1
        return bool(cells) and (len(name) > 2 or 2 * len(ids) > len(cells))  # `HU` may count them

    def _ids(self) -> list[str]:
        if self.identity is None:
            return [""] * len(self._table.rows)
        return [cell if cell.strip("0") else "" for cell in self._table.column(self.identity)]

    def _units(self) -> list[str]:
        table = self._table
        titled = bare(table.columns["quantity"].unit) if "quantity" in table.columns else ""
        if self._unit is None:
            return [titled] * len(table.rows)
        cells = table.column(self._unit)
        words = {cell: bare(cell) or titled for cell in set(cells)}
        return list(map(words.__getitem__, cells))

    def _is_modelled_in_pieces(self) -> bool:
        """A fleet that takes 500 units carries pieces, so the quantity is as its owner means it."""
        return self._capacity >= _CAPACITY_IN_PIECES and not self._per_load

    def leave_out_further_lines(self) -> None:
        """A pallet with three materials on it has three rows, and moves once."""
        table = self._table
        if self.identity is None or self._is_modelled_in_pieces() or self._per_load == 1:
            return
        if self._are_loads and "quantity" in table.columns:
            return
        seen, further = set[tuple[str, ...]](), []
        moves = zip(self._ids(), *map(table.cells, ("date", "time", "from", "to")), strict=True)
        for index, (move, unit) in enumerate(zip(moves, self._units(), strict=True)):
            if move in seen and unit not in _LOAD_UNITS:
                further.append(index)
            elif move[0]:
                seen.add(move)
        table.leave_out(
            further, f"of the same load as another, by {one_line(table.titles[self.identity])!r}"
        )

    def quantities(self) -> tuple[Sequence[int | None], str | None]:
        """Each row's loads, and a remark if they are not simply the column's numbers."""
        table = self._table
        if "quantity" not in table.columns or self._are_loads or self._is_modelled_in_pieces():
            return table.whole("quantity", 1, LARGEST_QUANTITY), None
        cells, ids, units = table.cells("quantity"), self._ids(), self._units()
        has_signs = self._per_load or self.identity is not None or self._hint is not None
        pieces = {
            index: cell
            for index, (cell, unit) in enumerate(zip(cells, units, strict=True))
            if _is_of_goods(unit) or (has_signs and unit not in _LOAD_UNITS)
        }
        if not self._per_load:
            # Numbers that fit on a vehicle make one trip, whatever they count.
            loose = [index for index in pieces if not ids[index] and cells[index]]
            if large := [index for index in loose if not self._fits(cells[index])]:
                raise self._unclear(large[0])
            pieces = {index: cell for index, cell in pieces.items() if ids[index]}
        loads = self._loads_of(pieces, ids)
        cells[:] = [loads.get(index, cell) for index, cell in enumerate(cells)]
        title = one_line(table.columns["quantity"].title)
        rule = (
            f"{self._per_load:,} make a load"
            if isinstance(self._per_load, int)
            else "the pieces of a row are one load"
        )
        remark = f"{title!r} counts pieces in {len(pieces):,} of {len(cells):,} rows: {rule}."
        return table.whole("quantity", 1, LARGEST_QUANTITY), remark if pieces else None

    def _loads_of(self, pieces: dict[int, str], ids: list[str]) -> dict[int, str]:
        table, size = self._table, self._per_load
        if not isinstance(size, int):
            return dict.fromkeys(pieces, "1")
        numbers = table.convert("quantity", lambda cell: table.number(cell, whole=True))
        return {
            index: "1" if ids[index] and size > 1 else str(math.ceil(number / size))
            for index in pieces
            if (number := numbers[index]) is not None
        }

    def _fits(self, cell: str) -> bool:
        try:
            number = to_number(cell, None)
        except TwoReadings:
            return False
        except ValueError:
            return True  # a bad row, which is reported as one
        return (number <= self._capacity and not number % 1) or number <= 0

    def _unclear(self, index: int) -> Exception:
        table = self._table
        unit = self._units()[index]
        beside = self._hint if self.identity is None else self.identity
        sign = (
            f"its unit is {unit!r}"
            if _is_of_goods(unit) or beside is None
            else f"the table has the column {one_line(table.titles[beside])}"
        )
        return table.error(
            index,
            "quantity",
            f"{shown_cell(table.cells('quantity')[index])} seems to count pieces, as {sign}, and "
            f"a vehicle carries loads such as pallets. If a row's pieces are one load: "
            f"{table.advice('per_load', 'row')}. "
            f"If each is a load: {table.advice('per_load', '1')}. "
            "Or give `orders.per_load` the number of pieces on a load.",
        )
