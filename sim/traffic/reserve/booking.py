"""Between a vehicle's steps and the search's labels, in both directions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import inf

from agvsim.scenarios.format.spec import Fleet
from agvsim.sim.traffic.interface import Waypoint
from agvsim.sim.traffic.kinematics import cruising_speed
from agvsim.sim.traffic.reserve.label import Label, Place
from agvsim.sim.traffic.reserve.queues import join_area
from agvsim.sim.traffic.reserve.reservations import Hold, ReservedStep
from agvsim.sim.traffic.reserve.tail import tail_due
from agvsim.sim.traffic.steering import STRAIGHT_ON
from agvsim.sim.traffic.steps.navigator import Continuation


def under_body(last: ReservedStep, now: float) -> list[ReservedStep]:
    """`last`, and before it the steps that the tail may not have left when it ends."""
    steps, metres = [step := last], last.arc.length if last.arc else 0.0
    while metres < last.body.reach and (before := step.previous) and before.clear > now:
        steps.append(step := before)
        metres += before.arc.length if before.arc else 0.0
    return steps[::-1]


def label_of(last: ReservedStep, now: float) -> Label:
    """The vehicle at the end of `last`, with all that it holds there."""
    label = Label.first(last.node, 0.0, STRAIGHT_ON[0])
    for step in under_body(last, now):
        lane, behind = step.lane, None
        if lane and step.gone > now and lane[-1] is not step:
            behind = next((it for it in lane[lane.index(step) :] if it.body is not step.body), None)
        label = Label(step.node, step.arc, step.manoeuvre, step.enter, label)
        label.land(step.slot, -inf, step.arrive, step.next_due())
        label.behind = behind
        label.places = tuple(
            Place(it.gate, it.queue, it.arrive, it.next_due(), -inf)
            for it in step.holds
            if it.clear > now
        )
    label.is_first, label.tail_due = True, tail_due(label, last.body)
    return label


@contextmanager
def out_of_own_way(last: ReservedStep, now: float) -> Iterator[None]:
    """Hide from the vehicle's own search all that it holds at the end of `last`."""
    steps = under_body(last, now)
    holds = [(hold, hold.clear) for step in steps for hold in step.holds if hold.clear > now]
    true_times = [(step, step.gone, step.clear) for step in steps]
    for step in steps:
        step.gone, step.clear = -inf, -inf
    for hold, _ in holds:
        hold.clear = -inf
    try:
        yield
    finally:
        for step, gone, clear in true_times:
            step.gone, step.clear = gone, clear
        for hold, clear in holds:
            hold.clear = clear


def steps_of(
    end: Label, anchor: ReservedStep, legs: Sequence[Waypoint], fleet: Fleet, now: float
) -> Continuation[ReservedStep]:
    """The route that leads from `anchor` to `end`. The anchor gets what its label has added."""
    steps: list[ReservedStep] = []
    stops: list[ReservedStep] = []
    step, body = anchor, anchor.body
    speed = cruising_speed(fleet, legs[0].loaded)
    for label in end.way():
        if label.is_first:
            for place in label.places:
                if not any(hold.gate == place.gate for hold in anchor.holds):
                    anchor.holds += (hold_of(anchor, place),)
                    join_area(anchor.holds[-1], now)
        elif arc := label.arc:
            top = body.kinematics.limit(arc, label.manoeuvre, speed)
            step = ReservedStep(
                body, arc, label.node, top, label.manoeuvre, label.enter, label.arrive
            )
            step.slot = label.slot
            step.is_parking = len(stops) + 1 == len(legs)
            if label.places:
                step.holds = tuple(hold_of(step, place) for place in label.places)
            steps.append(step)
        for _ in range(label.served):
            step.dwell, step.halts = legs[len(stops)].dwell, True
            stops.append(step)
            speed = cruising_speed(fleet, legs[len(stops)].loaded)
    return Continuation(steps, stops)


def hold_of(step: ReservedStep, place: Place) -> Hold:
    return Hold(step, place.gate, place.queue, place.arrive)
