"""The smallest fleet, the static estimate beside it, and what limits a fleet."""

import pytest

import agvsim
from agvsim.sim.study.sizing import Sizing
from agvsim.sim.study.verdicts.static_estimate import static_estimate
from agvsim.sim.study.verdicts.targets import Target, parse_targets
from agvsim.ui.report import report_of
from tests.support.plants import about, chain, fleet, line, node, order, plant
from tests.support.study_plants import here, invented, loop, noise, queue, row_of, shuttle, sizing

QUICK = "lead_time_p95<=600"


def sized(curve, targets="lead_time_mean<=100", scenario=None, **settings):
    """`curve(vehicles)` is the true mean lead time, or all of a run's figures."""

    def day(_policy, vehicles, seed):
        if isinstance(truth := curve(vehicles), dict):
            return truth
        return {"lead_time_mean": noise(vehicles, seed).normal(truth, 2)}

    scenario = (scenario or queue(duration=600)) | {"traffic": "free"}
    return invented(Sizing(scenario, targets=targets, extras=False, **settings), day)


def test_the_loop_needs_five():
    """60 orders an hour at 260 s each. Four vehicles manage 55.4, whatever the target."""
    study = here(Sizing(loop(policy="fifo"), targets="lead_time_mean<=1d", extras=False))
    assert study.summary["vehicles"] == 5
    assert study.summary["static_estimate"]["vehicles"] == about(60 * 260 / 3600)
    assert "overloaded" in row_of(study, "curve", vehicles=4)["reason"]
    assert [row["vehicles"] for row in study.rows("curve")][:7] == [1, 2, 3, 4, 5, 6, 7]
    assert "is 5 vehicles, for these very orders" in study.summary["verdict"][0]


def test_the_loop_needs_five_for_random_arrivals_too():
    scenario = loop({"rate": "60/h"}, duration="8h", traffic="free", policy="fifo")
    found = sizing(scenario, "lead_time_mean<=30min", min_vehicles=4, max_vehicles=5)
    assert found["vehicles"] == 5
    assert found["static_estimate"]["vehicles"] == about(4.33, 0.1)


@pytest.mark.parametrize("good", [{2}, {3, 9}, {6, 7}, {10}])
def test_more_vehicles_are_not_assumed_to_be_better(good):
    study = sized(lambda vehicles: 80 if vehicles in good else 150)
    assert study.summary["vehicles"] == min(good)
    assert ("More is not safer" in study.verdict) == (good != {10})


def test_every_target_must_be_met():
    study = sized(
        lambda vehicles: {"lead_time_mean": 300 / vehicles, "utilisation": 3 / vehicles},
        ["lead_time_mean<=100, utilisation<=60%", "lead_time_mean>1"],
    )
    assert study.summary["vehicles"] == 5


def test_a_close_call_gets_more_runs_and_is_not_passed():
    study = sized(lambda vehicles: {3: 100, 4: 98, 5: 50}.get(vehicles, 200))
    assert (study.summary["vehicles"], study.summary["undecided"]) == (4, [3])
    runs = {row["vehicles"]: row["runs"] for row in study.rows("curve")}
    assert (runs[1], runs[3], runs[5]) == (3, 160, 10) and runs[4] > 10
    assert "A fleet of 3 may do" in study.verdict


@pytest.mark.parametrize("flaw", [{"overloaded": True}, {"unfinished": 1}, {"rejected": 1}])
def test_a_flawed_size_meets_no_target(flaw):
    study = sized(lambda vehicles: {"lead_time_mean": 1} | (flaw if vehicles < 3 else {}))
    assert study.summary["vehicles"] == 3


def test_a_fleet_is_not_shrunk_by_dropping_the_vehicles_that_some_orders_need():
    scenario = line([order("light", "A", "B"), order("heavy", "B", "C", fleet="crane")], count=9)
    scenario["fleet"].append(fleet("crane", "C"))
    scenario["traffic"] = "free"
    together = sizing(scenario, QUICK, keep_proportions=True)
    assert together["fleets"] == {"v": 5, "crane": 1}
    assert sizing(scenario, QUICK)["fleets"] == {"v": 0, "crane": 1}


def test_one_overloaded_day_in_four_overrules_no_target():
    def day(_policy, vehicles, seed):
        return {"lead_time_mean": 50 + seed % 2, "overloaded": vehicles < 2 or seed % 4 == 1}

    study = invented(Sizing(queue(duration=600), targets="lead_time_mean<=100"), day)
    assert study.summary["vehicles"] == 2 and "piling up" in study.summary["warnings"][0]


def test_a_wave_in_a_log_may_take_as_long_as_the_target_allows():
    """Sixty orders in half an hour are three hours of work for one vehicle."""
    wave = shuttle(duration=None, orders=[order(n, "A", "B", 30 * n) for n in range(60)])
    assert sizing(wave, "lead_time_max<=3h")["vehicles"] == 1
    assert sizing(wave | {"duration": "30min"}, "lead_time_max<=3h")["vehicles"] >= 5


def test_a_large_plant_skips_sizes_that_cannot_do_the_work():
    """The static estimate is 20, so 15 or 16 are tried first."""

    def curve(vehicles):
        return {"lead_time_mean": 1, "overloaded": vehicles < 22, "utilisation": 0.9}

    study = sized(curve, scenario=queue("1200/h", "10min"))
    assert study.summary["vehicles"] == 22
    assert 14 <= study.rows("curve")[0]["vehicles"] <= 15
    assert "ruled out untried" in study.verdict


def test_a_jam_rules_out_no_smaller_size():
    def curve(vehicles):
        return {"lead_time_mean": 1, "overloaded": vehicles != 7, "utilisation": 0.3}

    assert sized(curve, scenario=queue("1200/h", "10min")).summary["vehicles"] == 7


def dead_end(**settings):
    """One vehicle at a time can unload, for 60 s, and an order comes every 50 s."""
    nodes = [node("yard", 0, kind="depot", capacity=9), node("gate", 5), node("dock", 10)]
    lanes = chain("yard gate", type="passing") + chain("gate dock")
    nodes.append(node("garage", 0, 5, "parking", capacity=9))
    vehicles = [fleet("v", "garage", unload_time=60)]
    streams = [{"to": "dock", "every": 50}]
    return plant(
        nodes, lanes + chain("garage yard"), vehicles, streams=streams, duration="1h", **settings
    )


@pytest.mark.parametrize(
    ("scenario", "target", "most", "limit", "words"),
    [
        (dead_end(), QUICK, 4, "traffic", "dock"),
        (loop(duration="1h", traffic="free"), "lead_time_mean<=60", 7, "trips", "takes 2.67 min"),
        (loop(duration="1h"), QUICK, 3, "range", "--max-vehicles"),
        (loop(duration="1h"), "throughput_per_hour>=70/h", 7, "demand", "all that is ordered"),
        (loop(duration="1h"), "battery_min>=20%", 6, "figure", "no lowest battery level"),
    ],
)
def test_without_an_answer_the_limit_is_named(scenario, target, most, limit, words):
    study = here(Sizing(scenario, targets=target, max_vehicles=most))
    assert (study.summary["vehicles"], study.summary["limit"]) == (None, limit)
    assert study.verdict.startswith(f"No fleet of 1 to {most} vehicles meets")
    assert words in study.summary["verdict"][1]
    assert "No fleet of" in report_of(study)


def test_too_few_resting_places_are_a_limit():
    scenario = loop(duration="1h", add_bays=False)
    scenario["layout"]["nodes"][-1]["capacity"] = 3
    study = here(Sizing(scenario, targets=QUICK))
    assert study.summary["limit"] == "layout"


def test_unfinished_orders_are_a_limit():
    class Asleep:
        def plan(self, request):
            return agvsim.Plan()

    study = here(Sizing(loop(duration=300), targets=QUICK, policy=Asleep(), max_vehicles=3))
    assert (study.summary["vehicles"], study.summary["limit"]) == (None, "unfinished")


def test_the_static_estimate_counts_trips_handling_and_peaks():
    """15 units take four drives of 100 s, each with 2 s of ramps and 5 s of docking; 3 s a unit."""
    scenario = line(capacity=10, acceleration=0.5, dock_time=5, load_time=1, unload_time=2)
    scenario["streams"] = [{"from": "A", "to": "B", "every": 600, "quantity": 15, "end": "1h"}]
    estimate = static_estimate(agvsim.load(scenario | {"duration": "2h"}))
    assert estimate["seconds_per_order"] == about(2 * 214 + 45)
    assert estimate["vehicles"] == about(3 * 473 / 3600, 0.001)
    assert estimate["busiest_hour"] == about(6 * 473 / 3600, 0.001)
    assert estimate["with_full_loads"] == about(3 * (1.5 * 214 + 45) / 3600, 0.001)


def test_the_static_estimate_allows_for_charging_and_failures():
    """Charging takes 300 / (300 + 900) of the time, and repairs a tenth."""
    scenario = loop()
    scenario["layout"]["nodes"].append(node("plug", 0, -5, "charger"))
    scenario["layout"]["lanes"] += chain("P plug")
    scenario["fleet"][0]["battery"] = {"capacity": 500, "drive_power": 300, "charge_power": 900}
    scenario["fleet"][0]["failures"] = {"mtbf": "9h", "mttr": "1h"}
    assert static_estimate(agvsim.load(scenario))["vehicles"] == about(260 / 60 / 0.75 / 0.9)


def test_a_fleet_does_not_pass_by_losing_its_slowest_orders_to_cancellation():
    """Orders give up after 5 min, so even one vehicle delivers the few others quickly."""
    scenario = loop(
        {"every": 60, "cancel_after": 300}, duration="2h", traffic="free", policy="nearest"
    )
    assert sizing(scenario, QUICK)["vehicles"] == 5
    lenient = here(Sizing(scenario, targets=[QUICK, "cancelled<=120"], extras=False))
    assert lenient.summary["vehicles"] == 1 and "Cancelled orders in a run" in lenient.verdict


def test_one_burst_has_no_static_estimate():
    study = here(Sizing(line([order(n, "A", "B") for n in "xyz"]), targets="makespan<=350"))
    assert (study.summary["vehicles"], study.summary["static_estimate"]) == (2, None)


@pytest.mark.parametrize(
    ("text", "target"),
    [
        ("lead_time_p95<=600", Target("lead_time_p95", "<=", 600)),
        (" lead_time_p95 ≤ 10min ", Target("lead_time_p95", "<=", 600)),
        ("late_share<7%", Target("late_share", "<", 0.07)),
        ("distance<=1.5km", Target("distance", "<=", 1500)),
        ("throughput_per_hour>=2/min", Target("throughput_per_hour", ">=", 120)),
    ],
)
def test_targets_take_units(text, target):
    assert parse_targets(text, agvsim.load(queue()).spec) == [target]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"targets": []}, "--target: missing"),
        ({"targets": "lead_time_p95"}, "in quotes"),
        ({"targets": "lead_time_p96<=1"}, "Did you mean 'lead_time_p95'"),
        ({"targets": "policy<=1"}, "unknown figure"),
        ({"targets": "wait_mean<=soon"}, "not a duration"),
        ({"targets": "late_share<=5"}, "like 5%"),
        ({"targets": "visits<=nan"}, "not a limit"),
        ({"targets": QUICK, "replications": 1}, "--replications: found 1"),
        ({"targets": QUICK, "min_vehicles": 5, "max_vehicles": 4}, "--max-vehicles: found 4"),
    ],
)
def test_bad_input_is_refused_before_any_run(settings, message):
    with pytest.raises(agvsim.InputError, match=message):
        Sizing(queue(duration=600), **settings)
