"""CVRPLIB and Cordeau files, the two usual formats of vehicle-routing instances."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agvsim.scenarios.errors import InputError, listing
from agvsim.scenarios.text.files import marked_encoding

MOST_NODES = 5_000  # the distances are a full matrix
_LARGEST_NUMBER = 1e12
_ROUNDINGS: dict[str, Callable[[NDArray[np.float64]], NDArray[np.float64]]] = {
    "EUC_2D": lambda distance: np.floor(distance + 0.5),
    "CEIL_2D": np.ceil,
    "FLOOR_2D": np.floor,
}
_NUMBERED_SECTIONS = {"NODE_COORD": 3, "DISPLAY_DATA": 3, "DEMAND": 2, "SERVICE_TIME": 2}
_Lines = list[tuple[int, str]]


@dataclass(frozen=True)
class Instance:
    """Nodes count from 0 in the file's order. The last four lists have an entry for each depot."""

    name: str
    distance: NDArray[np.float64]
    coordinates: list[tuple[float, float]] | None
    demand: list[int]
    service: list[float]
    depots: list[int]
    capacity: list[int]
    vehicles: list[int | None]
    longest_route: list[float | None]  # driving and service
    notices: list[str] = field(default_factory=list)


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


def _straight_lines(points: list[tuple[float, float]]) -> NDArray[np.float64]:
    x, y = np.array(points, float).T
    return np.asarray(np.hypot(x[:, None] - x, y[:, None] - y))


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
        distance=_straight_lines(points),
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

    try:
        data = parse_vrplib("\n".join(_in_node_order(lines, path)), compute_edge_weights=False)
    except InputError:
        raise
    except (ValueError, RuntimeError, TypeError) as error:
        raise InputError(
            f"{path}: not a CVRPLIB file that can be read ({str(error)!r:.80}). "
            "Give KEY : value lines and then sections, with any matrix as LOWER_ROW or FULL_MATRIX."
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

    drawn = next((key for key in ("node_coord", "display_data") if key in data), None)
    points = [(x, y) for x, y in section(drawn, 2).tolist()] if drawn else None
    kind = data.get("edge_weight_type")
    if kind == "EXPLICIT":
        distance = section("edge_weight", size).astype(float)
        np.fill_diagonal(distance, 0)
        if distance.min() < 0:
            raise InputError(f"{path}: EDGE_WEIGHT_SECTION has a negative distance. Correct it.")
    elif kind in _ROUNDINGS:
        distance = _ROUNDINGS[kind](_straight_lines(section("node_coord", 2)))
    else:
        choices = listing([*_ROUNDINGS, "EXPLICIT"])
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
    )


def _in_node_order(lines: _Lines, path: Path) -> list[str]:
    """vrplib takes rows by position, whatever their numbers, and names no line in its errors."""
    ordered: list[str] = []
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
    for name, rows in sections:
        numbers = {row: _numbers(row, _NUMBERED_SECTIONS.get(name, 1), path) for row in rows}
        if name in _NUMBERED_SECTIONS:
            rows.sort(key=numbers.__getitem__)
            for node, row in enumerate(rows, 1):
                if len(numbers[row]) > _NUMBERED_SECTIONS[name]:
                    raise InputError(
                        f"{path}, line {row[0]}: found {len(numbers[row])} numbers. "
                        f"Give {_NUMBERED_SECTIONS[name]} on each line of {name}_SECTION."
                    )
                if numbers[row][0] != node:
                    raise InputError(
                        f"{path}, line {row[0]}: found node {numbers[row][0]:g} where {node} is "
                        "due. Number the nodes from 1, each once."
                    )
        ordered += [f"{name}_SECTION", *(text for _, text in rows)]
    return ordered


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
