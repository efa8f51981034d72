"""Where lanes leave too little room for two bodies."""

import json
import math
import random
from itertools import combinations, pairwise

import pytest
import shapely

from agvsim.scenarios.loading.load import load_scenario
from tests.support.plants import about, chain, fleet, node, order, plant


def loaded(nodes, lanes, width=1, **settings):
    vehicle = fleet("v", nodes[0]["id"], length=1, **({"width": width} if width else {}))
    first = order("o", nodes[0]["id"], nodes[1]["id"])
    return load_scenario(plant(nodes, lanes, [vehicle], [first], **settings))


def conflicts(*arguments, **settings):
    """Each as its kind, and the metres of its two stretches."""
    found = loaded(*arguments, **settings).site.clearance.conflicts
    return [(it.kind, about([*it.one[1:3], *it.other[1:3]], 0.005)) for it in found]


def crossing(level=0):
    ends = [node("S", 2, -10, level=level), node("N", 2, 10, level=level)]
    return [node("W", -10), node("E", 10), *ends]


def test_crossing_lanes_exclude_each_other_only_at_the_crossing():
    lanes = chain("W E") + chain("S N")
    assert conflicts(crossing(), lanes) == [("cross", [11.5, 12.5, 9.5, 10.5])]
    assert conflicts(crossing(level=1), lanes) == []
    assert conflicts(crossing(), lanes, traffic="free") == []


def test_stretches_are_in_the_metres_of_a_lanes_own_length():
    lanes = chain("W E", length=40) + chain("N S")
    assert conflicts(crossing(), lanes) == [("cross", [23, 25, 9.5, 10.5])]


@pytest.mark.parametrize("apart, expected", [(0.99, [("close", [4, 10, 0, 6])]), (1, [])])
def test_parallel_lanes_need_the_width_between_them(apart, expected):
    nodes = [node("A", 0), node("B", 10), node("C", 4, apart), node("D", 20, apart)]
    assert conflicts(nodes, chain("A B") + chain("C D")) == expected


def test_a_stretch_names_the_nodes_that_it_reaches():
    nodes = [node("A", 0), node("B", 10), node("C", 4, 0.5), node("D", 20, 0.5)]
    [conflict] = loaded(nodes, chain("A B") + chain("C D")).site.clearance.conflicts
    assert (conflict.one.nodes, conflict.other.nodes) == (("B",), ("C",))


def test_a_curve_that_crosses_twice_is_free_in_between():
    nodes = [node("A", 0), node("B", 20), node("C", 5, -5), node("D", 15, -5)]
    lanes = chain("A B") + chain("C D", path=[[5, 5], [15, 5]])
    assert conflicts(nodes, lanes) == [
        ("cross", [4.5, 5.5, 4.5, 5.5]),
        ("cross", [14.5, 15.5, 24.5, 25.5]),
    ]


def test_only_the_fleets_that_may_use_a_lane_count():
    lanes = chain("W E") + chain("S N", fleets="thin")
    fleets = [fleet("wide", "W", width=2), fleet("thin", "S", width=0.5)]
    [found] = load_scenario(plant(crossing(), lanes, fleets, add_bays=True)).site.clearance.doubtful
    assert [*found.one[1:3], *found.other[1:3]] == about([11.75, 12.25, 9, 11])


def test_a_tight_corner_is_a_conflict_but_no_warning():
    nodes = [node("A", 0), node("B", 10, 10), node("R1", 10), node("R2", 10)]
    assert conflicts(nodes, chain("A R1 R2 B")) == [("junction", [9.5, 10, 0, 0.5])]
    assert conflicts(nodes, chain("A R1 R2 B", type="passing")) == []
    assert loaded(nodes, chain("A R1 R2 B")).notices == ()


def test_lanes_from_one_node_conflict_only_if_they_stay_close():
    def fork(y):
        nodes = [node("A", 0), node("B", 20), node("C", 20, y)]
        return loaded(nodes, chain("B A C")).site.clearance.conflicts

    assert fork(20) == []
    [found] = fork(2)
    reach = 0.5 / math.tan(math.atan(2 / 20) / 2)
    assert (found.kind, found.other.end) == ("junction", about(reach, 0.05))


def test_check_warns_without_a_width_and_gives_the_places(cli, tmp_path):
    data = plant(crossing(), chain("W E") + chain("S N"), [fleet("v", "W", length=1)])
    (tmp_path / "s.json").write_text(json.dumps(data))
    report = json.loads(cli("check", "s.json", "--json").stdout)
    assert any("W -- E and S -- N near (2, 0)" in warning for warning in report["warnings"])
    [place] = report["close_lanes"]
    assert (place["kind"], place["x"], place["y"], place["level"]) == ("cross", 2, 0, 0)
    assert place["lanes"][1]["line"] == [about([2, -0.4]), about([2, 0.4])]


@pytest.mark.parametrize("seed", range(5))
def test_two_short_bodies_touch_only_within_a_conflict(seed):
    rng = random.Random(seed)

    def point():
        return [rng.uniform(0, 12), rng.uniform(0, 12)]

    nodes = [node(f"n{number}", *point()) for number in range(12)]
    lanes = [
        {"from": a["id"], "to": b["id"], "path": [point() for _ in range(rng.randrange(3))]}
        | ({"length": rng.uniform(3, 40)} if rng.random() < 0.5 else {})
        for a, b in zip(nodes[::2], nodes[1::2], strict=True)
    ]
    scenario = loaded(nodes, lanes)
    slices = []  # for each lane, thin bodies all along it with their metres
    for at, (lane, checked) in enumerate(zip(lanes, scenario.spec.layout.lanes, strict=False)):
        ends = [(it["x"], it["y"]) for it in nodes[2 * at : 2 * at + 2]]
        line = shapely.LineString([ends[0], *lane["path"], ends[1]])
        shares = [step / 100 for step in range(101)]
        points = shapely.line_interpolate_point(line, shares, normalized=True)
        legs = [shapely.LineString(it) for it in pairwise(points)]
        straight = [at for at, leg in enumerate(legs) if leg.length > line.length / 100 - 1e-9]
        bodies = shapely.buffer([legs[at] for at in straight], 0.49, cap_style="flat")
        slices.append(
            (bodies, [at / 100 * checked.length for at in straight], checked.length / 100)
        )
    touching = 0
    for (a, one), (b, other) in combinations(enumerate(slices), 2):
        found = [
            c for c in scenario.site.clearance.conflicts if (c.one.lane, c.other.lane) == (a, b)
        ]
        mine, theirs = shapely.STRtree(other[0]).query(one[0], "intersects")
        for here, there in zip(mine, theirs, strict=True):
            touching += 1
            assert any(
                it.one.start - one[2] <= one[1][here] <= it.one.end
                and it.other.start - other[2] <= other[1][there] <= it.other.end
                for it in found
            )
    assert touching > 100
    for place in scenario.site.clearance.places():
        assert shapely.distance(*(shapely.LineString(it["line"]) for it in place["lanes"])) < 1
