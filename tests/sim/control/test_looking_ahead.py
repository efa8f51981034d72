import pytest
import yaml

import agvsim
from agvsim import Plan, Standby, Stop, Trip
from agvsim.dispatch.rules import Nearest
from agvsim.sim.playback import explain
from agvsim.sim.playback.positions import replay
from tests.support.fickle import Fickle
from tests.support.invariants import check_building
from tests.support.plants import ROOT, about, by_id, chain, column, fleet, line, node, order, plant
from tests.support.random_buildings import load_building


class Scripted:
    """Serves orders as `nearest` does, unless the script gives a plan."""

    looks_ahead = True

    def __init__(self, script):
        self._script = script

    def plan(self, request):
        return self._script(request) or Nearest().plan(request)


def far_park(*orders, **settings):
    """P, the resting place, lies 60 m before A. B is 20 m on, and C 20 m further."""
    nodes = [node("P", -60, 0, "parking"), node("Q", 60, 0, "parking")]
    nodes += [node(name, x, 0, "station") for name, x in (("A", 0), ("B", 20), ("C", 40))]
    fleets = [fleet("v", "P"), fleet("w", "Q")]
    return plant(nodes, chain("P A B C Q"), fleets, orders, **settings)


def test_a_planner_that_does_not_look_ahead_gets_the_same_calls_with_announcements():
    def calls(**keys):
        seen = []

        class Watcher(Nearest):
            def plan(self, request):
                seen.append((request.time, request.orders, request.announced))
                return super().plan(request)

        agvsim.run(
            line([order("a", "A", "B", 50, **keys), order("b", "B", "C", 60)]), policy=Watcher()
        )
        return seen

    assert calls(announced=0) == calls()


def test_an_order_is_unknown_until_announced_and_cannot_be_taken_until_released():
    seen = {}

    def script(request):
        seen[request.time] = [o.id for o in request.announced], [o.id for o in request.orders]

    stream = {
        "name": "s",
        "from": "A",
        "to": "B",
        "every": 500,
        "start": 300,
        "announce_before": 30,
    }
    data = line([order("o", "A", "B", 50, announced=20)]) | {"streams": [stream], "duration": 400}
    agvsim.run(data, policy=Scripted(script))
    assert seen == {20: (["o"], []), 50: ([], ["o"]), 150: ([], []), 270: (["s-1"], [])} | {
        300: ([], ["s-1"]),
        500: ([], []),
    }
    early = Scripted(lambda r: Plan([r.trip(r.idle[0], r.announced[0])]))
    with pytest.raises(agvsim.PlannerError, match="not an open order"):
        agvsim.run(data, policy=early)


@pytest.mark.parametrize(
    ("keys", "words"),
    [({"announced": 51}, "after the order's"), ({"announced": 1, "after": "a"}, "after")],
)
def test_an_impossible_announcement_is_refused(keys, words):
    with pytest.raises(agvsim.InputError, match=words):
        agvsim.load(line([order("a", "A", "B"), order("b", "A", "B", 50, **keys)]))


@pytest.mark.parametrize("policy", ["tree-best", "cluster-repa", "mdvrp"])
def test_the_papers_planners_call_ahead_and_keep_the_lane_free_until_then(policy):
    data = far_park(order("o", "A", "B", 500, announced=0, fleet="v"))
    result = agvsim.run(data, policy=policy)
    assert by_id(result)["o"]["completed"] == about(520)
    assert 430 < column(result, "moves", "depart", vehicle="v-1")[0] <= 440
    assert column(result, "states", "state", vehicle="v-1")[:3] == ["idle", "driving_empty", "idle"]


def test_a_vehicle_that_waits_on_a_station_makes_way():
    def script(request):
        return Plan(standby=[Standby("v-1", "A", 900)]) if request.time == 0 else None

    orders = order("o", "C", "A", 200, fleet="w"), order("last", "B", "C", 2000, announced=0)
    result = agvsim.run(far_park(*orders), policy=Scripted(script))
    assert column(result, "moves", "depart", vehicle="v-1") == about([0, 200])
    assert by_id(result)["o"]["completed"] == about(260)


def test_a_stop_added_on_the_way_is_made_and_logged():
    def script(request):
        if request.orders and (old := request.under_way(request.vehicles[0])):
            assert (old.node, old.time, old.aboard) == ("B", 100, {("order", "a"): 1})
            stops = [Stop("B", "pick", 1, "b"), *old.stops, Stop("C", "drop", 1, "b")]
            return Plan([Trip("v-1", stops, replaces=True)])
        return None

    data = line([order("a", "A", "C"), order("b", "B", "C", 20)], capacity=2)
    result = agvsim.run(data, policy=Scripted(script))
    assert column(result, "orders", "completed") == about([200, 200])
    assert column(result, "decisions", "added") == ["", "v-1: b"]


def test_an_order_that_loses_its_vehicle_is_open_again():
    def script(request):
        if request.time == 10 and request.under_way(vehicle := request.vehicles[0]):
            return Plan(
                [Trip("v-1", request.trip(vehicle, request.orders[0]).stops, replaces=True)]
            )
        return None

    result = agvsim.run(
        line([order("a", "C", "A"), order("b", "B", "C", 10)]), policy=Scripted(script)
    )
    assert column(result, "orders", "completed") == about([400, 200])
    assert column(result, "decisions", "withdrawn") == ["", "v-1: a", ""]


@pytest.mark.parametrize(
    ("time", "plan", "words"),
    [
        (0, Plan([Trip("v-1", [], replaces=True)]), "no trip that can be replaced"),
        (20, Plan([Trip("v-1", [], replaces=True)]), "ends with units of the order a aboard"),
        (20, Plan([Trip("v-1", [], replaces=True)] * 2), "twice"),
        (0, Plan(standby=[Standby("v-1", "Z")]), "'Z', no node"),
        (0, Plan(standby=[Standby("x", "A")]), "not a vehicle's id"),
        (0, Plan(standby=[Standby("v-1", "A", "soon")]), "finite `until`"),
        (0, Plan(again_at="soon"), "again_at must be a finite number"),
    ],
)
def test_an_illegal_use_of_the_powers_is_named(time, plan, words):
    data = line([order("a", "A", "C"), order("b", "B", "C", 20)])
    with pytest.raises(agvsim.PlannerError, match=words):
        agvsim.run(data, policy=Scripted(lambda request: plan if request.time == time else None))


def test_a_planner_that_always_asks_to_be_called_again_lets_the_run_end():
    times = []

    def script(request):
        times.append(request.time)
        return Plan(Nearest().plan(request).trips, again_at=request.time + 40)

    agvsim.run(line([order("a", "A", "B")]), policy=Scripted(script))
    assert times == [0, 40, 80, 100]


def test_the_dashboard_tells_who_lost_an_order_and_who_got_it():
    data = yaml.safe_load((ROOT / "tests/cases/dispatch/nearer-vehicle.yaml").read_text())
    data["orders"][0]["priority"] = 1  # so near-1 keeps it until it is cancelled
    recording = replay(agvsim.run(data))
    history = explain.order(recording, recording.orders.position["o"], 30)["history"]
    events = [(it["event"], it["vehicle"]) for it in history[1:4]]
    assert events == [("assigned", "far-1"), ("withdrawn", "far-1"), ("assigned", "near-1")]
    lost = [it["withdrawn"] for it in explain.decisions(recording, 30) if it["withdrawn"]]
    assert lost == [[{"vehicle": "far-1", "orders": ["o"]}]]


def test_leg_times_learn_the_wait_for_a_lift():
    """Each ride up waits 30 s for the cabin, which the last ride has left upstairs."""
    nodes = [node("A", 0), node("L0", 10), node("L1", 10, level=1), node("B", 20, level=1)]
    lanes = chain("A L0") + chain("L1 B") + chain("B A", type="one-way", length=10)
    streams = [{"from": "A", "to": "B", "every": 200}]
    data = plant(nodes, lanes, [fleet("v", "A")], streams=streams, duration=8000)
    data["layout"]["lifts"] = [{"id": "L", "stops": ["L0", "L1"], "level_time": 30}]
    estimates = []
    script = Scripted(lambda r: estimates.append(r.roads.leg_time("v", "A", "B", True)))
    rows = agvsim.run(data, policy=script).rows("handling")
    assert estimates[0] == about(50)
    assert estimates[-1] == about(rows[-1]["start"] - rows[-2]["end"], within=2)
    assert estimates[-1] > 65


@pytest.mark.parametrize("seed", range(25))
def test_random_changes_of_mind_lose_no_load_and_break_no_rule(seed):
    scenario = load_building(seed)
    check_building(scenario, Fickle([node.id for node in scenario.spec.layout.nodes], seed))
