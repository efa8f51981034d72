"""What a workbook holds besides its values, and logs that span its sheets."""

import datetime as dt
import io
import re

import openpyxl
import pytest

from agvsim.scenarios.errors import InputError
from tests.support.exports import Page, as_xls, as_xlsx
from tests.support.readers import offers, repacked, said, with_demand, workbook

HEADER = ["Time", "From", "To"]
LOG = [HEADER, *([dt.datetime(2024, 3, 14, hour), "A", "B"] for hour in (6, 7, 8))]


def hours(content, **options):
    return [it.time / 3600 for it in with_demand("orders", content, **options).spec.orders]


def edited(rows, edit):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Log=rows)))
    edit(book.active)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("epoch", [dt.datetime(1899, 12, 30), dt.datetime(1904, 1, 1)])
@pytest.mark.parametrize("style", ["hh:mm", "[h]:mm"])
def test_times_past_midnight(style, epoch):
    def edit(sheet):
        sheet.parent.epoch = epoch
        for cell in sheet["A"]:
            cell.number_format = style

    rows = [HEADER, *([hour / 24, "A", "B"] for hour in (22, 24, 25.5, 49))]
    assert hours(edited(rows, edit)) == [0, 2, 3.5, 27]


@pytest.mark.parametrize(
    ("part", "change"),
    [
        ("styles", lambda it: it.replace(b"<fill>", b"<fill/><fill>").replace(b"xfId", b"xxid")),
        ("styles", lambda it: re.sub(rb"<cellStyleXfs.*</cellStyleXfs>", b"", it)),
        ("styles", lambda it: it.replace(b'<family val="2"', b'<family val="34"')),
        ("sheets/", lambda it: re.sub(rb' r="\w+"', b"", it)),
        ("sheets/", lambda it: it.replace(b"A1:C4", b"A1")),
        ("sheets/", lambda it: it.replace(b"</row>", b'<c r="XFD1" s="1"/></row>', 1)),
        ("sheets/", lambda it: it.replace(b't="n"><v>45365.25<', b't="d"><v>2024-03-14T06:00:00<')),
        ("sheets/", lambda it: re.sub(rb"<(/?)(\w)", rb"<\1x:\2", it).replace(b"ns=", b"ns:x=")),
    ],
)
def test_the_odd_styles_of_exporters(part, change):
    content = repacked(workbook(Log=LOG), change, part)
    assert content != repacked(workbook(Log=LOG), bytes)
    assert hours(content) == [0, 1, 2]


def test_only_a_filter_takes_rows_out():
    filtered = as_xlsx({"Log": Page(LOG, hidden={2})})
    assert hours(filtered) == [0, 2]
    assert "Left out: 1 row hidden by a filter." in with_demand("orders", filtered).as_read
    assert hours(filtered, hidden_rows="read") == [0, 1, 2]
    folded = edited(LOG, lambda sheet: sheet.row_dimensions.group(3, 3, hidden=True))
    for content in folded, as_xls({"Log": Page(LOG, hidden={2})}):
        assert hours(content) == [0, 1, 2]
        assert ("hidden_rows", "skip") in offers(said(with_demand("orders", content)))
        assert hours(content, hidden_rows="skip") == [0, 2]


@pytest.mark.parametrize("write", [as_xlsx, as_xls])
def test_an_order_that_is_merged_over_its_lines_is_one(write):
    rows = [[*HEADER, "Material"], [0, "A", "B", "nuts"], ["", "", "", "bolts"], [3600, "", "Süd"]]
    merges = [(1, 2, 0, 0), (1, 3, 1, 1), (1, 2, 2, 2)]
    assert hours(write({"Log": Page(rows, merges=merges)})) == [0, 1]


def test_a_formulas_error_is_no_empty_cell():
    with pytest.raises(InputError, match="line 2, column Qty: '#N/A' is not a number"):
        hours(workbook(Log=[[None, *HEADER, "Qty"], [None, 5, "A", "B", "#N/A"]]))


def test_sheets_that_follow_each_other_are_one_log():
    late = [["To", "From", "Time"], ["A", "B", dt.datetime(2024, 3, 14, 15)], ["A", "C", "15:00"]]
    with pytest.raises(InputError, match="line 3 of 'Late'"):
        hours(workbook(Late=late, Notes=[["By me"]], Early=LOG))
    assert hours(workbook(Late=late[:2], Notes=[["By me"]], Early=LOG)) == [0, 1, 2, 9]


@pytest.mark.parametrize(
    "names", [("Fri", "Sun"), ("14.03.2024", "16.03.2024"), ("Tag 1", "Tag 3")]
)
def test_a_sheets_name_may_be_its_day(names):
    assert hours(workbook(**dict.fromkeys(names, (HEADER, ["6:00", "A", "B"])))) == [0, 48]


def test_sheets_that_may_be_copies_are_asked_about():
    content = workbook(**{"Raw": LOG, "Bob's copy": LOG[:3]})
    with pytest.raises(InputError, match="overlap") as error:
        hours(content)
    one, both = offers(str(error.value))
    assert hours(content, settings=dict([one])) == [0, 1, 2]
    assert hours(content, settings=dict([both])) == [0, 0, 1, 1, 2]
    undated = workbook(X=[HEADER, ["6:00", "A", "B"]], Y=[HEADER, ["9:00", "A", "B"]])
    with pytest.raises(InputError, match="no dates"):
        hours(undated)


@pytest.mark.parametrize(
    "cell", [b'<c r="XFD1048576">', b"<c t='n' r = 'xfd1048576'>", b'<c r="A99999999">']
)
def test_a_far_cell_is_refused_before_it_takes_memory(cell):
    far = repacked(
        workbook(Log=LOG), lambda it: it.replace(b"</row>", cell + b"<v>1</v></c></row>")
    )
    with pytest.raises(InputError, match="the limit"):
        hours(far)


def test_a_long_text_in_many_cells_is_refused(monkeypatch):
    monkeypatch.setattr("agvsim.scenarios.readers.tables.xlsx_survey.LARGEST_UNPACKED", 100_000)
    cells = b'<c t="s"><v>0</v></c>' * 20 + b"</row>"
    content = repacked(workbook(Log=LOG), lambda it: it.replace(b"</row>", cells))
    texts = b"<sst><si><t>" + b"x" * 30_000 + b"</t></si></sst>"
    with pytest.raises(InputError, match="unpacks to over"):
        hours(repacked(content, lambda _: texts, "theme1"))
