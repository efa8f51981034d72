"""The time that a chart's figures cover, as far as its titles say."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from agvsim.scenarios.format.file_options import FlowFile
from agvsim.scenarios.readers.demand.demand_table import DemandTable, plain_title
from agvsim.scenarios.readers.demand.row_kinds import filled
from agvsim.scenarios.readers.tables.dates import MONTHS, WEEKDAYS
from agvsim.scenarios.readers.tables.header import bare
from agvsim.scenarios.readers.tables.numbers import is_number, shown_cell
from agvsim.scenarios.readers.tables.sheets import Row
from agvsim.scenarios.readers.tables.table import one_line
from agvsim.scenarios.units import HOUR, format_duration

_HOUR = r"h|hrs?|hours?|std|stunden?"
_MINUTE = r"mins?|minutes?|minuten"
_LONG_WEEKDAYS = "|".join(it for it in WEEKDAYS if len(it) > 5)
# Periods whose working hours only the plant's owner knows: the fewest they may be, and an example.
_LONGER = {
    r"\w*shifts?|\w*schicht\w*|turno|équipe": (1, "8h for a shift of 8 hours"),
    r"(?:work(?:ing)?|week)?days?|daily|(?:arbeits|werk)?tag(?:e|en|es\w*)?|(?:arbeits)?täglich|"
    rf"(?<=/ )d|(?<=per )d|(?<=/ )at|{_LONG_WEEKDAYS}|jour|d[ií]a|giorno|dag": (
        1,
        "16h for a day of 16 working hours",
    ),
    r"weeks?|weekly|wk|kw|cw|\w*wochen?\w*|wöchentlich": (25, "80h for 5 days of 16 hours"),
    r"months?|monthly|monat\w*|mtl|(?<=/ )mo|quarter(?:ly)?|quartal\w*|q(?= [1-4]\b)|"
    rf"(?<!\d )(?<!\d\. )(?:{'|'.join(MONTHS)}) (?:19|20)\d\d": (
        100,
        "336h for 21 days of 16 hours",
    ),
    r"years?|yearly|yr|annual(?:ly)?|annum|p a|jahr\w*|jährlich|(?<=/ )[ay]$": (
        1000,
        "4000h for 250 days of 16 hours",
    ),
}
_PER = r"(?:\b(?:per|pro|je|an?|each|every)|/) "
_FIRST_PER = re.compile(rf"{_PER}(?:({_HOUR})|({_MINUTE})|{'|'.join(_LONGER)})\b")
_HOURLY = re.compile(r"\b(hourly|stündlich|(peak|busiest|design) hour|spitzenstunde|ph|tph)\b")
_LENGTH = re.compile(rf"(?<![\d.,:])(\d{{1,4}}(?:[.,]\d+)?) (?:({_HOUR})|{_MINUTE})\b")
_RANGE = re.compile(
    r"\b(\d\d?)(?:[:.](\d\d))? ?(?:-|\u2013|to|bis) ?(\d\d?)(?:[:.](\d\d)|(?= ?uhr))"
)
_MULTIPLE = re.compile(
    r"\d [x\u00d7*] |\b(\d+|two|three|zwei|drei) ?(shift|schicht|day|tag|week|woche)"
    r"|shifts|schichten"
)
_DATE = r"\d{1,4}[-./]\d\d?[-./](?:\d{1,4})?"
_HINT = re.compile(
    rf"{_DATE} ?(?:-|\u2013|to|bis|until) ?\d|\b24/7\b|^\W*(?:hours|stunden|zeitraum|period)\W*$|"
    r"\b(?:per|pro|je) (?:sec|sek)|"
    r"\b(?:trips|moves|movements|transporte?s?|pallets|paletten|orders|aufträge|fahrten|bewegungen)"
    rf"\W+(?:(?:in|im|on|am|for|vom|of) )?(?:{_DATE}|(?:19|20)\d\d\b|(?:{'|'.join(MONTHS)})\b)"
)
_HOURS_COLUMN = re.compile("(?:working|operating|work)?hours|(?:arbeits|betriebs)?stunden")
_PERIOD_COLUMN = re.compile(
    f"per|pro|je|unit|uom|period|basis|timebase|einheit|zeitraum|bezug|{_HOURS_COLUMN.pattern}"
)
_WHEN_COLUMN = re.compile(
    "hour|time|date|day|weekday|shift|week|month|year|period|scenario|"
    "stunde|(?:uhr)?zeit|datum|(?:wochen)?tag|schicht|woche|kw|monat|jahr|zeitraum|szenario"
)
_NUMBERS = {
    "one": "1",
    "two": "2",
    "four": "4",
    "eight": "8",
    "ten": "10",
    "twelve": "12",
    "acht": "8",
}


@dataclass(frozen=True)
class Period:
    """A period that a title names. It has no `seconds` if its working hours are unknown."""

    seconds: float | None
    example: str = "8h for 8 hours"  # of an answer, if the user has to be asked


def _words(title: str) -> str:
    """`TripsPer8h` as `trips per 8 h`."""
    title = re.sub(r"[(\[](d|h)[)\]]", r" per \1 ", title)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)", " ", title[:300])
    text = re.sub(
        r"(?<!\d)[-.,:]|[-.,:](?![ \d])|[()\[\]_]", " ", text.casefold().replace("/", " / ")
    )
    text = re.sub(
        r"(per|pro)(hour|h|minute|day|shift|week|stunde|tag|schicht|woche)\b", r" \1 \2", text
    )
    text = re.sub(r"half (an )?hour(ly)?|halbe\w* stunde|halbstünd\w*", "30 min", text)
    text = re.sub(r"quarter (of an )?hour(ly)?|viertelst[uü]nd\w*", "15 min", text)
    return " ".join(_NUMBERS.get(word, word) for word in text.split())


def period_in(title: str) -> Period | None:
    text = _words(title)
    per = _FIRST_PER.search(text)
    lengths = list(_LENGTH.finditer(text))
    if per and (per[1] or per[2]):
        return Period(HOUR if per[1] else 60.0)
    if _HOURLY.search(text) and not per:
        return Period(HOUR)
    seconds = {float(it[1].replace(",", ".")) * (HOUR if it[2] else 60) for it in lengths}
    for start, minute, end, end_minute in _RANGE.findall(title[:300].casefold()):
        minutes = 60 * (int(end) - int(start)) + int(end_minute or 0) - int(minute or 0)
        if max(int(start), int(end)) <= 24 and (":" in title or "uhr" in text):
            seconds = {it for it in seconds if it != int(end) * HOUR} | {
                60.0 * (minutes % 1440 or 1440)
            }
    named = [it for words, it in _LONGER.items() if re.search(rf"\b(?:{words})\b", text)]
    if not seconds and not named:
        return None
    is_plain = len(seconds) == 1 and len(named) < 2 and not _MULTIPLE.search(text)
    if is_plain and max(seconds) >= max(HOUR * max(named, default=(0,))[0], 1):
        return Period(seconds.pop())
    return Period(None, named[-1][1]) if named else Period(None)


def _hints_at_period(title: str) -> bool:
    """Dates and the like. They count only where nothing says more, as they may date the print."""
    return bool(_HINT.search(title[:300].casefold()))


def titles_in(row: Row) -> list[str]:
    """The cells of a row above the chart. `Period [h]` and the `16` beside it are one title."""
    cells = filled(row)
    if not 1 < len(cells) < 4 or not is_number(cells[1]):
        return cells
    unit = re.search(rf"[(\[]({_HOUR}|{_MINUTE})[)\]]|^({_HOUR})\W*$", cells[0], re.IGNORECASE)
    if unit:
        return [f"{cells[0][: unit.start()]}{cells[1]} {unit[1] or unit[2]}"]
    return [" ".join(cells)] if period_in(" ".join(cells)) else cells


def periods_beside(table: DemandTable) -> list[str]:
    """A column of its own may say what each figure is per."""
    for at in table.matching(_PERIOD_COLUMN):
        cells = dict.fromkeys(filter(None, table.column(at)))
        unit = " h" if _HOURS_COLUMN.fullmatch(bare(table.titles[at])) else ""
        named = {cell: text for cell in cells if period_in(text := f"per {cell}{unit}")}
        if len(named) > 1:
            first, second, *_ = map(shown_cell, named)
            cause = f"its rows cover different periods, {first} and {second}. Give them all one."
            raise table.error(None, None, cause)
        if named:
            table.consulted.add(at)
            return list(named.values())
    return []


def check_one_period(table: DemandTable, options: FlowFile) -> None:
    """The rows of a pair of places are added up, which is wrong if they are of different hours."""
    pairs = list(zip(table.cells("from"), table.cells("to"), strict=True))
    for at in () if options.per else table.matching(_WHEN_COLUMN):
        first, *others = dict.fromkeys(filter(None, table.column(at))) or [""]
        if others and len(set(zip(pairs, table.column(at), strict=True))) > len(set(pairs)):
            title = table.titles[at]
            raise table.error(
                None,
                None,
                f"its rows are for {1 + len(others):,} values of {one_line(title)!r}. To read one: "
                f"{table.advice(f'only.{plain_title(title)}', [first])}. To add them up, give "
                "`flows.per` the working time that the sums cover.",
            )


def chart_period(
    table: DemandTable, options: FlowFile, *groups: Sequence[str]
) -> tuple[float, str]:
    """The seconds that the figures cover, and a line on it. The first group to name one decides."""
    said: dict[str, Period] = {}
    for titles in groups:
        said = said or {title: period for title in titles if (period := period_in(title))}
    said = said or {it: Period(None) for titles in groups for it in titles if _hints_at_period(it)}
    known = {title: it.seconds for title, it in said.items() if it.seconds}
    if options.per == 0:
        raise table.error(None, None, "`flows.per` is 0. Give a period, like 8h.")
    if options.per:
        if other := [title for title, seconds in known.items() if seconds != options.per]:
            table.notices.append(
                f"{table.path.name} says {one_line(other[0])!r}, but `flows.per` goes first."
            )
        return options.per, f"Its figures are orders in {_length(options.per)}, by `flows.per`."
    if not said:
        table.notices.append(
            f"Took the figures of {table.path.name} as orders per hour; `flows.per` changes that."
        )
        return HOUR, "Its figures are taken as orders in 1h, as it names no period."
    # `Trips per hour` stays that below `Early shift`. `8 h` below `Trips per week` is no week.
    stated = {title: it for title, it in said.items() if re.search(_PER, _words(title))} or said
    seconds, *others = {it.seconds for it in stated.values()}
    if seconds and not others and (len(set(known.values())) == 1 or seconds == HOUR):
        title = one_line(next(iter(stated)))
        return seconds, f"Its figures are orders in {_length(seconds)}, as it says {title!r}."
    example = next(iter(stated.values())).example
    titles_shown = " and ".join(repr(one_line(title)) for title in list(said)[:3])
    raise table.error(
        None,
        None,
        f"says {titles_shown}, so its figures are not per hour, or not surely. Name the working "
        f"time that they cover, as in --set flows.per={example}.",
    )


def _length(seconds: float) -> str:
    return f"{seconds / HOUR:g}h" if seconds >= HOUR else format_duration(seconds)
