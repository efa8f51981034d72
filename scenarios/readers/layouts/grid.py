"""MovingAI grid maps, with the pick-up and delivery cells of the League of Robot Runners."""

from __future__ import annotations

import re
from typing import Any

from agvsim.scenarios.errors import InputError, counted
from agvsim.scenarios.readers.layouts.imported import (
    Format,
    Imported,
    LayoutSource,
    check_size,
    passing_hint,
)
from agvsim.scenarios.readers.layouts.plain_tables import NODES
from agvsim.scenarios.readers.layouts.roles import Role
from agvsim.scenarios.readers.layouts.table_kinds import TableKind, apply_kinds, node_kind
from agvsim.scenarios.readers.tables.sheets import read_sheets
from agvsim.scenarios.readers.tables.table import find_table, to_name
from agvsim.scenarios.text.files import decode

_OPENING = re.compile(r"\s*((type\s+\w+|(height|width)\s+\S+)\s*\n\s*){2}", re.IGNORECASE)
_FREE, _BLOCKED = ".GSE", "@OTW"
_STRANGER = re.compile(f"[^{_FREE}{_BLOCKED}]")
_FREE_CELL = re.compile(f"[{_FREE}]")

_ANY_STATION = TableKind(Role.HANDLE)

Cell = tuple[int, int]


def read(source: LayoutSource) -> Imported:
    rows, options = _rows(source), source.options
    check_size(source.path, sum(row.count(letter) for row in rows for letter in _FREE), 0)
    size = options.cell_size or 1.0
    is_swamp = any("S" in row for row in rows) and not any("E" in row for row in rows)
    letters = {"S": Role.HANDLE if is_swamp else Role.PICK, "E": Role.DROP}
    nodes: dict[Cell, dict[str, Any]] = {}
    for y, row in enumerate(rows):
        up = round((len(rows) - 1 - y) * size, 6)  # rows count downwards, and y upwards
        for cell in _FREE_CELL.finditer(row):
            x = cell.start()
            nodes[x, y] = {"id": f"{x}_{y}", "x": round(x * size, 6), "y": up}
            if cell[0] in letters:
                nodes[x, y]["kind"] = TableKind(letters[cell[0]])
    if not nodes:
        raise InputError(f"{source.path}: the map has no free cell. Mark free cells with a point.")
    imported = Imported(source.path.stem, {})
    if "names" in source.companions:
        _name_cells(source, nodes, imported)
    lanes = [
        {"from": node["id"], "to": other["id"], "type": options.two_way, "length": size}
        for (x, y), node in nodes.items()
        for other in (nodes.get((x + 1, y)), nodes.get((x, y + 1)))
        if other
    ]
    imported.layout = {"nodes": list(nodes.values()), "lanes": lanes}
    apply_kinds({it["id"]: it for it in nodes.values()}, imported)
    assumed = "" if options.cell_size else " (`layout.cell_size` changes that)"
    imported.notices.append(
        f"Read a grid of {size:g} m cells{assumed}, joined in four directions by "
        f"{counted(len(lanes), f'{options.two_way} lane')}.{passing_hint(options.two_way)}"
    )
    if is_swamp:
        imported.notices.append("Took the S cells as stations, though in game maps S is swamp.")
    return imported


def _rows(source: LayoutSource) -> list[str]:
    text = decode(source.content, source.path)
    if text.count("\n") > 1_000_000:
        raise InputError(f"{source.path}: has over a million rows, the limit. Use a part of it.")
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    top = next((at for at, (_, line) in enumerate(lines[:5]) if line.lower() == "map"), None)
    stated = dict(line.lower().partition(" ")[::2] for line in _spaced(lines[: top or 0]))
    if top is None or not all(
        re.fullmatch("[0-9]{1,9}", stated.get(key, "")) for key in ("height", "width")
    ):
        raise InputError(
            f"{source.path}: the header is incomplete. Start with the four lines "
            "`type octile`, `height H`, `width W` and `map`, where H and W are whole numbers."
        )
    height, width, rows = int(stated["height"]), int(stated["width"]), lines[top + 1 :]
    for number, row in rows:
        if stranger := _STRANGER.search(row):
            raise InputError(
                f"{source.path}, line {number}, column {stranger.start() + 1}: unknown cell "
                f"{stranger[0]!r}. Use one of {_FREE} for a free cell, and {_BLOCKED} for others."
            )
        if len(row) != width:
            raise InputError(
                f"{source.path}, line {number}: {counted(len(row), 'cell')}, but the width is "
                f"{width}. Correct one of them."
            )
    if len(rows) != height:
        raise InputError(
            f"{source.path}: {counted(len(rows), 'row')}, but the height is {height}. "
            "Correct it, or check that the file is whole."
        )
    return [row for _, row in rows]


def _spaced(lines: list[tuple[int, str]]) -> list[str]:
    return [" ".join(line.split()) for _, line in lines]


def _name_cells(
    source: LayoutSource, nodes: dict[Cell, dict[str, Any]], imported: Imported
) -> None:
    """A named cell takes the name as its id, and keeps `x_y` as its label."""
    path, options = source.companions["names"], source.options
    sheets = read_sheets(source.files.read(path), path, options, "layout", NODES.score)
    table = find_table(sheets, NODES, options, "layout")
    table.columns = {k: it for k, it in table.columns.items() if k in ("id", "x", "y", "kind")}
    names = table.convert("id", to_name, required=True)
    xs, ys = (table.whole(key, 0, 10**9, required=True) for key in "xy")
    kinds = table.convert("kind", lambda cell: node_kind(cell, _ANY_STATION))
    taken = {node["id"] for node in nodes.values()}
    for index, (name, x, y) in enumerate(zip(names, xs, ys, strict=True)):
        if index in table.bad or x is None or y is None:
            continue
        node = nodes.get((x, y))
        if node is None:
            cause = f"{x}_{y} is no free cell. Count x by column and y by row, from 0 at top left."
            table.refuse(index, None, cause)
        elif "label" in node:
            imported.aliases.append((str(name), node["id"]))
        elif name in taken and name != node["id"]:
            table.refuse(index, "id", f"duplicate name {name!r}: another cell has it. Rename one.")
        else:
            taken.add(name)
            kind, letter = kinds[index] or _ANY_STATION, node.get("kind")
            if letter and kind == _ANY_STATION:
                kind = letter  # an S or an E says more
            node |= {"id": name, "label": node["id"], "kind": kind}
    named = table.good_rows()
    table.note_ignored()
    imported.notices += [*table.notices, f"Named {counted(len(named), 'cell')} from {path.name}."]


FORMAT = Format(
    "MovingAI",
    "a grid",
    lambda it, _: read(it),
    options=("cell_size", "names"),
    knows_opening=lambda text: bool(_OPENING.match(text)),
)
