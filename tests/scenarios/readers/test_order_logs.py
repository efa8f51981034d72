"""Order logs as people, Windows and spreadsheets save them."""

import datetime as dt
import unicodedata

import pytest

from agvsim.scenarios.errors import InputError
from tests.support.readers import said, with_demand, workbook

CLEAN = "time,from,to,quantity\n0,A,Ward 1,2\n90,Süd,007,1\n4000,1.10,B,1200\n"
ORDERS = [(0, "A", "Ward 1", 2), (90, "Süd", "007", 1), (4000, "1.10", "B", 1200)]


def read(content, **options):
    orders = with_demand("orders", content, **options).spec.orders
    return [(it.time, it.source, it.target, it.quantity.mean) for it in orders]


def log(*cells, title="time"):
    return f"{title};from;to\n" + "".join(f"{cell};A;B\n" for cell in cells)


def times(*cells, title="time", **options):
    return [order[0] for order in read(log(*cells, title=title), **options)]


VARIANTS = {
    **{
        name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850")
    },
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,,,\n", ",\n")},
    **{repr(mark): CLEAN.replace(",", mark) for mark in (";", "\t", "|", ", ", " ;")},
    "titles": "Export, March\nDate,1.3.2024,Source,WMS\n\n" + CLEAN,
    "totals": CLEAN + "Total:,,,1203",
    "hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "usual names": CLEAN.replace("time,from,to,quantity", "TimeStamp,Source,Destination ,QTY"),
    "units": CLEAN.replace("time,", "Time [s],"),
    "units row": CLEAN.replace("quantity\n", "quantity\ns,,,\n"),
    "extra column": CLEAN.replace("\n", ',"a, b"\n'),
    "repeated header": CLEAN.replace("90,", "time,from,to,quantity\n90,"),
    "shuffled": "\n".join(CLEAN.splitlines()[at] for at in (0, 2, 3, 1)),
    "loose names": CLEAN.replace("Ward 1", " ward\xa01").replace("Süd", "SÜD").replace("A,", "a,"),
    "numbered names": CLEAN.replace("007", "7.0").replace("1.10", "1.1"),
    "macOS accents": unicodedata.normalize("NFD", CLEAN),
    "decimal comma": "time;from;to;qty\n0,0;A;Ward 1;2\n90,00;Süd;7;1\n4.000,0;1,1;B;1.200\n",
    "thousands": CLEAN.replace("4000", '"4,000.0"').replace("1200", '"1,200"'),
    "spaced thousands": CLEAN.replace("4000", "4\xa0000").replace("1200", "1'200"),
    "workbook": workbook(
        Notes=[["By", "me"]],
        Log=[
            ["Moves"],
            [],
            [None, "Time", "From", "To", "Qty"],
            [None, dt.datetime(2024, 3, 1, 8), "A", "Ward 1", 2.0],
            [None, dt.datetime(2024, 3, 1, 8, 1, 30), "Süd", 7],
            [None, dt.datetime(2024, 3, 1, 9, 6, 40), 1.1, "B", "1200"],
        ],
    ),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_gives_the_clean_result(name):
    assert read(VARIANTS[name]) == ORDERS


@pytest.mark.parametrize(
    ("name", "page"), [("Склад", "cp1251"), ("倉庫", "cp932"), ("倉庫", "gbk")]
)
def test_the_code_page_is_the_one_that_spells_the_nodes(name, page):
    assert read(f"time,from,to\n1,A,{name}".encode(page)) == [(1, "A", name, 1)]


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.000Z",
        "%Y-%m-%dT%H:%M:%S+05:30",
        "%Y/%m/%d %H:%M:%S",
        "%d.%m.%Y %H:%M:%S",
        "%d.%m.%y, %H:%M:%S",
        "%d/%m/%Y %H:%M:%S",
        "%d/%m/%y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%y %H:%M:%S",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%B %d, %Y %I:%M:%S %p",
        "%Y%m%d%H%M%S",
        "%Y%m%dT%H%M%SZ",
    ],
)
def test_dates_count_from_the_hour_of_the_first_order(spelling):
    moments = [dt.datetime(2024, 2, 28, 23, 10) + dt.timedelta(seconds=s) for s in (0, 3661, 90000)]
    assert times(*(it.strftime(spelling) for it in moments)) == [600, 4261, 90600]


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["90s", "2min", "1,5 h"], {}, [90, 120, 5400]),
        (["1.5", "2"], {"title": "time (min)"}, [90, 120]),
        (["1500"], {"title": "time_ms"}, [1.5]),
        (["2"], {"time_unit": "h"}, [7200]),
        (["00:01:30", "25:00:00"], {}, [90, 90000]),
        (["8:15 AM", "12:00 PM", "1:30 PM"], {}, [900, 14400, 19800]),
        (["23:50", "00:10", "05:00"], {}, [3000, 4200, 21600]),
        (["00:10", "23:50", "05:00"], {"start": "22:00"}, [6600, 7800, 25200]),
        (["1709280000", "1709280090"], {}, [0, 90]),
        (["1709280000000", "1709280000500"], {}, [0, 0.5]),
        (["45352.333333", "45353.334375"], {}, [0, 86490]),
        (["45352,25", "45352,5"], {"time_unit": "d"}, [0, 21600]),
        (["45352", "45400"], {"time_unit": "s"}, [45352, 45400]),
        (["0.333333", "0.375"], {"time_unit": "d"}, [0, 3600]),
        (["01/02/2024 0:00", "02/02/2024 0:00"], {"date_order": "dmy"}, [0, 86400]),
        (["01/02/2024 0:00", "02/02/2024 0:00"], {"date_order": "mdy"}, [0, 31 * 86400]),
        (["01/02/2024 8:00", "01/02/2024 9:00"], {}, [0, 3600]),
        (["2024-03-31T01:59+01:00", "2024-03-31T03:01+02:00"], {}, [3540, 3660]),
        (["2024-03-01 5:00", "2024-03-01 6:30"], {"start": "2024-03-01 06:00"}, [1800]),
        (["1,200"], {"decimal": "point"}, [1200]),
        (["1,200"], {"decimal": "comma"}, [1.2]),
        (["1,200", "0,5"], {}, [0.5, 1.2]),
        (["13.03.2024;23:00", "14.03.2024;01:00"], {"title": "Date;Time"}, [0, 7200]),
        (["20240313;230000", "20240314;010000"], {"title": "Date;Time"}, [0, 7200]),
        (["45364;0,75", "45365;0,25"], {"title": "Date;Time"}, [0, 43200]),
        (["1;8:30", "2;8:00"], {"title": "Day;Time"}, [1800, 86400]),
        (["5"], {"title": "Angelegt", "columns": {"time": "angelegt"}}, [5]),
    ],
)
def test_times(cells, options, expected):
    assert times(*cells, **options) == expected


def test_a_workbook_keeps_times_of_day_durations_and_three_decimals():
    def first_column(*cells):
        rows = [["time", "from", "to"], *([cell, "A", "B"] for cell in cells)]
        return [order[0] for order in read(workbook(Log=rows))]

    assert first_column(dt.time(8, 0, 5), dt.time(9)) == [5, 3600]
    assert first_column(dt.timedelta(seconds=30), dt.timedelta(hours=26)) == [30, 93600]
    assert first_column(1.234) == [1.234]


@pytest.mark.parametrize(
    ("row", "due"),
    [
        ("60;90", 90),
        ("2024-03-01 08:10;2024-03-01 09:00", 3600),
        ("2024-03-01 23:10;00:30", 5400),
        ("2024-03-01 08:10;2024-03-01", 16 * 3600),
        ("08:10;08:40", 2400),
    ],
)
def test_due_times_are_on_the_same_clock(row, due):
    assert with_demand("orders", log(row, title="time;deadline")).spec.orders[0].due == due
    assert with_demand("orders", log(row, title="time;cancel_at")).spec.orders[0].cancel_at == due


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (log("01/02/2024 8:00", "02/02/2024 8:00"), "line 2.*two ways.*orders.date_order=dmy"),
        (log("13/02/2024 8:00", "14/02/2024 8:00", "02/15/2024 8:00"), "line 4.*'02/15/2024"),
        (log("5", "1.200"), "line 3.*thousands mark.*orders.decimal"),
        ("time,from,to,qty\n1,A,B,1.200", "line 2.*thousands mark"),
        (log("45352", "45353"), "seconds, or a spreadsheet's date.*orders.time_unit"),
        (log("00:10", "23:50", "05:00"), "midnight.*orders.start"),
        (log("2024-03-01 8:00", "2024-03-02 8:00", "1900-01-01 0:00"), "line 4"),
        (log("2024-03-01 8:00", "2024-03-02 8:00", "9:00"), "line 4"),
        (log("2024-03-01 8:00", "2024-03-01 9:00", "2024-03-01 9:00Z"), "line 4.*zone"),
        (log("1.3.2024;5", "2.3.2024;5", title="date;time"), "each row's date"),
        (log("1;2", title="created;timestamp"), "could both be `time`.*orders.columns.time"),
        (log("1;2", title="time;TIME"), "could both be `time`.*rename one"),
        (log("x;1", "x;2", title="id;time"), "line 3.*duplicate id"),
        (log("5", title="time (weeks)"), "unknown unit 'weeks'"),
        (log("-5", "nan", "inf"), "line 2.*Line 3.*Line 4"),
        ("when,from,to\n1,A,B", "line 1: the header.*orders.columns.time"),
        ("time,to\n1,A", "no column `from`.*no depot"),
        ('time,from,to,note\n1,A,B,"5 inch\n2,A,B,x', "line 2.*quotes"),
        (CLEAN + "Signed,me,,", "line 5.*skip_bad_rows"),
        (CLEAN.replace(",2\n", ",2.5\n"), "line 2, column quantity.*whole"),
        ("time,from,to\n", "no rows"),
        ("", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged"),
        (workbook(A=[["x"]])[:200], "damaged"),
        (
            workbook(**{it: [["time", "from", "to"], [1, "A", "B"]] for it in "XY"}),
            "orders.sheet=X",
        ),
    ],
    ids=lambda it: it[:30] if isinstance(it, str) else "bytes",
)
def test_what_is_wrong_or_unclear_is_refused(content, message):
    with pytest.raises(InputError, match=rf"^t\.csv.*{message}") as error:
        read(content)
    assert "\n" not in str(error.value)


def test_bad_rows_are_listed_by_line_and_skipped_only_on_request():
    content = 'time,from,to,note\n1,A,B,"two\nlines"\n\nsoon,A,B,\n3,A,Wart 1,\n4,A\n5,B,A,\n'
    lines = "line 5, column time.* Line 6, column to.*mean 'Ward 1'.* Line 7: 2 cells"
    with pytest.raises(InputError, match=f"{lines}.*3 of 5 rows"):
        read(content)
    scenario = with_demand("orders", content, skip_bad_rows=True)
    assert [order.time for order in scenario.spec.orders] == [1, 5]
    assert "Skipped 3 of 5 rows as bad. t.csv, line 5" in said(scenario)


def test_an_order_number_may_have_several_lines():
    content = log("x;1", "x;2", "x#2;3", title="Order No;time")
    assert [it.id for it in with_demand("orders", content).spec.orders] == ["x", "x#3", "x#2"]


def test_orders_of_one_instant_keep_their_sequence():
    newest_first = "time,from,to\n9,A,B\n5,A,007\n5,B,A\n"
    assert [order[2] for order in read(newest_first)] == ["A", "007", "B"]
    numbered = with_demand("orders", log("n10;5", "n1;9", "n9;5", "n0;1", title="id;time"))
    assert [order.id for order in numbered.spec.orders] == ["n0", "n9", "n10", "n1"]


def test_assumptions_are_told():
    notices = said(
        with_demand("orders", "Zeit;von;nach;kg\n01.02.2024 8:05;a;B;3\n2.2.2024 1:00;A;B;")
    )
    for told in "orders.date_order", "starts at 2024-02-01 08:00", "t.csv: kg", "'a' as 'A'":
        assert told in notices
