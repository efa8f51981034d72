"""report.html, as a parser reads it."""

import base64
import json

import pytest

import agvsim
from agvsim.sim.study.comparison import Comparison
from agvsim.sim.study.sizing import Sizing
from agvsim.sim.study.stats.figure_labels import show, show_spread
from agvsim.sim.trace.records import STATES
from agvsim.ui.report import report_of, save_with_report
from agvsim.ui.report.charts import STATE_COLOURS
from tests.support.plants import FIXTURES, fleet, line, node, order, plant
from tests.support.random_buildings import load_building
from tests.support.reports import Page
from tests.support.study_plants import here, star

HOSTILE = '<script>alert("x")</script> & {{7*7}}'


def crossing(dock="dock"):
    """Both vehicles head for the dock, and the second waits while the first unloads."""
    nodes = [node("A", -10), node("B", 10), node(dock, 0, kind="station")]
    lanes = [{"from": start, "to": dock} for start in "AB"]
    fleets = [fleet(name, name, unload_time=30, parking="home") for name in "AB"]
    return plant(nodes, lanes, fleets, [order(name, name, dock, fleet=name) for name in "AB"])


def test_a_runs_report_shows_its_figures_and_where_it_waited():
    result = agvsim.run(crossing())
    page, [worst, *_] = Page(result), result.rows("blocked")
    assert page.says("2 vehicles delivered 2 of 2 orders")
    assert worst["seconds"] >= 30 and page.says(
        f"{worst['place']}: {show('makespan', worst['seconds'])}"
    )
    assert page.says("Counted as busy: driving loaded, unloading.")
    assert "blocked" in page.texts and "charging" not in page.texts


def test_the_attached_scenario_repeats_the_run():
    result = agvsim.run(star(), seed=5)
    [link] = (href for href in Page(result).values("href") if "json" in href)
    again = agvsim.run(json.loads(base64.b64decode(link.partition(",")[2])))
    assert report_of(again) == report_of(result)


def test_a_saved_run_gives_its_report_again(tmp_path):
    save_with_report(agvsim.run(star()), tmp_path / "run")
    agvsim.write_report(agvsim.read_run(tmp_path / "run"), tmp_path / "again.html")
    assert (tmp_path / "again.html").read_bytes() == (tmp_path / "run" / "report.html").read_bytes()
    assert Page(agvsim.read_run(FIXTURES / "format-1" / "run")).says("vehicles delivered")


def test_an_earlier_runs_report_goes_but_a_users_own_stays(tmp_path):
    result = agvsim.run(line())
    save_with_report(result, tmp_path)
    result.save(tmp_path)
    assert not (tmp_path / "report.html").exists()
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(agvsim.InputError, match=r"report\.html"):
        save_with_report(result, tmp_path)


@pytest.mark.parametrize(
    "make",
    [
        agvsim.run,
        lambda scenario: here(Comparison(scenario, vary={"fleet.A.speed": [1, 2]})),
        lambda scenario: here(Sizing(scenario, targets="makespan<=1h")),
    ],
)
def test_names_stay_text_and_nothing_is_fetched(make):
    page = Page(make(crossing(HOSTILE) | {"name": HOSTILE}))
    assert HOSTILE in page.texts
    assert not {"script", "img", "iframe"} & {name for name, _ in page.elements}
    assert not page.values("src") and all(href.startswith("data:") for href in page.values("href"))


def test_a_comparisons_report_has_its_verdict_and_how_to_repeat_it():
    study = here(Comparison(star(), policies=["fifo", "nearest"], replications=3))
    page = Page(study)
    *verdict, assumed = study.summary["verdict"]
    assert all(map(page.says, [*verdict, *study.summary["warnings"]]))
    assert all(page.says(it) and it in assumed for it in study.summary["assumptions"])
    for row in study.rows("differences"):
        if row["figure"] == "distance":
            assert page.says(show_spread("distance", row["mean"], row["low"], row["high"]))
    assert page.says("agvsim compare scenario.json --policies fifo,nearest --replications 3")
    assert "1 to 3" in page.texts and page.says("agvsim 0.") and page.says("Planning time")


@pytest.mark.parametrize("seed", range(8))
def test_a_building_gets_a_map_a_level_and_every_state_that_occurs(seed):
    scenario = load_building(seed)
    result = agvsim.run(scenario)
    page = Page(result)
    levels = {node.level for node in scenario.spec.layout.nodes}
    assert page.values("aria-label").count("The layout") == len(levels)
    for state in STATES:
        if any(row[state] for row in result.rows("time_by_state")):
            assert state.replace("_", " ") in page.texts
    assert all(row["place"] in page.texts for row in result.rows("bottlenecks")[:3])
    assert not [value for _, found in page.elements for value in found.values() if value == "nan"]


def test_every_state_has_a_colour_of_its_own():
    assert len({STATE_COLOURS[state] for state in STATES}) == len(STATES)


@pytest.mark.parametrize(
    "scenario",
    [line(), line([order("o", "A", "A")]), plant([node("A", 5e5)], [], [fleet("v", "A")])],
)
def test_a_plant_with_nothing_to_draw_still_has_reports(scenario):
    assert Page(agvsim.run(scenario)).says("1 vehicle delivered")
    assert Page(here(Comparison(scenario, policies=["fifo", "nearest"]))).says("exactly 0")
    assert Page(here(Sizing(scenario, targets="late<=0"))).says("is 1 vehicle")


def test_figures_read_in_their_own_units():
    assert [show("wait_mean", s) for s in (0, 59.96, 518, 9000)] == [
        "0 s",
        "60 s",
        "8.63 min",
        "2.5 h",
    ]
    assert (show("distance", 81020), show("utilisation", 0.6538)) == ("81 km", "65.4%")
    assert show_spread("wait_mean", 518, 506, 530) == "8.63 ± 0.20 min"
    assert show_spread("distance", 12, -30, 54, sign=True) == "+12.0 ± 42.0 m"


def test_the_bars_give_the_summarys_shares_though_there_are_shifts():
    """It drives for 100 s of its shift's 250 s, in a run of 500 s."""
    data = line([order("o", "A", "B", 100)], shifts=[{"start": 0, "end": 250}]) | {"duration": 500}
    report = report_of(agvsim.run(data))
    assert "driving loaded: 40%" in report and "idle: 60%" in report


def test_a_stored_run_gains_the_figures_that_its_summary_lacks():
    folder = FIXTURES / "format-1" / "run"
    assert "idle_share" not in (folder / "summary.json").read_text()
    assert "Share of time idle" in report_of(agvsim.read_run(folder))
