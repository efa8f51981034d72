"""From-to charts, and the step from one log to many days."""

from collections import Counter
from statistics import fmean, variance

import pytest

import agvsim
from agvsim.scenarios.errors import InputError
from agvsim.sim.orders.demand import count_orders, sources
from tests.support.plants import files_of, line, order
from tests.support.readers import offers, said, with_demand, workbook

RATES = {("A", "B"): 6, ("A", "007"): 1.5, ("007", "A"): 2}


def rates(content, **options):
    streams = with_demand("flows", content, **options).spec.streams
    return {(*stream.sources, *stream.targets): stream.rate[0] for stream in streams}


@pytest.mark.parametrize(
    "content",
    [
        "from,to,per_hour\nA,B,6\nA,007,1.5\n007,A,2\nB,A,0\n",
        "Source;Destination;Trips/h\na;b;4\nA;7;1,5\n7;A;2\nA;B;2\n",
        ",A,B,007\nA,,6,1.5\nB,0,0,0\n007,2\n",
        "Plan 2025\n\nfrom/to;A;B;7;Total\nA;-;6;1,5;7,5\n7;2;;x;2\nTotal;2;6;1,5;9,5\n",
        "007,B,A,from,Remarks\n1.5,6,,A,ok\n,,2,007,\n",
        ",,1,2,3\n,,A,B,007\n1,A,,6,1.5\n3,007,2,,\n",
        "From,To,Trips/h\nA,B,6\nA,007,1.5\nA Total,,7.5\n007,A,2\n007 Total,,2\nTotal,,9.5\n",
        "to \\ from,A,007\nA,,2\nB,6,\n007,1.5,\n",
        workbook(
            Chart=[
                [],
                [None, None, "To"],
                [None, None, "A", "B", 7],
                ["From", "A", 9, 6, 1.5],
                [None, 7, 2],
            ]
        ),
    ],
    ids=[
        "rows",
        "usual names",
        "matrix",
        "totals",
        "names last",
        "numbered",
        "subtotals",
        "turned",
        "workbook",
    ],
)
def test_a_chart_becomes_streams(content):
    assert rates(content) == RATES


@pytest.mark.parametrize(
    ("top", "is_turned"),
    [
        ('"      To\nFrom",A,B', False),
        ('"From\n      To",A,B', False),
        ('"      From\nTo",A,B', True),
        ("Von-Nach-Matrix,A,B", False),
        ("To (rows) / From (columns),A,B", True),
        ("From-to chart\n,FROM\n,A,B", True),
        (",To,\nFrom,A,B", False),
        ("To,A,B\nFrom,,", False),
        ("Destination ↓,A,B", True),
        ("Rows: to; columns: from\n,A,B", True),
        ("Anzahl,Vonlagerplatz\nNachlagerplatz,A,B", True),
        ("Count,pickup\ndropoff,A,B", True),
        ("Count,to_loc\nfrom_loc,A,B", False),
        ("Trips to be planned,A,B", False),
    ],
)
def test_the_direction_comes_from_where_the_words_stand(top, is_turned):
    assert rates(f"{top}\nA,,6\nB,,\n") == {("B", "A") if is_turned else ("A", "B"): 6}


@pytest.mark.parametrize(
    ("title", "hours"),
    [
        ("Trips per hour (early shift)", 1),
        ("Trips/h over a 16 h day", 1),
        ("Trips per day (16 h)", 16),
        ("TripsPer8h", 8),
        ("Moves in an eight-hour shift", 8),
        ("Fahrten 6 bis 14 Uhr", 8),
        ("Fahrten 22:00 - 06:00 Uhr", 8),
        ("Pallets per week (80 h)", 80),
        ("Pallets per week (8 h)", None),
        ("Pallets per day (2 x 8h)", None),
        ("Pallets per day (16 h per 2 shifts)", None),
        ("Trips 2-shift", None),
        ("Trips (d)", None),
        ("Fahrten/Tag", None),
        ("Fahrten KW 11", None),
        ("Transporte monatlich", None),
        ("Trips Q1", None),
        ("Trips per half hour", 0.5),
        ("Fahrten je Viertelstunde", 0.25),
        ("Trips per hour 2023", 1),
        ("Transporte 2023", None),
        ("Trips in March", None),
        ("Trips 1.3.2024 - 31.3.2024", None),
    ],
)
def test_a_period_is_obeyed_or_asked_about(title, hours):
    for content in f"From;To;{title}\nA;B;80", f"{title};A;B\nA;;80":
        if hours:
            assert rates(content) == {("A", "B"): 80 / hours}
        else:
            with pytest.raises(InputError, match=r"not per hour.*flows\.per"):
                rates(content)


@pytest.mark.parametrize("above", ["Period:;16;hours", "Zeitraum [h];16", "Hours;16"])
def test_a_period_may_take_several_cells(above):
    assert rates(f"{above}\n;A;B\nA;;80") == {("A", "B"): 5}


def test_rows_of_several_hours_are_not_added_as_one():
    content = "From;To;Hour;Trips\nA;B;6;10\nA;B;7;14\n"
    with pytest.raises(InputError, match="2 values of 'Hour'") as error:
        rates(content)
    assert rates(content, settings=dict(offers(str(error.value)))) == {("A", "B"): 10}
    assert rates(content, per="2h") == {("A", "B"): 12}
    assert rates("From;To;Trips;Time\nA;B;6;40\nB;A;7;45") == {("A", "B"): 6, ("B", "A"): 7}
    assert rates("From;To;Trips;Hours\nA;B;80;16") == {("A", "B"): 5}


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("Tonnes per hour;A;B\nA;;8", "taken as a number of orders"),
        ("Distances\n;A;B\nA;;8", "taken as a number of orders"),
        ("From;To;Frequency (min)\nA;B;2", "taken as a number of orders"),
        (";A;B;Süd\nA;;8;2\nB;8;;1\nSüd;2;1;", "same figure in both directions"),
        ("Pallets of 500 kg\n;A;B\nA;;8\nB;8;", None),
    ],
)
def test_figures_that_may_be_no_orders_get_a_warning(content, warning):
    warnings = with_demand("flows", content).spec.as_read.warnings
    assert [warning in it for it in warnings] == ([True] if warning else [])


def test_the_period_is_stated_or_told():
    assert rates("from,to,trips per day\nA,B,32", per="16h") == {("A", "B"): 2}
    assert rates("from,to,trips/min\nA,B,2") == {("A", "B"): 120}
    assert "as orders per hour; `flows.per`" in said(with_demand("flows", ",B\nA,1"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,per_day\nA,B,32", "not per hour.*flows.per"),
        ("Pallets per shift\n,A,B\nA,,3", "not per hour"),
        (",A,B\nA,,many", "line 2, column B: 'many' is not a number"),
        (",A,B\nA,,-1", "line 2, column B.*0 or more"),
        (",A,B,Wart 1\nA,,1,2", "unknown node 'Wart 1'"),
        (",A,B\nC,1,1", "line 2.*unknown node 'C'"),
        (",A,B\nA,,1,5", "line 2: a figure has no node above it"),
        (";A;B\nA;;1.200", "flows.decimal"),
        (",A,B\nA,0,0", "no flow"),
        ("To,A,B\nA,,1", "which way.*flows.rows=from.*flows.rows=to"),
        (",From\nFrom,A,B\nA,,1\nFrom,,", "which way"),
        ("from,to,trips,unit\nA,B,8,day", "per day.*not per hour"),
        ("from,to,trips,per\nA,B,8,day\nB,A,1,hour", "different periods"),
        ("from,to,trips\nA,B,8\n,Süd,1\n,007,2", "fill_down=from"),
        ("from,to,Menge\nA,B,8", "flows.columns.per_hour=Menge"),
        (workbook(Daily=[[None, "B"], ["A", 3]]), "'Daily'"),
        (",A,B\nA,,8\nDistances\n,A,B\nA,,20", "'A' stands down the side 2 times"),
        ("Trips,A,B,,Metres,A,B\nA,,8,,A,,20", "'A' stands across the top 2 times"),
        (",A,B\nA,,8\nB,1,\nC,200,", "Only if no vehicle is to serve"),
        (
            "From/To,Press,Paint\nPress,-,3\nPaint,2,",
            "lacks the names across its top: Press, Paint",
        ),
        ("just,words\nand,more", "not a from-to chart"),
    ],
)
def test_a_bad_chart_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        rates(content)


def logged(**demand):
    """100 orders to B in the first hour, none in the second, and 300 to C in the third."""
    orders = [order(f"b{n}", "A", "B", 36 * n, due=36 * n + 500) for n in range(100)]
    orders += [order(f"c{n}", "A", "C", 7200 + 12 * n) for n in range(300)]
    return agvsim.load(line(orders) | {"demand": demand})


def releases(scenario, seed=1):
    spec = scenario.spec.model_copy(update={"seed": seed})
    return [release for source in sources(spec) for release in source]


def test_a_log_replays_exactly_whatever_the_seed():
    scenario = logged()
    for seed in 1, 2:
        replayed = [(it.id, it.time) for it in releases(scenario, seed)]
        assert replayed == [(it.id, it.time) for it in scenario.spec.orders]


@pytest.mark.parametrize(("scale", "total"), [(1.3, 520), (0.5, 200), (2.25, 900)])
def test_scaling_gives_the_exact_number_in_the_logged_hours(scale, total):
    scenario = logged(scale=scale)
    drawn = releases(scenario)
    assert len({it.id for it in drawn}) == len(drawn) == count_orders(scenario.spec) == total
    assert [it.time for it in drawn] == sorted(it.time for it in drawn)
    assert {(it.time // 3600, it.destination) for it in drawn} == {(0, "B"), (2, "C")}
    assert all(it.due == pytest.approx(it.time + 500) for it in drawn if it.due)
    kept = {(it.id, it.time) for it in drawn} & {(it.id, it.time) for it in scenario.spec.orders}
    assert len(kept) == min(total, 400)
    assert drawn != releases(scenario, 2)


def test_resampled_hours_have_poisson_counts():
    scenario = logged(resample=True, scale=1.2)
    hours = [Counter(it.time // 3600 for it in releases(scenario, seed)) for seed in range(100)]
    first = [hour[0] for hour in hours]
    assert fmean(first) == pytest.approx(120, abs=4)
    assert variance(first) == pytest.approx(120, rel=0.45)
    assert fmean(hour[2] for hour in hours) == pytest.approx(360, abs=7)
    assert {hour[1] for hour in hours} == {0}


def test_a_kept_order_is_not_drawn_and_changes_no_other():
    data = logged(resample=True).to_dict()
    before = releases(agvsim.load(data))
    data["orders"].append(order("mine", "B", "C", 50))
    data["demand"]["keep"] = ["mine"]
    after = releases(agvsim.load(data))
    assert [it.time for it in after if it.id == "mine"] == [50]
    assert [it for it in after if it.id != "mine"] == before


def test_streams_are_scaled_too():
    streams = [
        {"name": "wave", "from": "A", "to": "B", "every": "1h", "batch": 5},
        {"name": "call", "from": "A", "to": "C", "rate": "100/h"},
    ]
    scenario = agvsim.load(
        line() | {"duration": "100h", "streams": streams, "demand": {"scale": 1.3}}
    )
    totals = Counter(it.destination for it in releases(scenario))
    assert totals["B"] == 650
    assert totals["C"] == pytest.approx(13_000, abs=400)


def test_a_resampled_run_repeats_from_its_folder(tmp_path):
    scenario = logged(resample=True, scale=0.1)
    agvsim.run(scenario, seed=7).save(tmp_path / "first")
    agvsim.run(tmp_path / "first").save(tmp_path / "again")
    agvsim.run(scenario, seed=8).save(tmp_path / "other")
    assert files_of(tmp_path / "first") == files_of(tmp_path / "again")
    assert files_of(tmp_path / "first")["orders.csv"] != files_of(tmp_path / "other")["orders.csv"]
