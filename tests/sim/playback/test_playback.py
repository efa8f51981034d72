"""Frames and explanations, against paper values and the run's own tables."""

from itertools import combinations
from math import dist

import pytest

import agvsim
from agvsim.sim.playback import explain
from agvsim.sim.playback.chunks import Packer
from agvsim.sim.playback.frames import frame
from agvsim.sim.playback.observer import Observer
from agvsim.sim.playback.positions import replay
from agvsim.sim.playback.recording import Recording
from agvsim.sim.playback.running_figures import figures
from agvsim.sim.playback.static_scene import describe
from agvsim.sim.results.result import measured_of
from agvsim.sim.run import run_scenario
from agvsim.sim.trace.records import VehicleRow
from tests.support.plants import about, chain, files_of, fleet, line, node, order, plant, two_parked
from tests.support.random_buildings import load_building
from tests.support.random_plants import random_plant


def recorded(scenario):
    return replay(agvsim.run(scenario, policy="fifo"))


def shown(recording, time, name="v-1"):
    return next(it for it in frame(recording, time)["vehicles"] if it["id"] == name)


def dead_end(vehicles):
    """All load at the end S of a one-way loop's 20 m lane, for 100 s each."""
    nodes = [
        node("J", 0),
        node("S", 20),
        node("D", 20, 20),
        node("P", -10, 0, "parking", capacity=9),
    ]
    lanes = chain("J S D J", type="one-way") + chain("P J")
    orders = [order(f"o{number}", "S", "D") for number in range(vehicles)]
    return plant(nodes, lanes, [fleet("v", "P", count=vehicles, length=2, load_time=100)], orders)


def test_a_vehicle_is_where_its_speed_puts_it():
    recording = recorded(line([order("o", "B", "C")], load_time=10))
    seen = [shown(recording, time) for time in (0, 25, 105, 160, 210)]
    assert [(it["x"], it["y"]) for it in seen] == [(0, 0), (25, 0), (100, 0), (150, 0), (200, 0)]
    assert [it["load"] for it in seen] == [0, 0, 0, 1, 0]
    assert [it["state"] for it in seen[1:4]] == ["driving_empty", "loading", "driving_loaded"]


def test_a_frame_lists_the_corners_passed_since_the_one_before():
    recording = recorded(line([order("o", "A", "C")]))
    assert frame(recording, 110, since=90)["vehicles"][0]["via"] == [1]
    assert "via" not in frame(recording, 90, since=80)["vehicles"][0]


def test_vehicles_queue_short_of_a_taken_node():
    """Each is 2 m long."""
    vehicles = frame(recorded(dead_end(3)), 100)["vehicles"]
    assert sorted((it["x"], it["state"]) for it in vehicles) == [
        (16, "blocked"),
        (18, "blocked"),
        (20, "loading"),
    ]
    first, second, _ = sorted(vehicles, key=lambda it: -it["x"])
    assert (second["waiting_for"], second["place"]) == (first["id"], "S")


def test_a_vehicle_stands_at_a_door():
    scenario = plant([node("A", 0), node("B", 20)], chain("A B", delay=5), [fleet("v", "A")])
    recording = recorded(scenario | {"orders": [order("o", "A", "B")]})
    assert [shown(recording, time)["x"] for time in (5, 10, 14, 20)] == [5, 10, 10, 15]


def test_a_load_waits_at_its_station_until_it_is_picked_up():
    recording = recorded(line([order("a", "B", "C", 10), order("b", "B", "A", 20)]))
    waiting = [frame(recording, time)["waiting"] for time in (5, 50, 150, 400)]
    assert waiting[0] == waiting[3] == []
    assert waiting[1] == [{"node": 1, "outgoing": 2, "incoming": 0, "age": 40}]
    assert waiting[2] == [{"node": 1, "outgoing": 1, "incoming": 0, "age": 130}]


def test_a_vehicle_is_explained_by_its_trip_alone():
    recording = recorded(line([order("a", "B", "C"), order("b", "C", "A", 150)], load_time=10))
    track = recording.tracks["v-1"]
    early, late = (explain.vehicle(recording, track, time) for time in (50, 160))
    assert [(stop["node"], stop["time"]) for stop in early["stops"]] == [("B", 100), ("C", 210)]
    assert (early["route"], early["cargo"]) == ([1, 2], [])
    assert [stop["node"] for stop in late["stops"]] == ["C"]
    assert late["cargo"] == [{"order": "a", "pool": "", "quantity": 1, "to": "C"}]


def test_an_order_tells_its_history_and_why_it_waits():
    """Situation 7: the second order waits for the one vehicle that may take it."""
    orders = [order(name, "P", "D", time, fleet="far") for name, time in (("a", 0), ("b, c", 10))]
    recording = recorded(two_parked(orders))
    waiting = explain.order(recording, 1, 30)
    assert (waiting["status"], waiting["age"]) == ("waiting", 20)
    assert waiting["why"]["waiting_for"] == "far-1"
    assert [entry["event"] for entry in waiting["history"]] == ["released"]
    history = explain.order(recording, 1, 1000)["history"]
    assert [(entry["event"], entry["time"]) for entry in history] == [
        ("released", 10),
        ("assigned", about(50)),
        ("pick", about(70)),
        ("drop", about(90)),
        ("delivered", about(90)),
    ]


@pytest.fixture(scope="module")
def hospital():
    return agvsim.run("hospital", policy="tree-hk")


def test_the_feed_has_the_latest_decisions_and_their_gaps(hospital):
    feed = explain.decisions(replay(hospital), 9_000)
    rows = [row for row in hospital.rows("decisions") if row["time"] <= 9_000][::-1]
    assert [line["time"] for line in feed] == [row["time"] for row in rows[: len(feed)]]
    assert [line["gap"] for line in feed] == [
        about(1 - row["lower_bound"] / row["cost"], 1e-9) for row in rows[: len(feed)]
    ]


def order_figures(recording, time):
    return recording.orders.counts(time) | recording.orders.service(0, time)


def load_plant(seed):
    return agvsim.load(random_plant(seed))


@pytest.mark.parametrize("make", [load_plant, load_building])
@pytest.mark.parametrize("seed", range(12))
def test_what_is_seen_live_is_what_the_replay_shows(make, seed, tmp_path, monkeypatch):
    """And watching changes no byte of the result."""
    monkeypatch.setattr("agvsim.sim.model.EVENTS_PER_REPORT", 7)
    monkeypatch.setattr("agvsim.sim.playback.chunks.PIECE", 5)
    scenario = make(seed)
    setups = scenario.site.setups
    live = Recording(
        describe(scenario.spec, [VehicleRow(p.name, p.fleet.name, p.start) for p in setups])
    )
    packer, seen = Packer(scenario.spec), {}

    def watch(model):
        def report(_done, observer=Observer(model, packer)):  # noqa: B008
            live.extend(observer.chunk())
            if (time := live.horizon - 0.01) > 0:
                seen[time] = frame(live, time), order_figures(live, time)

        return report

    watched = run_scenario(scenario, watch=watch)
    for piece in packer.pack_rest(measured_of(watched).trace).pieces():
        live.extend(piece)
    live.whole = True
    watched.save(tmp_path / "watched")
    agvsim.run(scenario).save(tmp_path / "unwatched")
    assert files_of(tmp_path / "watched") == files_of(tmp_path / "unwatched")
    saved = replay(agvsim.read_run(tmp_path / "unwatched"))
    assert seen == {time: (frame(saved, time), order_figures(saved, time)) for time in seen}
    assert figures(live, live.horizon) | {"blocked": 0} == figures(saved, saved.horizon) | {
        "blocked": 0
    }
    assert live.orders.rows == saved.orders.rows


def test_the_horizon_keeps_up_with_the_model():
    """Otherwise a long run would show nothing until its end."""
    scenario, lags = agvsim.load("hospital", policy="insertion"), []

    def watch(model):
        observer = Observer(model, Packer(scenario.spec))
        return lambda _done: lags.append(model.env.now - observer.chunk().horizon)

    run_scenario(scenario, watch=watch)
    assert len(lags) > 20
    assert max(lags) < 900


def test_vehicles_never_jump_or_share_a_spot():
    recording = recorded(dead_end(4))
    before = None
    for tenth in range(int(10 * recording.horizon)):
        vehicles = frame(recording, tenth / 10)["vehicles"]
        spots = [(it["x"], it["y"]) for it in vehicles]
        assert all(dist(a, b) < 0.25 for a, b in zip(spots, before or spots, strict=True))
        driving = [spot for spot in spots if spot != (-10, 0)]
        assert all(a != b for a, b in combinations(driving, 2))
        before = spots
