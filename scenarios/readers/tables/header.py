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
TOTALS = {
    *("total", "totals", "sum", "grandtotal", "totalfrom", "totalto", "totalin", "totalout"),
    *("summe", "gesamt", "gesamtsumme", "gesamtergebnis", "summevon", "summenach", "\u03c3"),
}
EXACT, USUAL, RARE = range(3)  # a title is the key itself, a usual word for it, or a rare one

_WITH_UNIT = re.compile(
    rf"(.+?)\s*[(\[]\s*(?:in )?(.*?)\s*[)\]]|(.+?)[ _/]+(?:in[ _])?({'|'.join(UNITS)})"
)


@dataclass(frozen=True)
class Column:
    """A column that holds a key, with the unit that its title names and how sure that title is."""

    index: int
    title: str
    unit: str = ""
    rank: int = EXACT


def bare(title: str) -> str:
    """Only the letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", title).casefold())


@lru_cache(maxsize=4096)
def readings_of(title: str) -> tuple[tuple[str, str], ...]:
    """A title as a name with no unit, and as a name and the unit that it ends in."""
    match = _WITH_UNIT.fullmatch(" ".join(title[:200].split()).casefold()[:100])
    parted = [(bare(match[1] or match[3]), match[2] or match[4] or "")] if match else []
    return (bare(title), ""), *parted


class Header:
    """A kind of table: its keys, each with the other titles that its column goes by.

    `rarer` gives the key of any further title, in its `bare` form, or None.
    """

    def __init__(
        self,
        titles: Mapping[str, str],
        enough: Callable[[Collection[str]], bool],
        needs: str,
        rarer: Callable[[str], str | None] = lambda _: None,
    ) -> None:
        self.titles = titles
        self.enough = enough
        self.needs = needs
        self._rarer = lru_cache(maxsize=4096)(rarer)
        self._keys = {bare(it): key for key, others in titles.items() for it in others.split()}
        self._keys |= {bare(key): key for key in titles}

    def candidates(self, row: Row, chosen: Mapping[str, str | None]) -> dict[str, list[Column]]:
        """The columns that may be each key's. `chosen` are the titles that the user named."""
        found: dict[str, list[Column]] = {}
        names = [readings_of(title) for title in row[:1000]]
        for key, wanted in chosen.items():
            # `Time` is not `Time (min)` where the table has both.
            exact = [at for at, it in enumerate(names) if wanted and it[0][0] == bare(wanted)]
            loose = [at for at, it in enumerate(names) if wanted and it[-1][0] == bare(wanted)]
            if loose or exact:
                found[key] = [
                    Column(at, row[at].strip(), names[at][-1][1]) for at in exact or loose
                ]
        taken = {column.index for columns in found.values() for column in columns}
        for index, readings in enumerate(names):
            known = [(self._keys.get(name), name, unit, USUAL) for name, unit in readings]
            known += [(self._rarer(name), name, unit, RARE) for name, unit in readings]
            for its_key, name, unit, rank in known:
                if its_key and its_key not in chosen and index not in taken:
                    rank = EXACT if name == bare(its_key) else rank
                    column = Column(index, row[index].strip(), unit, rank)
                    found.setdefault(its_key, []).append(column)
                    break
        return found

    def score(self, row: Row, chosen: Mapping[str, str | None] | None = None) -> int:
        """0 for a row that cannot be this header, else the number of keys that it names."""
        found = self.candidates(row, chosen or {})
        return len(found) if self.enough(found) else 0


def best_named(columns: list[Column]) -> list[Column]:
    """Those with the most telling title."""
    return [column for column in columns if column.rank == min(it.rank for it in columns)]
