"""What a report says before its first chart."""

import re

import pytest

import agvsim
from agvsim.sim.study.comparison import Comparison
from agvsim.sim.study.sizing import Sizing
from agvsim.ui.server.worker.page_words import in_page_words
from tests.support.plants import ROOT
from tests.support.reports import Page
from tests.support.study_plants import here, shuttle

BARE = ROOT / "examples" / "files" / "shop-nodes.csv"
PICTURE = "data:image/svg+xml;base64,PHN2ZyA+PC9zdmc+"


def first_page(study):
    texts = Page(study).texts
    return " ".join(texts[texts.index("agvsim · fleet size") : texts.index("The evidence")])


def test_the_signer_gets_the_purchase_its_cost_and_its_margins():
    scenario = shuttle({"rate": "24/h"}, duration="1h", traffic="reserve")
    scenario["fleet"][0] |= {"price": 40_000, "yearly_cost": 2_000}
    scenario |= {"costs": {"currency": "EUR"}, "floor_plan": {"image": PICTURE, "width": 70}}
    study = here(Sizing(scenario, targets="lead_time_p95<=30min", max_replications=20))
    page, count = first_page(study), study.summary["vehicles"]
    assert f"Buy {count} vehicles." in page and f"{count * 50_000:,} EUR over 5 years" in page
    for words in (
        "for each move",
        "One vehicle fewer",
        "One out for repair",
        "Growth",
        "30 s to load",
    ):
        assert words in page
    assert "5 years of use and 2,000 working hours" in page and "makes the vehicles wait" in page
    assert not re.search(r"--|_|percentile|confidence|interval|\bmean\b|seed|replication", page)
    assert PICTURE in Page(study).values("href") and "ring" in Page(study).values("class")


@pytest.fixture(scope="module")
def bare():
    return agvsim.load(BARE, policy="fifo", settings={"duration": "20min"})


def test_an_answer_on_invented_demand_is_an_illustration(bare):
    study = here(Sizing(bare, targets="lead_time_mean<=1h", extras=False))
    assert study.verdict.startswith("An illustration only") and study.summary["illustration"]
    assert "An illustration:" in first_page(study) and "--" not in first_page(study)
    assert "Buy" not in first_page(study)


def test_assumptions_outlast_saving_and_stand_above_every_chart(bare, tmp_path):
    agvsim.run(bare).save(tmp_path)
    again = agvsim.load(tmp_path)
    study = here(Comparison(again, policies=["fifo", "nearest"], replications=2))
    assert "There is no `fleet`. Assumed" in study.verdict
    for results in study, agvsim.read_run(tmp_path):
        html = agvsim.ui.report.report_of(results)
        above = html[: html.index("<svg")]
        assert "An illustration only" in above and "There is no demand. Assumed" in above
        assert "There is no `fleet`. Assumed" in above


def test_the_users_own_orders_end_the_illustration(bare, tmp_path):
    agvsim.run(bare).save(tmp_path)
    own = agvsim.load(tmp_path, orders=BARE.with_name("shop-log.csv"))
    assert not Page(agvsim.run(own)).says("illustration")
    assert not any("no demand" in notice for notice in own.notices)


def test_no_advice_of_a_study_names_a_flag_in_the_dashboard():
    """But for the flags that the page never sends, such as --vary."""
    sources = (ROOT / "sim" / "study" / "verdicts").glob("*.py")
    advice = [line for file in sources for line in file.read_text().splitlines() if "--" in line]
    left = {flag for line in advice for flag in re.findall(r"--[a-z-]+ ?", in_page_words(line))}
    assert len(advice) > 5 and left <= {"--min-vehicles ", "--set", "--set "}
    assert "--" not in in_page_words("Try --set warmup=5min, or add --set demand.resample=true")
