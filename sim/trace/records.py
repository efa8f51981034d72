"""The record of a run. Every figure and file is a view of these tables."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from agvsim.sim.trace.columns import FleetRows, Row, Rows
from agvsim.sim.trace.production import ProductionTrace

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
    """A row of vehicles.csv: a vehicle, its fleet and the node on which it starts."""

    vehicle: str
    fleet: str
    start: str


class OrderRow(NamedTuple):
    """A row of orders.csv: an order, and what became of it. docs/results.md has the columns."""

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
    """A row of moves.csv: one lane driven, or one ride in a lift."""

    vehicle: str
    from_: str
    to: str
    depart: float
    arrive: float
    length: float
    load: int
    lift: str = ""
    profile: str = ""  # see profile.py. Empty at an even speed.
    backwards: bool = False


class Handling(NamedTuple):
    """A row of handling.csv: units of one order or pool that were picked up or dropped."""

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
    """A row of events.csv: a charge or a breakdown."""

    vehicle: str
    kind: str
    node: str
    start: float
    end: float


class State(NamedTuple):
    """A row of states.csv: a span in which a vehicle did one thing.

    `battery` is its level at the end, and `energy` the watt-hours that it gained or used.
    """

    vehicle: str
    state: str
    place: str
    waiting_for: str
    start: float
    end: float
    battery: float | None = None
    energy: float | None = None


class Decision(NamedTuple):
    """A row of decisions.csv: one call of the planner, and the trips that started."""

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
    added: str = ""  # to trips under way, written like `started`
    withdrawn: str = ""


@dataclass
class Trace:
    """All tables of one run. Rows are only ever added, and times are rounded to milliseconds."""

    vehicles: list[VehicleRow]
    orders: list[OrderRow]
    moves: FleetRows[Move]
    handling: FleetRows[Handling]
    events: list[Event]
    states: FleetRows[State]
    decisions: Rows[Decision]
    production: ProductionTrace | None = None  # only with products or supplies

    @classmethod
    def of(
        cls,
        vehicles: Iterable[VehicleRow] = (),
        orders: Iterable[OrderRow] = (),
        moves: Iterable[Move] = (),
        handling: Iterable[Handling] = (),
        events: Iterable[Event] = (),
        states: Iterable[State] = (),
        decisions: Iterable[Decision] = (),
    ) -> Trace:
        """From the rows of each table, as a run's files have them."""
        vehicles = list(vehicles)
        return cls(
            vehicles=vehicles,
            orders=list(orders),
            moves=FleetRows("depart", _by_vehicle(Move, vehicles, moves)),
            handling=FleetRows("start", _by_vehicle(Handling, vehicles, handling)),
            events=list(events),
            states=FleetRows("start", _by_vehicle(State, vehicles, states)),
            decisions=Rows(Decision, decisions),
        )


def _by_vehicle(
    kind: type[Row], vehicles: list[VehicleRow], rows: Iterable[Row]
) -> dict[str, Rows[Row]]:
    grouped = {row.vehicle: Rows(kind) for row in vehicles}
    for row in rows:
        if row[0] not in grouped:
            grouped[row[0]] = Rows(kind)
        grouped[row[0]].add(row)
    return grouped
