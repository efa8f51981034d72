"""A number of vehicles for each fleet, and what it costs."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from agvsim.scenarios.errors import InputError, counted, listing
from agvsim.scenarios.format.spec import Costs, Fleet, Spec
from agvsim.sim.study.stats.figure_labels import FILE, joined, number

Mix = tuple[int, ...]  # a count for each fleet that is being sized


@dataclass(frozen=True)
class Purchase:
    """The fleets that a sizing may buy from: those that have vehicles in the scenario."""

    fleets: tuple[Fleet, ...]
    paths: tuple[str, ...]  # of their counts, for `--set`
    costs: Costs
    chargers: int  # places

    @classmethod
    def of(cls, spec: Spec, source: str) -> Purchase:
        sized = {index: fleet for index, fleet in enumerate(spec.fleet) if fleet.count}
        unpriced = [f.name for f in sized.values() if f.price is None and f.yearly_cost is None]
        if 0 < len(unpriced) < len(sized):
            raise InputError(
                f"{source}, fleet: {listing(unpriced)} would seem to be free. Give each fleet a "
                "`price` or a `yearly_cost`, or none."
            )
        paths = (f"fleet.{_step(fleet, index)}.count" for index, fleet in sized.items())
        places = (node.capacity for node in spec.layout.nodes if node.kind == "charger")
        chargers = sum(places) if any(fleet.battery for fleet in sized.values()) else 0
        return cls(tuple(sized.values()), tuple(paths), spec.costs or Costs(), chargers)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(fleet.name for fleet in self.fleets)

    @property
    def is_priced(self) -> bool:
        return any(map(self.of_one, self.fleets))

    def of_one(self, fleet: Fleet) -> float:
        """What one vehicle costs over the years."""
        return (fleet.price or 0) + self.costs.years * (fleet.yearly_cost or 0)

    def total(self, mix: Mix) -> float:
        vehicles = sum(n * self.of_one(fleet) for n, fleet in zip(mix, self.fleets, strict=True))
        return round(vehicles + self.chargers * self.costs.charger, 6)

    def key(self, mix: Mix) -> tuple[float, int]:
        """Less is better: the cost if there are prices, and then the number of vehicles."""
        return self.total(mix) if self.is_priced else 0.0, sum(mix)

    def settings(self, mix: Mix) -> dict[str, int]:
        return dict(zip(self.paths, mix, strict=True))

    def words(self, mix: Mix) -> str:
        parts = [f"{n or 'no'} {name}" for n, name in zip(mix, self.names, strict=True)]
        return counted(sum(mix), "vehicle") + f" ({joined(parts, most=99)})" * (len(mix) > 1)

    def bill(self, mix: Mix, moves_per_hour: float | None) -> dict[str, Any] | None:
        if not self.is_priced:
            return None
        costs, bought = self.costs, list(zip(mix, self.fleets, strict=True))
        moves = (moves_per_hour or 0) * costs.hours_per_year * costs.years
        return {
            "total": self.total(mix),
            "vehicles": sum(n * (fleet.price or 0) for n, fleet in bought),
            "chargers": self.chargers * costs.charger,
            "yearly": sum(n * (fleet.yearly_cost or 0) for n, fleet in bought),
            "per_move": round(self.total(mix) / moves, 6) if moves else None,
            "years": costs.years,
            "hours_per_year": costs.hours_per_year,
            "currency": costs.currency,
        }

    def assumptions(self) -> Iterator[str]:
        costs, given = self.costs, self.costs.model_fields_set
        defaults = {
            "years": f"{costs.years:g} years of use",
            "hours_per_year": f"{costs.hours_per_year:,g} working hours a year",
        } | ({"charger": "chargers that cost nothing"} if self.chargers else {})
        if self.is_priced and (taken := [defaults[key] for key in defaults if key not in given]):
            yield f"The costs are for {joined(taken)}."


def money(amount: float, currency: str | None) -> str:
    text = (
        f"{amount:,.0f}" if amount >= 100 else f"{amount:.2f}" if amount >= 0.1 else number(amount)
    )
    return f"{text} {currency}" if currency else text


def bill_in_words(bill: Mapping[str, Any]) -> str:
    def shown(key: str) -> str:
        return money(bill[key], bill["currency"])

    titles = {"vehicles": "for vehicles", "chargers": "for chargers", "yearly": "a year to run"}
    parts = joined([f"{shown(key)} {title}" for key, title in titles.items() if bill[key]])
    years = f"{bill['years']:g} year{'s' * (bill['years'] != 1)}"
    each = f" That is {shown('per_move')} for each move." if bill["per_move"] else ""
    return f"It costs {shown('total')} over {years}: {parts}.{each}"


def set_flags(settings: Mapping[str, Any]) -> str:
    return shlex.join(
        word
        for path, value in settings.items()
        for word in ([value] if path == FILE else ["--set", f"{path}={value}"])
    )


def _step(fleet: Fleet, index: int) -> str:
    """A path finds a fleet by its name only if the scenario gives it one, and a plain one."""
    is_plain = "name" in fleet.model_fields_set and re.fullmatch(r"[^\W\d][\w-]*", fleet.name)
    return fleet.name if is_plain else str(index)
