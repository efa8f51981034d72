"""`agvsim positions`, against motion worked out on paper."""

import csv
import io
from math import pi

import pytest

import agvsim
from agvsim.sim.trace.profile import metres_at, read_profile, write_profile
from tests.support.plants import FIXTURES, about, fleet, line, node, order, plant


def table(cli, folder, every):
    done = cli("positions", folder, "--every", every)
    assert done.returncode == 0, done.stderr
    rows = csv.DictReader(io.StringIO(done.stdout))
    return [{k: v if k == "vehicle" else float(v) for k, v in row.items()} for row in rows]


def saved(data, folder):
    agvsim.run(data).save(folder)
    return folder


def test_a_vehicle_is_where_its_speed_has_taken_it(cli, tmp_path):
    rows = table(cli, saved(line([order("o", "A", "B")], speed=2), tmp_path / "run"), "10s")
    assert list(rows[0]) == ["time", "vehicle", "travelled", "x", "y", "level", "heading"]
    assert [(row["time"], row["travelled"], row["x"]) for row in rows[:6]] == [
        (time, 2 * time, 2 * time) for time in range(0, 60, 10)
    ]


def test_a_vehicle_follows_a_curved_lane_from_either_end(cli, tmp_path):
    lanes = [{"from": "B", "to": "A", "path": [[10, 0]]}]
    data = plant(
        [node("A", 0), node("B", 10, 10)], lanes, [fleet("v", "A")], [order("o", "A", "B")]
    )
    rows = table(cli, saved(data, tmp_path / "run"), 5)
    assert [(row["x"], row["y"]) for row in rows[:5]] == [
        (0, 0),
        (5, 0),
        (10, 0),
        (10, 5),
        (10, 10),
    ]
    assert (rows[1]["heading"], rows[3]["heading"]) == about((0, pi / 2))


def test_a_profile_gives_the_metres_under_constant_acceleration():
    """At 0.5 m/s² up to 2 m/s, and on at that speed."""
    knots = read_profile(write_profile([(0, 0, 0), (4, 4, 2), (7, 10, 2)]))
    assert [metres_at(knots, time) for time in (0, 1, 3, 5, 9)] == about([0, 0.25, 2.25, 6, 10])


def test_a_folder_without_profiles_has_positions_that_agree_with_its_moves(cli):
    folder = FIXTURES / "format-1" / "run"
    moves, rows = agvsim.read_run(folder).rows("moves"), table(cli, folder, 7)
    assert any(row["travelled"] for row in rows)
    for row in rows:
        own = [move for move in moves if move["vehicle"] == row["vehicle"]]
        least = sum(move["length"] for move in own if move["arrive"] <= row["time"])
        most = sum(move["length"] for move in own if move["depart"] <= row["time"])
        assert least - 0.01 <= row["travelled"] <= most + 0.01


def test_the_outside_checker_takes_the_positions(body_auditor, tmp_path):
    assert body_auditor(saved(line([order("o", "A", "C")], length=3), tmp_path / "run")) == []


@pytest.mark.parametrize("every", ["0", "-1", "often", "nan"])
def test_a_step_that_is_no_time_is_refused(cli, every):
    done = cli("positions", FIXTURES / "format-1" / "run", f"--every={every}")
    assert done.returncode == 2 and "--every" in done.stderr and not done.stdout
