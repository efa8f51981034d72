"""Bin packing on the way up the tree. It has no guarantee, but does best on average."""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from itertools import islice
from operator import attrgetter

from agvsim.dispatch.tree.leaves import Leaf, Tours
from agvsim.dispatch.tree.problem import Tour, Tree

MOST_CARRIED = 16
MOST_POURED_INTO = 8
_LOAD = attrgetter("load")


def pack_and_dissolve(tree: Tree) -> list[Tour]:
    tours = Tours(tree)
    bins_at: dict[int, list[Leaf]] = defaultdict(list)
    for vertex in reversed(tree.preorder):
        bins = _packed(tours, [*filter(None, [tours.own_leaf(vertex)]), *bins_at.pop(vertex, ())])
        _dissolve(tours, bins, tree.depth[vertex])
        carried = MOST_CARRIED if vertex else 0
        for leaf in bins[carried:]:
            tours.serve(leaf)
        for leaf in bins[:carried]:
            leaf.length += tree.length[vertex]
            bins_at[tree.parent[vertex]].append(leaf)
    return tours.made


def _packed(tours: Tours, leaves: list[Leaf]) -> list[Leaf]:
    """Best fit, heaviest first. Returns the bins that are not full, lightest first."""
    bins: list[Leaf] = []
    for leaf in sorted(leaves, key=_LOAD, reverse=True):
        fitting = bisect_right(bins, tours.tree.capacity - leaf.load, key=_LOAD)
        if united := tours.unite(bins.pop(fitting - 1), leaf) if fitting else leaf:
            insort(bins, united, key=_LOAD)
    return bins


def _dissolve(tours: Tours, bins: list[Leaf], depth: float) -> None:
    """Pour a bin into others, where driving its branches again is cheaper than its own tour."""
    capacity = tours.tree.capacity
    for leaf in sorted(bins, key=attrgetter("length")):
        if not leaf.load:
            continue  # filled up and served meanwhile
        hosts, room = [], 0
        for host in islice((other for other in bins if other is not leaf), MOST_POURED_INTO):
            if room < leaf.load:
                hosts.append(host)
                room += capacity - host.load
        if room < leaf.load or (len(hosts) - 1) * leaf.length >= depth:
            continue
        for gone in leaf, *hosts:
            del bins[bins.index(gone, bisect_left(bins, gone.load, key=_LOAD))]
        for host in hosts:
            units = min(leaf.load, capacity - host.load)
            host.customers += leaf.take(units)
            host.load += units
            host.length += leaf.length
            if host.load == capacity:
                tours.serve(host)
            else:
                insort(bins, host, key=_LOAD)
