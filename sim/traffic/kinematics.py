"""How fast a vehicle may be at each node of a route, and how long it takes when it is alone."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Self

from agvsim.scenarios.format.spec import Fleet
from agvsim.sim.ticks import ticks
from agvsim.sim.traffic.curve import Curve, Standstill
from agvsim.sim.traffic.drive import Course, unhindered
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.steering import STRAIGHT_ON, Manoeuvre, Steering


def cruising_speed(fleet: Fleet, loaded: bool) -> float:
    return fleet.loaded_speed if loaded and fleet.loaded_speed else fleet.speed


class Motion:
    """The drive along one arc of a route, linked to those before and after it."""

    def __init__(self, arc: Arc | None, node: int, limit: float, manoeuvre: Manoeuvre) -> None:
        self.arc = arc  # None only where the vehicle starts
        self.node = node  # at which it ends
        self.limit = limit  # the top speed in the lane
        self.manoeuvre = manoeuvre  # into the lane
        self.turn = manoeuvre.turn  # seconds, on the node before
        self.delay = arc.delay if arc else 0.0  # at a door, or in a lift
        self.halts = False  # the vehicle comes to rest at the node
        self.top_speed = 0.0  # at the node
        self.previous: Self | None = None
        self.next: Self | None = None

    def onward(self) -> list[Self]:
        """The links after this one."""
        links, link = [], self.next
        while link:
            links.append(link)
            link = link.next
        return links


class Kinematics:
    """How one fleet's vehicles speed up and brake."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._reverse_speed: float = fleet.reverse_speed or math.inf
        self.acceleration: float = fleet.acceleration or math.inf
        self.deceleration: float = fleet.deceleration or self.acceleration

    def stop_loss(self, speed: float) -> float:
        """The time lost against cruising, by braking to rest and starting again."""
        return ticks(speed / (2 * self.acceleration)) + ticks(speed / (2 * self.deceleration))

    def limit(self, arc: Arc, manoeuvre: Manoeuvre, speed: float) -> float:
        """The top speed in a lane, of a vehicle that cruises at `speed`."""
        if manoeuvre.backwards:
            speed = min(speed, self._reverse_speed)
        return speed if speed < arc.limit else arc.limit

    def seconds_alone(
        self, origin: int, arcs: Iterable[Arc], loaded: bool, steering: Steering | None
    ) -> float:
        """From rest to rest along `arcs`, with doors and rides, and after turning round."""
        first = last = Motion(None, origin, 0.0, STRAIGHT_ON[0])
        cruise = cruising_speed(self._fleet, loaded)
        for arc in arcs:
            manoeuvre = (steering.into(last.manoeuvre.stance, arc) if steering else STRAIGHT_ON)[0]
            link = Motion(arc, arc.target, min(cruise, arc.limit), manoeuvre)
            last.next, link.previous, last = link, last, link
        self.set_top_speeds(first)
        seconds, speed = 2 * self._fleet.turn_time if first.next else 0.0, 0.0
        for link in first.onward():
            curve = self.curve(link, speed)
            seconds, speed = seconds + link.turn + curve.seconds, curve.exit_speed
        return seconds

    def course(self, link: Motion, entry_speed: float) -> Course:
        arc = link.arc
        assert arc
        speeds, rates = (
            (link.limit, entry_speed, link.top_speed),
            (self.acceleration, self.deceleration),
        )
        return Course(
            arc.length, *speeds, *rates, link.delay, _delayed(arc) if link.delay else None
        )

    def curve(self, link: Motion, entry_speed: float) -> Curve:
        """With nothing in the way."""
        arc = link.arc
        assert arc
        return unhindered(
            arc.length,
            link.limit,
            entry_speed,
            link.top_speed,
            self.acceleration,
            self.deceleration,
            link.delay,
            _delayed(arc) if link.delay else None,
        )

    def set_top_speeds(self, first: Motion) -> None:
        """From `first` onward: the speed at each node from which it can still brake in time."""
        braking, after = 2 * self.deceleration, first
        if braking == math.inf:
            return
        while after.next:
            after = after.next
        after.top_speed = 0.0
        while after is not first and (link := after.previous) and (onward := after.arc):
            arc = link.arc
            if (
                link.halts
                or after.manoeuvre.halts
                or arc is None
                or arc.source == onward.target
                or arc.cabin
                or onward.cabin
            ):
                link.top_speed = 0.0
            else:
                speed = link.limit if link.limit < after.limit else after.limit
                if after.delay:  # it stops at the door
                    speed = min(speed, math.sqrt(braking * (onward.length / 2)))
                elif after.top_speed < speed:
                    speed = min(speed, math.sqrt(after.top_speed**2 + braking * onward.length))
                link.top_speed = speed
            after = link


def _delayed(arc: Arc) -> Standstill:
    return Standstill("riding_lift" if arc.cabin else "waiting_for_door", arc.name)
