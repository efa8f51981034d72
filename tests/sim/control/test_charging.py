"""Batteries and chargers. One per cent is 1 Wh, and 10 m of driving."""

import pytest

import agvsim
from agvsim.dispatch.registry import BUILT_IN as POLICIES
from agvsim.ui.wording.cautions import cautions
from tests.support.invariants import check_building
from tests.support.plants import about, by_id, chain, column, fleet, node, order, plant, spent


def battery(**settings):
    """It gains 1% a minute, and does not top up."""
    usual = {"capacity": 100, "drive_power": 360, "charge_power": 60, "charge_below": 0.1}
    return usual | {"top_up_below": 0} | settings


def lap(orders, vehicle=None, **settings):
    """A one-way loop of 100 m that starts and ends at the charger."""
    nodes = [node("C", 0, kind="charger"), node("P", 30), node("Q", 30, 40)]
    lanes = chain("C P Q C", type="one-way")
    lanes[2]["length"] = 30
    vehicles = [fleet("v", "C", battery=battery(**settings), **(vehicle or {}))]
    return plant(nodes, lanes, vehicles, orders, policy="fifo")


def charges(result):
    rows = result.rows("events")
    return [(r["vehicle"], r["node"], r["start"], r["end"]) for r in rows if r["kind"] == "charge"]


@pytest.mark.parametrize("policy", POLICIES)
def test_it_charges_before_the_job_that_would_eat_into_its_reserve(policy):
    data = lap([order(f"o{n}", "P", "C") for n in range(10)], initial=0.45)
    result = check_building(data | {"policy": policy})
    assert charges(result) == [("v-1", "C", about(300), about(300 + 75 * 60))]
    assert result.summary["battery_min"] == about(0.15, 1e-4)
    assert result.summary["delivered"] == 10


@pytest.mark.parametrize(("target", "minutes"), [(0.8, 60), (1, 100)])
def test_charging_slows_above_its_level(target, minutes):
    settings = {"initial": 0.2, "charge_below": 0.25, "taper_above": 0.8, "taper_power": 30}
    result = check_building(lap([order("o", "C", "P")], charge_to=target, **settings))
    assert by_id(result)["o"]["assigned"] == about(60 * minutes)


def test_driving_load_and_standing_all_drain():
    """30 s empty, 40 s with three units, and 60 s of handling."""
    vehicle = {"capacity": 3, "load_time": 10, "unload_time": 10}
    result = check_building(
        lap([order("o", "P", "Q", quantity=3)], vehicle, load_power=90, idle_power=36)
    )
    [row] = result.rows("energy")
    assert row["used"] == about(3 + 4 + 3 + 0.6 + 3)  # with the 30 m back to the charger
    assert result.summary["energy_used"] == row["used"]


def test_an_idle_vehicle_tops_up_and_leaves_the_charger_for_work():
    result = check_building(lap([order("o", "P", "C", 600)], initial=0.5, top_up_below=0.8))
    assert charges(result)[0] == ("v-1", "C", 0, 600)
    assert by_id(result)["o"]["completed"] == 700


def one_charger(orders=(), count=2, **settings):
    """The garage G and the charger C are each 10 m from the junction J."""
    nodes = [
        node("J", 0),
        node("G", -10, 0, "parking", capacity=count),
        node("C", 0, 10, "charger"),
        node("S", 50),
    ]
    vehicles = [fleet("v", "G", count=count, battery=battery(**settings))]
    return plant(
        nodes, chain("G J S") + chain("J C"), vehicles, orders, duration="4h", policy="fifo"
    )


def test_standing_alone_sends_it_to_charge():
    """It loses 1% a minute, from 30% to its mark of 20%. The charger is 20 m away."""
    data = one_charger(count=1, initial=0.3, idle_power=60, charge_below=0.2)
    data["fleet"][0]["parking"] = "home"
    first = charges(check_building(data))[0]
    assert first == ("v-1", "C", about(620, 0.05), about(620 + 72 * 60, 0.1))


def test_vehicles_queue_for_a_charger_and_the_full_one_makes_room():
    """Each gets there with 20%, and takes 70 min. The second waits until the first is back."""
    result = check_building(one_charger(initial=0.22, charge_below=0.25))
    assert charges(result) == [
        ("v-1", "C", about(20), about(4220)),
        ("v-2", "C", about(4260), about(8460)),
    ]
    assert spent(result, "waiting_for_charger", "v-2") == about(4220)
    assert (result.summary["bottleneck"], result.summary["bottleneck_kind"]) == ("C", "charger")
    assert result.summary["bays_added"] == 0


def test_one_that_tops_up_gives_way_to_one_that_is_low():
    data = one_charger([order("o", "J", "S", fleet="w")], count=1, initial=0.5, top_up_below=0.8)
    data["layout"]["nodes"][1]["capacity"] = 2
    data["fleet"].append(fleet("w", "G", battery=battery(initial=0.3, charge_below=0.25)))
    (first, _, _, left), (second, _, came, _), *_ = charges(check_building(data))
    assert (first, left, second, came) == ("v-1", about(60), "w-1", about(120))


def test_with_a_charger_each_vehicles_need_no_other_place():
    data = one_charger([order("o", "J", "S")], initial=0.5, top_up_below=0.8)
    data["layout"]["nodes"][1] |= {"kind": "charger", "capacity": 1}
    data["fleet"][0]["start"] = ["G", "C"]
    result = check_building(data | {"add_bays": False})
    assert [row["final"] for row in result.rows("energy")] == [about(90), about(90)]


def test_planners_see_when_a_charging_vehicle_will_be_free():
    class Watching:
        def plan(self, request):
            self.first = getattr(self, "first", request.vehicles)
            return agvsim.Plan()

    data, planner = (
        one_charger([order("o", "J", "S", 1220)], initial=0.22, charge_below=0.25),
        Watching(),
    )
    data["layout"]["nodes"][1]["capacity"] = 3
    data["fleet"].append(fleet("mains", "G"))
    agvsim.run(data, policy=planner)
    assert [(v.idle, v.node, v.free_at, v.battery) for v in planner.first] == [
        (False, "C", about(4220), about(0.4)),
        (False, "C", about(8450, 150), about(0.22)),
        (True, "G", 1220, None),
    ]


def test_a_users_trip_that_no_battery_lasts_is_cut_short():
    class Everything:
        def plan(self, request):
            [vehicle] = request.idle
            stops = [s for o in request.orders for s in request.trip(vehicle, o).stops]
            return agvsim.Plan([agvsim.Trip(vehicle.id, stops)])

    data = lap([order(f"o{n:02}", "P", "C") for n in range(12)])
    result = agvsim.run(data, policy=Everything())
    assert result.summary["delivered"] == 12
    assert result.summary["battery_min"] == about(0.1, 1e-4)
    assert [row["started"].count("o") for row in result.rows("decisions") if row["started"]] == [
        9,
        3,
    ]


def test_an_order_beyond_any_charge_is_rejected_and_the_others_run():
    data = lap([order("far", "P", "X"), order("near", "P", "C")])
    data["layout"]["nodes"].append(node("X", 500))
    data["layout"]["lanes"] += chain("P X")
    orders = by_id(check_building(data))
    assert (orders["far"]["status"], orders["near"]["status"]) == ("rejected", "delivered")
    assert "no battery lasts" in orders["far"]["reason"]


def test_it_charges_where_the_trip_is_within_reach():
    """The order is 600 m from the charger at home, and 100 m from the other."""
    nodes = [node("home", 0, kind="charger"), node("far", 500, kind="charger")]
    nodes += [node("P", 600), node("D", 800)]
    vehicles = [fleet("v", "home", battery=battery())]
    result = check_building(plant(nodes, chain("home far P D"), vehicles, [order("o", "P", "D")]))
    assert charges(result)[0] == ("v-1", "far", about(500), about(500 + 40 * 60))
    assert result.summary["delivered"] == 1


def test_a_battery_that_a_delay_empties_is_reported():
    """Standing uses 1% a minute. It breaks down with 95% left, for 100 min."""
    data = lap([order("o", "P", "C")], idle_power=60)
    data["breakdowns"] = [{"vehicle": "v-1", "start": 50, "end": 6050}]
    result = check_building(data)
    assert (result.summary["battery_min"], result.summary["batteries_emptied"]) == (0, 1)
    assert column(result, "energy", "shortfall") == [about(5 + 5)]
    assert "ran flat in v-1" in cautions(result)[0]


def test_vehicles_that_share_a_charger_get_bays_off_it():
    data = one_charger()
    data["layout"]["nodes"][1]["capacity"] = 1
    assert "blocks nobody, off the chargers. Added 1" in agvsim.load(data).notices[0]
