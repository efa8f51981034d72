"""The scenario format, key by key. docs/scenarios.md is its manual."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, JsonValue

from agvsim.scenarios.format.base import Part
from agvsim.scenarios.format.common import Failures, Name, Names, Rates
from agvsim.scenarios.format.demand import AsRead, Demand
from agvsim.scenarios.format.distributions import DrawnQuantity, DrawnTime, fixed
from agvsim.scenarios.format.floor_plan import FloorPlans
from agvsim.scenarios.format.production import Machine, Product, Supply, Tour
from agvsim.scenarios.units import HOUR, Duration

FORMAT = 1
MOST_VEHICLES = 5_000


def _two(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("a lane is named by its two ends. Write it like [a, b].")
    return value


def _point(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("a path is a list of points. Write it like [[2, 0.5], [3, 2]].")
    return value


Ends = Annotated[tuple[Name, Name], BeforeValidator(_two)]
Coordinate = Annotated[float, Field(ge=-1e8, le=1e8)]
PathPoint = Annotated[tuple[Coordinate, Coordinate], BeforeValidator(_point)]
Speed = Annotated[float, Field(gt=0, le=1e6)]
Power = Annotated[float, Field(ge=0, le=1e12)]
Money = Annotated[float, Field(ge=0, le=1e15)]
Share = Annotated[float, Field(ge=0, le=1)]
NodeKind = Literal["junction", "station", "depot", "parking", "charger"]
LaneType = Literal["single", "passing", "one-way"]
Loads = Literal["any", "empty", "loaded"]
Traffic = Literal["reserve", "free"]  # sim/traffic/controllers.py has the controller for each
TwoWay = Literal["single", "passing"]


class Node(Part):
    """A place in the layout: a junction, or where vehicles load, park or charge."""

    id: Name
    x: Coordinate
    y: Coordinate
    level: int = Field(0, ge=-1000, le=1000)
    """The storey."""
    kind: NodeKind = "junction"
    capacity: int = Field(default=1, ge=1)
    """Vehicles at once."""
    turning: bool = True
    """False: no vehicle turns round here."""
    label: Name | None = None
    """What people call the place."""
    cluster: Name | None = None
    dock_time: DrawnTime | None = None
    load_time: DrawnTime | None = None
    unload_time: DrawnTime | None = None
    machine: Machine | None = None
    """Works on the parts whose routes have a step with a `time` here."""
    added: bool = False
    """True for a parking bay that agvsim added."""


class Lane(Part):
    """A way between two nodes that vehicles drive along."""

    source: Name = Field(alias="from")
    target: Name = Field(alias="to")
    type: LaneType = "single"
    length: float | None = Field(None, ge=0, le=1e6)
    """Metres. Default: as it is drawn."""
    path: tuple[PathPoint, ...] | None = Field(None, max_length=10_000)
    """The points [x, y] that it passes between `from` and `to`. Default: it is straight."""
    speed: Speed | None = None
    """Speed limit in m/s."""
    reverse_speed: Speed | None = None
    """A lower limit for driving from `to` back to `from`."""
    fleets: Names | None = None
    """The fleets allowed on the lane. Default: all."""
    loads: Loads = "any"
    """Only empty vehicles may drive it, or only loaded ones."""
    delay: DrawnTime = fixed(0)
    """The wait halfway along the lane: at a door, or for people in the way."""


class Lift(Part):
    """A cabin that takes one vehicle at a time between nodes on different levels."""

    id: Name
    stops: tuple[Name, ...]
    """One node on each level that it serves. The cabin starts at the first."""
    level_time: Duration
    """From one level to the next."""
    door_time: Duration = 0.0
    """At each end of a ride."""
    fleets: Names | None = None
    """The fleets allowed in it. Default: all."""


class Zone(Part):
    """Nodes and lanes in which only so many vehicles may be at once, such as an airlock."""

    id: Name
    nodes: tuple[Name, ...] = ()
    """The lanes between them belong to it too."""
    lanes: tuple[Ends, ...] = ()
    capacity: int = Field(1, ge=1)
    """Vehicles at once."""


class Station(Part):
    """A place that can be served from several nodes. Orders name it as they would a node."""

    id: Name
    nodes: Names
    """Each order is served at whichever of them is quickest."""
    pick: Names | None = None
    """Those of its nodes at which loads are picked up. Default: all."""
    drop: Names | None = None
    """Those of its nodes at which loads are dropped. Default: all."""


class Layout(Part):
    """The plant's floor: its nodes, and the lanes, lifts and zones between them."""

    nodes: tuple[Node, ...] = Field(min_length=1)
    lanes: tuple[Lane, ...] = ()
    lifts: tuple[Lift, ...] = ()
    zones: tuple[Zone, ...] = ()
    stations: tuple[Station, ...] | None = None
    level_names: dict[int, Name] | None = None
    """What people call each level, such as {0: Basement, 1: Ground floor}."""


class Battery(Part):
    """The battery of each vehicle of a fleet, and when it charges.

    Energy is in watt-hours, power in watts, and levels are shares of the capacity.
    """

    capacity: float = Field(gt=0, le=1e12)
    drive_power: Power
    idle_power: Power = 0.0
    """While it stands, in place of `drive_power`."""
    load_power: Power = 0.0
    """On top of `drive_power`, for each unit aboard."""
    charge_power: float | None = Field(None, gt=0, le=1e12)
    """What it gains while it stands on a charger. Required, unless there is a `swap_time`."""
    swap_time: Duration | None = None
    """A visit to a charger swaps the battery, and takes this long whatever the level."""
    taper_above: Share | None = None
    """Above this level it charges at `taper_power`. Default: it never slows."""
    taper_power: float | None = Field(None, gt=0, le=1e12)
    """Default: half of `charge_power`."""
    charge_below: Share = 0.25
    """Below this level it takes no work until it has charged."""
    charge_to: Share = 0.9
    top_up_below: Share | None = None
    """Below this level it charges while idle. Default: 0.1 under `charge_to`."""
    reserve: Share | None = None
    """What a trip must leave on reaching a charger. Default: 0.1, or `charge_below` if less."""
    initial: Share = 1.0

    @property
    def refill_power(self) -> float:
        """The watts that a visit to a charger amounts to. A swap counts from `charge_below`."""
        if self.swap_time:
            return (self.charge_to - self.charge_below) * self.capacity * HOUR / self.swap_time
        return self.charge_power or 0.0


class Shift(Part):
    """A span of the run's clock in which a fleet takes work."""

    start: Duration = 0.0
    end: Duration
    every: Duration | None = None
    """It repeats at this interval, like 1d."""


class Closure(Part):
    """A lane or a lift that nobody may enter for a while, or permanently."""

    lane: Ends
    """Its two ends, or two stops of a lift."""
    start: Duration = 0.0
    end: Duration | None = None
    """Default: it never opens again."""


class Breakdown(Part):
    """One vehicle stands still, wherever it is, between two times on the run's clock."""

    vehicle: Name
    start: Duration
    end: Duration


class Fleet(Part):
    """A type of vehicle, and how many there are of it."""

    name: Name = "agv"
    count: int = Field(1, ge=0, le=MOST_VEHICLES)
    start: Names | None = None
    """A node, or a list that is dealt out in turn. Default: the parking places."""
    capacity: int = Field(1, ge=1)
    """Units aboard at once."""
    speed: Speed = 1.0
    loaded_speed: Speed | None = None
    reverse_speed: Speed | None = None
    """It can back out at this speed, instead of turning round. Default: it cannot."""
    acceleration: float | None = Field(None, gt=0)
    """In m/s². Default: instant."""
    deceleration: float | None = Field(None, gt=0)
    """Braking, in m/s². Default: `acceleration`."""
    length: float = Field(1.0, gt=0, le=1e3)
    width: float | None = Field(None, gt=0, le=100)
    """Without one, lanes that only cross or run close are independent."""
    gap: float = Field(0.0, ge=0, le=100)
    """The metres that it keeps behind the tail of the vehicle ahead."""
    turn_time: Duration = 0.0
    """Per 90 degrees."""
    dock_time: DrawnTime = fixed(0)
    """Once per visit."""
    load_time: DrawnTime = fixed(0)
    """Per unit."""
    unload_time: DrawnTime = fixed(0)
    """Per unit."""
    parking: Literal["nearest", "home"] = "nearest"
    park_after: Duration = 0.0
    """It stays where its work ended for this long, unless it is in someone's way."""
    depot: Name | None = None
    """The home depot. Default: the one nearest each vehicle's start."""
    battery: Battery | None = None
    failures: Failures | None = None
    shifts: tuple[Shift, ...] | None = Field(None, min_length=1)
    """When its vehicles take work. Default: always."""
    tour: Tour | None = None
    """Its vehicles drive this round by the clock, and no planner dispatches them."""
    price: Money | None = None
    """Of one vehicle. With prices, a sizing looks for the least cost."""
    yearly_cost: Money | None = None
    """Of running one vehicle: upkeep, energy, licences or rent."""


class OrderTerms(Part):
    """The keys that a listed order and a stream of orders have in common."""

    quantity: DrawnQuantity = fixed(1)
    splittable: bool = True
    priority: int = 0
    """Higher goes first."""
    pool: Name | None = None
    """Orders of one pool have interchangeable loads."""
    fleet: Name | None = None
    """The only fleet that may serve it."""


class ListedOrder(OrderTerms):
    """One order, as the scenario or its order log lists it."""

    id: Name | None = None
    time: Duration = 0.0
    source: Name | None = Field(None, alias="from")
    target: Name | None = Field(None, alias="to")
    due: Duration | None = None
    """A time on the run's clock."""
    announced: Duration | None = None
    """When planners learn of it. It cannot be loaded before its `time`."""
    cancel_at: Duration | None = None
    """It is cancelled then, unless it is complete."""
    after: Name | None = None
    """It is not released until the order with this id is complete."""
    after_delay: Duration | None = None
    """And then this much later."""


class Stream(OrderTerms):
    """A source of orders: at random with a rate, or at a fixed interval."""

    name: Name | None = None
    """Its orders are called name-1, name-2, and so on."""
    sources: Names | None = Field(None, alias="from")
    targets: Names | None = Field(None, alias="to")
    rate: Rates | None = None
    """Poisson releases. A list gives one rate per hour of the run, and repeats."""
    every: Duration | None = None
    """Releases at a fixed interval, the first at `start`."""
    batch: int = Field(1, ge=1)
    """Orders per release."""
    start: Duration = 0.0
    end: Duration | None = None
    due_after: Duration | None = None
    """Each order is due this long after its release."""
    announce_before: Duration | None = None
    """Planners learn of each order this long before its release."""
    cancel_after: Duration | None = None
    """Each order is cancelled this long after its release, unless it is complete."""
    invented: bool | None = None
    """True if agvsim made it up. An answer that rests on it is called an illustration."""


class Costs(Part):
    """What a sizing needs besides the fleets' prices to work out a total cost."""

    charger: Money = 0.0
    """The price of one charging place."""
    years: float = Field(default=5.0, gt=0, le=100)
    """How long the fleet is used."""
    hours_per_year: float = Field(default=2000.0, gt=0, le=8784)
    """How long the plant works as the scenario describes, for the cost of a move."""
    currency: Name | None = None
    """Written after each sum, like EUR."""


class Policy(Part):
    """The dispatch method, by name, and when its planner is called."""

    name: str = "auto"
    batch_window: Duration = 0.0
    """The planner is not called until the oldest open order has waited this long."""
    max_wait: Duration | None = None
    """An order that has waited this long gets the next vehicle that can take it."""
    options: dict[str, JsonValue] = Field(default_factory=dict)
    """Keyword arguments for the planner's class."""


def _named(value: object) -> object:
    return {"name": value} if isinstance(value, str) else value


class Spec(Part):
    """An agvsim scenario."""

    format: int = Field(FORMAT, ge=1, le=FORMAT)
    name: Name = "scenario"
    seed: int = Field(1, ge=0)
    duration: Duration | None = None
    """Streams release orders until then. The run goes on until all are done."""
    warmup: Duration = 0.0
    """Orders released earlier are served, but left out of the statistics."""
    traffic: Traffic = "reserve"
    add_bays: bool = True
    """Add parking bays where vehicles have too few places to rest."""
    policy: Annotated[Policy, BeforeValidator(_named, json_schema_input_type=str | Policy)] = (
        Policy()
    )
    layout: Layout
    floor_plan: FloorPlans | None = None
    """A picture of the building, or one for each level, for the dashboard."""
    fleet: tuple[Fleet, ...] = Field(min_length=1)
    streams: tuple[Stream, ...] = ()
    orders: tuple[ListedOrder, ...] = ()
    products: tuple[Product, ...] = ()
    """Parts that are carried from machine to machine."""
    supplies: tuple[Supply, ...] = ()
    """Lines that order their own material."""
    demand: Demand | None = None
    """Scales the demand, or resamples the listed orders."""
    as_read: AsRead | None = None
    """Written by agvsim when it reads a log or a chart, for the reports."""
    closures: tuple[Closure, ...] = ()
    breakdowns: tuple[Breakdown, ...] = ()
    costs: Costs | None = None
    notes: tuple[str, ...] | None = None
    """What was assumed or added on the way here. Every report and verdict repeats them."""

    @property
    def vehicles_block(self) -> bool:
        """Whether vehicles take up room, and so have to wait for each other."""
        return self.traffic != "free"

    @property
    def has_production(self) -> bool:
        return bool(self.products or self.supplies)

    def written(self, *, defaults: bool = True) -> dict[str, Any]:
        """Plain data that validates to an equal spec."""
        empty = {key for key in ("products", "supplies") if not getattr(self, key)}
        return self.model_dump(
            mode="json", by_alias=True, exclude=empty, exclude_none=True, exclude_unset=not defaults
        )
