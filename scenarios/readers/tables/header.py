"""Which column of a table holds what."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache

from agvsim.scenarios.readers.tables.sheets import Row

SECONDS = {
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 0.001),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
    **dict.fromkeys(("d", "day", "days"), 86400.0),
}
METRES = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "feet"), 0.3048),
    **{"mm": 0.001, "cm": 0.01, "km": 1000.0, "in": 0.0254},
}
SPEEDS = {
    **{"m/s": 1.0, "mps": 1.0, "mm/s": 0.001, "m/min": 1 / 60, "km/h": 1 / 3.6, "kmh": 1 / 3.6},
    **{"ft/s": 0.3048, "ft/min": 0.00508, "mph": 0.44704},
}
UNITS = SECONDS | METRES | SPEEDS
TOTALS = {"total", "totals", "sum", "grandtotal", "summe", "gesamt", "totalfrom", "totalto"}

_WITH_UNIT = re.compile(
    rf"(.+?)\s*[(\[]\s*(?:in )?(.*?)\s*[)\]]|(.+?)[ _/]+(?:in[ _])?({'|'.join(UNITS)})"
)


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    unit: str = ""


def bare(title: str) -> str:
    """Only the letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", title).casefold())


@lru_cache(maxsize=4096)
def _readings(title: str) -> tuple[tuple[str, str], ...]:
    """A title as a name with no unit, and as a name and the unit that it ends in."""
    match = _WITH_UNIT.fullmatch(title.strip().casefold()[:100])
    parted = [(bare(match[1] or match[3]), match[2] or match[4] or "")] if match else []
    return (bare(title), ""), *parted


class Header:
    """A kind of table: its keys, each with the other titles that its column goes by."""

    def __init__(
        self, titles: Mapping[str, str], enough: Callable[[Collection[str]], bool], needs: str
    ) -> None:
        self.titles = titles
        self.enough = enough
        self.needs = needs
        self._keys = {bare(it): key for key, others in titles.items() for it in others.split()}
        self._keys |= {bare(key): key for key in titles}

    def candidates(self, row: Row, chosen: Mapping[str, str | None]) -> dict[str, list[Column]]:
        """The columns that may be each key's. `chosen` are the titles that the user named."""
        named = {bare(title): key for key, title in chosen.items() if title is not None}
        found: dict[str, list[Column]] = {}
        for index, title in enumerate(row[:1000]):
            readings = _readings(title)
            if mine := [named[name] for name, _ in readings if name in named]:
                found.setdefault(mine[0], []).append(Column(index, title.strip(), readings[-1][1]))
                continue
            for name, unit in readings:
                if (key := self._keys.get(name)) and key not in chosen:
                    found.setdefault(key, []).append(Column(index, title.strip(), unit))
                    break
        for key, columns in found.items():
            exact = [it for it in columns if any(bare(key) == n for n, _ in _readings(it.title))]
            found[key] = exact or columns
        return found

    def score(self, row: Row, chosen: Mapping[str, str | None] | None = None) -> int:
        """0 for a row that cannot be this header, else the number of keys that it names."""
        found = self.candidates(row, chosen or {})
        return len(found) if self.enough(found) else 0
