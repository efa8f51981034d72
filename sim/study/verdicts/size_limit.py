"""What keeps every size from the targets."""

from __future__ import annotations

from agvsim.sim.study.execution.sample import Sample, profile
from agvsim.sim.study.stats.figure_labels import duration, joined, label, sentence
from agvsim.sim.study.verdicts.factory_limit import FACTORY_FIGURES, factory_limit
from agvsim.sim.study.verdicts.size_outcome import Outcome

LITTLE_WAITING = 0.1  # of the lead time
MUCH_WAITING = 0.15  # of the vehicles' time
MUCH_IDLING = 0.4


def is_jammed(sample: Sample) -> bool:
    """Whether its vehicles spend much time in queues: for lanes, lifts, zones or chargers."""
    states: dict[str, float] = profile(list(sample.good.values()))["states"]
    queues = (share for state, share in states.items() if state.startswith(("blocked", "waiting")))
    return sum(queues) > MUCH_WAITING


def limit(outcome: Outcome) -> tuple[str, str]:
    """A word, and a sentence."""
    assert outcome.nearest is not None
    mix, judge, free = outcome.nearest, outcome.judge, outcome.free
    size, sample = sum(mix), outcome.tried[mix]
    flaw = judge.rules.flaw(sample)
    if found := factory_limit(judge.targets, sample, outcome.tried.values()):
        return found
    if outcome.undecided:
        return "replications", "What limits the answer is the number of runs."
    named = {
        "failed": ("policy", "The planner's failures are"),
        "unfinished": ("unfinished", "Unfinished orders are"),
        "flat": ("charging", "Charging is"),
    }
    if flaw and flaw.kind in named:
        word, subject = named[flaw.kind]
        return word, f"{subject} the limit: with {size}, the fleet {flaw.words}."
    for target in judge.targets:
        if not target.values(sample):
            return "figure", f"This scenario has no {label(target.figure)} to measure."
    if free and free.good and judge.seems_to_meet(free):
        return "traffic", f"Traffic is the limit{_where(sample)}: without it, {size} would do."
    is_largest = size == max(map(sum, outcome.tried))
    if outcome.refused and (is_largest or flaw):
        first = min(outcome.refused, key=sum)
        return "layout", f"The layout is the limit. With {sum(first)}: {outcome.refused[first]}"
    largest = outcome.tried[max(outcome.tried, key=sum)]
    if jammed := next(filter(is_jammed, [sample, largest]), None):
        return "traffic", f"Queues are the limit{_where(jammed)}: more vehicles only wait."
    if flaw and flaw.kind == "lost" and not is_largest:
        return "cancelled", (
            f"Orders that give up are the limit: with {size}, the fleet {flaw.words}, and more "
            "vehicles lose as many. A target such as cancelled<=10 allows that many in a run."
        )
    if not flaw and (found := _slow_supply(outcome, sample)):
        return found
    if not flaw and (found := _slow_orders(outcome, sample)):
        return found
    if is_largest or flaw:
        state = f"the fleet {flaw.words}" if flaw else "more vehicles still help"
        return "range", f"The range is the limit: even at its end {state}. Raise --max-vehicles."
    names = joined([label(figure) for figure in sorted(_missed(outcome, sample))])
    return "other", sentence(f"{names} does not get there with more vehicles or with fewer.")


def _missed(outcome: Outcome, sample: Sample) -> set[str]:
    return {t.figure for t in outcome.judge.targets if not t.holds(t.mean(sample))}


def _slow_supply(outcome: Outcome, sample: Sample) -> tuple[str, str] | None:
    """Lines or machines that wait although vehicles stand idle."""
    figures, spec = _missed(outcome, sample), sample.variant.scenario.spec
    largest = outcome.tried[max(outcome.tried, key=sum)]
    if (largest.mean("idle_share") or 0) < MUCH_IDLING:
        return None
    if any("stockout" in figure for figure in figures):
        tours = ", or the tour's `every` or `capacity`" * any(it.tour for it in spec.fleet)
        return "stock", (
            "The lines' stock is the limit: it runs out before a delivery can come, even with "
            f"vehicles to spare. Change `reorder_at`{tours}."
        )
    if any(figure.startswith(FACTORY_FIGURES) for figure in figures):
        return "trips", (
            "The trips themselves are the limit: machines wait for parts that are under way, even "
            "with vehicles to spare. That calls for larger buffers, more parts in progress, or "
            "faster vehicles or handling."
        )
    return None


def _slow_orders(outcome: Outcome, sample: Sample) -> tuple[str, str] | None:
    lead, wait = sample.mean("lead_time_mean") or 0, sample.mean("wait_mean") or 0
    figures, window = _missed(outcome, sample), sample.variant.scenario.spec.policy.batch_window
    if figures == {"throughput_per_hour"}:
        return "demand", "The demand is the limit: the fleet delivers all that is ordered."
    if not any(figure.startswith(("lead_time", "late", "wait", "on_time")) for figure in figures):
        return None
    if window and LITTLE_WAITING * lead < wait <= window:
        return "policy", f"The policy's batch window of {duration(window)} is the limit."
    if wait <= LITTLE_WAITING * lead:
        return "trips", (
            f"The trips themselves are the limit: an order waits {duration(wait)} for a "
            f"vehicle on average, and then takes {duration(lead - wait)}. That calls for "
            "faster vehicles or handling, shorter routes or another policy."
        )
    return None


def _where(sample: Sample) -> str:
    found = profile(list(sample.good.values()))
    places = [f"{kind} {place}" for place, kind, _ in found["causes"]]
    return f", most of all at {joined(places[:3])}" if places else ""
