"""The six algorithms of Janáček, "A vehicle routing problem in network clusters"."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from itertools import takewhile

from agvsim.dispatch.cluster.problem import Cluster, Drive, Route


class _Queue:
    """The sources (side 1) or sinks (-1), ordered once: by rising (1) or falling (-1) amount."""

    def __init__(self, drive: Drive, side: int, order: int) -> None:
        self._drive = drive
        nodes = (n for n, amount in enumerate(drive.cluster.amounts) if amount * side > 0)
        unfinished = (node for node in nodes if drive.left[node])
        self._nodes = deque(sorted(unfinished, key=lambda node: order * drive.left[node]))
        self._is_sorted = bool(order)
        self._begun = False

    @property
    def amount(self) -> int:
        """What the first node still gives or needs; 0 if all are finished."""
        return self._drive.left[self._nodes[0]] if self._nodes else 0

    def visit(self, units: int | None = None) -> None:
        drive, nodes, amount = self._drive, self._nodes, self.amount
        if self._is_sorted and not self._begun:  # any of equal amounts gives the same count
            nearest = drive.nearest(takewhile(lambda node: drive.left[node] == amount, nodes))
            nodes.remove(nearest)
            nodes.appendleft(nearest)
        drive.visit(nodes[0], units)
        self._begun = bool(self.amount)
        if not self._begun:
            nodes.popleft()


def _pick_up_and_drop(drive: Drive) -> None:
    sources, sinks = _Queue(drive, 1, 0), _Queue(drive, -1, 0)
    while sinks.amount:
        while drive.room and sources.amount:
            sources.visit()
        while drive.load:
            sinks.visit()


def _efficient_picking_up(drive: Drive) -> None:
    sources, sinks = _Queue(drive, 1, -1), _Queue(drive, -1, -1)
    while sinks.amount:
        while drive.room and drive.load < sinks.amount:
            sources.visit()
        sinks.visit()


def _efficient_dropping(drive: Drive) -> None:
    sources, sinks = _Queue(drive, 1, 1), _Queue(drive, -1, 1)
    while sinks.amount:
        while 0 < min(sources.amount, drive.cluster.capacity) <= drive.room:
            sources.visit()
        while drive.load:
            sinks.visit()


def _reduce(drive: Drive) -> None:
    """Move full loads while a source and a sink both have one."""
    amounts, capacity = drive.cluster.amounts, drive.cluster.capacity
    sources, sinks = (
        [node for node, amount in enumerate(amounts) for _ in range(side * amount // capacity)]
        for side in (1, -1)
    )
    for source, sink in zip(sources, sinks, strict=False):
        drive.visit(source)
        drive.visit(sink)


def _route(cluster: Cluster, *phases: Callable[[Drive], None]) -> Route:
    drive = Drive(cluster)
    for phase in phases:
        phase(drive)
    return drive.route


def pda(cluster: Cluster) -> Route:
    """Fill the vehicle, then empty it, with the nodes in input order."""
    return _route(cluster, _pick_up_and_drop)


def epa(cluster: Cluster) -> Route:
    """Largest amounts first. Load until the next sink can be served in one visit."""
    return _route(cluster, _efficient_picking_up)


def eda(cluster: Cluster) -> Route:
    """Smallest amounts first. Load only sources that fit whole, then empty the vehicle."""
    return _route(cluster, _efficient_dropping)


def rpda(cluster: Cluster) -> Route:
    return _route(cluster, _reduce, _pick_up_and_drop)


def repa(cluster: Cluster) -> Route:
    return _route(cluster, _reduce, _efficient_picking_up)


def reda(cluster: Cluster) -> Route:
    return _route(cluster, _reduce, _efficient_dropping)
