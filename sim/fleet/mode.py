"""What a vehicle is meant to be doing."""

from __future__ import annotations

from enum import Enum


class Mode(Enum):
    """A vehicle is in exactly one of these, and only the vehicle itself changes it.

    A breakdown or the end of a shift changes no mode: the vehicle just takes no new work meanwhile.
    """

    IDLE = "at rest, or on its way to its resting place"
    TOPPING_UP = "charging or on its way to, but it leaves as soon as it gets work"
    ON_TRIP = "serving orders"
    MUST_CHARGE = "queuing for a charger, on its way there or charging; it takes no work until full"


# Reading a member off its class takes several times as long, for each vehicle at each decision.
IDLE, TOPPING_UP, ON_TRIP, MUST_CHARGE = Mode.IDLE, Mode.TOPPING_UP, Mode.ON_TRIP, Mode.MUST_CHARGE
