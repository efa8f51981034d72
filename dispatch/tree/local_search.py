"""Improves tours on a tree by moving stops between them."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Iterable
from math import inf

from agvsim.dispatch.tree.problem import Tour, Tree

MOST_PASSES = 5
MOST_STOPS_TRIED = 25_000  # in all passes after the first
NEIGHBOURS = 8  # on each side in preorder
SWAP_PARTNERS = 3


class _Tour:
    """Stops are named by their position in the preorder."""

    def __init__(self, units: dict[int, int]) -> None:
        self.units = units
        self.stops = sorted(units)
        self.load = sum(units.values())


class _Index:
    """Finds the tours that stopped near a position when the pass began."""

    def __init__(self, tours: Iterable[_Tour]) -> None:
        entries = sorted(((s, tour) for tour in tours for s in tour.stops), key=lambda e: e[0])
        self._stops = [stop for stop, _ in entries]
        self._tours = [tour for _, tour in entries]

    def near(self, stop: int) -> Iterable[_Tour]:
        middle = bisect_left(self._stops, stop)
        return dict.fromkeys(self._tours[max(0, middle - NEIGHBOURS) : middle + NEIGHBOURS + 1])


def improved(tree: Tree, tours: list[Tour]) -> list[Tour]:
    search = _LocalSearch(tree, tours)
    for _ in range(min(MOST_PASSES, 1 + MOST_STOPS_TRIED // (1 + sum(map(len, tours))))):
        if not search.one_pass():
            break
    return [[(tree.preorder[s], t.units[s]) for s in t.stops] for t in search.tours if t.load]


class _LocalSearch:
    def __init__(self, tree: Tree, tours: list[Tour]) -> None:
        self._capacity = tree.capacity
        self._fork = tree.fork_depth_at
        self._depth = [tree.depth[vertex] for vertex in tree.preorder]
        self._least_gain = 1e-12 * max(self._depth)  # so that rounding is never taken for a gain
        self.tours = [_Tour({tree.position[v]: units for v, units in tour}) for tour in tours]
        self._journal: list[tuple[_Tour, int, int]] = []
        self._added: float = 0  # by the changes in the journal, one way

    def one_pass(self) -> bool:
        tours = sorted((tour for tour in self.tours if tour.load), key=lambda tour: tour.load)
        everyone = _Index(tours)
        roomy = _Index(tour for tour in tours if tour.load < self._capacity)
        changed = False
        for tour in tours:
            if self._settle(all(self._relocate(tour, stop, roomy) for stop in list(tour.stops))):
                changed = True
                continue
            for stop in list(tour.stops):
                if stop in tour.units and self._attach(tour, stop):
                    moved = self._settle(self._relocate(tour, stop, roomy))
                    changed |= moved or self._swap(tour, stop, everyone)
        return changed

    def _attach(self, tour: _Tour, stop: int) -> float:
        """The length that the stop adds to the tour's other stops."""
        stops = tour.stops
        before = bisect_left(stops, stop)
        after = before + (stop in tour.units)
        shared = self._fork(stops[before - 1], stop) if before else 0
        if after < len(stops):
            shared = max(shared, self._fork(stop, stops[after]))
        return self._depth[stop] - shared

    def _price(self, tour: _Tour, stop: int) -> float:
        return 0 if stop in tour.units else self._attach(tour, stop)

    def _change(self, tour: _Tour, stop: int, units: int) -> None:
        held = tour.units.get(stop, 0)
        if not held or not held + units:
            self._added += self._attach(tour, stop) * (1 if units > 0 else -1)
        self._journal.append((tour, stop, units))
        _apply(tour, stop, units)

    def _settle(self, feasible: bool) -> bool:
        """Keep the journal's changes if they shorten the plan, and else undo them."""
        keep = feasible and self._added < -self._least_gain
        if not keep:
            for tour, stop, units in reversed(self._journal):
                _apply(tour, stop, -units)
        self._journal, self._added = [], 0
        return keep

    def _relocate(self, tour: _Tour, stop: int, index: _Index) -> bool:
        left, capacity = tour.units[stop], self._capacity
        hosts = [t for t in index.near(stop) if t is not tour and 0 < t.load < capacity]
        if sum(capacity - host.load for host in hosts) < left:
            return False
        self._change(tour, stop, -left)
        for host in sorted(hosts, key=lambda host: self._price(host, stop)):
            if units := min(left, capacity - host.load):
                self._change(host, stop, units)
                left -= units
        return True

    def _swap(self, tour: _Tour, stop: int, index: _Index) -> bool:
        prices = {t: self._price(t, stop) for t in index.near(stop) if t is not tour and t.load}
        # In a swap that gains, one of the stops gains. Its turn finds the swap.
        worth = self._attach(tour, stop)
        for host in sorted(prices, key=prices.__getitem__)[:SWAP_PARTNERS]:
            if prices[host] >= worth:
                break
            units = tour.units[stop]
            self._change(tour, stop, -units)
            self._change(host, stop, units)
            for back in sorted(
                host.stops, key=lambda s: inf if s == stop else self._price(tour, s)
            ):
                if (overflow := host.load - self._capacity) <= 0:
                    break
                units = host.units[back]
                if units > self._capacity - tour.load:
                    units = overflow
                self._change(host, back, -units)
                self._change(tour, back, units)
            if self._settle(True):
                return True
        return False


def _apply(tour: _Tour, stop: int, units: int) -> None:
    tour.load += units
    if stop not in tour.units:
        insort(tour.stops, stop)
    tour.units[stop] = tour.units.get(stop, 0) + units
    if not tour.units[stop]:
        del tour.units[stop], tour.stops[bisect_left(tour.stops, stop)]
