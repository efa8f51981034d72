"""A layout as a table of nodes and a table of lanes, in CSV or xlsx."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError, KeyPath, counted, listing, suggest
from agvsim.scenarios.format.file_options import NamedFile
from agvsim.scenarios.readers.demand import flows, order_log
from agvsim.scenarios.readers.demand.titles import FROM, TO
from agvsim.scenarios.readers.layouts import placement
from agvsim.scenarios.readers.layouts.imported import (
    Format,
    Imported,
    ImportedArc,
    LayoutSource,
    check_size,
    lane_of,
    lanes_from,
    passing_hint,
)
from agvsim.scenarios.readers.layouts.table_kinds import apply_kinds, node_kind
from agvsim.scenarios.readers.layouts.table_paths import is_path, path_in
from agvsim.scenarios.readers.tables.header import (
    METRES,
    SECONDS,
    SPEEDS,
    Header,
    bare,
    readings_of,
)
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.numbers import shown_cell
from agvsim.scenarios.readers.tables.sheets import HEADER_WITHIN, Row, Sheet, read_sheets
from agvsim.scenarios.readers.tables.table import Table, find_table, table_under, to_flag, to_name

_HANDLING = "dock_time", "load_time", "unload_time"
NODES = Header(
    {
        "id": "node nodeid name nodename point pointid station location knoten",
        "x": "posx xpos positionx xposition xcoord xcoordinate column col",
        "y": "posy ypos positiony yposition ycoord ycoordinate row",
        "kind": "type nodetype role typ",
        "level": "floor storey",
        "label": "description",
        "turning": "canturn",
        **dict.fromkeys(("capacity", "cluster", *_HANDLING), ""),
    },
    lambda keys: all(key in keys for key in ("id", "x", "y")),
    "id, x and y",
)
LANES = Header(
    {
        "from": f"{FROM} start startnodeid node1 nodea",
        "to": f"{TO} end endnodeid node2 nodeb",
        "type": "kind direction lanetype typ richtung",
        "one_way": "directed unidirectional",
        "two_way": "bidirectional bothways",
        "length": "distance dist len länge",
        "speed": "maxspeed speedlimit velocity",
        "reverse_speed": "",
        "delay": "",
        "fleets": "",
    },
    lambda keys: "from" in keys and "to" in keys,
    "from and to",
)


def _words(**meanings: str) -> dict[str, str]:
    return {word: key for key, words in meanings.items() for word in [key, *words.split()]}


_TYPES = _words(
    single="",
    passing="",
    oneway="forward unidirectional directed uni",
    twoway="both bothways bidirectional bi",
)
_LOADS = _words(any="all both", empty="unloaded", loaded="laden full")
_LOAD_TITLES = "loads", "load", "loadrestriction"


def _word_in(words: Mapping[str, str], cell: str) -> str:
    if word := words.get(bare(cell)):
        return word
    raise ValueError(f"found {shown_cell(cell)}. {suggest(cell, dict.fromkeys(words.values()))}")


def score(row: Row) -> int:
    return max(NODES.score(row), LANES.score(row))


def has_nodes(content: bytes, path: Path) -> bool:
    options = NamedFile(file=path.name)
    sheets = read_sheets(content, path, options, "layout", score, known=(), most=HEADER_WITHIN)
    return any(NODES.score(row) for sheet in sheets for row in sheet.rows)


def read(source: LayoutSource) -> Imported:
    imported = Imported(source.path.stem, {})
    node_table, lane_table = _tables(source, imported.notices)
    check_size(source.path, len(node_table.rows) if node_table else 0, len(lane_table.rows))
    nodes = _nodes(node_table) if node_table else _nodes_of_lanes(lane_table)
    paths = _paths(lane_table, node_table)
    lanes = _lanes(lane_table, nodes, paths, source.options.two_way, imported)
    if not node_table:
        ends = [(lane["from"], lane["to"], lane["length"]) for lane in lanes]
        for name, (x, y) in placement.positions(list(nodes), ends).items():
            nodes[name] |= {"x": x, "y": y}
        imported.notices.append(placement.NOTICE)
    for table in filter(None, (node_table, lane_table)):
        table.note_ignored()
        imported.notices += table.notices
        if table.bad and not imported.faults:  # a bad node makes its lanes bad too
            imported.faults.append(table.bad_rows())

    def place(below: KeyPath) -> str:
        if node_table and below[:1] == ("nodes",) and below[1:]:
            return f"{node_table.sheet.place}, node {list(nodes)[int(below[1])]!r}"
        if below[:1] == ("lanes",) and below[1:]:
            lane = lanes[int(below[1])]
            return f"{lane_table.sheet.place}, lane from {lane['from']!r} to {lane['to']!r}"
        return str(source.path)

    imported.layout |= {"nodes": list(nodes.values()), "lanes": lanes}
    imported.place = place
    apply_kinds(nodes, imported)
    return imported


def read_places(source: LayoutSource, path: Path, imported: Imported) -> list[dict[str, Any]]:
    """A table of nodes for another file's lanes. One without a kind is a station."""
    sheets = read_sheets(source.files.read(path), path, source.options, "layout", NODES.score)
    table = find_table(sheets, NODES, source.options, "layout")
    nodes = _nodes(table)
    table.good_rows()
    table.note_ignored()
    imported.notices += table.notices
    for node in nodes.values():
        node.setdefault("kind", node_kind("station"))
    apply_kinds(nodes, imported)
    return list(nodes.values())


def _tables(source: LayoutSource, notices: list[str]) -> tuple[Table | None, Table]:
    options = source.options
    found = _tables_in(source.content, source.path, source)
    if "lanes" in source.companions:
        path = source.companions["lanes"]
        sheets = read_sheets(source.files.read(path), path, options, "layout", LANES.score)
        found[LANES] = find_table(sheets, LANES, options, "layout")
    elif len(found) == 1 and (partner := _partner(source, NODES in found)):
        found = _tables_in(source.files.read(partner), partner, source) | found
        notices.append(f"Read {partner.name} together with {source.path.name}.")
    if LANES not in found:
        raise InputError(
            f"{source.path}: has no table of lanes, with the columns from and to. "
            "Add one, or name its file, as in --set layout.lanes=lanes.csv."
        )
    return found.get(NODES), found[LANES]


def _partner(source: LayoutSource, is_nodes: bool) -> Path | None:
    """Beside `plant-nodes.csv` there may be `plant-lanes.csv`."""
    kinds = ["nodes", "points"], ["lanes", "edges", "arcs", "links", "paths"]
    own, others = kinds if is_nodes else kinds[::-1]
    if not (match := re.search("|".join(own), source.path.name, re.IGNORECASE)):
        return None
    words = (form for word in others for form in (word, word.title(), word.upper()))
    paths = (source.path.with_name(source.path.name.replace(match[0], word)) for word in words)
    return next(filter(source.files.has, paths), None)


def _tables_in(content: bytes, path: Path, source: LayoutSource) -> dict[Header, Table]:
    """Each table has a sheet to itself, or one stands below the other."""
    found: dict[Header, Table] = {}
    for sheet in read_sheets(content, path, source.options, "layout", score):
        tops = _headers(sheet)
        for (top, header), (end, _) in pairwise([*tops, (len(sheet.rows), NODES)]):
            # A title above the next table is no row of this one.
            if end < len(sheet.rows) and sum(map(bool, sheet.rows[end - 1])) == 1:
                end -= 1
            part = replace(sheet, rows=sheet.rows[top:end], lines=sheet.lines[top:end])
            if not part.rows or demand_kind(part.rows[0], part.rows):
                continue
            if header in found:
                raise InputError(
                    f"{sheet.place}: a second table with the columns {header.needs}. "
                    "Join the two, or remove one."
                )
            found[header] = table_under(part, 0, header, source.options, "layout")
    return found


def _headers(sheet: Sheet) -> list[tuple[int, Header]]:
    tops: dict[Header, int] = {}
    for index, row in enumerate(sheet.rows):
        # Of the two headers, one has an x and one a word for `from`; figures rule out most rows.
        if len(tops) < 2 and not any(cell[:1].isdigit() for cell in row[:3]):
            header = NODES if NODES.score(row) else LANES if LANES.score(row) else None
            if header:
                tops.setdefault(header, index)
    return sorted(((top, header) for header, top in tops.items()), key=lambda pair: pair[0])


def _loads_column(titles: Sequence[str], rows: Sequence[Row]) -> int | None:
    """A lane's `loads` are words, where those of a chart are numbers."""
    for at, title in enumerate(titles):
        cells = (row[at] for row in rows if at < len(row))
        if bare(title) in _LOAD_TITLES and any(bare(cell) in _LOADS for cell in cells):
            return at
    return None


def demand_kind(row: Row, table: Sequence[Row]) -> str | None:
    """Orders and flows have a from and a to, as lanes do, and may share a workbook with them."""
    if (at := _loads_column(row, table)) is not None:
        row = [*row[:at], *row[at + 1 :]]
    kinds = {"flows": flows.HEADER.score(row), "orders": order_log.HEADER.score(row)}
    best = max(kinds, key=kinds.__getitem__)
    return best if kinds[best] >= max(1, score(row)) else None


def _filled(columns: Mapping[str, Sequence[Any]], index: int) -> dict[str, Any]:
    return {key: it[index] for key, it in columns.items() if it[index] is not None}


def _nodes(table: Table) -> dict[str, dict[str, Any]]:
    for index, title in enumerate(table.titles):  # beside an id, a name is what people call it
        if bare(title) == "name" and index != table.columns["id"].index:
            table.add("label", index)
    columns: dict[str, Sequence[Any]] = {
        "id": table.convert("id", to_name, required=True),
        **{key: table.measures(key, METRES, required=True) for key in "xy"},
        "kind": table.convert("kind", node_kind),
        "level": table.whole("level", -1000, 1000),
        "capacity": table.whole("capacity", 1, 10**6),
        "turning": table.convert("turning", to_flag),
        **{key: table.convert(key, to_name) for key in ("label", "cluster")},
        **{key: table.measures(key, SECONDS) for key in _HANDLING},
    }
    nodes: dict[str, dict[str, Any]] = {}
    for index, name in enumerate(columns["id"]):
        if name in nodes:
            table.refuse(index, "id", f"duplicate id {name!r}: an earlier node has it. Rename one.")
        elif index not in table.bad:
            nodes[name] = _filled(columns, index)
    if not nodes:
        table.good_rows()  # says why
    return nodes


def _nodes_of_lanes(table: Table) -> dict[str, dict[str, Any]]:
    if "length" not in table.columns:
        raise table.error(
            None,
            None,
            "has lanes with no lengths, and there is no table of nodes with id, x and y. Add a "
            "column `length`, or give the nodes' file and --set layout.lanes=THIS_FILE.",
        )
    ends = zip(*(table.convert(key, to_name, required=True) for key in ("from", "to")), strict=True)
    names: dict[str, str] = {}
    for name in (name for pair in ends for name in pair if name):
        names.setdefault("".join(name.casefold().split()), name)
    if not names:
        table.good_rows()  # says why
    return {name: {"id": name} for name in names.values()}


def _paths(table: Table, node_table: Table | None) -> list[tuple[complex, ...]]:
    """In the unit of the nodes' x, unless the column names its own."""
    for at, title in enumerate(table.titles):
        name, unit = readings_of(title)[-1]
        if node_table and name == "path" and any(is_path(row[at]) for row in table.rows):
            table.add("path", at)
            if unit and unit not in METRES:
                raise table.error(None, "path", f"unknown unit {unit!r}. {suggest(unit, METRES)}")
            size = METRES.get(unit or node_table.columns["x"].unit, 1.0)
            return [tuple(size * it for it in own or ()) for own in table.convert("path", path_in)]
    return [()] * len(table.rows)


def _lanes(
    table: Table,
    nodes: dict[str, dict[str, Any]],
    paths: list[tuple[complex, ...]],
    two_way: str,
    imported: Imported,
) -> list[dict[str, Any]]:
    names, placed = NodeNames(nodes), "x" in next(iter(nodes.values()))
    sources, targets = (table.convert(key, names.find, required=True) for key in ("from", "to"))
    lengths = table.measures("length", METRES, required=not placed)
    speeds, delays = table.measures("speed", SPEEDS), table.measures("delay", SECONDS)
    fleets = table.convert(
        "fleets", lambda it: tuple(sorted(map(to_name, re.split(r"\s*[,;|]\s*", it))))
    )
    slower = table.measures("reverse_speed", SPEEDS)
    if (at := _loads_column(table.titles, table.rows)) is not None:
        table.add("loads", at)
    loads = table.convert("loads", lambda cell: _word_in(_LOADS, cell))
    types = _types(table, list(zip(sources, targets, strict=True)))
    lanes, arcs, taken = [], [], set[tuple[str | None, str | None]]()
    for index, (a, b, kind) in enumerate(zip(sources, targets, types, strict=True)):
        ways = {(a, b)} if kind == "oneway" else {(a, b), (b, a)}
        if a == b:
            table.refuse(index, None, f"the lane joins {a!r} to itself. Put a node on the loop.")
        elif ways & taken:
            cause = f"duplicate lane between {a!r} and {b!r}. Remove one, or make both one-way."
            table.refuse(index, None, cause)
        for key, column in ("length", lengths), ("speed", speeds), ("delay", delays):
            if (column[index] or 0) < 0:
                table.refuse(index, key, "is negative. Give 0 or more.")
        if index in table.bad or a is None or b is None:
            imported.faulty_nodes += filter(None, (a, b))
            continue
        taken |= ways
        ends = [complex(nodes[it]["x"], nodes[it]["y"]) for it in (a, b) if placed]
        line = (*ends[:1], *paths[index], *ends[1:])
        if (length := lengths[index]) is None:
            length = round(sum(abs(end - start) for start, end in pairwise(line)), 6)
        terms = speeds[index] or math.inf, fleets[index], delays[index] or 0
        arc = ImportedArc(a, b, length, *terms, line if paths[index] else (), loads[index] or "any")
        if kind == "oneway":
            arcs.append(arc)
        else:
            lane = lane_of(arc, kind if kind in ("single", "passing") else two_way)
            lanes.append(lane | ({"reverse_speed": slower[index]} if slower[index] else {}))
    if not table.rows:
        table.good_rows()  # says why
    if open_ := sum(kind in (None, "twoway") for kind in types):
        table.notices.append(
            f"Took {counted(open_, 'row')} of {table.path.name} as two-way {two_way} lanes."
            f"{passing_hint(two_way)}"
        )
    if kinds := sorted({name for group in fleets for name in group or ()}):
        imported.fleets = [{"name": kind, "count": 1} for kind in kinds]
        table.notices.append(f"Some lanes are only for certain fleets: {listing(kinds)}.")
    table.notices += names.notices()
    zones: list[dict[str, Any]] = []
    lanes += lanes_from(arcs, two_way, table.notices, zones=zones)
    imported.layout |= {"zones": zones} if zones else {}
    return lanes


def _types(table: Table, ends: list[tuple[str | None, str | None]]) -> list[str | None]:
    types = table.convert("type", lambda cell: _word_in(_TYPES, cell))
    for key, means_one_way in ("one_way", True), ("two_way", False):
        flags = table.convert(key, to_flag) if key in table.columns else []
        for index, flag in enumerate(flags):
            if bool(flag) == means_one_way:  # an empty cell is a box that is not ticked
                types[index] = "oneway"
    if any(key in table.columns for key in ("type", "one_way", "two_way")):
        return types
    listed = set(ends)
    if 2 * sum((b, a) in listed for a, b in ends) < max(1, len(ends)):
        return types
    table.notices.append(
        f"{table.path.name} lists lanes in both directions, so each row was read as one way."
    )
    return ["oneway"] * len(ends)


FORMAT = Format(
    "tables of nodes and lanes",
    "a table",
    lambda it, _: read(it),
    options=("lanes",),
)
