"""Figures as people read them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import floor, log10
from pathlib import PurePath
from typing import NamedTuple


class Figure(NamedTuple):
    label: str
    kind: str = "number"


# A figure that is missing here still works, under its key and as a plain number.
FIGURES = {
    "lead_time_mean": Figure("mean lead time", "time"),
    "lead_time_p95": Figure("95th-percentile lead time", "time"),
    "lead_time_max": Figure("longest lead time", "time"),
    "wait_mean": Figure("mean wait for a vehicle", "time"),
    "makespan": Figure("time of the last completion", "time"),
    "late_share": Figure("late share of all orders", "share"),
    "on_time_share": Figure("share on time, of orders with a due time", "share"),
    "late": Figure("late orders"),
    "distance": Figure("distance", "length"),
    "empty_distance": Figure("empty distance", "length"),
    "throughput_per_hour": Figure("orders an hour"),
    "utilisation": Figure("utilisation", "share"),
    "idle_share": Figure("share of time idle", "share"),
    "blocked_share": Figure("share of time blocked", "share"),
    "planned_share": Figure("share planned by the policy", "share"),
    "bounded_share": Figure("share of batches with a bound", "share"),
    "gap": Figure("gap to the bound", "share"),
    "battery_min": Figure("lowest battery level", "share"),
    "batteries_emptied": Figure("batteries that ran empty"),
    "energy_used": Figure("energy used", "energy"),
    "charging_share": Figure("share of time for charging", "share"),
    "lift_wait_share": Figure("share of time waiting for lifts", "share"),
    "down_share": Figure("share of time broken down", "share"),
    "released": Figure("orders released"),
    "delivered": Figure("orders delivered"),
    "rejected": Figure("orders rejected"),
    "unfinished": Figure("orders unfinished"),
    "cancelled": Figure("orders cancelled"),
    "orders_with_due": Figure("orders with a due time"),
    "batch_size_mean": Figure("mean batch size"),
    "backlog": Figure("orders waiting at the end"),
    "overloaded": Figure("share of overloaded runs", "share"),
    "parts_released": Figure("parts released"),
    "parts_finished": Figure("parts finished"),
    "parts_unfinished": Figure("parts unfinished"),
    "parts_makespan": Figure("time of the last finished part", "time"),
    "parts_per_hour": Figure("number of parts an hour"),
    "flow_time_mean": Figure("mean flow time", "time"),
    "flow_time_p95": Figure("95th-percentile flow time", "time"),
    "wip_mean": Figure("mean number of parts in progress"),
    "machine_working_share": Figure("share of machine time working", "share"),
    "starved_share": Figure("share of machine time starved", "share"),
    "machine_blocked_share": Figure("share of machine time blocked", "share"),
    "machine_down_share": Figure("share of machine time down", "share"),
    "stockout_share": Figure("share of line time without stock", "share"),
    "worst_stockout_share": Figure("worst line's share without stock", "share"),
    "instant_parts_per_hour": Figure("parts an hour with instant transport"),
    "instant_flow_time_mean": Figure("mean flow time with instant transport", "time"),
    "instant_flow_time_p95": Figure("95th-percentile flow time with instant transport", "time"),
    "instant_parts_makespan": Figure("last finished part with instant transport", "time"),
    "instant_starved_share": Figure("share starved with instant transport", "share"),
    "transport_loss_share": Figure("share of output lost to transport", "share"),
    "machines_overloaded": Figure("share of runs with overloaded machines", "share"),
}


FILE = "file"  # what `--vary` takes in place of a path, to try whole scenarios
SIGN_WORDS = {"<=": "at most", ">=": "at least", "<": "under", ">": "over"}
_PLAIN = {
    "lead_time_mean": "an order takes {} on average",
    "lead_time_p95": "19 orders in 20 are done within {}",
    "lead_time_max": "the slowest order of a day takes {}",
    "wait_mean": "an order waits {} for a vehicle on average",
    "makespan": "all orders are done after {}",
    "late": "{} orders a day are late",
    "late_share": "{} of all orders are late",
    "on_time_share": "{} of the orders with a due time are on time",
    "throughput_per_hour": "{} orders are delivered an hour",
    "utilisation": "vehicles are busy for {} of their time",
    "idle_share": "vehicles have nothing to do for {} of their time",
    "blocked_share": "vehicles stand in traffic for {} of their time",
    "cancelled": "{} orders a day are cancelled",
    "parts_per_hour": "{} parts are finished an hour",
    "parts_makespan": "all parts are finished after {}",
    "flow_time_mean": "a part takes {} on average",
    "flow_time_p95": "19 parts in 20 are finished within {}",
    "starved_share": "machines have no part for {} of their time",
    "machine_blocked_share": "machines are blocked for {} of their time",
    "stockout_share": "the lines stand for {} of their time",
    "worst_stockout_share": "the worst line stands for {} of its time",
    "transport_loss_share": "{} of the output is lost to transport",
}


class Unit(NamedTuple):
    size: float
    suffix: str


def _figure(key: str) -> Figure:
    kind = "share" if key.endswith("_share") else "number"
    return FIGURES.get(key) or Figure(key.replace("_", " "), kind)


def label(figure: str) -> str:
    return _figure(figure).label


def kind_of(figure: str) -> str:
    return _figure(figure).kind


def unit_for(figure: str, value: float) -> Unit:
    """The unit in which a value of that size reads best."""
    kind, size = kind_of(figure), abs(value)
    if kind == "time":
        return (
            Unit(1, " s") if size < 120 else Unit(60, " min") if size < 7200 else Unit(3600, " h")
        )
    if kind == "energy":
        return Unit(1, " Wh") if size < 1000 else Unit(1000, " kWh")
    if kind == "length":
        return Unit(1, " m") if size < 1000 else Unit(1000, " km")
    return Unit(0.01, "%") if kind == "share" else Unit(1, "")


def number(value: float, beside: float | None = None) -> str:
    """Three significant digits, or as many decimals as a number the size of `beside` has."""
    size = abs(value if beside is None else beside)
    decimals = min(6, max(0, 2 - floor(log10(size)))) if size else 0
    text = f"{round(value, decimals) + 0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text and beside is None else text


def show(figure: str, value: float | None) -> str:
    if value is None:
        return "none"
    unit = unit_for(figure, value)
    return number(value / unit.size) + unit.suffix


def in_plain_words(figure: str, value: float | None, sign: str = "") -> str:
    """A clause for a reader who knows no statistics. With a `sign`, the value is a limit."""
    clause, amount = _PLAIN.get(figure, "the {label} is {}"), show(figure, value)
    if sign and not (sign == "<=" and ("within" in clause or not value)):
        amount = f"{SIGN_WORDS[sign]} {amount}"
    return clause.format(amount, label=label(figure))


def show_spread(
    figure: str, mean: float | None, low: float | None, high: float | None, *, sign: bool = False
) -> str:
    """Such as `8.64 ± 0.21 min`."""
    if mean is None:
        return "none"
    plus = "+" if sign and mean > 0 else ""
    if high is None or low is None or high - low < 1e-9:
        return plus + show(figure, mean)
    size = max(abs(mean), high - mean)
    unit = unit_for(figure, size)
    middle, half = (number(value / unit.size, size / unit.size) for value in (mean, high - mean))
    return f"{plus}{middle} ± {half}{unit.suffix}"


def duration(seconds: float | None) -> str:
    return show("makespan", seconds)


def percent(share: float) -> str:
    return f"{100 * share:.6g}%"


def joined(names: Sequence[str], most: int = 6, last: str = "and") -> str:
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def settings_in_brief(values: Mapping[str, object]) -> list[str]:
    """Such as `speed=2` for `fleet.tug.speed`, unless the last word alone would be unclear."""
    words = [path.rpartition(".")[2] for path in values]
    return [
        PurePath(str(value)).stem
        if path == FILE
        else f"{word if words.count(word) == 1 and word.isidentifier() else path}={value}"
        for word, (path, value) in zip(words, values.items(), strict=True)
    ]


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
