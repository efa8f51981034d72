"""The keys of a factory: machines, products, supplied lines and tours.

docs/production.md is their manual.
"""

from __future__ import annotations

from pydantic import Field

from agvsim.scenarios.format.base import Part
from agvsim.scenarios.format.common import Failures, Name, Names, Rates
from agvsim.scenarios.format.distributions import LARGEST_QUANTITY, DrawnTime
from agvsim.scenarios.units import Duration

MOST_MACHINES = 1_000  # on one node
MOST_PARTS = 1_000_000


class Machine(Part):
    """Like machines on one node, which share a buffer in front and one behind."""

    count: int = Field(default=1, ge=1, le=MOST_MACHINES)
    """Each works on one part at a time."""
    input: int | None = Field(default=None, ge=0)
    """The parts that can wait in front. Default: any number."""
    output: int | None = Field(default=None, ge=0)
    """The finished parts that can wait behind. Default: any number."""
    failures: Failures | None = None
    """Breakdowns, for each machine on its own."""


class Step(Part):
    """One step of a product's route: a place, and how long a part is worked on there."""

    at: Names
    """A node or a station, or a list to choose from."""
    time: DrawnTime | None = None
    """On the node's machine, or else a wait. Default: the step is only a place."""
    fleet: Name | None = None
    """The only fleet that may bring parts here."""


class Product(Part):
    """A kind of part: the route that each one takes, and when they are released."""

    name: Name
    """Its parts are called name-1, name-2, and so on."""
    route: tuple[Step, ...] = Field(min_length=1, max_length=1_000)
    """A part appears at the first step, and is finished when the last one ends."""
    rate: Rates | None = None
    """Poisson releases. A list gives one rate per hour of the run, and repeats."""
    every: Duration | None = None
    """Releases at a fixed interval, the first at `start`."""
    wip: int | None = Field(None, ge=1, le=MOST_PARTS)
    """So many parts are in progress: a new one is released whenever one is finished."""
    count: int | None = Field(None, ge=0, le=MOST_PARTS)
    """The parts in all. Without `rate`, `every` or `wip` they are released at once."""
    batch: int = Field(1, ge=1, le=MOST_PARTS)
    """Parts per release by `rate` or `every`."""
    start: Duration = 0.0
    """The first parts are released from then on."""
    end: Duration | None = None
    """No parts are released from then on. Default: the scenario's `duration`."""
    priority: int = 0
    """Of its moves. Higher goes first."""


class Supply(Part):
    """A line that uses up a stock, reorders it, and stands when it has none."""

    name: Name
    """Its orders are called name-1, name-2, and so on."""
    at: Name
    """The node or station at which the line is supplied."""
    source: Name | None = Field(None, alias="from")
    """Where the units come from. Default: any depot."""
    use_every: DrawnTime
    """The time that one unit lasts."""
    stock: int = Field(ge=0, le=LARGEST_QUANTITY)
    """The units at the line when the run starts."""
    reorder_at: int = Field(ge=0, le=LARGEST_QUANTITY)
    """It orders when its stock and what is on order are down to so many units."""
    quantity: int = Field(1, ge=1, le=LARGEST_QUANTITY)
    """The units in one order."""
    splittable: bool = True
    """Whether the units of an order may travel apart."""
    priority: int = 0
    """Of its orders. Higher goes first."""
    fleet: Name | None = None
    """The only fleet that may supply it."""


class Tour(Part):
    """The fixed round of a tugger train, which no planner dispatches."""

    stops: Names
    """The nodes at which it calls, in order. It then returns to the first."""
    every: Duration
    """It sets out from the first stop at 0, and then at this interval."""
