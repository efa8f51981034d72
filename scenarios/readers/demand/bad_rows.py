"""Whether a table's bad rows may be skipped, and which remedy loses no demand."""

from __future__ import annotations

from agvsim.scenarios.errors import InputError, counted
from agvsim.scenarios.readers.demand.demand_table import DemandTable, plain_title
from agvsim.scenarios.readers.demand.row_kinds import is_header_again

_DISPENSABLE = "id", "due", "due_date", "priority", "splittable", "pool", "fleet"
_TIMES = "time", "date", "due", "due_date", "cancel_at", "cancel_date"


def usable_rows(table: DemandTable) -> list[int]:
    """The rows to use. Bad ones are skipped only on request, and only if they are strays."""
    table.check_some_left()
    good = [index for index in range(len(table.rows)) if index not in table.bad]
    if not table.bad:
        return good
    for index in sorted(table.bad)[:1000]:
        if is_header_again(table.rows[index], table.titles):
            cause = "a second header begins here, unlike the first. Give all rows one header."
            raise table.error(index, None, cause)
    # A row that does not even name two places is a footer or the like, and no lost order.
    misshapen = {index for index, cause in table.bad.items() if cause.startswith(":")}
    junk = misshapen | table.faults["from"] | table.faults["to"]
    orders = {key: rows - junk for key, rows in table.faults.items() if key and rows - junk}
    lost = not good or any(_is_misread(table, key, rows) for key, rows in orders.items())
    if table.options.skip_bad_rows and not lost:
        table.notices.append(f"Skipped {_share(table)} as bad. {table.bad_rows()}")
        table.left_out["skipped as bad"] += len(table.bad)
        return good
    remedy = _fill_gaps(table, orders) or _remedy(table, orders, junk, lost)
    raise InputError(f"{table.bad_rows()} {remedy}")


def _share(table: DemandTable) -> str:
    return f"{len(table.bad):,} of {counted(len(table.rows), 'row')}"


def _is_common(table: DemandTable, rows: set[int]) -> bool:
    return len(rows) > max(1, len(table.rows) // 20)


def _is_misread(table: DemandTable, key: str, rows: set[int]) -> bool:
    """Most of what the column holds makes no sense, so the rows that are left would be few."""
    cells = table.cells(key)
    unread = sum(bool(cells[index]) for index in rows)
    return key in (*_TIMES, "priority") and 2 * unread > sum(map(bool, cells))


def _otherwise_sound(table: DemandTable, rows: set[int]) -> set[int]:
    return rows - table.faults["time"] - table.faults["per_hour"]


def _fill_gaps(table: DemandTable, orders: dict[str, set[int]]) -> str | None:
    for key in "date", "time", "from", "to":
        is_end, cells = key in ("from", "to"), table.cells(key)
        rows = _otherwise_sound(table, table.faults[key]) if is_end else orders.get(key, set())
        gaps = bool(rows) and cells[0] and not any(cells[index] for index in rows)
        if gaps and (key == "date" or _is_common(table, rows)):
            titles = [*(table.options.fill_down or ()), plain_title(table.columns[key].title)]
            return f"If an empty cell repeats the one above: {table.advice('fill_down', titles)}."
    return None


def _remedy(table: DemandTable, orders: dict[str, set[int]], junk: set[int], lost: bool) -> str:
    if spare := next((key for key in orders if key in _DISPENSABLE), None):
        spare = spare.removesuffix("_date")
        return f"To go on without `{spare}`: {table.advice(f'columns.{spare}', 'null')}."
    if 2 * len(junk) > len(table.rows):
        return "Most rows are bad. Check that the file and the layout are of one plant."
    if lost or any(_is_common(table, rows) or key.isdecimal() for key, rows in orders.items()):
        return "Correct these cells in the file: without their rows, demand would be missing."
    skip = f"without {_share(table)}: {table.advice('skip_bad_rows', 'true')}."
    elsewhere = _otherwise_sound(table, junk)
    # One row of a chart may be most of its demand.
    if _is_common(table, elsewhere) or (elsewhere and table.key == "flows"):
        return f"Correct the names. Only if no vehicle is to serve those places, go on {skip}"
    return f"To go on {skip}"
