import csv
import json
import math
import re
from pathlib import Path

import pytest

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.readers.layouts.vrp_files import read_instance
from agvsim.sim.solve import solve_all
from tests.support.plants import FIXTURES

TREE = {
    "parent": [-1, 0, 1, 1, 1],
    "length": [0, 50, 10, 10, 10],
    "demand": [0, 0, 2, 2, 2],
    "capacity": 3,
}
CLUSTER = {"amounts": [3, -3], "capacity": 5}
LINE = {"distance": [[0, 1, 5], [1, 0, 4], [5, 4, 0]], "vehicles": [2]}
CVRP = (FIXTURES / "square.vrp").read_text()
CORDEAU = (FIXTURES / "two-depots.txt").read_text()


def solve(problem, planner):
    return solve_all(problem, planner).written()


def solve_text(folder, text, planner="pyvrp"):
    (folder / "problem").write_text(text)
    return solve(folder / "problem", planner)


def vrp(size, kind, body):
    demand = "".join(f"{node} {int(node > 1)}\n" for node in range(1, size + 1))
    head = f"NAME: t\nTYPE: CVRP\nDIMENSION: {size}\nCAPACITY: 99\nEDGE_WEIGHT_TYPE: {kind}\n"
    return f"{head}{body}\nDEMAND_SECTION\n{demand}DEPOT_SECTION\n1\n-1\nEOF\n"


def explicit(form, weights):
    return vrp(4, "EXPLICIT", f"EDGE_WEIGHT_FORMAT: {form}\nEDGE_WEIGHT_SECTION\n{weights}")


def placed(kind, *points):
    rows = "\n".join(f"{number} {point}" for number, point in enumerate(points, 1))
    return vrp(len(points), kind, f"NODE_COORD_SECTION\n{rows}")


def test_each_kind_of_problem():
    tree = solve(TREE, "tree-best")
    assert (tree["cost"], tree["lower_bound"], len(tree["routes"])) == (280, 260, 2)
    assert solve([CLUSTER], "cluster-repa")[0]["routes"] == [
        {"stops": [{"node": 0, "amount": 3}, {"node": 1, "amount": -3}]}
    ]
    both_work, one_idle = solve(LINE, "mdvrp"), solve(LINE, "pyvrp")
    assert (both_work["cost"], both_work["lower_bound"], both_work["notes"]) == (12, 12, [])
    assert (one_idle["cost"], one_idle["lower_bound"]) == (10, 10)
    assert "every vehicle must work" in one_idle["notes"][0]


def test_an_unbalanced_cluster_gets_a_subsidiary_node():
    found = solve({"amounts": [7], "capacity": 5}, "cluster-best")
    assert [stop["node"] for stop in found["routes"][0]["stops"]] == [0, 1, 0, 1]
    assert found["notes"] == ["Added node 1, of -7 units, as the balance."]


@pytest.mark.parametrize("planner", ["mdvrp", "mdvrp-best", "pyvrp"])
def test_a_cvrplib_file_rounds_each_leg(planner):
    """Two trips of 10 + 14 + 10, since a vehicle holds two of the four customers."""
    found = solve(FIXTURES / "square.vrp", planner)
    assert (found["cost"], [len(route["stops"]) for route in found["routes"]]) == (68, [2, 2])
    assert found["notes"][-1] == (
        "Rounded each distance to the nearest whole number, as EDGE_WEIGHT_TYPE EUC_2D prescribes. "
        "Without rounding, these routes are 68.28 long."
    )


@pytest.mark.parametrize(
    ("form", "weights"),
    [
        ("FULL_MATRIX", "9999 12 13 14 12 9999\n23 24 13 23 9999 34 14 24 34\n9999"),
        ("UPPER_ROW", "12 13 14\n23 24\n34"),
        ("LOWER_ROW", "12\n13 23\n14 24 34"),
        ("UPPER_DIAG_ROW", "0 12 13 14 0 23 24 0 34 0"),
        ("LOWER_DIAG_ROW", "0 12 0 13 23\n0 14 24 34 0"),
        ("UPPER_COL", "12 13 23 14 24 34"),
        ("LOWER_COL", "12 13 14 23 24 34"),
        ("UPPER_DIAG_COL", "0 12 0 13 23 0 14 24 34 0"),
        ("LOWER_DIAG_COL", "0 12 13 14 0 23 24 0 34 0"),
    ],
)
def test_each_weight_format(form, weights):
    """The distance between nodes 2 and 4 is 24, and so on."""
    found = read_instance(explicit(form, weights).encode(), Path("f"))
    expected = [[0, 12, 13, 14], [12, 0, 23, 24], [13, 23, 0, 34], [14, 24, 34, 0]]
    assert (found.distance.tolist(), found.rounding) == (expected, None)


@pytest.mark.parametrize(
    ("kind", "point", "distance", "is_rounded"),
    [
        ("EUC_2D", "3 4", 5, False),
        ("EUC_2D", "1.5 2", 3, True),
        ("CEIL_2D", "1 1", 2, True),
        ("FLOOR_2D", "2 2", 2, True),
        ("EXACT_2D", "1 1", 1414, True),
        ("EUC_3D", "2 3 6", 7, False),
        ("MAN_2D", "3 -4.4", 7, True),
        ("MAN_3D", "2 3 6", 11, False),
        ("MAX_2D", "3 -4.6", 5, True),
        ("MAX_3D", "2 3 6", 6, False),
        ("ATT", "30 10", 10, False),
        ("ATT", "30 11", 11, True),
        ("GEO", "-1.30 0", 167, True),  # one and a half degrees, of 111.32 km each
    ],
)
def test_each_weight_type(tmp_path, kind, point, distance, is_rounded):
    origin = " ".join("0" for _ in point.split())
    found = solve_text(tmp_path, placed(kind, origin, point), "chain")
    assert (found["cost"], "Rounded" in str(found["notes"])) == (2 * distance, is_rounded)


def test_geo_gives_the_published_optimum_of_burma14(tmp_path):
    """TSPLIB's smallest instance, as one route."""
    north = "16.47 16.47 20.09 22.39 25.23 22.00 20.47 17.20 16.30 14.05 16.53 21.52 19.41 20.09"
    east = "96.10 94.44 92.54 93.37 97.24 96.05 97.02 96.29 97.38 98.12 97.38 95.59 97.13 94.55"
    points = map(" ".join, zip(north.split(), east.split(), strict=True))
    assert solve_text(tmp_path, placed("GEO", *points))["cost"] == 3323


def test_cvrplib_rows_go_by_their_numbers(tmp_path):
    shuffled = CVRP.replace("1 0 0\n2 10 0\n", "2 10 0\n1 0 0\n")
    assert solve_text(tmp_path, shuffled) == solve_text(tmp_path, CVRP)


def test_a_planner_keeps_a_files_limits_or_says_that_it_does_not():
    """The west depot is nearer to all three customers, but its one vehicle holds only two."""
    kept, ignored = (solve(FIXTURES / "two-depots.txt", name) for name in ("pyvrp", "mdvrp-best"))
    assert [route["depot"] for route in kept["routes"]] == [3, 4]
    assert (kept["cost"], kept["notes"]) == (pytest.approx(4 + 14), [])
    assert [(route["depot"], route["vehicle"]) for route in ignored["routes"]] == [(3, 0), (3, 0)]
    assert ignored["cost"] == pytest.approx(6 + 2)
    assert ignored["notes"] == [
        "mdvrp-best ignores the limit on fleet size; "
        "1 of 2 routes must be a vehicle's second trip or later.",
        "mdvrp-best ignores the limit on route duration; its plan keeps it.",
    ]


def test_limits_that_no_plan_meets_are_reported(tmp_path):
    found = solve_text(tmp_path, CORDEAU.replace("50 2\n", "5 2\n"))
    assert "found no plan within the limit on route duration" in found["notes"][-1]


def test_a_forbidden_leg_does_not_blind_pyvrp():
    distance = [[abs(a - b) for a in range(9)] for b in range(9)]
    distance[2][7] = distance[7][2] = 1e9
    assert (
        solve({"distance": distance, "demand": [0] + [1] * 8, "capacity": 4}, "pyvrp")["cost"] == 24
    )


def test_pyvrp_is_close_to_the_best_known(shared):
    with (shared / "data" / "BEST_KNOWN.tsv").open() as file:
        rows = [
            row
            for row in csv.DictReader(file, delimiter="\t")
            if re.search("n13|n22|pr01", row["file"])
        ]
    assert len(rows) == 3
    for row in rows:
        found, best = solve(shared / "data" / row["file"], "pyvrp"), float(row["best_known_cost"])
        assert found["lower_bound"] <= best <= round(found["cost"], 2) <= 1.02 * best
        assert [note[:7] for note in found["notes"]] == ["Rounded"] * ("n22" in row["file"])


@pytest.mark.parametrize(
    ("problem", "planners"),
    [
        ({"parent": [], "length": [], "demand": [], "capacity": 1}, "tree-itp tree-akk tree-best"),
        ({"amounts": [], "capacity": 1}, "cluster-pda cluster-best"),
        ({"distance": [], "vehicles": []}, "mdvrp mdvrp-best chain pyvrp"),
        ({"distance": [[0]], "demand": [0], "capacity": 1}, "mdvrp mdvrp-best chain pyvrp"),
    ],
)
def test_an_empty_problem_gives_an_empty_plan(problem, planners):
    for planner in planners.split():
        found = solve(problem, planner)
        assert (found["cost"], found["lower_bound"], found["routes"]) == (0, 0, [])


@pytest.mark.parametrize(
    ("problem", "planner", "cause"),
    [
        (TREE | {"parent": [-1, 2, 1, 1, 1]}, "tree-hk", "vertex 1 leads into a cycle"),
        (TREE | {"parent": [2, 0, 1, 1, 1]}, "tree-hk", "a cycle"),
        (TREE | {"parent": [-1, 0, 1, 1, 9]}, "tree-hk", "parent of vertex 4 is 9"),
        (TREE | {"demand": [0, 0, -2, 2, 2]}, "tree-akk", "demand of vertex 2 is -2"),
        (TREE | {"demand": [0, 0, 10**12, 2, 2]}, "tree-akk", "vehicle loads"),
        (TREE | {"length": [0, 1, "x", 1, 1]}, "tree-akk", "length of vertex 2 is 'x'"),
        (TREE | {"length": [0, 1, math.nan, 1, 1]}, "tree-akk", "length of vertex 2 is nan"),
        (TREE | {"length": [0]}, "tree-akk", "one entry for each vertex"),
        (TREE | {"capacity": 0}, "tree-best", "capacity is 0"),
        (TREE, "mdvrp", "Choose from tree-itp"),
        (TREE, "tree-bset", "Did you mean 'tree-best'"),
        (CLUSTER | {"capacity": 0}, "cluster-eda", "capacity is 0"),
        (CLUSTER | {"amounts": [1.5]}, "cluster-eda", "node 0 is 1.5"),
        ([CLUSTER, {"amounts": []}], "cluster-eda", "problem 2: the key 'capacity' is missing"),
        (LINE | {"vehicles": [3]}, "mdvrp", r"fewer customers \(2\) than vehicles \(3\)"),
        (LINE | {"vehicles": [0]}, "mdvrp", "no vehicles"),
        (LINE | {"vehicles": [[1]]}, "mdvrp", "number of vehicles"),
        (LINE | {"distance": [[0, 1], [1]]}, "mdvrp", "row 1"),
        (LINE | {"distance": [[0, -1], [1, 0]]}, "mdvrp", "from 0 to 1 is -1"),
        (LINE | {"demand": [0, 9, 1], "capacity": 5}, "chain", "node 1 needs 9 units"),
        (LINE | {"demand": [-5, 1, 1], "capacity": 5}, "chain", "node 0 is -5"),
        (LINE | {"demand": [7, 1, 1], "capacity": 5}, "chain", "node 0 is a depot"),
        (LINE | {"demands": [0, 1, 1], "capacity": 5}, "mdvrp", "'demand' is missing"),
        ([3], "chain", "not a routing problem"),
    ],
)
def test_a_bad_problem_is_refused(problem, planner, cause):
    with pytest.raises(InputError, match=cause):
        solve(problem, planner)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CVRP.replace("2 10 0", "2 10,5 0"), "line 8: found '2 10,5 0'"),
        (CVRP.replace("2 10 0", "3 10 0"), "found node 3 where 2 is due"),
        (CVRP.replace("CAPACITY : 2", "CAPACITY : 0"), "CAPACITY is 0"),
        (CVRP.replace("EUC_2D", "XRAY1"), "EDGE_WEIGHT_TYPE is 'XRAY1'. Give one of EUC_2D"),
        (CVRP.replace("EUC_2D", "EUC_3D"), "line 7: found '1 0 0'. Give at least 4 numbers"),
        (CVRP.replace("EUC_2D", "EXPLICIT"), "EDGE_WEIGHT_FORMAT is missing"),
        (explicit("UPPER_DIAG_ROW", "1 2 3 4 5 6"), "6 numbers, but UPPER_DIAG_ROW needs 10"),
        (explicit("UPPER_ROW", "1 2 3 4 5 -6"), "negative distance"),
        (CVRP[: CVRP.index("5 1")], "DEMAND_SECTION is missing or does not fit"),
        (CORDEAU.replace("2 1 3 2", "1 1 3 2"), "type 1"),
        (CORDEAU[:-20], "Check that the file is whole"),
        (CVRP.replace("2 10 0", "2 10 0 7"), "line 8: found 4 numbers"),
        (CORDEAU.replace("50 2", "-50 2"), "a route duration is -50"),
        (CORDEAU.replace("1 1 0 2", "1 1 0 -2"), "a service time is -2"),
        ("hello", "not a routing problem"),
        ('{"amounts": [', "not valid JSON"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        solve_text(tmp_path, text)


@pytest.mark.parametrize(
    ("problems", "planner"),
    [([TREE, TREE | {"name": "$\\x$"}], "tree-best"), (CLUSTER, "cluster-best"), (LINE, "mdvrp")],
)
def test_the_command_prints_json_and_draws(cli, tmp_path, problems, planner):
    (tmp_path / "in.json").write_text(json.dumps(problems))
    done = cli("solve", "in.json", "--planner", planner, "--json", "--plot", "routes.svg")
    assert json.loads(done.stdout) == solve(problems, planner)
    assert f"by {planner}" in (tmp_path / "routes.svg").read_text()
