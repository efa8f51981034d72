"""Timers for the factory, which is a set of callbacks rather than of processes."""

from __future__ import annotations

from collections.abc import Callable
from zlib import crc32

import simpy

from agvsim.scenarios.units import LONGEST_DURATION
from agvsim.sim.ticks import ticks


class Clock:
    """Calls functions at their times. `pending` counts the calls that are still to come."""

    def __init__(self, env: simpy.Environment) -> None:
        self.env = env
        self.pending = 0

    @property
    def now(self) -> float:
        return self.env.now

    def soon(self, action: Callable[[], None]) -> None:
        """At this instant, once the caller has finished."""
        self.at(self.env.now, action)

    def at(self, time: float, action: Callable[[], None]) -> None:
        def fire(_: simpy.Event) -> None:
            self.pending -= 1
            action()

        self.pending += 1
        self.env.timeout(max(0.0, time - self.env.now)).callbacks.append(fire)


def span(seconds: float) -> float:
    """A drawn time as the model can count it."""
    return ticks(min(seconds, LONGEST_DURATION))


def number_of(name: str) -> int:
    """Picks a generator, so that adding a product, a machine or a line changes no other's draws."""
    return 2**32 + crc32(name.encode(errors="replace"))
