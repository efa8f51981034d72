"""Dates and times of day as people, spreadsheets and databases spell them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

DAY = 86400.0
ORDERS = ("dmy", "mdy", "ymd")

Zone = float | ZoneInfo | None  # its lead on UTC in seconds, or its rules


def _numbered(names: str, first: int) -> dict[str, int]:
    groups = enumerate(names.split(), first)
    return {name: number for number, group in groups for name in group.split("/")}


_MONTH_NAMES = _numbered(
    "january/januar/jänner/jän february/februar march/märz/maerz/mrz/mär april may/mai june/juni "
    "july/juli august september/sept october/oktober november december/dezember",
    1,
)
MONTHS = _MONTH_NAMES | {name[:3]: number for name, number in _MONTH_NAMES.items()}
_WEEKDAY_NAMES = _numbered(
    "monday/montag tuesday/dienstag/tues wednesday/mittwoch thursday/donnerstag/thur/thurs "
    "friday/freitag saturday/samstag/sonnabend sunday/sonntag",
    0,
)
WEEKDAYS = _WEEKDAY_NAMES | {
    name[:size]: number
    for name, number in _WEEKDAY_NAMES.items()
    for size in (2, 3)
    if name != "sonnabend"
}
_FILLERS = {"st", "nd", "rd", "th", "of", "at", "on", "um", "den", *WEEKDAYS}
_ZONE_HOURS = {
    name: hours
    for hours, names in {
        0: "z utc ut gmt wet wez",
        1: "cet met mez bst west wesz wat",
        2: "cest mest mesz eet oez sast cat",
        3: "eest oesz msk eat trt",
        5.5: "ist",
        7: "ict wib",
        8: "sgt hkt awst myt pht",
        9: "jst kst",
        9.5: "acst",
        10: "aest",
        10.5: "acdt",
        11: "aedt",
        12: "nzst",
        13: "nzdt",
        -3: "brt art adt",
        -4: "edt ast",
        -5: "est cdt",
        -6: "cst mdt",
        -7: "mst pdt",
        -8: "pst akdt",
        -9: "akst",
        -10: "hst",
    }.items()
    for name in names.split()
}
# Each names several zones. Beside only its own summer time, it does not matter which is meant.
UNCLEAR_ZONES = {"CST": "CDT", "IST": "IST", "AST": "ADT"}

_EPOCH = date(1970, 1, 1).toordinal()
_CLOCK = re.compile(
    r"(\d{1,4})(?::([0-5]\d)(?::([0-5]\d)(?:[.,:](\d{1,9}))?)?)?\s*"
    r"(?:([ap])\.?\s?m\b\.?|(vorm|nachm)\w*\.?|uhr|hrs|h\b)?"
    r"\s*([a-z]{1,4}|[a-z]+/[a-z_/-]+)?\s*(?:([-+])([01]?\d)(?::?([0-5]\d))?)?"
    r"(?:(?<=[\dz])\s*(?:\[[\w/+-]+\]|\(.*\)|(?<=\s)[a-z]{3,4}))?",
    re.IGNORECASE,
)
_FIGURES = re.compile(
    r"(?:[^\W\d]{2,10}[.,]* )?(\d{1,4})([-/.年]) ?(\d{1,2})[-/.月] ?(\d{1,4})[.日]?"
)
_COMPACT = re.compile(
    r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[T _-]?(\d\d)(\d\d)(?:(\d\d)(?:[.,](\d{1,9})|(\d{3}))?)?"
    r"( ?(?:Z|UTC|[-+]\d\d:?\d\d))?)?"
)
_GROUPED = re.compile(r"(?:19|20)(?:[.,]\d{3}){4}(?:[.,]\d{7})?")  # SAP's 20.240.314.060.500
_DOTTED = re.compile(  # Oracle's 14-MAR-24 06.05.00, and 6.05 Uhr
    r"(?:([^:]{5,}?\d\.?)[ T,_-]+|(?=[^:]*(?:uhr|\dh\d|[ap]m)))"
    r"(\d\d?)[.h]([0-5]\d)(?:\.([0-5]\d))?(?![\d:])(.*)",
    re.IGNORECASE,
)
_DIGITS_AFTER = re.compile(r"(\d{1,4}[-./]\d\d?[-./]\d{2,4})[ T_](\d\d)(\d\d)(\d\d)?")
_COLON_AFTER = re.compile(r"([^:]*[A-Za-z]/?\d{2,4}):(\d\d:\d\d:\d\d.*)")  # 14MAR2024:06:05:00
_FULL_HOUR = re.compile(r"(?:(.*\d)[ ,]+)?(\d\d?) ?(uhr|[ap]m)", re.IGNORECASE)
_DATE_BEHIND = re.compile(r",? ((?:19|20)\d\d(?![-./\d])|\d{1,4}[-./]\w+[-./]\d{2,4}$)")


def split(cell: str) -> tuple[str, str]:
    """The date and the time of day, the latter with colons. Either may be empty."""
    if cell[13:14] == ":" and cell[10] in " T" and cell[0].isdigit() and cell[9].isdigit():
        return cell[:10], cell[11:]  # as in most rows of most logs
    if len(cell) > 100:
        return cell, ""
    if _GROUPED.fullmatch(cell):
        cell = re.sub(r"\D", "", cell)[:14]
    if it := _COMPACT.fullmatch(cell):
        fraction = it[7] or it[8] or 0
        return cell[:8], f"{it[4]}:{it[5]}:{it[6] or '00'}.{fraction}{it[9] or ''}" if it[4] else ""
    if it := _DOTTED.fullmatch(cell):
        return it[1] or "", f"{it[2]}:{it[3]}:{it[4] or '00'}{it[5]}"
    if it := _COLON_AFTER.fullmatch(cell):
        return it[1], it[2]
    if (colon := cell.find(":")) > 0:
        day = cell[:colon].rstrip("0123456789")
        day, clock = day.rstrip("T ,_-\xa0"), cell[len(day) :]
        if it := _DATE_BEHIND.search(clock):  # Thu Mar 14 06:05:00 CET 2024
            return f"{day} {it[1]}".strip(), clock[: it.start()] + clock[it.end() :]
        return day, clock
    if it := _DIGITS_AFTER.fullmatch(cell):
        return it[1], f"{it[2]}:{it[3]}:{it[4] or '00'}"
    if it := _FULL_HOUR.fullmatch(cell):
        return it[1] or "", f"{it[2]}:00 {it[3]}"
    return cell, ""


def is_compact(cell: str) -> bool:
    """Whether it is like 20240301 or 20240301083000."""
    day, clock = split(cell)
    is_whole = not clock or clock_of(clock) is not None
    return bool(_COMPACT.fullmatch(day)) and day_of(day, "ymd") is not None and is_whole


def clock_of(text: str) -> tuple[float, Zone] | None:
    """Seconds since midnight, and the zone if it is stated."""
    if not (match := _CLOCK.fullmatch(text)) or not match[2]:
        return None
    hours, minutes, seconds, fraction, half, german, name, sign, *offset = match.groups()
    hour = int(hours)
    if half or german:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * ((half or german).lower() in ("p", "nachm"))
    zone: Zone = None
    if name and (zone := _zone(name)) is None:
        return None
    if sign:
        zone = int(f"{sign}1") * (int(offset[0]) * 3600.0 + int(offset[1] or 0) * 60)
    return hour * 3600 + int(minutes) * 60 + float(f"{seconds or 0}.{fraction or 0}"), zone


def _zone(name: str) -> Zone:
    if "/" not in name:
        return None if (hours := _ZONE_HOURS.get(name.lower())) is None else hours * 3600.0
    # Oracle writes EUROPE/BERLIN.
    for spelling in name, name.title(), name[:3] + name[3:].title(), name.title()[:4] + name[4:]:
        try:
            return ZoneInfo(spelling)
        except (KeyError, ValueError, OSError):
            continue
    return None


def lead_of(zone: Zone, local: float) -> float | None:
    """The zone's lead on UTC, at a local time in seconds since 1970."""
    if not isinstance(zone, ZoneInfo):
        return zone
    offset = zone.utcoffset(datetime(1970, 1, 1) + timedelta(seconds=min(max(local, 0), 1e10)))
    return offset.total_seconds() if offset else 0.0


def day_of(text: str, order: str) -> int | None:
    """Days since 1970. `order` bears only on dates that leave it open."""
    try:
        if figures := _FIGURES.fullmatch(text):
            parts = figures[1], figures[3], figures[4]
            named = dict(zip("ymd" if len(parts[0]) == 4 else order, parts, strict=True))
            return _day(named["y"], int(named["m"]), named["d"])
        if compact := _COMPACT.fullmatch(text):
            return _day(compact[1], int(compact[2]), compact[3])
        return _day_in_words(text, order)
    except (ValueError, OverflowError):
        return None


def _day(year: str, month: int, day: str) -> int | None:
    if len(year) not in (2, 4):
        return None
    return date(int(year) + 2000 * (len(year) == 2), month, int(day)).toordinal() - _EPOCH


def _day_in_words(text: str, order: str) -> int | None:
    words = [it for it in re.findall(r"[^\W\d_]+", text.casefold()) if it not in _FILLERS]
    numbers = re.findall(r"\d+", text)
    if len(text) > 40 or len(words) != 1 or words[0] not in MONTHS or len(numbers) != 2:
        return None
    year_first = len(numbers[0]) == 4 or (order == "ymd" and len(numbers[1]) < 4)
    day, year = numbers[::-1] if year_first else numbers
    return _day(year, MONTHS[words[0]], day)


def readings(texts: Iterable[str]) -> dict[str, dict[str, int | None]]:
    """Each different way to read the dates that makes sense of the most of them."""
    texts = list(texts)
    # The year is put first in two digits only with dashes or slashes, and seldom then.
    short = (_FIGURES.fullmatch(text) for text in texts)
    orders = ORDERS if any(it and it[2] != "." for it in short) else ORDERS[:2]
    tried = {order: {text: day_of(text, order) for text in texts} for order in orders}
    valid = {order: [d for d in days.values() if d is not None] for order, days in tried.items()}
    most = max(map(len, valid.values()))
    spans = {o: max(days) - min(days) for o, days in valid.items() if days and len(days) == most}
    found: dict[str, dict[str, int | None]] = {}
    for order, span in spans.items():
        # Days that were read as years lie years apart.
        if (span < 365 or span == min(spans.values())) and tried[order] not in found.values():
            found[order] = tried[order]
    return found or {"dmy": tried["dmy"]}


def spelled(seconds: float, *, dated: bool = True) -> str:
    """Seconds since 1970, or since midnight, as people read them."""
    day, minute = divmod(int(seconds // 60), 1440)
    if not dated:
        return f"{day * 24 + minute // 60:02}:{minute % 60:02}"
    return f"{date.fromordinal(_EPOCH + day)} {minute // 60:02}:{minute % 60:02}"
