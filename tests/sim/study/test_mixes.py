"""Several fleets, each sized on its own; prices; and a sizing for each varied value."""

import json
import shlex
from itertools import product

import pytest

import agvsim
from agvsim.sim.study.search.effort import most_runs
from agvsim.sim.study.sizing import Sizing
from tests.support.plants import about, fleet
from tests.support.study_plants import here, invented, noise, shuttle, sizing

QUICK = "lead_time_p95<=10min"


def fleets(*prices, **settings):
    scenario = shuttle({"every": 600}, duration=600, **settings)
    return scenario | {"fleet": [fleet(f"f{n}", "P", price=it) for n, it in enumerate(prices)]}


@pytest.mark.parametrize("seed", range(24))
def test_the_search_finds_what_brute_force_finds(seed):
    """Each fleet has orders of its own, and shares the rest at its own pace."""
    random = noise(seed)
    count = 2 + seed % 2
    prices = random.integers(2, 9, count).tolist() if seed % 3 else [None] * count
    own, pace, work = (
        random.integers(0, 3, count),
        random.uniform(0.5, 2, count),
        random.uniform(1, 7),
    )

    def meets(mix):
        return all(own <= mix) and ((mix - own) * pace).sum() >= work

    def day(_policy, mix, _seed):
        short = (own - mix).clip(0).sum() + max(0, work - ((mix - own).clip(0) * pace).sum())
        return {"lead_time_mean": 50, "overloaded": not meets(mix), "backlog": short}

    def key(mix):
        return sum(n * (price or 0) for n, price in zip(mix, prices, strict=True)), sum(mix)

    study = invented(
        Sizing(fleets(*prices), targets="lead_time_mean<=100", max_vehicles=20, extras=False), day
    )
    best = min(
        key(mix) for mix in product(range(21), repeat=count) if sum(mix) <= 20 and meets(mix)
    )
    assert key(tuple(study.summary["fleets"].values())) == best
    assert len(study.rows("runs")) <= most_runs(count, 20, 10, 160, extras=False)


def test_a_slow_fleet_that_does_harm_is_left_out():
    def day(_policy, mix, _seed):
        quick, slow = mix
        return {"lead_time_mean": 500 if slow else 50, "overloaded": 2 * quick + slow < 6}

    study = invented(Sizing(fleets(None, None), targets="lead_time_mean<=100"), day)
    assert study.summary["fleets"] == {"f0": 3, "f1": 0}


def two_models(**prices):
    """An order comes every 50 s. A slow vehicle takes 180 s for it, and a quick one 90 s."""
    scenario = shuttle({"every": 50}, duration="3h", costs={"years": 2, "hours_per_year": 1000})
    slow = scenario["fleet"][0] | {"name": "slow", "price": prices["slow"], "yearly_cost": 100}
    return scenario | {
        "fleet": [slow, slow | {"name": "quick", "speed": 4, "price": prices["quick"]}]
    }


@pytest.mark.parametrize(("quick", "mix", "total"), [(1500, [0, 2], 3400), (3000, [4, 0], 4800)])
def test_prices_decide_between_models(quick, mix, total):
    found = sizing(two_models(slow=1000, quick=quick), QUICK)
    assert list(found["fleets"].values()) == mix and found["cost"]["total"] == total
    assert found["cost"]["per_move"] == about(total / (2 * 1000 * 72), 0.001)
    assert found["verdict"][0].startswith("The cheapest fleet")


def test_a_fleet_without_a_price_is_not_taken_as_free():
    with pytest.raises(agvsim.InputError, match="f1 would seem to be free"):
        Sizing(fleets(5, None), targets=QUICK)


def test_the_verdicts_flags_run_the_answer(cli, tmp_path):
    scenario = shuttle({"every": 70, "fleet": "fork lift"}, {"every": 240, "fleet": "v"})
    scenario["fleet"][0]["count"] = 4
    scenario["fleet"].append(scenario["fleet"][0] | {"name": "fork lift", "count": 1})
    scenario["breakdowns"] = [{"vehicle": "v-4", "start": 0, "end": 60}]
    study = here(Sizing(scenario, targets=QUICK, extras=False))
    assert study.summary["fleets"] == {"v": 1, "fork lift": 3}
    (tmp_path / "plant.json").write_text(json.dumps(scenario))
    [flags] = [line for line in study.summary["verdict"] if line.startswith("To run it: ")]
    assert cli("run", "plant.json", *shlex.split(flags[11:]), "--out", "out").returncode == 0
    bought = [row["fleet"] for row in agvsim.read_run("out").rows("vehicles")]
    assert bought == ["v", *["fork lift"] * 3]


def test_each_varied_value_gets_its_own_size():
    speeds = {"fleet.speed": [1, 4, 0.1]}
    found = sizing(shuttle({"every": 50}), QUICK, vary=speeds, max_vehicles=5)
    assert [answer["vehicles"] for answer in found["answers"]] == [4, 2, None]
    assert (found["vehicles"], found["settings"]) == (2, {"fleet.speed": 4, "fleet.v.count": 2})
    assert "With speed=1: 4 vehicles." in found["verdict"]


@pytest.mark.parametrize("path", ["vehicles", "fleet.v.count"])
def test_a_sizing_does_not_vary_what_it_chooses(path):
    with pytest.raises(agvsim.InputError, match="chooses the number of vehicles"):
        Sizing(shuttle({"every": 50}), targets=QUICK, vary={path: [1, 2]})


def test_the_margins_of_the_answer():
    """Two vehicles do 40 orders an hour, and 30 come. With one down, a queue builds for 30 min."""
    margins = sizing(shuttle({"every": 120}), "lead_time_max<=8min", extras=True)["margins"]
    assert margins["one_fewer"][0]["status"] == "misses"
    assert (margins["repair"]["seconds"], margins["repair"]["meets"]) == (1800, False)
    assert 0.25 <= margins["growth"]["absorbed"] <= 0.4
