"""What a study says about the factory: what transport costs it, and when machines are the limit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from agvsim.sim.results.losses import NEGLIGIBLE_LOSS, NEGLIGIBLE_STOCKOUT
from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.stats.figure_labels import label, show
from agvsim.sim.study.verdicts.targets import Target

FACTORY_FIGURES = ("parts_", "flow_time", "wip_", "machine_", "starved", "transport_loss")
_LINE_FIGURES = ("stockout_share", "worst_stockout_share")
_WITH_INSTANT_TRANSPORT = {
    "parts_per_hour": "instant_parts_per_hour",
    "flow_time_mean": "instant_flow_time_mean",
    "flow_time_p95": "instant_flow_time_p95",
    "starved_share": "instant_starved_share",
    "parts_makespan": "instant_parts_makespan",
}


def limiting_machine(sample: Sample) -> tuple[str, float] | None:
    """The node that is the bottleneck in most runs, and its mean share of time busy or down."""
    runs = [run.summary for run in sample.good.values()]
    limited = [run for run in runs if run.get("bottleneck_kind") == "machine"]
    if 2 * len(limited) <= len(runs):
        return None
    [(node, count)] = Counter(run["bottleneck"] for run in limited).most_common(1)
    return node, sum(
        run["bottleneck_share"] for run in limited if run["bottleneck"] == node
    ) / count


def machine_limit(sample: Sample) -> str | None:
    return machine_in_words(*machine) if (machine := limiting_machine(sample)) else None


def machine_in_words(node: str, busy: float) -> str:
    return (
        f"The bottleneck is the machine at {node}, which is working or down for {busy:.0%} of its "
        "time. More vehicles will not help the output."
    )


def factory_limit(
    targets: Sequence[Target], nearest: Sample, tried: Collection[Sample]
) -> tuple[str, str] | None:
    """A word and a sentence, if the factory would miss a target even with instant transport."""
    for target in targets:
        twin = _WITH_INSTANT_TRANSPORT.get(target.figure)
        best = nearest.mean(twin) if twin and target.wants_vehicles else None
        if best is None or target.holds(best) or target.holds(target.mean(nearest)):
            continue
        even = f"even with instant transport the {label(target.figure)} is {show(twin or '', best)}"
        if machine := next(filter(None, map(limiting_machine, tried)), None):
            subject = f"The machine at {machine[0]} is the limit"
        elif target.figure in ("parts_per_hour", "starved_share") and _follows_releases(nearest):
            return (
                "demand",
                f"The parts released are the limit: {even}. More vehicles will not help.",
            )
        else:
            subject = "The machines and the parts in progress are the limit"
        return "machines", f"{subject}: {even}. More vehicles will not help."
    return None


def _follows_releases(sample: Sample) -> bool:
    products = sample.variant.scenario.spec.products
    return all(it.rate or it.every for it in products) and not sample.count("machines_overloaded")


def in_the_factory(sample: Sample) -> Iterator[str]:
    """For the verdict: where the output stands against the same days with instant transport."""
    made, best = sample.mean("parts_per_hour"), sample.mean("instant_parts_per_hour")
    if made is not None and best:
        lost = show("transport_loss_share", round(max(0.0, 1 - made / best), 3))
        yield (
            f"With {sample.label}, {show('parts_per_hour', made)} parts are finished an hour, and "
            f"with instant transport {show('parts_per_hour', best)}: transport costs {lost}."
        )
    yield from filter(None, [machine_limit(sample)])
    if 2 * sample.count("machines_overloaded") > len(sample.good):
        yield (
            "The machines are overloaded even with instant transport, so flow times depend on how "
            "long the run is."
        )


def unwatched_losses(targets: Sequence[Target], sample: Sample) -> Iterator[str]:
    """A slow fleet gets fewer orders from a factory, which flatters every figure about orders."""
    figures = [target.figure for target in targets]
    lost, standing = sample.mean("transport_loss_share"), sample.mean("worst_stockout_share")
    if (lost or 0) > NEGLIGIBLE_LOSS and not any(it.startswith(FACTORY_FIGURES) for it in figures):
        yield (
            f"With {sample.label}, transport costs {show('_share', lost)} of the output, and no "
            "target is about that. Add one such as transport_loss_share<=2%."
        )
    if (standing or 0) > NEGLIGIBLE_STOCKOUT and not set(figures).intersection(_LINE_FIGURES):
        yield (
            f"With {sample.label}, a supplied line stands for {show('_share', standing)} of its "
            "time, and no target is about that. Add one such as stockout_share<=0.5%."
        )
