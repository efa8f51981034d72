"""A scenario's inputs as sentences with units, for a reader who has not seen the file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from statistics import fmean

from agvsim.scenarios.errors import counted
from agvsim.scenarios.format.spec import Fleet, Spec
from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.stats.figure_labels import duration, joined, number, show

_PLACES = {
    "station": "station",
    "depot": "depot",
    "parking": "parking place",
    "charger": "charging place",
}


def plain_inputs(sample: Sample) -> list[list[str]]:
    """Pairs of a title and its sentences."""
    spec = sample.variant.scenario.spec
    fleets = [fleet for fleet in spec.fleet if fleet.count]
    parts = [
        ("Demand", _demand(spec, sample)),
        *((f"Vehicle: {f.name}", _vehicle(f)) for f in fleets),
        ("Plant", _plant(spec)),
        ("Dispatch", iter([f"Orders are assigned by the policy {sample.variant.policy}."])),
    ]
    return [[title, " ".join(sentences)] for title, sentences in parts]


def _demand(spec: Spec, sample: Sample) -> Iterator[str]:
    orders = counted(round(sample.mean("released") or 0), "order")
    span = spec.duration or max((order.time for order in spec.orders), default=0)
    about = "" if len(set(sample.values("released").values())) == 1 else "About "
    over = f" in {duration(span)}" if span else ""
    sources = [counted(len(spec.streams), "flow")] * bool(spec.streams)
    sources += ["a list of orders"] * bool(spec.orders)
    sources += [counted(len(spec.products), "product")] * bool(spec.products)
    sources += [counted(len(spec.supplies), "supplied line")] * bool(spec.supplies)
    yield f"{about}{orders}{over}, from {joined(sources) or 'nowhere'}."
    rates = [stream.rate for stream in spec.streams if stream.rate]
    hours = range(max(map(len, rates), default=0))
    if len(set(hourly := [sum(rate[h % len(rate)] for rate in rates) for h in hours])) > 1:
        yield f"The busiest hour has {number(max(hourly) / fmean(hourly))} times the average."
    if due := sorted({stream.due_after for stream in spec.streams if stream.due_after}):
        within = duration(due[0]) + f" to {duration(due[-1])}" * (len(due) > 1)
        yield f"Orders with a due time are due within {within}."
    if spec.warmup:
        yield f"The first {duration(spec.warmup)} are not counted."


def _vehicle(fleet: Fleet) -> Iterator[str]:
    loaded = fleet.loaded_speed or fleet.speed
    slower = f" ({loaded:g} m/s loaded)" if loaded != fleet.speed else ""
    yield (
        f"{fleet.length:g} m long, carries {counted(fleet.capacity, 'unit')}, and drives at "
        f"{fleet.speed:g} m/s{slower}."
    )
    times = {
        "to dock": fleet.dock_time,
        "to load a unit": fleet.load_time,
        "to unload one": fleet.unload_time,
    }
    if taken := [f"{duration(time.mean)} {words}" for words, time in times.items() if time.mean]:
        yield f"It takes {joined(taken)}."
    if tour := fleet.tour:
        yield f"It calls at {joined(tour.stops)}, every {duration(tour.every)}."
    if battery := fleet.battery:
        swap, power = battery.swap_time, battery.charge_power
        refill = f"is swapped in {duration(swap)}" if swap else f"charges at {power:,g} W"
        yield (
            f"Its battery holds {show('energy_used', battery.capacity)}, gives "
            f"{battery.drive_power:,g} W for driving, and {refill}."
        )
    if failures := fleet.failures:
        yield f"It breaks down every {duration(failures.mtbf)}, for {duration(failures.mttr.mean)}."
    if fleet.shifts:
        shifts = [
            f"from {duration(s.start) if s.start else 'the start'} to {duration(s.end)}"
            for s in fleet.shifts
        ]
        yield f"It works {joined(shifts)}."


def _plant(spec: Spec) -> Iterator[str]:
    layout, places = spec.layout, Counter[str]()
    for node in layout.nodes:
        if node.kind in _PLACES and not node.added:
            places[_PLACES[node.kind]] += (
                node.capacity if node.kind in ("parking", "charger") else 1
            )
    places["machine"] += sum(node.machine.count for node in layout.nodes if node.machine)
    places["lift"] += len(layout.lifts)
    length = show("distance", sum(lane.length or 0 for lane in layout.lanes))
    parts = [f"{length} of lanes", *(counted(n, kind) for kind, n in places.items() if n)]
    yield f"{joined(parts)}."
    if own := sum(bool(n.dock_time or n.load_time or n.unload_time) for n in layout.nodes):
        yield f"At {counted(own, 'place')}, handling takes a time of its own."
    events = {"lane closure": len(spec.closures), "planned breakdown": len(spec.breakdowns)}
    if listed := [counted(count, words) for words, count in events.items() if count]:
        yield f"The day has {joined(listed)}."
