"""What a planner is given, and what it returns. docs/planners.md is the manual."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal, Protocol

if TYPE_CHECKING:
    from numpy.random import Generator

    from agvsim.dispatch.production import Production


@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    """An order that still needs a vehicle."""

    id: str
    time: float
    origin: str | None  # None: from any depot
    destination: str | None  # None: to any depot
    quantity: int  # the units that no vehicle has yet
    splittable: bool = True
    priority: int = 0
    due: float | None = None
    pool: str | None = None
    vehicles: Collection[str] = field(repr=False, compare=False)  # the ids of those that may serve
    # A plan may name any of these in place of an end, since an earlier request may have shown it.
    _other_nodes: Collection[str | None] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A vehicle as a planner sees it, at the time of one request."""

    id: str
    fleet: str
    capacity: int
    idle: bool  # a trip that it is given starts now
    node: str  # where its next trip can begin
    free_at: float  # and when; an estimate if it is busy
    idle_since: float
    trips: int  # started so far
    dock_time: float  # the fleet's mean
    depots: tuple[str, ...]  # those that it can reach
    depot: str | None  # its home depot
    battery: float | None = None  # its charge now, from 0 to 1; None without one

    def _updated(
        self,
        idle: bool,
        node: str,
        free_at: float,
        idle_since: float,
        trips: int,
        battery: float | None,
    ) -> Vehicle:
        """As `dataclasses.replace`, which takes five times as long. A test holds the two equal."""
        fields, copy = self.__dict__.copy(), object.__new__(Vehicle)
        fields["idle"], fields["node"], fields["free_at"] = idle, node, free_at
        fields["idle_since"], fields["trips"], fields["battery"] = idle_since, trips, battery
        object.__setattr__(copy, "__dict__", fields)
        return copy


@dataclass(frozen=True, slots=True)
class Stop:
    """Pick up or drop units of an order or, at a depot, of a pool."""

    node: str
    action: Literal["pick", "drop"]
    quantity: int
    order: str | None = None
    _: KW_ONLY
    pool: str | None = None


@dataclass(frozen=True, slots=True)
class Trip:
    """One vehicle's stops, from empty to empty."""

    vehicle: str
    stops: Sequence[Stop]
    _: KW_ONLY
    scores: Mapping[str, float] = field(default_factory=dict)  # of the candidates, for the log
    fallback: bool = False  # planned by something other than the policy's own method
    replaces: bool = False  # the stops take the place of those left of the trip under way


@dataclass(frozen=True, slots=True)
class UnderWay:
    """What is left of a trip that can still be changed."""

    node: str  # the first from which the vehicle can take another course
    time: float  # and when
    stops: tuple[Stop, ...]  # those that it has not begun
    orders: Mapping[str, Order]  # of these stops by id, with the units that they complete
    aboard: Mapping[tuple[str, str], int]  # the units of each ("order", id) and ("pool", name)


@dataclass(frozen=True, slots=True)
class Standby:
    """Sends an idle vehicle to wait for work. It stays idle, and makes way for other vehicles.

    With `until` it waits on the node up to that time. Without, it waits at the `waiting_place`.
    """

    vehicle: str
    node: str
    until: float | None = None


@dataclass(frozen=True, slots=True)
class Plan:
    """A planner's answer: trips for the vehicles, and what the decision log should say of them.

    Only each idle vehicle's first trip starts. The rest is planned again at the next call.
    """

    trips: Sequence[Trip] = ()
    _: KW_ONLY
    reason: str = ""
    cost: float | None = None  # default: the metres of the trips that start now
    lower_bound: float | None = None  # on `cost`
    unit: str = "m"  # of both
    batch_size: int | None = None  # for the log; default: all open orders
    again_at: float | None = None  # plan then, even if nothing happens
    standby: Sequence[Standby] = ()


class Roads(Protocol):
    """The layout, as planners see it. Without a route, a distance or a time is infinite."""

    def distance(self, fleet: str, origin: str, destination: str) -> float: ...

    def travel_time(self, fleet: str, origin: str, destination: str, loaded: bool) -> float: ...

    def parents(self, fleet: str, root: str) -> Mapping[str, tuple[str, float]]:
        """The tree of shortest paths from `root`: each node's parent, and the metres from it."""

    def stop_times(self, fleet: str, node: str) -> tuple[float, float, float]:
        """Mean seconds to halt, dock and leave; to load a unit; and to unload one."""

    def leg_time(self, fleet: str, origin: str, destination: str, loaded: bool, /) -> float:
        """Seconds from leaving until handling can begin, with the waits that the run has shown."""

    def queue_time(
        self,
        fleet: str,
        node: str,
        stay: tuple[float, float],
        others: Sequence[tuple[float, float]] = (),
    ) -> float:
        """Seconds by which the routes under way, and `others`, put off a stay from and to then."""

    def cluster(self, node: str) -> str | None:
        """The node's label in the layout."""

    def is_tree(self, node: str) -> bool:
        """Whether the lanes connected to `node` are all two-way and form no loop."""


class FleetState(Protocol):
    """What is worked out only if a planner asks. `Request` describes both."""

    def under_way(self, vehicle: str) -> UnderWay | None: ...

    def waiting_place(self, vehicle: str, near: str | None) -> str: ...


@dataclass(frozen=True, kw_only=True)
class Request:
    """One call of a planner: the open orders, the vehicles, and ways to ask for travel times.

    Times are seconds on the run's clock, and distances are metres.
    """

    time: float
    orders: tuple[Order, ...]  # most urgent first
    vehicles: tuple[Vehicle, ...]
    random: Generator  # seeded for the planner alone
    roads: Roads = field(repr=False)
    announced: tuple[Order, ...] = ()  # not released yet, the soonest first
    production: Production | None = field(default=None, repr=False)  # with products or supplies
    _fleet: FleetState = field(repr=False)

    @cached_property
    def idle(self) -> tuple[Vehicle, ...]:
        return tuple([vehicle for vehicle in self.vehicles if vehicle.idle])

    def under_way(self, vehicle: Vehicle) -> UnderWay | None:
        """The rest of its trip, if a plan may replace that."""
        return self._fleet.under_way(vehicle.id)

    def waiting_place(self, vehicle: Vehicle, near: str | None = None) -> str:
        """Where an idle vehicle will wait as things stand, or where it would if sent `near`."""
        return self._fleet.waiting_place(vehicle.id, near)

    def can_take(self, vehicle: Vehicle, order: Order) -> bool:
        """Whether it is of the right fleet, reaches both ends, and fits a whole load."""
        return vehicle.id in order.vehicles

    def distance(self, vehicle: Vehicle, origin: str, destination: str) -> float:
        """Metres by the shortest route that the vehicle may use."""
        return self.roads.distance(vehicle.fleet, origin, destination)

    def travel_time(
        self, vehicle: Vehicle, origin: str, destination: str, *, loaded: bool = False
    ) -> float:
        """Seconds by the quickest route at cruising speed, without traffic."""
        return self.roads.travel_time(vehicle.fleet, origin, destination, loaded)

    def time_to(self, vehicle: Vehicle, node: str) -> float:
        """Seconds from now until the vehicle could be at `node`, free."""
        drive = self.roads.travel_time(vehicle.fleet, vehicle.node, node, False)
        return vehicle.free_at - self.time + drive

    def ends(self, vehicle: Vehicle, order: Order) -> tuple[str, str]:
        """Where it would pick up and drop, with the handiest depot for an open end."""
        if order.origin and order.destination:
            return order.origin, order.destination
        return min(
            ((order.origin or depot, order.destination or depot) for depot in vehicle.depots),
            key=lambda ends: (
                self.time_to(vehicle, ends[0]) + self.travel_time(vehicle, *ends, loaded=True)
            ),
        )

    def approach(self, vehicle: Vehicle, order: Order) -> float:
        """Seconds from now until the vehicle could be at the order's pickup."""
        return self.time_to(vehicle, order.origin or self.ends(vehicle, order)[0])

    def trip(
        self,
        vehicle: Vehicle,
        order: Order,
        *,
        quantity: int | None = None,
        scores: Mapping[str, float] | None = None,
    ) -> Trip:
        """The direct trip for `quantity` units of the order; by default, for all that fit."""
        origin, destination = self.ends(vehicle, order)
        units = min(order.quantity if quantity is None else quantity, vehicle.capacity)
        stops = Stop(origin, "pick", units, order.id), Stop(destination, "drop", units, order.id)
        return Trip(vehicle.id, stops, scores=scores or {})


class Planner(Protocol):
    """Any object with this method can dispatch vehicles. It need not inherit from anything.

    One object serves a whole run, so it may remember things from one call to the next. It is
    called whenever an order is open and a vehicle is idle; with the attribute `looks_ahead = True`,
    at every other event too.
    """

    def plan(self, request: Request) -> Plan: ...


class PlannerError(RuntimeError):
    """A planner raised an exception or returned an illegal plan."""
