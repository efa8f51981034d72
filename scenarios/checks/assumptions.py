"""All that a result rests on without its user having said so."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from agvsim.scenarios.errors import listing
from agvsim.scenarios.format.spec import Fleet, Spec

ILLUSTRATION = "An illustration only, since agvsim invented the demand. "


def is_invented(spec: Spec) -> bool:
    return any(stream.invented for stream in spec.streams)


def with_notes(spec: Spec, notes: Iterable[str]) -> Spec:
    """Notes are stored in the scenario, so that they outlast the file that it was read from."""
    every = tuple(dict.fromkeys([*(spec.notes or ()), *notes]))
    return spec.model_copy(update={"notes": every}) if every else spec


def noted(spec: Spec) -> Iterator[str]:
    """What loading assumed, added or changed."""
    yield from spec.notes or ()
    if spec.as_read:
        yield from spec.as_read.notices
    elif is_invented(spec):
        yield "The demand is still the one that agvsim invented. Correct it, and remove `invented`."
    if spec.demand and spec.demand.scale != 1:
        yield f"Scaled the demand by {spec.demand.scale:g}."
    if spec.demand and spec.demand.resample and spec.orders:
        yield "The listed orders are resampled by hour, so each seed gives other ones."


def flattering_defaults(spec: Spec) -> Iterator[str]:
    """What the scenario leaves out, where leaving it out makes a fleet look better."""
    nodes = spec.layout.nodes
    has_handling = any(n.dock_time or n.load_time or n.unload_time for n in nodes)
    lacks: dict[str, Callable[[Fleet], bool]] = {
        "drive at 1 m/s (the default)": lambda fleet: fleet.speed == 1,
        "load and unload in no time": lambda fleet: not (has_handling or _handling(fleet)),
        "reach full speed at once": lambda fleet: not fleet.acceleration,
        "never charge": lambda fleet: not fleet.battery,
        "never break down": lambda fleet: not (fleet.failures or spec.breakdowns),
        "pass through each other": lambda _: spec.traffic == "free",
    }
    fleets = [fleet for fleet in spec.fleet if fleet.count]
    by_subject: dict[str, list[str]] = {}
    for words, applies in lacks.items():
        if names := [fleet.name for fleet in fleets if applies(fleet)]:
            which = "" if len(names) == len(fleets) else f" of {listing(names)}"
            by_subject.setdefault(f"Vehicles{which}", []).append(words)
    for subject, (*others, last) in by_subject.items():
        yield f"{subject} {', '.join(others)}{' and ' * bool(others)}{last}."


def _handling(fleet: Fleet) -> float:
    return fleet.dock_time.mean + fleet.load_time.mean + fleet.unload_time.mean
