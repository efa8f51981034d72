"""Each stated confidence, against a known truth. tests/benchmarks/confidence.py tries more."""

from statistics import fmean

import numpy as np
import pytest
from scipy import stats

import agvsim
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.sim.study.comparison import Comparison
from agvsim.sim.study.sizing import Sizing
from agvsim.sim.study.stats.intervals import mean_interval, paired_interval
from agvsim.sim.study.stats.warmup import mser, settling_time
from tests.support.plants import about, line, order
from tests.support.study_plants import (
    AtRandom,
    here,
    invented,
    noise,
    queue,
    queue_waits,
    row_of,
    star,
)

POLICIES = ["fifo", "nearest", "least-used", "assignment", "insertion"]


def plausible(trials, chance):
    """The counts that a true chance gives 999 times in 1,000."""
    low, high = stats.binom.interval(0.999, trials, chance)
    return range(int(low), int(high) + 1)


def test_an_interval_matches_one_worked_out_on_paper():
    """Mean 3, standard deviation √2.5, and 2.776 from a table of Student's t."""
    assert mean_interval([1, 2, 3, 4, 5], 0.025) == about((5, 3, 3 - 1.963, 3 + 1.963), 0.001)


def test_too_few_values_give_no_interval():
    assert mean_interval([], 0.025) == (0, None, None, None)
    assert mean_interval([7], 0.025) == (1, 7, None, None)


def test_equal_differences_count_only_if_luck_cannot_explain_them():
    assert not paired_interval([1] * 5, 0.025).excludes_zero  # one chance in 32
    assert paired_interval([1] * 6, 0.025).excludes_zero
    assert paired_interval([1] * 2, 0.025, exact=True).excludes_zero
    assert paired_interval([0] * 2, 0.025) == (2, 0, 0, 0)


def test_a_studys_waits_are_those_of_the_md1_queue():
    study = here(Comparison(queue(), policies=["fifo"], replications=3))
    for row in study.rows("runs"):
        arrivals = [o["time"] for o in agvsim.run(queue(), seed=row["seed"]).rows("orders")]
        assert row["wait_mean"] == about(queue_waits(arrivals).mean())


def test_intervals_cover_the_md1_wait_at_their_rate():
    """At 48 an hour the mean wait is 120 s. The recursion above stands in for the simulator."""

    def day(_policy, _vehicles, seed):
        arrivals = noise(seed).exponential(75, 5000).cumsum()
        return {"wait_mean": queue_waits(arrivals)[200:].mean()}

    covered = 0
    for trial in range(300):
        comparison = Comparison(
            queue(), Overrides(seed=10 * trial), policies=["fifo"], replications=10
        )
        row = row_of(invented(comparison, day), "means", figure="wait_mean")
        covered += row["low"] <= 120 <= row["high"]
    assert covered in plausible(300, 0.95)


def test_a_policy_against_itself_differs_by_exactly_nothing():
    for policy in "nearest", AtRandom():
        study = here(Comparison(star(), policies=[policy, policy], replications=4))
        assert {(r["mean"], r["low"], r["high"]) for r in study.rows("differences")} == {(0, 0, 0)}
        assert "exactly 0" in study.summary["verdict"][0]
        assert not any(study.summary["winners"].values())


def is_called_different(study):
    winners = study.summary["winners"].values()
    flagged = any(row["different"] for row in study.rows("differences"))
    return flagged or any(winners) or " beats " in study.verdict


def test_equally_good_random_rules_are_seldom_called_different():
    rules, wrong = [AtRandom(0), AtRandom(1)], 0
    for trial in range(40):
        study = here(Comparison(star(), Overrides(seed=5 * trial), policies=rules, replications=5))
        assert row_of(study, "differences", figure="lead_time_mean")["mean"] != 0
        wrong += is_called_different(study)
    assert wrong <= max(plausible(40, 0.05))


def test_many_equal_policies_and_figures_share_one_risk():
    """Uncorrected, nearly every one of these studies would find a difference."""
    figures = "lead_time_mean", "lead_time_p95", "distance", "wait_mean", "makespan"

    def day(policy, _vehicles, seed):
        return dict(zip(figures, noise(policy, seed).normal(100, 5, 5).tolist(), strict=True))

    wrong = 0
    for trial in range(150):
        comparison = Comparison(
            queue(), Overrides(seed=8 * trial), policies=POLICIES, replications=8
        )
        study = invented(comparison, day)
        wrong += is_called_different(study)
    assert study.summary["comparisons"] == 3 * 10 + 2 * 4
    assert wrong <= max(plausible(150, 0.05))


def test_pairing_finds_a_difference_that_the_means_hide():
    def day(policy, _vehicles, seed):
        own = noise(policy, seed).normal(-5 * (policy == "nearest"), 1)
        return {"lead_time_mean": noise(seed).normal(300, 50) + own}

    study = invented(Comparison(queue(), policies=["fifo", "nearest"], replications=10), day)
    columns = [
        [day(p, 1, seed)["lead_time_mean"] for seed in range(1, 11)] for p in POLICIES[1::-1]
    ]
    expected = stats.ttest_rel(*columns).confidence_interval(0.95)
    row = row_of(study, "differences", figure="lead_time_mean")
    assert (row["low"], row["high"]) == about(tuple(expected), 1e-4)
    assert study.summary["verdict"][0].startswith("nearest wins on mean lead time by ")
    fifo, nearest = (row for row in study.rows("means") if row["figure"] == "lead_time_mean")
    assert fifo["low"] < nearest["mean"] < fifo["high"]


def test_stopping_at_a_precision_keeps_the_coverage():
    def day(_policy, _vehicles, seed):
        return {"lead_time_mean": noise(seed).gamma(100, 1)}

    covered, counts = 0, []
    for trial in range(150):
        comparison = Comparison(
            queue(), Overrides(seed=1000 * trial), policies=["fifo"], precision="4%"
        )
        row = row_of(invented(comparison, day), "means", figure="lead_time_mean")
        assert row["high"] <= 1.04 * row["mean"] + 1e-6
        covered += row["low"] <= 100 <= row["high"]
        counts.append(row["runs"])
    assert covered in plausible(150, 0.95)
    assert 24 <= fmean(counts) <= 36  # (1.96 * 10% / 4%)² = 24 if the spread were known


def test_a_fleet_picked_from_many_that_all_just_miss_is_seldom_passed():
    """Eight sizes, three looks, and days as skewed as a busy queue's. Plain bounds pass most."""

    def day(_policy, vehicles, seed):
        return {"lead_time_mean": 60.01 + noise(vehicles, seed).exponential(40)}

    passed, scenario = 0, line([order("o", "A", "B")], load_time={"uniform": [1, 2]})
    for trial in range(40):
        sizing = Sizing(
            scenario,
            Overrides(seed=100 * trial, traffic="free"),
            targets="lead_time_mean<=100",
            max_vehicles=8,
            replications=4,
            max_replications=16,
        )
        passed += invented(sizing, day).summary["vehicles"] is not None
    assert passed <= max(plausible(40, 0.05))


@pytest.mark.parametrize("seed", range(5))
def test_mser_matches_its_definition(seed):
    values = (noise(seed).normal(size=60) + 8 * 0.8 ** np.arange(60)).tolist()
    errors = [np.var(values[dropped:]) / (60 - dropped) for dropped in range(31)]
    assert mser(values) == np.argmin(errors)


def test_a_slow_start_is_found_and_noise_is_not():
    def runs(trial, start):
        times = 60 * np.arange(100)
        level = np.where(times < 1200, start, 100)
        return [np.c_[times, noise(trial, run).normal(level, 20)].tolist() for run in range(10)]

    assert settling_time(runs(0, start=20), warmup=0) == about(1200, 300)
    assert settling_time(runs(0, start=20), warmup=1500) is None
    assert not any(settling_time(runs(trial, start=100), warmup=0) for trial in range(50))
