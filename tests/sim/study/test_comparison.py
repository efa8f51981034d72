"""What a comparison runs, and what its verdict says."""

import csv
import json
import shutil

import numpy as np
import pytest

import agvsim
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.sim.run import run_scenario
from agvsim.sim.study.comparison import Comparison
from agvsim.sim.study.default_policies import default_policies
from agvsim.sim.study.execution.runner import Cancelled
from agvsim.ui.report import report_of, save_with_report
from tests.support.plants import FIXTURES, about, line, node, order, two_parked
from tests.support.study_plants import EXAMPLE, AtRandom, here, invented, noise, queue, row_of, star

TWO = ["fifo", "nearest"]


def verdict_of(nearest, policies=TWO, **settings):
    """`nearest` is far quicker than the others, but for what `nearest(seed)` says."""

    def day(policy, _vehicles, seed):
        figures = {"lead_time_mean": noise(policy, seed).normal(200, 1), "distance": 500}
        if policy != "nearest":
            return figures
        changes = nearest(seed)
        return changes if isinstance(changes, str) else figures | {"lead_time_mean": 99} | changes

    return invented(Comparison(queue(), policies=policies, replications=10, **settings), day)


def test_each_row_is_the_run_of_its_policy_and_seed():
    comparison = Comparison(star(), Overrides(seed=7), policies=TWO, replications=2)
    rows = here(comparison).rows("runs")
    assert [(row["policy"], row["seed"]) for row in rows] == [(p, s) for p in TWO for s in (7, 8)]
    for row in rows:
        summary = agvsim.run(star(), policy=row["policy"], seed=row["seed"]).summary
        assert row == summary | {"variant": row["policy"], "error": ""}
        assert run_scenario(comparison.scenario_of(row["variant"], row["seed"])).summary == summary


def test_a_day_with_nothing_random_is_compared_exactly_in_two_runs():
    """Least-used sends the far vehicle for half the orders, and that is 20 s later."""
    orders = [order(f"o{n}", "P", "D", 1000 * n) for n in range(10)]
    study = here(Comparison(two_parked(orders), policies=["nearest", "least-used"]))
    row = row_of(study, "differences", figure="lead_time_mean")
    assert (row["runs"], row["low"], row["high"]) == about((2, 10, 10))
    assert study.verdict.startswith("nearest wins on mean lead time by 10 s (25%)")
    [warning] = study.summary["warnings"]
    assert "Nothing in this scenario is random" in warning and "demand.resample" in warning


@pytest.mark.parametrize(
    ("settings", "policy"),
    [
        ({}, AtRandom()),
        ({"demand.resample": True}, "fifo"),
        ({"demand.scale": 1.5}, "fifo"),
        ({"fleet.near.load_time": {"choice": [1, 1, 1, 1, 1, 1, 1, 1, 1, 2]}}, "fifo"),
    ],
)
def test_runs_that_may_agree_by_luck_are_not_taken_as_exact(settings, policy):
    scenario = two_parked([order("o", "P", "D")])
    study = here(Comparison(scenario, Overrides(settings=settings), policies=[policy]))
    assert len(study.rows("runs")) == 20


@pytest.mark.parametrize(
    ("flaw", "words"),
    [
        ({"batteries_emptied": 1}, "ran a battery flat in 1 of 10 runs"),
        ({"unfinished": 1}, "left orders unfinished in 1 of 10 runs"),
        ({"rejected": 1}, "rejected orders that others served in 1 of 10 runs"),
        ("It broke", "failed in 1 of 10 runs"),
    ],
)
@pytest.mark.parametrize("policies", [TWO, [*TWO, "insertion"]])
def test_one_flawed_run_wins_nothing(flaw, words, policies):
    assert verdict_of(lambda _: {}, policies).summary["winners"]["lead_time_mean"] == "nearest"
    study = verdict_of(lambda seed: flaw if seed == 4 else {}, policies)
    assert "nearest" not in study.summary["winners"].values()
    assert "nearest" not in study.summary["verdict"][0]
    assert f"nearest cannot win: it {words}." in study.verdict


@pytest.mark.parametrize("runs", [1, 5, 6])
def test_overload_bars_only_in_most_runs(runs):
    study = verdict_of(lambda seed: {"overloaded": seed <= runs})
    assert (study.summary["winners"]["lead_time_mean"] == "nearest") == (runs <= 5)
    said = study.summary["warnings"][0] if runs <= 5 else study.verdict
    assert f"{runs} of 10 runs" in said


def test_a_failed_run_drops_out_of_its_pair_only():
    study = verdict_of(lambda seed: "It broke" if seed == 4 else {})
    assert "nearest failed on seed 4. It broke." in study.verdict
    assert row_of(study, "means", variant="fifo", figure="distance")["runs"] == 10
    paired = [99 - noise("fifo", seed).normal(200, 1) for seed in range(1, 11) if seed != 4]
    row = row_of(study, "differences", figure="lead_time_mean")
    assert (row["runs"], row["mean"]) == about((9, np.mean(paired)), 1e-5)
    failed = row_of(study, "runs", policy="nearest", seed=4)
    assert (failed["error"], failed["distance"]) == ("It broke", None)


def test_a_null_figure_is_left_out_and_said_to_be():
    study = verdict_of(lambda seed: {"lead_time_mean": None} if seed < 3 else {})
    assert row_of(study, "differences", figure="lead_time_mean")["runs"] == 8
    assert "Some runs of nearest delivered no order" in study.summary["warnings"][0]


def test_the_trade_between_time_and_distance_is_named():
    study = verdict_of(lambda seed: {"distance": 600 + seed % 2})
    assert study.summary["winners"]["distance"] == "fifo"
    assert "The trade: nearest delivers 101 ± 1 s" in study.verdict
    assert "sooner than fifo, which drives 100" in study.verdict


def test_policies_that_run_alike_share_a_win():
    study = verdict_of(lambda _: {}, ["fifo", "nearest", "nearest"])
    assert study.verdict.startswith("nearest and nearest (2) win on mean lead time by 101")


def test_a_policy_that_mostly_fell_back_is_named():
    [warning] = verdict_of(lambda _: {"planned_share": 0.2}).summary["warnings"]
    assert warning.startswith("nearest fell back for 80% of the orders")


def test_a_precision_that_is_out_of_reach_is_admitted():
    study = verdict_of(lambda _: {}, precision=0.0001, max_replications=30)
    assert len(study.summary["seeds"]) == 30
    assert "The precision of 0.01% was not reached" in study.verdict


def test_rejected_orders_and_added_bays_are_in_the_verdict():
    scenario = line([order("o", "A", "B"), order("lost", "A", "island")], count=2)
    scenario["layout"]["nodes"].append(node("island", 0, 50))
    verdict = here(Comparison(scenario, policies=TWO)).verdict
    assert (
        "Rejected orders in a run, which no lead time counts: 1 of 2" in verdict
        and "island" in verdict
    )
    assert "that agvsim added to the layout" in verdict


def test_a_queue_that_fills_slowly_needs_a_warm_up():
    """Thirty orders wait at the start, and take about an hour to clear."""
    rush = [order(f"o{n}", "A", "A") for n in range(30)]
    for warmup, warns in ("0h", True), ("2h", False):
        scenario = queue("30/h", "6h", warmup=warmup) | {"orders": rush}
        study = here(Comparison(scenario, policies=["fifo"], replications=6))
        assert any("MSER-5" in warning for warning in study.summary["warnings"]) == warns


def test_a_sweep_tries_every_policy_at_every_value():
    vary = {"fleet.speed": np.array([1, 2]), "vehicles": ["1"]}
    scenario = line([order("o", "A", "B")])
    study = here(Comparison(scenario, policies=TWO, vary=vary, baseline="nearest", replications=1))
    rows = [
        (row["policy"], row["fleet.speed"], row["lead_time_mean"]) for row in study.rows("runs")
    ]
    assert rows == [("fifo", 1, 100), ("nearest", 1, 100), ("fifo", 2, 50), ("nearest", 2, 50)]
    assert study.summary["baseline"] == "nearest speed=1 vehicles=1"
    assert "At speed=2, vehicles=1, the runs cannot tell fifo and nearest" in study.verdict


def test_the_default_policies_are_those_that_apply():
    simple = ["auto", "fifo", "nearest", "least-used", "assignment", "insertion"]
    assert default_policies(agvsim.load(star())) == simple
    assert default_policies(agvsim.load("hospital")) == [*simple, "tree-best", "mdvrp-best"]
    assert "cluster-best" in default_policies(agvsim.load("factory"))
    assert default_policies(agvsim.load(star(), policy="tree-hk"))[0] == "tree-hk"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"policies": ["nearst"]}, "Did you mean 'nearest'"),
        ({"policies": []}, "--policies"),
        ({"policies": [object()]}, "has no method plan"),
        ({"replications": 0}, "--replications: found 0"),
        ({"precision": "2"}, "--precision: found 2"),
        ({"confidence": 95}, "--confidence: found 95"),
        ({"baseline": "nobody"}, "--baseline: 'nobody'"),
        ({"vary": {"fleet.sped": [1]}}, "--vary fleet.sped: .* 'speed'"),
        ({"vary": {"fleet.speed": [1, -1]}}, "--vary fleet.speed"),
        ({"vary": {"fleet.speed": "12"}}, "give a list"),
        ({"vary": {"seed": [1, 2]}}, "--replications varies that"),
        ({"vary": {"vehicles": ["two"]}}, "--vary vehicles: found 'two'"),
        ({"vary": {"fleet.count": [1, 2], "vehicles": [2]}}, "every value gives the same"),
        ({"vary": {"fleet.speed": range(1, 300)}}, "299 variants"),
    ],
)
def test_bad_input_is_refused_before_any_run(settings, message):
    with pytest.raises(agvsim.InputError, match=message):
        Comparison(EXAMPLE, **settings)


def test_a_study_can_be_watched_and_cancelled():
    comparison, seen = Comparison(star(), policies=TWO, replications=5), []

    def watch(progress):
        seen.append((progress.done, progress.planned, progress.row["seed"], comparison.snapshot()))

    with pytest.raises(Cancelled):
        here(comparison, on_run=watch, is_cancelled=lambda: len(seen) == 3)
    assert [entry[:3] for entry in seen] == [(1, 10, 1), (2, 10, 1), (3, 10, 2)]
    for done, *_, partial in seen:
        assert len(partial.rows("runs")) == done and not partial.summary["complete"]
        assert "no verdict yet" in report_of(partial)


def test_a_saved_study_opens_as_it_was(tmp_path):
    study = here(Comparison(star(name="=1+1"), policies=TWO, replications=2))
    save_with_report(study, tmp_path)
    again = agvsim.read_study(tmp_path)
    assert again.summary == study.summary == json.loads((tmp_path / "comparison.json").read_text())
    assert report_of(again) == (tmp_path / "report.html").read_text()
    with (tmp_path / "runs.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0])[:2] == ["policy", "seed"] and rows[0]["scenario"] == "'=1+1"
    assert not [column for column in rows[0] if "seconds" in column]
    assert [float(r["distance"]) for r in rows] == [r["distance"] for r in again.rows("runs")]


@pytest.mark.parametrize("name", ["runs.csv", "report.html", "scenario.json", "comparison.json"])
def test_a_users_file_is_not_overwritten(tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(agvsim.InputError, match=name):
        agvsim.compare(star(), TWO, out=tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["{}"]


@pytest.mark.parametrize(("kind", "table"), [("comparison", "differences"), ("sizing", "curve")])
def test_a_study_of_format_1_opens(kind, table):
    """The fixtures must never change: users keep such folders."""
    folder = FIXTURES / "format-1" / kind
    study = agvsim.read_study(folder)
    assert json.loads((folder / f"{kind}.json").read_text()).items() <= study.summary.items()
    for name in "runs", "means", table:
        with (folder / f"{name}.csv").open() as file:
            stored = list(csv.DictReader(file))
        assert (
            len(study.rows(name)) == len(stored) and stored[0].keys() <= study.rows(name)[0].keys()
        )
    assert "two-wards" in report_of(study)
    assert agvsim.load(folder).name == "two-wards"


def test_a_damaged_or_newer_study_is_reported(tmp_path):
    folder = shutil.copytree(FIXTURES / "format-1" / "comparison", tmp_path / "study")
    (folder / "details.json").write_text("{")
    with pytest.raises(agvsim.InputError, match=r"details\.json"):
        agvsim.read_study(folder)
    (folder / "comparison.json").write_text('{"format": 2, "kind": "comparison", "verdict": []}')
    with pytest.raises(agvsim.InputError, match="Upgrade"):
        agvsim.read_study(folder)
    with pytest.raises(agvsim.InputError, match="holds no study"):
        agvsim.read_study(tmp_path)


def test_a_study_runs_a_planner_that_looks_ahead_as_a_single_run_does():
    data = line([order("o", "B", "C", 500, announced=0)]) | {"traffic": "free"}
    study = here(Comparison(data, policies=["auto", "fifo"], replications=2))
    means = {row["policy"]: row["lead_time_mean"] for row in study.rows("runs")}
    assert means == {"auto": about(100), "fifo": about(200)}
