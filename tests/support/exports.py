"""Writes a known log or chart as other programs would. It shares no code with the readers.

Each writer gives the file, the right answer, and what its owner knows and a reader cannot: the
options with which the owner would answer a question.
"""

import csv
import datetime as dt
import io
from dataclasses import dataclass, field

import openpyxl
import xlwt

from tests.support.readers import repacked

PLACES = "A", "B", "Ward 1", "Süd"
MONTHS = "JAN FEB MÄR APR MAI JUN JUL AUG SEP OKT NOV DEZ".split()  # noqa: SIM905


@dataclass
class Export:
    content: bytes
    right: object
    known: dict = field(default_factory=dict)


@dataclass
class Page:
    rows: list
    hidden: set = field(default_factory=set)  # by a filter
    merges: list = field(default_factory=list)  # top, bottom, left, right, from 0


def as_xlsx(pages, strict=False):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, page in pages.items():
        sheet = book.create_sheet(title)
        for row in page.rows:
            sheet.append([None if cell == "" else cell for cell in row])
        for top, bottom, left, right in page.merges:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
        for row in page.hidden:
            sheet.row_dimensions[row + 1].hidden = True
            sheet.auto_filter.ref = "A1:Z999"
    book.save(content := io.BytesIO())
    if not strict:
        return content.getvalue()
    usual = b"schemas.openxmlformats.org/spreadsheetml/2006/main"
    strictly = b"purl.oclc.org/ooxml/spreadsheetml/main"
    return repacked(content.getvalue(), lambda it: it.replace(usual, strictly), part="xl/")


def as_xls(pages):
    formats = {dt.datetime: "yyyy-mm-dd hh:mm", dt.date: "dd.mm.yyyy", dt.time: "hh:mm"}
    styles = {kind: xlwt.easyxf(num_format_str=it) for kind, it in formats.items()}
    book = xlwt.Workbook()
    for title, page in pages.items():
        sheet = book.add_sheet(title, cell_overwrite_ok=True)
        for top, bottom, left, right in page.merges:
            sheet.merge(top, bottom, left, right)
        for at, row in enumerate(page.rows):
            sheet.row(at).hidden = at in page.hidden
            for column, cell in enumerate(row):
                if cell != "":
                    sheet.write(at, column, cell, styles.get(type(cell), xlwt.Style.default_style))
    book.save(content := io.BytesIO())
    return content.getvalue()


def as_text(chance, rows, separator):
    rows = [list(map(str, row)) for row in rows]
    if separator == "|":  # as SAP prints a list
        lines = ["|" + "|".join(cell.ljust(12) for cell in row) + "|" for row in rows]
        text = "\n".join(["-" * 70, lines[0], "|" + "-" * 68 + "|", *lines[1:], "-" * 70])
    else:
        csv.writer(out := io.StringIO(), delimiter=separator).writerows(rows)
        text = out.getvalue() + chance.choice(["", "", f"\n({len(rows)} rows affected)\n"])
    return text.encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]), "replace")


def _written(pattern):
    return lambda it: it.strftime(pattern.replace("MON", MONTHS[it.month - 1]))


def _summer_time(moment):
    """The clocks change at noon, so that each log has both zones."""
    if moment.hour < 12:
        return f"{moment:%Y-%m-%d %H:%M:%S} CET"
    return f"{moment + dt.timedelta(hours=1):%Y-%m-%d %H:%M:%S} CEST"


STAMPS = [
    *(
        (_written(pattern), {"date_order": order})
        for order, patterns in {
            "ymd": (
                *("%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M:%S.0000000 +01:00", "%Y-%m-%d %H:%M:%S+01"),
                *("%Y-%m-%d-%H.%M.%S.000000", "%Y-%m-%dT%H:%M:%S+01:00[Europe/Berlin]"),
                *("%Y%m%d%H%M%S", "%Y%m%d%H%M%S.0000000", "%Y-%m-%d %H:%M:%S +0100 CET"),
            ),
            "dmy": (
                *("%d.%m.%Y %H:%M", "%d/%m/%Y %H:%M:%S", "%d.%m.%y %H:%M:%S,000000000 +01:00"),
                *("%d-%b-%y %I.%M.%S.000000000 %p", "%d-MON-%y %H.%M.%S,000000 ASIA/TOKYO"),
                *("%d.%m.%Y %H.%M Uhr", "%d%b%Y:%H:%M:%S", "%H:%M %d.%m.%Y", "%d.%m.%Y %H%M"),
            ),
            "mdy": (
                *("%m/%d/%Y %I:%M:%S %p", "%b %d %Y %I:%M:%S:000%p", "%a %b %d %H:%M:%S CET %Y"),
                "%a %b %d %Y %H:%M:%S GMT+0100 (Central European Standard Time)",
            ),
        }.items()
        for pattern in patterns
    ),
    (_summer_time, {}),
    (lambda it: int((it - dt.datetime(1970, 1, 1)).total_seconds()), {}),
    (lambda it: str(int((it - dt.datetime(1970, 1, 1)).total_seconds()) * 10**6), {}),
    (lambda it: f"{int(f'{it:%Y%m%d%H%M%S}'):,}".replace(",", "."), {}),
]
DATES = [
    (_written("%Y-%m-%d"), {}),
    (_written("%Y%m%d"), {}),
    (_written("%d.%m.%Y"), {}),
    (_written("%Y-%m-%d 00:00:00.000"), {}),
    (_written("%d-MON-%y"), {}),
    (_written("%d%m%Y"), {"date_order": "dmy"}),
    (_written("1%y%m%d"), {}),
    (_written("1%y%j"), {}),
    (_written("%m/%d/%Y"), {"date_order": "mdy"}),
]
CLOCKS = [
    (_written("%H:%M:%S"), {}),
    (_written("%I:%M %p"), {}),
    (_written("%H.%M.%S"), {"time_unit": "h.mm"}),
    (_written("1899-12-30 %H:%M:%S"), {}),
    (_written("%H%M"), {"time_unit": "hhmm"}),
    (_written("%H%M%S"), {"time_unit": "hhmmss"}),
    (lambda it: 100 * it.hour + it.minute, {"time_unit": "hhmm"}),
    (lambda it: 10000 * it.hour + 100 * it.minute, {"time_unit": "hhmmss"}),
    (lambda it: f"{it.hour}.{it.minute:02}", {"time_unit": "h.mm"}),
]
TITLES = [  # of the release, its date and time; the same for due; from, to, quantity, unit, pallet
    "Created;Created On;Created At;Due;Due Date;Due Time;From;To;Qty;UoM;Pallet ID",
    "Timestamp;Date;Time;Deadline;Deadline Date;Deadline Time;Source;Destination;Quantity;Unit;LPN",
    "Erstellt am;Datum;Uhrzeit;Fällig;Fällig am;Fällig um;Von;Nach;Menge;ME;Lagereinheit",
    "Posted;Buchungsdatum;Uhrzeit;Termin;Fällig am;Fällig um;VonLagerpl;NachLagerp;Menge;AME;LE-Nr",
    "CREATION_DATE;BDATU;BZEIT;DUE_AT;DUE_DATE;DUE_TIME;VLPLA;NLPLA;QTY;MEINS;VLENR",
    "requestedAt;orderDate;orderTime;dueBy;dueDate;dueTime;pickupLocation;dropoffStation;pcs;uom;sscc",
]
URGENCIES = [("Low", "Normal", "High"), ("niedrig", "mittel", "hoch"), (0, 1, 2), ("C", "B", "A")]
STATUSES = [("Completed", "Cancelled"), ("quittiert", "storniert"), ("FINISHED", "WITHDRAWN")]


@dataclass
class Move:
    time: dt.datetime
    source: str
    target: str
    loads: int
    urgency: int
    due: dt.datetime | None
    fate: str  # driven, cancelled, hidden, or manual for a move that no vehicle makes


def _moves(chance):
    first = dt.datetime(2024, chance.choice([3, 5, 10]), chance.choice([1, 4, 14, 27]))
    days, count = chance.choice([1, 1, 2, 3]), chance.choice([3, 5, 12, 30])
    times = [
        first + dt.timedelta(minutes=it) for it in sorted(chance.sample(range(1440 * days), count))
    ]
    return [
        Move(
            time,
            *chance.sample(PLACES, 2),
            chance.randint(1, 3),
            chance.randrange(3),
            chance.choice([None, time + dt.timedelta(minutes=chance.randint(20, 600))]),
            "driven",
        )
        for time in times
    ]


def log_export(chance):
    """`right` lists each order's seconds from the first, ends, loads, urgency and time allowed."""
    moves, known = _moves(chance), {}
    kind = chance.choice([",", ";", "\t", "|", "xlsx", "xlsx", "strict", "xls"])
    is_book = len(kind) > 1
    names = chance.choice(TITLES).split(";")
    empty = "" if is_book else chance.choice(["", "NULL", "\\N", "(null)", "n/a", "-", "NaN"])
    columns = []  # the titles, as one row or as two, and how to write a cell

    def add(title, write, group=None, below=None):
        columns.append((title, (group or title, below or ""), write))

    def maybe(share):
        return chance.random() < share

    def pick(forms, native):
        write, options = (native, {}) if is_book and maybe(0.6) else chance.choice(forms)
        known.update(options)
        return write

    def spare(fate):
        for move in chance.sample(moves[1:], len(moves) // 4):
            move.fate = fate

    has_due = maybe(0.5)
    if is_parted := maybe(0.5):
        date, clock = pick(DATES, dt.datetime.date), pick(CLOCKS, dt.datetime.time)
        add(names[1], lambda it: date(it.time), "Created", "Date")
        add(names[2], lambda it: clock(it.time), " ", "Time")
        if has_due:
            add(names[4], lambda it: date(it.due) if it.due else empty, "Due", "Date")
            add(names[5], lambda it: clock(it.due) if it.due else empty, " ", "Time")
    else:
        stamp = pick(STAMPS, lambda it: it)
        add(names[0], lambda it: stamp(it.time))
        if has_due:
            never = chance.choice([empty, "9999-12-31 00:00:00", "1900-01-01 00:00:00.000"])
            add(names[3], lambda it: stamp(it.due) if it.due else never)
        if maybe(0.3):
            add("Start Time", lambda it: stamp(it.time + dt.timedelta(minutes=3 + it.loads)))
    if maybe(0.3):
        add("Finished", lambda it: f"{it.time + dt.timedelta(minutes=19):%Y-%m-%d %H:%M}")
    if maybe(0.3) and not (is_parted and names[2] == "Time"):
        add("Time (min)", lambda it: chance.randint(2, 9))
    known["columns.time"] = names[2] if is_parted else names[0]
    add(names[6], lambda it: it.source)
    add(names[7], lambda it: it.target)

    counting = chance.choice(["none", "loads", "pallet ids", "pieces", "full pallets", "mixed"])
    if counting in ("none", "pallet ids", "pieces"):
        for move in moves:
            move.loads = 1
    if counting == "loads":
        add("Pallets", lambda it: it.loads)
        add("Quantity", lambda it: 480 * it.loads)
    elif counting == "mixed":
        add(names[8], lambda it: it.loads if it.loads > 1 else 240)
        add(names[9], lambda it: "PAL" if it.loads > 1 else "ST")
    elif counting != "none":
        add(names[8], lambda it: 48 * it.loads)
        if counting == "pallet ids":
            add(names[10], lambda it: f"P{1000 + moves.index(it)}")
        else:
            add(names[9], lambda it: "EA")
    known["per_load"] = 48 if counting == "full pallets" else "row"

    if has_urgency := maybe(0.4):
        words = chance.choice(URGENCIES)
        add("Priority", lambda it: words[it.urgency])
        known["priorities"] = list(map(str, words[::-1]))
    given = {}
    if maybe(0.4):
        spare("cancelled")
        done, cancelled = chance.choice(STATUSES)
        add("Status", lambda it: cancelled if it.fate == "cancelled" else done)
    if maybe(0.2):
        spare("manual")
        add("Means", lambda it: "Forklift" if it.fate == "manual" else "AGV 2")
        given = chance.choice([{"only.Means": "agv*"}, {"skip.Means": ["Forklift", "Hand"]}])
    if is_book and maybe(0.3):
        spare("hidden")
        if kind == "xls":  # xlwt writes no filters
            given["hidden_rows"] = "skip"

    two_rows = is_parted and maybe(0.4)
    if two_rows:
        known["columns.time"] = "Created Time"
    else:
        chance.shuffle(columns)
    titles = [[it[0] for it in columns]]
    if two_rows:
        titles = [[it[1][level].strip() for it in columns] for level in (0, 1)]
    above = chance.choice([[], [], [["Transport report"], ["Plant", "Hall 7"]]])
    groups = {"Log": moves}
    if is_book and maybe(0.4):
        groups = {}
        for move in moves:
            groups.setdefault(f"{move.time:%d.%m.%Y}", []).append(move)
    pages = {}
    for title, its in groups.items():
        its = chance.choice([its, its, its[::-1], chance.sample(its, len(its))])
        top = len(above) + len(titles)
        page = pages[title] = Page([*above, *titles, *([c[2](it) for c in columns] for it in its)])
        page.hidden = {top + at for at, it in enumerate(its) if it.fate == "hidden"}
        if two_rows:
            page.merges = [
                (top - 2, top - 2, at, at + 1) if it[1][1] else (top - 2, top - 1, at, at)
                for at, it in enumerate(columns)
                if it[1][0].strip()
            ]
        if is_book and maybe(0.5):
            _merge_down(page, top, [it[0] for it in columns].index(names[6]))
        if maybe(0.15):
            page.rows.append(["Printed by the night shift"])
    if kind == "xls":
        content = as_xls(pages)
    else:
        content = as_xlsx(pages, kind == "strict") if is_book else as_text(chance, page.rows, kind)

    driven = [it for it in moves if it.fate == "driven"]
    levels = sorted({it.urgency for it in driven})
    right = [
        (
            (it.time - driven[0].time).total_seconds(),
            it.source,
            it.target,
            it.loads,
            levels.index(it.urgency) if has_urgency else 0,
            (it.due - it.time).total_seconds() if it.due and has_due else None,
        )
        for it in driven
    ]
    return Export(content, right, known), given


def _merge_down(page, top, column):
    start = top
    for at in range(top + 1, len(page.rows) + 1):
        if at < len(page.rows) and page.rows[at][column] == page.rows[start][column]:
            page.rows[at][column] = ""
            continue
        if at - 1 > start:
            page.merges.append((start, at - 1, column, column))
        start = at


PERIODS = [
    *(("Trips per hour", 1), ("Fahrten/h", 1), ("Moves per peak hour", 1), ("Trips (24h)", 24)),
    *(("Trips per 8-hour shift", 8), ("Paletten je Schicht (7,5 h)", 7.5), ("Loads/15 min", 0.25)),
    *(("Trips per day", 16), ("Transporte pro Tag", 21), ("Daily moves", 10), ("Trips p.a.", 4000)),
    *(("Pallets per week (5 x 16 h)", 80), ("Trips per day, 8-hour shifts", 24), ("Trips", 1)),
    *(("Trips 06:00-14:00", 8), ("Moves in March 2024", 336), ("Fahrten Frühschicht", 8)),
]
CORNERS = {  # what the rows are
    "from": ["", "From", "From \\ To", "von/nach", "        To\nFrom", "To\nFrom", "To → / From ↓"],
    "to": ["To \\ From", "nach/von", "     From\nTo", "From\nTo", "From → / To ↓", "To"],
}


def chart_export(chance):
    """`right` gives the orders an hour for each pair of places."""
    title, hours = chance.choice(PERIODS)
    pairs = [(a, b) for a in PLACES for b in PLACES if a != b]
    counts = {pair: chance.randint(1, 99) for pair in chance.sample(pairs, chance.randint(1, 9))}
    kind = chance.choice([",", ";", "xlsx", "xls"])
    side = chance.choice(["from", "to"])
    blank = chance.choice(["", "", 0, "-", "n/a"])
    where = chance.choice(["above", "below", "own"])
    if chance.random() < 0.3:
        ends = chance.choice([["From", "To"], ["Quelle", "Senke"], ["Source dept", "Dest. dept"]])
        rows = [[*ends, title if where == "own" else "Trips"]]
        rows += [[*pair, count] for pair, count in counts.items()]
    else:
        order = chance.sample(PLACES, len(PLACES))
        rows = [["", *order]]
        for a in PLACES:
            rows.append(
                [a, *(counts.get((a, b) if side == "from" else (b, a), blank) for b in order)]
            )
        if chance.random() < 0.3:
            totals = [sum(it for it in row[1:] if isinstance(it, int)) for row in rows[1:]]
            rows = [[*row, it] for row, it in zip(rows, ["Total", *totals], strict=True)]
        down, across = ("From", "To") if side == "from" else ("To", "From")
        labels = chance.choice(["corner", "corner", "outside", "above"])
        if labels == "corner":
            rows[0][0] = chance.choice(CORNERS[side])
        else:
            rows[0][0] = down if labels == "above" else ""
            rows.insert(0, ["", across])
        if labels == "outside":
            rows = [[down if at == 2 else "", *row] for at, row in enumerate(rows)]
        if where == "own" and labels == "corner" and not rows[0][0]:
            rows[0][0] = title
        elif where == "own":
            where = "above"
    rows = {"above": [[title], *rows], "below": [*rows, [title]], "own": rows}[where]
    write = {"xlsx": as_xlsx, "xls": as_xls}.get(kind)
    content = write({"Chart": Page(rows)}) if write else _utf8(rows, kind)
    right = {pair: count / hours for pair, count in counts.items()}
    return Export(content, right, {"per": f"{hours}h", "rows": side})


def _utf8(rows, separator):
    csv.writer(out := io.StringIO(), delimiter=separator, quoting=csv.QUOTE_ALL).writerows(rows)
    return out.getvalue().encode()
