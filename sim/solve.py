"""Static routing problems, from a file or from plain data to their answers."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from agvsim.dispatch.cluster.problem import Cluster, balanced
from agvsim.dispatch.problems import BadProblem, check_length
from agvsim.dispatch.routing.problem import Depot, Routing
from agvsim.dispatch.solving import Answer, Problem, answer, solver_names
from agvsim.dispatch.tree.problem import Tree
from agvsim.scenarios.errors import InputError, suggest
from agvsim.scenarios.readers.layouts.vrp_files import Instance, Rounding, read_instance
from agvsim.scenarios.text.document import parse_json
from agvsim.scenarios.text.files import decode, read_bytes

ProblemSource = str | os.PathLike[str] | Mapping[str, Any] | Sequence[Mapping[str, Any]]


@dataclass
class Case:
    """One problem as it was read, with the positions for drawing it and notes on the reading."""

    name: str | None
    problem: Problem
    coordinates: list[tuple[float, float]] | None = None
    notes: list[str] = field(default_factory=list)


@dataclass
class Solved:
    """A file's problems, each with its answer. `is_list` if the file held a list of them."""

    cases: list[Case]
    answers: list[Answer]
    is_list: bool

    def written(self) -> Any:
        return self.answers if self.is_list else self.answers[0]


def solve_all(source: ProblemSource, planner: str) -> Solved:
    if planner not in solver_names():
        hint = suggest(str(planner), solver_names())
        raise InputError(f"planner: {planner!r} does not solve routing problems. {hint}")
    place, data = (
        ("problem", source) if not isinstance(source, str | os.PathLike) else _read(source)
    )
    solved = Solved([], [], isinstance(data, list | tuple))
    for number, entry in enumerate(data if solved.is_list else [data], 1):
        try:
            case = _of_instance(entry) if isinstance(entry, Instance) else _of_data(entry)
            found = answer(case.problem, planner)
        except BadProblem as fault:
            where = f"{place}, problem {number}" if solved.is_list else place
            raise InputError(f"{where}: {fault}") from None
        solved.cases.append(case)
        notes = case.notes + found["notes"]
        if isinstance(entry, Instance) and entry.rounding:
            notes.append(_rounding_note(entry.rounding, found))
        solved.answers.append({"name": case.name, "planner": planner, **found, "notes": notes})
    return solved


def _rounding_note(rounding: Rounding, found: Answer) -> str:
    length = 0.0
    for route in found["routes"]:
        nodes = [route["depot"], *(stop["node"] for stop in route["stops"]), route["depot"]]
        length += sum(rounding.exact[leg] for leg in pairwise(nodes))
    return f"{rounding.notice} Without rounding, these routes are {length:,.2f} long."


def _read(source: str | os.PathLike[str]) -> tuple[str, Any]:
    path = Path(source)
    content = read_bytes(path)
    if instance := read_instance(content, path):
        return str(path), instance
    text = decode(content, path)
    if not text.lstrip().startswith(("{", "[")):
        raise InputError(f"{path}: not a routing problem. Give a CVRPLIB, Cordeau or JSON file.")
    return str(path), parse_json(text, str(path))


def _of_instance(instance: Instance) -> Case:
    depots = map(
        Depot, instance.depots, instance.vehicles, instance.capacity, instance.longest_route
    )
    problem = Routing(instance.distance, list(depots), instance.demand, instance.service)
    return Case(instance.name, problem, instance.coordinates, list(instance.notices))


def _of_data(data: Any) -> Case:
    if not isinstance(data, Mapping) or not {"parent", "amounts", "distance"} & data.keys():
        raise BadProblem(
            "not a routing problem. Give an object with `parent` (a tree), `amounts` (a cluster) "
            "or `distance` (a matrix)."
        )
    name = None if data.get("name") is None else str(data["name"])
    if "parent" in data:
        columns = [_list(data, key) for key in ("parent", "length", "demand")]
        parent, length, demand = columns if any(columns) else ([-1], [0], [0])
        return Case(name, Tree(parent, length, demand, _value(data, "capacity")))
    if "amounts" in data:
        given = _list(data, "amounts")
        amounts = balanced(given)
        case = Case(name, Cluster(amounts, _value(data, "capacity")))
        if len(amounts) > len(given):
            case.notes.append(f"Added node {len(given)}, of {amounts[-1]} units, as the balance.")
        return case
    return Case(name, _routing(data))


def _routing(data: Mapping[str, Any]) -> Routing:
    rows = _list(data, "distance")
    for a, row in enumerate(rows):
        if not isinstance(row, list | tuple) or len(row) != len(rows):
            raise BadProblem(f"row {a} of `distance` is wrong. Give a list of {len(rows)} numbers.")
        for b, value in enumerate(row):
            check_length(value, "the distance from", a, "to", b)
    distance = np.array(rows, float).reshape(len(rows), len(rows))
    np.fill_diagonal(distance, 0)
    if "demand" not in data and "capacity" not in data:
        return Routing(distance, [Depot(*entry) for entry in enumerate(_list(data, "vehicles"))])
    fleets = _list(data, "vehicles") if "vehicles" in data else [None] * bool(rows)
    depots = [Depot(*entry, _value(data, "capacity")) for entry in enumerate(fleets)]
    return Routing(distance, depots, _list(data, "demand"))


def _value(data: Mapping[str, Any], key: str) -> Any:
    if data.get(key) is None:
        raise BadProblem(f"the key {key!r} is missing. Add it.")
    return data[key]


def _list(data: Mapping[str, Any], key: str) -> list[Any]:
    value = _value(data, key)
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        raise BadProblem(f"`{key}` is {value!r:.40}. Give a list.")
    return list(value)
