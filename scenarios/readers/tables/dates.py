"""Dates and times of day in their usual spellings."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date, datetime

DAY = 86400.0
ORDERS = ("dmy", "mdy", "ymd")

_EPOCH = date(1970, 1, 1).toordinal()
_CLOCK = re.compile(
    r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?\s*(?:([ap])\.?\s?m\.?|uhr|h)?"
    r"\s*(z|utc|gmt)?(?:([-+])([01]?\d)(?::?([0-5]\d))?)?",
    re.IGNORECASE,
)
_FIGURES = re.compile(
    r"(?:[^\W\d]{2,10}[.,]* )?(\d{1,4})([-/.年]) ?(\d{1,2})[-/.月] ?(\d{1,4})[.日]?"
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[T _]?(\d\d)(\d\d)(\d\d)?(Z?))?")


def split(cell: str) -> tuple[str, str]:
    """The date and the time of day. Either may be empty."""
    if (colon := cell.find(":")) > 0:
        day = cell[:colon].rstrip("0123456789")
        return day.rstrip("T ,_-\xa0"), cell[len(day) :]
    if (compact := _COMPACT.fullmatch(cell)) and compact[4]:
        return cell[:8], f"{compact[4]}:{compact[5]}:{compact[6] or '00'}{compact[7]}"
    return cell, ""


def is_compact(cell: str) -> bool:
    """Whether it is like 20240301 or 20240301083000."""
    return bool(_COMPACT.fullmatch(cell)) and day_of(cell[:8], "ymd") is not None


def clock_of(text: str) -> tuple[float, float | None] | None:
    """Seconds since midnight, and the zone's lead on UTC if it is stated."""
    if not (match := _CLOCK.fullmatch(text)):
        return None
    hours, minutes, seconds, half, utc, sign, zone_hours, zone_minutes = match.groups()
    hour = int(hours)
    if half:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (half in "pP")
    lead = 0.0 if utc else None
    if sign:
        lead = int(f"{sign}1") * (int(zone_hours) * 3600.0 + int(zone_minutes or 0) * 60)
    return hour * 3600 + int(minutes) * 60 + float((seconds or "0").replace(",", ".")), lead


def day_of(text: str, order: str) -> int | None:
    """Days since 1970. `order` bears only on dates that leave it open."""
    try:
        if figures := _FIGURES.fullmatch(text):
            parts = figures[1], figures[3], figures[4]
            named = dict(zip("ymd" if len(parts[0]) == 4 else order, parts, strict=True))
            if len(named["y"]) not in (2, 4):
                return None
            year = int(named["y"]) + 2000 * (len(named["y"]) == 2)
            return date(year, int(named["m"]), int(named["d"])).toordinal() - _EPOCH
        if compact := _COMPACT.fullmatch(text):
            return date(int(compact[1]), int(compact[2]), int(compact[3])).toordinal() - _EPOCH
        return _day_in_words(text, order)
    except (ValueError, OverflowError):
        return None


def _day_in_words(text: str, order: str) -> int | None:
    from dateutil import parser

    months = [word for word in re.findall("[A-Za-z]+", text) if parser.parserinfo().month(word)]
    if len(text) > 40 or len(months) != 1 or len(re.findall(r"\d+", text)) != 2:
        return None
    # It fills what is missing from a default, so a whole date is one that ignores the default.
    first, second = (
        parser.parse(text, default=default, yearfirst=order == "ymd", ignoretz=True).toordinal()
        for default in (datetime(2000, 1, 1), datetime(2004, 3, 2))
    )
    return first - _EPOCH if first == second else None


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
