"""Draws the routes of solved problems."""

from __future__ import annotations

from itertools import accumulate
from math import ceil, sqrt
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from agvsim.dispatch.cluster.problem import Cluster
from agvsim.dispatch.routing.problem import Matrix, Routing
from agvsim.dispatch.solving import Answer
from agvsim.dispatch.tree.problem import Tree
from agvsim.scenarios.errors import InputError
from agvsim.sim.solve import Case, Solved
from agvsim.ui.wording.solutions import headline

MOST_PLOTS = 36
MOST_LABELS = 60
MOST_TREE_TOURS = 60


def draw(solved: Solved, path: Path) -> Figure:
    count = len(solved.cases)
    if not 1 <= count <= MOST_PLOTS:
        raise InputError(f"{path}: would hold {count} plots. Give 1 to {MOST_PLOTS} problems.")
    columns = ceil(sqrt(count))
    rows, inches = ceil(count / columns), 9 if count == 1 else 5
    figure = Figure(figsize=(inches * columns, 0.8 * inches * rows), layout="constrained")
    for number, (case, found) in enumerate(zip(solved.cases, solved.answers, strict=True), 1):
        axes = figure.add_subplot(rows, columns, number)
        title = f"{case.name or f'problem {number}'}, by {found['planner']}"
        axes.set_title(f"{title}\n{headline(case, found)}", parse_math=False)
        axes.spines[["top", "right"]].set_visible(False)
        if isinstance(case.problem, Tree):
            _tree(axes, case.problem, found)
        elif isinstance(case.problem, Cluster):
            _load_profile(axes, case.problem, found)
        else:
            _map(axes, case, case.problem, found)
    return figure


def _label(axes: Axes, texts: list[str], points: Any, offset: tuple[int, int] = (4, 4)) -> None:
    if len(texts) <= MOST_LABELS:
        for text, point in zip(texts, points, strict=True):
            axes.annotate(text, point, offset, textcoords="offset points", fontsize=8)


def _map(axes: Axes, case: Case, problem: Routing, found: Answer) -> None:
    if not len(problem.distance):
        return
    points = np.array(case.coordinates) if case.coordinates else _embedded(problem.symmetric)
    if not case.coordinates:
        axes.set(xticks=[], yticks=[], xlabel="positions estimated from the distances")
    for number, route in enumerate(found["routes"]):
        nodes = [route["depot"], *(stop["node"] for stop in route["stops"]), route["depot"]]
        axes.plot(*points[nodes].T, color=f"C{number}", linewidth=0.8, linestyle=":")
        axes.plot(*points[nodes[1:-1]].T, color=f"C{number}", marker="o", markersize=4)
    depots = points[[depot.node for depot in problem.depots]]
    axes.scatter(
        depots[:, 0], depots[:, 1], marker="s", s=70, color="black", zorder=3, label="depot"
    )
    _label(axes, list(map(str, range(len(points)))), points, (5, 5))
    axes.set_aspect("equal", adjustable="datalim")
    axes.legend(loc="best")


def _embedded(distance: Matrix) -> Matrix:
    """Classical multidimensional scaling."""
    centring = np.eye(len(distance)) - 1 / len(distance)
    values, vectors = np.linalg.eigh(-centring @ distance**2 @ centring / 2)
    points = np.zeros((len(distance), 2))
    points[:, : len(values)] = (vectors * np.sqrt(values.clip(min=0)))[:, :-3:-1]
    return points


def _tree(axes: Axes, tree: Tree, found: Answer) -> None:
    """Each tour is a coloured strand along the edges that it drives."""
    across, leaves = [0.0] * len(tree.parent), 0
    below: dict[int, list[float]] = {}
    for vertex in reversed(tree.preorder):
        leaves += vertex not in below
        children = below.pop(vertex, [-leaves])
        across[vertex] = (children[0] + children[-1]) / 2
        below.setdefault(tree.parent[vertex] if vertex else -1, []).append(across[vertex])
    points = np.array([across, tree.depth], float).T
    edges = [points[[tree.parent[vertex], vertex]] for vertex in tree.preorder[1:]]
    axes.add_collection(LineCollection(edges, colors="0.85", linewidths=3))
    routes = found["routes"][:MOST_TREE_TOURS]
    for number, route in enumerate(routes):
        shift = ((number + 0.5) / len(routes) - 0.5) * min(0.5, 0.012 * len(routes) * leaves), 0
        stops, driven = [stop["node"] for stop in route["stops"]], set()
        for vertex in stops:
            while vertex and vertex not in driven:
                driven.add(vertex)
                vertex = tree.parent[vertex]
        strand = [points[[tree.parent[vertex], vertex]] + shift for vertex in sorted(driven)]
        axes.add_collection(LineCollection(strand, colors=f"C{number}", linewidths=1.2))
        axes.plot(*(points[stops] + shift).T, "o", color=f"C{number}", markersize=5)
    axes.scatter(across[0], 0, marker="s", s=70, color="black", zorder=4)
    _label(axes, list(map(str, range(len(points)))), points, (8, 4))
    part = f"the first {len(routes)} tours" if len(routes) < len(found["routes"]) else "the tours"
    axes.set(xticks=[], xlim=(-leaves - 0.6, -0.4), ylabel="distance from the depot")
    axes.set_xlabel(f"{part} and their stops, a colour each")
    axes.invert_yaxis()


def _load_profile(axes: Axes, cluster: Cluster, found: Answer) -> None:
    stops = [stop for route in found["routes"] for stop in route["stops"]]
    loads = list(accumulate((stop["amount"] for stop in stops), initial=0))
    axes.step(range(len(loads)), loads, where="post", color="0.6")
    for sign, marker, name in (1, "^", "pickup"), (-1, "v", "drop"):
        visits = [number for number, stop in enumerate(stops, 1) if sign * stop["amount"] > 0]
        axes.scatter(
            visits, [loads[visit] for visit in visits], marker=marker, label=name, zorder=3
        )
    axes.axhline(cluster.capacity, color="black", linestyle=":", linewidth=1, label="capacity")
    _label(axes, [str(stop["node"]) for stop in stops], list(enumerate(loads))[1:])
    axes.set(xlabel="visit, marked with its node", ylabel="units aboard afterwards")
    axes.set_ylim(-0.05 * cluster.capacity, 1.25 * cluster.capacity)
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(loc="upper center", ncols=3, frameon=False)
