from math import inf

import pytest

import agvsim
from agvsim.dispatch.rules import Nearest
from tests.support.plants import import_file
from tests.support.shops import product, shop, supply


class Watcher(Nearest):
    """Keeps what it saw last at each time."""

    looks_ahead = True

    def __init__(self):
        self.seen = {}

    def plan(self, request):
        factory = request.production
        self.seen[request.time] = request.announced, factory.parts, factory.machines, factory.lines
        return super().plan(request)


def test_a_move_is_announced_when_its_operation_starts_by_the_mean_time():
    drawn = product("In A:1 B:7 Out", count=2)
    drawn["route"][1]["time"] = {"uniform": [20, 40]}
    agvsim.run(shop([drawn], {"A": {"output": 1}}, vehicles=2), policy=(watcher := Watcher()))
    [order], parts, machines, _ = watcher.seen[10]
    assert (order.id, order.time, order.origin, order.destination) == ("p-1.2", 40, "A", "B")
    assert [(it.node, it.ready_at) for it in parts.values()] == [("A", 40), ("A", 70)]
    assert [(it.nodes, it.seconds) for it in parts["p-2"].route] == [(("B",), 7), (("Out",), 0)]
    assert (machines["A"].starves_at, machines["A"].blocks_at) == (70, 70)
    assert watcher.seen[0][2]["A"].blocks_at == inf


def test_a_line_says_when_each_order_is_needed():
    data = shop(supplies=[supply(stock=1, reorder_at=2)], duration=10)
    agvsim.run(data, policy=(watcher := Watcher()))
    line = watcher.seen[0][3]["bolts"]
    assert (line.starves_at, line.orders) == (120, {"bolts-1": 120, "bolts-2": 180})


@pytest.mark.parametrize("name", ["EX11", "EX54"])
def test_auto_comes_near_the_best_known_makespan_of_a_published_job_shop(name, shared):
    published = import_file(shared / "published.py")
    [best] = (it["best_known"] for it in published.JOBSHOP["instances"] if it["name"] == name)
    assert best <= agvsim.run(published.jobshop(name)).summary["parts_makespan"] <= 1.08 * best


def test_auto_first_serves_the_line_that_is_about_to_stand():
    """One vehicle, and two orders at 0 s. The nearer line has stock for ten minutes."""
    near = supply(name="near", at="A", stock=10, reorder_at=10)
    data = shop(supplies=[near, supply(name="far", stock=0, use_every=35)], duration=40)
    assert agvsim.run(data, policy="auto").summary["stockout_share"] == 0
    assert agvsim.run(data, policy="fifo").summary["stockout_share"] > 0
