"""The record of a run. Every figure and file is a view of these tables."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

BUSY_STATES = ("driving_empty", "driving_loaded", "riding_lift", "docking", "loading", "unloading")
BLOCKED_STATES = ("blocked", "waiting_for_zone", "waiting_for_opening")
CHARGING_STATES = ("to_charger", "waiting_for_charger", "charging")
STATES = (
    *BUSY_STATES,
    *BLOCKED_STATES,
    "waiting_for_lift",
    "waiting_for_door",
    *CHARGING_STATES,
    "down",
    "parking",
    "idle",
    "off_shift",
)
STATUSES = ("delivered", "rejected", "unfinished", "cancelled")
# A column with a default is missing from the folders of earlier releases.


class VehicleRow(NamedTuple):
    vehicle: str
    fleet: str
    start: str


class OrderRow(NamedTuple):
    id: str
    time: float
    from_: str
    to: str
    quantity: int
    splittable: bool
    pool: str
    status: str
    completed: float | None
    reason: str
    priority: int
    due: float | None
    assigned: float | None
    wait: float | None
    lead_time: float | None
    vehicles: str
    depot: str
    waiting_for: str
    fallback: bool
    ended: float | None = None


class Move(NamedTuple):
    vehicle: str
    from_: str
    to: str
    depart: float
    arrive: float
    length: float
    load: int
    lift: str = ""


class Handling(NamedTuple):
    vehicle: str
    node: str
    action: str
    order: str
    pool: str
    quantity: int
    start: float
    end: float
    visit: int


class Event(NamedTuple):
    vehicle: str
    kind: str
    node: str
    start: float
    end: float


class State(NamedTuple):
    vehicle: str
    state: str
    place: str
    waiting_for: str
    start: float
    end: float
    battery: float | None = None
    energy: float | None = None


class Decision(NamedTuple):
    time: float
    batch_size: int
    cost: float
    lower_bound: float | None
    reason: str
    policy: str
    idle_vehicles: int
    started: str
    scores: str
    unit: str


@dataclass
class Trace:
    vehicles: list[VehicleRow] = field(default_factory=list)
    orders: list[OrderRow] = field(default_factory=list)
    moves: list[Move] = field(default_factory=list)
    handling: list[Handling] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    states: list[State] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
