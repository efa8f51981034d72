"""A lane's `path`, as one cell of a table."""

from __future__ import annotations

import re

from agvsim.scenarios.readers.tables.numbers import shown_cell

_NUMBER = r"([-+]?\d{1,12}(?:[.,]\d+)?)"
_POINT = re.compile(rf"{_NUMBER},?\s+{_NUMBER}|([-+]?\d{{1,12}}(?:\.\d+)?),{_NUMBER}")


def path_in(cell: str) -> tuple[complex, ...]:
    """`2 0.5; 3 2`, or `[[2, 0.5], [3, 2]]` as a scenario has it."""
    parts = (part.strip(" ,[]()") for part in re.split(r"[;|\])]", cell))
    points = [_POINT.fullmatch(part) for part in parts if part]
    if not points or not all(points):
        raise ValueError(f"found {shown_cell(cell)}. Give points like 2 0.5; 3 2.")
    pairs = (filter(None, point.groups()) for point in points if point)
    return tuple(complex(*(float(it.replace(",", ".")) for it in pair)) for pair in pairs)


def is_path(cell: str) -> bool:
    """Whether it begins like one. A column `path` may also hold the lanes' names."""
    return bool(_POINT.match(cell.lstrip(" [(")))
