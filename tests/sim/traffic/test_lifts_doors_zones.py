"""Doors, lifts and zones, with times worked out on paper."""

import pytest

import agvsim
from tests.support.invariants import check_building
from tests.support.plants import (
    about,
    by_id,
    chain,
    column,
    fleet,
    node,
    order,
    plant,
    spent,
    with_layout,
)


def door(**vehicle):
    lanes = chain("A B", delay=5)
    return plant(
        [node("A", 0), node("B", 20)], lanes, [fleet("v", "A", **vehicle)], [order("o", "A", "B")]
    )


def test_a_door_halfway_is_recorded_as_waiting():
    result = check_building(door())
    assert result.summary["makespan"] == 25
    assert [(r["state"], r["start"], r["end"]) for r in result.rows("states")] == [
        ("driving_loaded", 0, 10),
        ("waiting_for_door", 10, 15),
        ("driving_loaded", 15, 25),
    ]
    assert result.rows("bottlenecks") == [
        {"place": "A -- B", "kind": "door", "seconds": 5, "share": 0.2}
    ]


def test_a_vehicle_brakes_for_a_door():
    """Each half is 10 m from rest to rest: 10 s, and 2 s lost."""
    assert check_building(door(acceleration=0.5)).summary["makespan"] == about(12 + 5 + 12)


def two_lifts(second_lift_at=20):
    """Each vehicle is 10 m from lift 1. Upstairs, both lifts are 10 m from the ward."""
    nodes = [
        node("start", 0, 0, "parking", capacity=2),
        node("down1", 10),
        node("down2", -second_lift_at),
        node("up1", 10, level=1),
        node("up2", -10, level=1),
        node("ward", 0, level=1, capacity=2),
    ]
    lanes = chain("down1 start down2", type="passing") + chain("up1 ward up2", type="passing")
    orders = [order(name, "start", "ward") for name in "ab"]
    lifts = [{"id": f"L{n}", "stops": [f"down{n}", f"up{n}"], "level_time": 30} for n in (1, 2)]
    return with_layout(plant(nodes, lanes, [fleet("v", "start", count=2)], orders), lifts=lifts)


def rides(result):
    loaded = (move for move in result.rows("moves") if move["lift"] and move["load"])
    return [(move["lift"], move["arrive"]) for move in loaded]


def test_the_second_vehicle_takes_the_farther_lift():
    assert rides(check_building(two_lifts())) == [("L1", about(40)), ("L2", about(50))]


def test_it_waits_for_the_empty_cabin_where_the_other_lift_is_too_far():
    data = two_lifts(second_lift_at=200)
    data["layout"]["nodes"].append(node("bay", 0, 5, "parking", level=1, capacity=2))
    data["layout"]["lanes"] += chain("ward bay")
    result = check_building(data)
    assert rides(result) == [("L1", about(40)), ("L1", about(100))]
    assert (result.summary["bottleneck"], result.summary["bottleneck_kind"]) == ("L1", "lift")
    assert result.rows("lifts")[0] == {
        "lift": "L1",
        "rides": 2,
        "wait_mean": about(30),
        "wait_max": about(60),
        "occupied_share": about(60 / 110),
    }


def shaft(orders, **settings):
    nodes = [node(f"F{level}", 0, level=level) for level in (0, 1, 4)]
    lift = {"id": "L", "stops": ["F4", "F0", "F1"], "level_time": 8, "door_time": 5}
    return with_layout(plant(nodes, [], [fleet("v", "F0")], orders, **settings), lifts=[lift])


def test_a_lone_vehicle_calls_the_cabin_and_finds_it_again_where_it_left_it():
    result = check_building(shaft([order("up", "F0", "F1", 100), order("on", "F1", "F4", 200)]))
    assert column(result, "orders", "completed") == [100 + 32 + 18, 200 + 34]
    assert (spent(result, "waiting_for_lift"), spent(result, "riding_lift")) == (32, 18 + 34)
    assert result.summary["distance"] == 0


def test_without_traffic_control_the_cabin_is_always_there():
    assert check_building(shaft([order("o", "F0", "F1")], traffic="free")).summary["makespan"] == 18


def test_planners_are_told_of_rides_and_doors():
    class Asking:
        def plan(self, request):
            [vehicle] = request.vehicles
            self.time = request.travel_time(vehicle, "F0", "ward")
            self.distance = request.distance(vehicle, "F0", "ward")
            return agvsim.Plan()

    data, planner = shaft([order("o", "F0", "ward")]), Asking()
    data["layout"]["nodes"].append(node("ward", 20, level=4))
    data["layout"]["lanes"] += chain("F4 ward", delay=6)
    data["fleet"][0]["speed"] = 2
    agvsim.run(data, policy=planner)
    assert (planner.time, planner.distance) == (42 + 10 + 6, 2 * (42 + 6) + 20)


def test_a_lift_serves_only_its_fleets():
    data = shaft([order("o", "F0", "F1")])
    data["fleet"].append(fleet("other", "F4", count=0))
    data["layout"]["lifts"][0]["fleets"] = "other"
    assert by_id(agvsim.run(data))["o"]["status"] == "rejected"


def airlock(zone, vehicles=2):
    """A one-way corridor, with a node every 10 m."""
    ends = {"kind": "parking", "capacity": vehicles}
    nodes = [node("in", 0, **ends), node("A", 10), node("B", 20), node("out", 30, **ends)]
    lanes = chain("in A B out in", type="one-way")
    orders = [order(f"o{n}", "in", "out") for n in range(vehicles)]
    data = plant(nodes, lanes, [fleet("v", "in", count=vehicles)], orders)
    return with_layout(data, zones=[{"id": "airlock", **zone}])


@pytest.mark.parametrize(
    ("zone", "completed"),
    [
        ({"nodes": ["A", "B"]}, [30, 40, 50]),
        ({"lanes": [["B", "A"]]}, [30, 40, 50]),
        ({"nodes": ["A"], "lanes": [["in", "A"], ["A", "B"]]}, [30, 50, 70]),
        ({"nodes": ["A", "B"], "capacity": 2}, [30, 30, 40]),
        ({"nodes": ["A", "B"], "capacity": 3}, [30, 30, 30]),
    ],
)
def test_a_zone_admits_its_number(zone, completed):
    result = check_building(airlock(zone, vehicles=3))
    assert sorted(column(result, "orders", "completed")) == about(completed)


def test_the_wait_for_a_zone_is_put_on_the_zone():
    result = check_building(airlock({"nodes": ["A", "B"]}))
    assert spent(result, "waiting_for_zone", "v-2") == about(10)
    assert (result.summary["bottleneck"], result.summary["bottleneck_kind"]) == ("airlock", "zone")


def test_nobody_starts_crowded_or_rests_in_a_zone():
    scenario = agvsim.load(airlock({"nodes": ["in", "out"]}))
    result = check_building(scenario)
    assert result.summary["bays_added"] == 2
    assert "Not used for parking" in " ".join(scenario.notices)


def test_a_queue_is_put_on_the_station_at_its_head():
    """Unloading takes 100 s. The second waits for the station, and the third for the second."""
    nodes = [node("in", 0, 0, "parking", capacity=3), node("J", 10), node("dock", 11, 0, "station")]
    lanes = chain("in J dock in", type="one-way")
    vehicles = fleet("v", "in", count=3, length=1, unload_time=100)
    result = check_building(
        plant(nodes, lanes, [vehicles], [order(n, "in", "dock") for n in "abc"])
    )
    assert {row["place"] for row in result.rows("blocked")} >= {"J", "J -> dock"}
    worst = result.rows("bottlenecks")[0]
    assert (worst["place"], worst["kind"], worst["seconds"]) == ("dock", "station", about(300, 4))
    waited = sum(row["seconds"] for row in result.rows("blocked"))
    assert sum(row["seconds"] for row in result.rows("bottlenecks")) == about(waited)
