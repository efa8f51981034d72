"""Logs as warehouse systems, databases and fleet managers write them."""

import datetime as dt

import pytest

from agvsim.scenarios.errors import InputError
from tests.support.readers import offers, said, with_demand, workbook


def table(titles, *rows):
    return f"{titles};From;To\n" + "".join(f"{row};A;B\n" for row in rows)


def orders(content, **options):
    return with_demand("orders", content, **options).spec.orders


def times(content, **options):
    return [order.time for order in orders(content, **options)]


def refusal(content, **options):
    with pytest.raises(InputError) as error:
        orders(content, **options)
    return str(error.value)


# Each holds orders at 06:05 and at 09:30.
SAME_TWO = {
    "SAP list": (
        "14.03.2024      List      1\n" + "-" * 60 + "\n"
        "|TA-Nr|Vonplatz|Nachplatz|Erst.Datum|Erst.Zeit|Quit.Datum|Quit.Zeit|\n|" + "-" * 58 + "|\n"
        "|00471|A       |B        |14.03.2024|06:05:00 |14.03.2024|06:15:00 |\n"
        "14.03.2024      List      2\n"
        "|TA-Nr|Vonplatz|Nachplatz|Erst.Datum|Erst.Zeit|Quit.Datum|Quit.Zeit|\n"
        "|00472|A       |B        |14.03.2024|09:30:00 |00.00.0000|00:00:00 |\n"
        "|*    |        |         |          |         |          |         |\n"
    ),
    "SAP tables": "TANUM\tVLTYP\tVLPLA\tNLPLA\tBDATU\tBZEIT\tVSOLM\tMEINS\n"
    "1\t902\tA\tB\t20240314\t60500\t480,000\tST\n2\t902\tA\tB\t20240314\t93000\t1.200,000\tST\n",
    "psql": "      inserted_at       | src | dst\n------------------------+-----+----\n"
    " 2024-03-14 06:05:00+01 | A   | B\n 2024-03-14 10:30:00+02 | A   | B\n(2 rows)\n",
    "sqlcmd": "CreatedAt           Source Target\n------------------- ------ ------\n"
    "Mar 14 2024  6:05AM Ward 1 B\nMar 14 2024  9:30AM A      Ward 1\n\n(2 rows affected)\n",
    "a zone's rules": table(
        "Time", *(f"2024-03-31 {it}" for it in ("06:05 Europe/Berlin", "07:30 UTC"))
    ),
    "a start beside": table("Start Time;Created", "7:00;6:05", "9:35;9:30"),
    "an end beside": table("Time;Created On", "06:25;2024-03-14 06:05", "09:40;2024-03-14 09:30"),
    "two titles, one time": table("Timestamp;Created", "6:05;6:05", "9:30;9:30"),
    "a source system": "Time,Source,From location,To\n6:05,WMS,A,B\n9:30,MES,A,B\n",
    "a weekday beside": table("Day;Datum;Zeit", "Do;14.03.24;6h05", "Do;14.03.24;9.30 Uhr"),
    "a form in the title": table("Time (hhmm)", 605, 930),
    "a label": table("Time;Tag;dt", "6:05;17;1", "9:30;4;2"),
    "a flag": table("Time;Cancelled", "6:05;N", "7:00;Y", "9:30;"),
    "a remark": table("Zeit;Bemerkung", "6:05;nicht storniert", "7:00;storniert", "9:30;"),
    "the goods' status": table("Time;QC Status", "6:05;Rejected", "9:30;Passed"),
    "a bad cancelled row": table("Time;Status", "6:05;Done", "never;Deleted", "9:30;Not cancelled"),
    "a history": table(
        "Mission;Time;State",
        *("m1;6:06;Executing", "m1;6:05;Pending", "m2;6:07;Pending", "m2;6:11;Aborted"),
        *("m3;9:30;Pending", "m1;9:31;Done", "m3;9:40;Done"),
    ),
    "SAP's times, each after its date": table(
        "Quitt.dat.;Uhrzeit;Erst.dat.;Uhrzeit",
        *("14.3.2024;6:25;14.3.2024;6:05", "15.3.2024;0:10;14.3.2024;9:30"),
    ),
    "SAP's short titles": "Zeit;VonLagerpl;NachLagerp\n6:05;A;B\n9:30;A;B\n",
    "EWM's codes": table("Zeit;Status Lageraufgabe", "6:05;C", "7:00;A", "9:30;"),
    "a reason to cancel": table("Time;Cancel Reason", "6:05;", "7:00;no pallet", "9:30;NULL"),
    "a fleet's own errands": table(
        "Time;Type", "6:05;Empty pallet", "7:00;GoToCharger", "8:00;Leerfahrt", "9:30;Transport"
    ),
    "SQL*Plus": "SQL> select * from moves;\n\nCREATED SRC DST\n------- --- ---\n"
    "06:05   A   B\n09:30   A   B\n\n2 rows selected.\n\nSQL> spool off\n",
    ".NET ticks": table("Created", 638459931000000000, 638460054000000000),
    "Windows file time": table("Created", 133548699000000000, 133548822000000000),
    "cells as formulas": 'Time,From,To\n"=""06:05""","=""007""",B\n="09:30",="A",B\n',
    "subtotals": "Time;From;To;Qty\n6:05;A;B;1\n;A Total;;1\n9:30;B;A;1\n;B Ergebnis;;1\n",
    "a mixed pallet": table("Time;HU;Qty", "6:05;8001;480", "6:05;8001;20", "9:30;8001;500"),
}


@pytest.mark.parametrize("name", SAME_TWO)
def test_an_export_gives_its_two_orders(name):
    assert [(it.time, it.quantity.mean) for it in orders(SAME_TWO[name])] == [(300, 1), (12600, 1)]


@pytest.mark.parametrize(
    ("content", "option", "value"),
    [
        (table("Date;Time", "1.3.2024;605", "1.3.2024;930"), "time_unit", "hhmm"),
        (table("Time", "0605", "0930"), "time_unit", "hhmm"),
        (table("Date;Time", "1.3.2024;6,05", "1.3.2024;9,30"), "time_unit", "h.mm"),
        (table("Date;Time", "1.3.2024;6,083333333", "1.3.2024;9,5"), "time_unit", "h"),
        (table("Date;Time", "1.3.2024;21900", "1.3.2024;34200"), "time_unit", "s"),
        (table("Created;Released", "6:00;6:05", "6:10;9:30"), "columns.time", "Released"),
        (table("Date;Dispo", "1.3.2024;6:05", "1.3.2024;9:30"), "columns.time", "Dispo"),
        (table("Time (min);Booked", "4;6:05", "3;9:30"), "columns.time", "Booked"),
        (table("Date;Time", "1.3.2024;6:05", ";9:30"), "fill_down", "Date"),
        (table("Time;Due", "6:05;ASAP", "9:30;10:00"), "columns.due", None),
        (table("Time;Qty;UoM", "6:05;480;EA", "9:30;7;KG"), "per_load", "row"),
        (table("Time;Qty;UoM", "6:05;8;ROL", "9:30;6;FT"), "per_load", "row"),
        (table("Time;Best before", "6:05;1.5.2025", "9:30;1.7.2025"), "columns.date", None),
        (
            table("Date;Confirmed On;Time", "1.3.24;1.3.24;6:05", "1.3.24;1.3.24;9:30"),
            "columns.time",
            "Time",
        ),
        ("Time;From;Whither\n6:05;A;B\n9:30;B;A\n", "columns.to", "Whither"),
        (table("Time;Prio", "6:05;B", "9:30;A"), "priorities", ["A", "B"]),
    ],
)
def test_a_question_offers_the_true_answer(content, option, value):
    assert (option, value) in offers(refusal(content))
    assert times(content, settings={option: value}) == pytest.approx([300, 12600], abs=0.01)


@pytest.mark.parametrize(
    ("title", "days"),
    [
        ("Posting Date", ("29.2.2024", "1.3.2024")),
        ("Schichttag", ("29.2.2024", "1.3.2024")),
        ("Date", (290224, 10324)),
        ("Date", (240229, 240301)),
        ("Date", ("02292024", "03012024")),
        ("Date", (1240229, 1240301)),  # IBM i
        ("Date", (123365, 124001)),  # JD Edwards
        ("Date", (45351, 45352)),
    ],
)
def test_two_days_stay_a_day_apart(title, days):
    assert times(table(f"{title};Time", *(f"{it};6:05" for it in days))) == [300, 86700]


def test_dates_under_an_unknown_title_are_asked_about():
    content = table("Stichtag;Time", "13.3.2024;6:05", "14.3.2024;6:05")
    assert times(content, settings=dict(offers(refusal(content))[:1])) == [300, 86700]


def test_am_and_pm_may_have_their_own_column():
    assert times(table("Time;AM/PM", "11:05;AM", "12:10;PM", "1:30;PM")) == [300, 4200, 9000]


def test_a_deleted_order_is_cancelled_then():
    content = table("created_at;deleted_at", "6:05;NULL", "6:10;6:20")
    assert [it.cancel_at for it in orders(content)] == [None, 1200]


def test_a_change_is_never_offered_as_the_release():
    content = table("CREATION_DATE;LAST_UPDATE_DATE", "13-MAR-24;15-MAR-24 06.05.00")
    assert with_demand("orders", content).as_read[0].startswith("t.csv: time = 'CREATION_DATE'")


def test_naming_the_date_column_keeps_the_times_beside_it():
    content = table("Dispo Date;Dispo Time", "13.3.2024;6:05", "14.3.2024;6:05")
    for title in "Dispo Date", "Dispo Time":
        assert times(content, columns={"time": title}) == [300, 86700]


@pytest.mark.parametrize(
    "content",
    [
        table("Time;Cancelled At", "6:05;never", "6:10;6:11", "6:20;never"),
        table("Created", "2024-03-14", "2024-03-14 06~05", "2024-03-14 09~30"),
        table("Created;Start Time", "14 III 2024 6:05;7:00", "14 III 2024 6:10;7:10"),
        table("Time", "6:05", "6:10 XYZT", "6:15 XYZT"),
        "Time;From;To\n13.03.2024;;\n6:05;A;B\n7:00;A;B\n14.03.2024;;\n8:05;A;B\n",
        "Montag\nZeit;Von;Nach\n6:05;A;B\nDienstag\nZeit;Von;Nach\n7:05;A;B\n",
        "Moves 13.03.2024\nTime;From;To\n6:05;A;B\nMoves 14.03.2024\nTime;From;To\n7:05;A;B\n",
        "Time;From;To\n6:05;A;B\n7:05;A;B\nTime;To;From\n8:05;A;B\n",
        table("Month;Day;Time", "3;14;6:05", "4;14;9:30"),
        table("KW;Tag;Zeit", "11;Mo;6:05", "12;Mo;9:30"),
        table("Datum;Zeit", "13.03;6:05", "02.04;9:30"),
        table("Time", "1,71039E+12", "1,71039E+12", "1710400000000"),
    ],
)
def test_a_column_that_is_not_understood_cannot_be_skipped(content):
    assert "skip_bad_rows" not in refusal(content)
    assert refusal(content, skip_bad_rows=True) == refusal(content)


def test_seconds_stay_seconds():
    assert times("date;time;from;to\n1.3.2024;0;A;B\n1.3.2024;100;A;B\n") == [0, 100]
    assert times(table("Date;Time", "1.3.2024;90", "1.3.2024;4075")) == [90, 4075]
    assert times(table("Time", 605, 930)) == [605, 930]
    assert times(table("Time (s);Created", "0;6:05", "90;6:06:30")) == [0, 90]


def test_an_unclear_zone_is_refused_only_beside_another():
    assert times(table("Time", "2024-11-03 01:50 CDT", "2024-11-03 01:10 CST")) == [3000, 4200]
    assert "several zones" in refusal(table("Time", "2024-11-03 01:50 UTC", "2024-11-03 9:00 CST"))


def test_a_due_date_and_a_due_time_may_each_be_missing():
    rows = "6:05;1.3.2024;", "6:10;00.00.0000;00:00:00", "6:15;;7:00", "6:20;2.3.2024;00:00:00"
    content = table("Date;Time;Due Date;Due Time", *(f"1.3.2024;{row}" for row in rows))
    assert [it.due for it in orders(content)] == [18 * 3600, None, 3600, 18 * 3600]


def test_a_cancelled_order_with_its_time_is_released_and_cancelled():
    content = table(
        "Time;Status;Cancelled At", "6:05;Cancelled;6:10", "6:20;Cancelled;", "7:00;Done;"
    )
    assert [(it.time, it.cancel_at) for it in orders(content)] == [(300, 600), (3600, None)]


def test_filters():
    content = table(
        "Time;Type;Status", "1;001;Done", "2;AGV 2;Cancelled", "3;;Failed", "4;agv;Done"
    )
    assert times(content) == [1, 3, 4]
    assert times(content, only={"type": ["AGV*", 1]}) == [1, 4]
    assert times(content, skip={"Type": None}) == [1, 4]
    assert times(content, only={"Status": ["Done", "Cancelled"]}) == [1, 2, 4]
    assert times(content, columns={"status": None}) == [1, 2, 3, 4]
    [advice] = offers(said(with_demand("orders", content)))[:-1][-1:]
    assert times(content, settings=dict([advice])) == [1, 4]
    assert "no row has 'Tug' under 'Type'" in refusal(content, only={"Type": "Tug"})
    assert "Did you mean 'Type'" in refusal(content, skip={"Typ": "Tug"})


def test_quantities():
    def loads(content, **options):
        return [it.quantity.mean for it in orders(content, **options)]

    mixed = table("Time;Qty;Unit", "1;3;PAL", "2;100;EA")
    assert loads(mixed, per_load=48) == [3, 3]
    assert loads(mixed, per_load="row") == [3, 1]
    assert loads(mixed, per_load=1) == [3, 100]
    assert loads(table("Time;Qty;Anzahl Paletten;Pallet ID", "1;960;2;P100")) == [2]
    assert loads(table("Time;Cages;UoM", "1;2;EA"), columns={"quantity": "Cages"}) == [2]
    assert loads(table("Time;Qty;Pallet", "1;2;EUR", "1;3;EUR")) == [2, 3]
    assert "seems to count pieces" in refusal(table("Time;Qty;Load ID", "1;26;L100", "2;9;L101"))


def test_priorities():
    def levels(*cells, **options):
        rows = (f"{at};{cell}" for at, cell in enumerate(cells))
        return [it.priority for it in orders(table("Time;Priority", *rows), **options)]

    assert levels("1 - Urgent", "HOCH", "", "Low priority") == [2, 1, 0, -1]
    assert levels(1, 3) == [1, 3]
    assert levels("01", "03", priorities=[1, 2, 3]) == [2, 0]


def test_the_lines_on_a_log():
    rows = ["13.3.2024 6:05;2;Done", "14.3.2024 9:10;1;Done", "14.3.2024 9:50;3;Done"]
    content = table("Created;Pallets;Status", *rows, "14.3.2024 9:55;1;Cancelled")
    assert with_demand("orders", content + "14.3.2024 10:00;1;Done;B;A").as_read == (
        "t.csv: time = 'Created', from = 'From', to = 'To', quantity = 'Pallets', "
        "status = 'Status'.",
        "Left out: 1 row cancelled.",
        "4 orders, the first at 2024-03-13 06:05 and the last at 2024-03-14 10:00.",
        "Orders a day: 2 on average over the 2 days that have any, and at most 3. "
        "The busiest hour, from 2024-03-14 09:00, has 2.",
        "The largest quantity is 3.",
        "Heaviest flows: A to B (3), B to A (1).",
    )


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (table("Time", 6, 9, 14), "spans only 8 s"),
        (table("Date", "13.3.2024", "14.3.2024"), "no times of day"),
        (table("Time", *["6:00"] * 12, "9:00"), "12 of its 13 orders at one instant"),
        (table("Time", "13.3.2024 6:00", "13.9.2024 6:00"), "no order for 184 days"),
        (table("Time", *(f"14.3.2024 {it}:05" for it in range(1, 13))), "AM and PM"),
        (table("Time;Qty", "1;480"), "takes 480 trips"),
        (table("Time;Due", "3600;900"), "1 order due before release"),
        (workbook(L=[["Time", "From", "To"], [dt.time(6), "A", "A"]]), "from a place to itself"),
    ],
    ids=lambda it: it[:20] if isinstance(it, str) else "",
)
def test_the_implausible_gets_a_warning(content, warning):
    scenario = with_demand("orders", content)
    [found] = scenario.spec.as_read.warnings
    assert warning in found
    assert found in scenario.notices
