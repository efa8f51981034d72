"""Warnings about values that are legal, but more often a slip than meant."""

from __future__ import annotations

from collections.abc import Iterator

from agvsim.scenarios.errors import counted
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.units import HOUR, format_duration

LONGEST_PLAUSIBLE_CHARGE = 24 * HOUR


def doubts(spec: Spec) -> Iterator[str]:
    for fleet in spec.fleet:
        if (battery := fleet.battery) and battery.charge_power:
            seconds = HOUR * battery.capacity / battery.charge_power
            if seconds > LONGEST_PLAUSIBLE_CHARGE:
                yield (
                    f"A battery of {fleet.name} takes {seconds / HOUR:,.0f} h to fill. "
                    "Check that `charge_power` is in watts, not kilowatts."
                )
    for noun, events in ("closure", spec.closures), ("breakdown", spec.breakdowns):
        if spec.duration and (late := sum(event.start >= spec.duration for event in events)):
            yield (
                f"{counted(late, noun)} would start after the `duration` of "
                f"{format_duration(spec.duration)}. Times count from the run's start, not midnight."
            )
    levels = {node.id: node.level for node in spec.layout.nodes}
    between = (it for it in spec.layout.lanes if levels[it.source] != levels[it.target])
    if ramps := [lane for lane in between if not lane.delay.mean]:  # with one, it is a ride
        yield (
            f"Took {counted(len(ramps), 'lane')} between levels for a ramp, the first from "
            f"{ramps[0].source} to {ramps[0].target}. If there is none, check the nodes' `level`."
        )
