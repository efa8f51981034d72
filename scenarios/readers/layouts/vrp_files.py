"""CVRPLIB and Cordeau files, the two usual formats of vehicle-routing instances."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from agvsim.scenarios.errors import InputError, listing
from agvsim.scenarios.readers.layouts.vrp_weights import (
    WEIGHT_FORMATS,
    WEIGHT_TYPES,
    Matrix,
    explicit_matrix,
    straight_lines,
)
from agvsim.scenarios.text.files import marked_encoding

MOST_NODES = 5_000  # the distances are a full matrix
_LARGEST_NUMBER = 1e12
_NUMBERED_SECTIONS = {"DISPLAY_DATA": 3, "DEMAND": 2, "SERVICE_TIME": 2}
_Lines = list[tuple[int, str]]


@dataclass(frozen=True)
class Rounding:
    """How a file's distances were rounded, as a sentence, and what they were before."""

    notice: str
    exact: Matrix


@dataclass(frozen=True)
class Instance:
    """Nodes count from 0 in the file's order. The last four lists have an entry for each depot."""

    name: str
    distance: Matrix
    coordinates: list[tuple[float, float]] | None
    demand: list[int]
    service: list[float]
    depots: list[int]
    capacity: list[int]
    vehicles: list[int | None]
    longest_route: list[float | None]  # driving and service
    notices: list[str] = field(default_factory=list)
    rounding: Rounding | None = None  # if it changed any distance


def read_instance(content: bytes, path: Path) -> Instance | None:
    """None for a file of neither format."""
    text = content.decode(marked_encoding(content), errors="replace")
    head = text[:4000]
    is_cvrplib = re.search(r"(^|[\r\n])\s*DIMENSION\s*:", head) and "_SECTION" in text
    is_cordeau = re.match(r"\s*\d([ \t]+\d+){3}[ \t]*[\r\n]", head)
    if not is_cvrplib and not is_cordeau:
        return None
    numbered = enumerate(map(str.strip, text.splitlines()), 1)
    lines = [(number, line) for number, line in numbered if line and not line.startswith("#")]
    return _cvrplib(lines, path) if is_cvrplib else _cordeau(lines, path)


def _numbers(line: tuple[int, str], least: int, path: Path) -> list[float]:
    try:
        values = [float(word) for word in line[1].split()]
    except ValueError:
        values = []
    if len(values) < least or not all(abs(value) <= _LARGEST_NUMBER for value in values):
        raise InputError(
            f"{path}, line {line[0]}: found {line[1][:40]!r}. "
            f"Give at least {least} numbers there, with points for decimals."
        )
    return values


def _whole(value: Any, least: int, what: str, place: object) -> int:
    if not isinstance(value, int | float) or not least <= value <= _LARGEST_NUMBER or value % 1:
        found = "missing" if value is None else repr(value)
        raise InputError(f"{place}: {what} is {found}. Give a whole number, {least} or more.")
    return int(value)


def _check_size(nodes: int, path: Path) -> None:
    if nodes > MOST_NODES:
        raise InputError(f"{path}: has {nodes:,} nodes. Give at most {MOST_NODES:,}.")


def _cordeau(lines: _Lines, path: Path) -> Instance:
    kind, vehicles, customers, depots = map(int, _numbers(lines[0], 4, path))
    if kind != 2 or not depots:
        raise InputError(
            f"{path}, line {lines[0][0]}: a Cordeau file of type {kind} with {depots} depots. "
            "Give one of type 2 (multi-depot), with a depot or more."
        )
    _check_size(customers + depots, path)
    lines = [line for line in lines if line[1] != "\x1a"]  # the end mark of DOS
    if len(lines) != 1 + customers + 2 * depots:
        raise InputError(
            f"{path}: has {len(lines)} lines, but {customers} customers and {depots} depots "
            f"need {1 + customers + 2 * depots}. Check that the file is whole."
        )
    limits = [(_numbers(line, 2, path), line[0]) for line in lines[1 : 1 + depots]]
    places = lines[1 + depots :]
    rows = [_numbers(line, 5 if n < customers else 3, path) for n, line in enumerate(places)]
    for number, (row, (line, _)) in enumerate(zip(rows, places, strict=True), 1):
        if row[0] != number:
            raise InputError(f"{path}, line {line}: found node {row[0]:g}. Put {number} there.")
    points = [(row[1], row[2]) for row in rows]
    demand = [
        _whole(row[4], 0, "the demand", f"{path}, line {line}")
        for row, (line, _) in zip(rows[:customers], places, strict=False)
    ]
    return Instance(
        name=path.stem,
        distance=straight_lines(np.array(points, float)),
        coordinates=points,
        demand=demand + [0] * depots,
        service=[_amount(row[3], "a service time", path) for row in rows[:customers]]
        + [0.0] * depots,
        depots=list(range(customers, customers + depots)),
        capacity=[_whole(row[1], 1, "the capacity", f"{path}, line {n}") for row, n in limits],
        vehicles=[vehicles or None] * depots,
        longest_route=[_amount(row[0], "a route duration", path) or None for row, _ in limits],
    )


def _cvrplib(lines: _Lines, path: Path) -> Instance:
    from vrplib.parse import parse_vrplib

    ordered, weights = _in_node_order(lines, path)
    try:
        data = parse_vrplib("\n".join(ordered), compute_edge_weights=False)
    except (ValueError, RuntimeError, TypeError) as error:
        raise InputError(
            f"{path}: not a CVRPLIB file that can be read ({str(error)!r:.80}). "
            "Give KEY : value lines and then sections."
        ) from None
    size = _whole(data.get("dimension"), 1, "DIMENSION", path)
    _check_size(size, path)
    if data.get("type", "CVRP") not in ("CVRP", "ACVRP", "DCVRP", "MDVRP"):
        raise InputError(f"{path}: its TYPE is {data['type']!r:.40}. Give a CVRP instance.")

    def section(name: str, *shape: int) -> Any:
        found = data.get(name)
        if not isinstance(found, np.ndarray) or found.shape != (size, *shape):
            raise InputError(
                f"{path}: {name.upper()}_SECTION is missing or does not fit the {size} nodes of "
                "DIMENSION. Check that the file is whole."
            )
        return found

    key = next((key for key in ("node_coord", "display_data") if key in data), None)
    drawn = section(key, 3 if np.shape(data[key]) == (size, 3) else 2) if key else None
    points = None if drawn is None else [(x, y) for x, y, *_ in drawn.tolist()]
    kind, rounding = data.get("edge_weight_type"), None
    if kind == "EXPLICIT":
        distance = _explicit(data, weights, size, path)
    elif kind in WEIGHT_TYPES:
        coordinates = section("node_coord", WEIGHT_TYPES[kind].axes).astype(float)
        distance, rounding = _computed(kind, coordinates)
    else:
        choices = listing([*WEIGHT_TYPES, "EXPLICIT"], most=20)
        raise InputError(f"{path}: EDGE_WEIGHT_TYPE is {kind!r:.40}. Give one of {choices}.")
    depots = np.ravel(data.get("depot", [0])).tolist()
    if not depots or len(set(depots) & set(range(size))) < len(depots):
        raise InputError(f"{path}: DEPOT_SECTION is wrong. List nodes from 1 to {size}, then -1.")
    demand = [
        _whole(units, 0, f"the demand of node {node}", path)
        for node, units in enumerate(section("demand").tolist(), 1)
    ]
    name = str(data.get("name", path.stem))
    return Instance(
        name=name,
        distance=distance,
        coordinates=points,
        demand=[0 if node in depots else units for node, units in enumerate(demand)],
        service=_service(data, size, depots, path),
        depots=list(map(int, depots)),
        capacity=[_whole(data.get("capacity"), 1, "CAPACITY", path)] * len(depots),
        vehicles=[_fleet_size(data, name, path) if len(depots) == 1 else None] * len(depots),
        longest_route=[_amount(data.get("distance", 0), "DISTANCE", path) or None] * len(depots),
        notices=_unread(data, len(depots))
        + [f"Ignored the demand of {demand[n]} at a depot." for n in map(int, depots) if demand[n]],
        rounding=rounding,
    )


def _explicit(data: dict[str, Any], weights: list[float], size: int, path: Path) -> Matrix:
    form = data.get("edge_weight_format")
    if form not in WEIGHT_FORMATS:
        found = "missing" if form is None else f"{form!r:.40}"
        choices = listing(WEIGHT_FORMATS, most=20)
        raise InputError(f"{path}: EDGE_WEIGHT_FORMAT is {found}. Give one of {choices}.")
    try:
        distance = explicit_matrix(np.array(weights), form, size)
    except ValueError as error:
        raise InputError(
            f"{path}: EDGE_WEIGHT_SECTION {error}. Check EDGE_WEIGHT_FORMAT and DIMENSION, and "
            "that the file is whole."
        ) from None
    np.fill_diagonal(distance, 0)
    if distance.min() < 0:
        raise InputError(f"{path}: EDGE_WEIGHT_SECTION has a negative distance. Correct it.")
    return distance


def _computed(kind: str, points: Matrix) -> tuple[Matrix, Rounding | None]:
    rule = WEIGHT_TYPES[kind]
    exact = rule.exact(points)
    distance = rule.rounded(exact)
    for matrix in exact, distance:
        np.fill_diagonal(matrix, 0)
    notice = f"Rounded each distance {rule.how}, as EDGE_WEIGHT_TYPE {kind} prescribes."
    is_changed = kind == "EXACT_2D" or np.abs(distance - exact).max() > 1e-9
    return distance, Rounding(notice, exact) if is_changed else None


def _in_node_order(lines: _Lines, path: Path) -> tuple[list[str], list[float]]:
    """The lines for vrplib, and the explicit weights, of which it knows only two formats.

    vrplib takes rows by position, whatever their numbers, and names no line in its errors.
    """
    ordered: list[str] = []
    weights: list[float] = []
    sections: list[tuple[str, _Lines]] = []
    for line in lines:
        if line[1] == "EOF":
            break
        if title := re.fullmatch(r"(\w+)_SECTION\s*:?", line[1]):
            sections.append((title[1], []))
        elif sections:
            sections[-1][1].append(line)
        elif not line[1].startswith("COMMENT"):
            ordered.append(line[1])
    in_space = any(re.fullmatch(r"\w+_TYPE\s*:\s*(\w+_3D|THREED_COORDS)", it) for it in ordered)
    widths = _NUMBERED_SECTIONS | {"NODE_COORD": 4 if in_space else 3}
    for name, rows in sections:
        numbers = {row: _numbers(row, widths.get(name, 1), path) for row in rows}
        if name == "EDGE_WEIGHT":
            weights += chain.from_iterable(numbers.values())
            continue
        if name in widths:
            rows.sort(key=numbers.__getitem__)
            for node, row in enumerate(rows, 1):
                if len(numbers[row]) > widths[name]:
                    raise InputError(
                        f"{path}, line {row[0]}: found {len(numbers[row])} numbers. "
                        f"Give {widths[name]} on each line of {name}_SECTION."
                    )
                if numbers[row][0] != node:
                    raise InputError(
                        f"{path}, line {row[0]}: found node {numbers[row][0]:g} where {node} is "
                        "due. Number the nodes from 1, each once."
                    )
        ordered += [f"{name}_SECTION", *(text for _, text in rows)]
    return ordered, weights


def _amount(value: Any, key: str, path: Path) -> float:
    if not isinstance(value, int | float) or not 0 <= value < math.inf:
        raise InputError(f"{path}: {key} is {value!r}. Give a number, 0 or more.")
    return float(value)


def _service(data: dict[str, Any], size: int, depots: list[int], path: Path) -> list[float]:
    given = data.get("service_time", 0)
    times = given.tolist() if np.shape(given) == (size,) else [given] * size
    return [0.0 if n in depots else _amount(t, "SERVICE_TIME", path) for n, t in enumerate(times)]


def _fleet_size(data: dict[str, Any], name: str, path: Path) -> int | None:
    """The k that ends a name is the fleet, except in the X sets, where it is a minimum."""
    if "vehicles" in data:
        return _whole(data["vehicles"], 1, "VEHICLES", path)
    named = re.fullmatch(r"[^X].*-k([1-9]\d{0,5})", name)
    return int(named[1]) if named else None


def _unread(data: dict[str, Any], depots: int) -> list[str]:
    read = {"name", "type", "dimension", "capacity", "distance", "depot", "service_time", "demand"}
    read |= {"vehicles"} if depots == 1 else set()
    prefixes = "edge_weight", "node_coord", "display_data"
    unread = [repr(key.upper()) for key in data if key not in read and not key.startswith(prefixes)]
    return [f"Ignored in the file: {listing(unread)}."] if unread else []
