"""The best tours that agvsim finds on a tree."""

from __future__ import annotations

from agvsim.dispatch.tree.asano_katoh_kawashima import asano_katoh_kawashima
from agvsim.dispatch.tree.becker import after_becker
from agvsim.dispatch.tree.local_search import improved
from agvsim.dispatch.tree.packing import pack_and_dissolve
from agvsim.dispatch.tree.problem import Tour, Tree


def best_tours(tree: Tree) -> list[Tour]:
    """Tours that cost at most 4/3 of the tree's lower bound, and usually about 1% over it."""
    plans = (plan(tree) for plan in (pack_and_dissolve, asano_katoh_kawashima, after_becker))
    tours = min(plans, key=tree.cost)
    return tours if tree.cost(tours) <= tree.lower_bound() else improved(tree, tours)
