"""Parts, and when they are released. That depends on the scenario and the seed alone."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, islice, repeat
from typing import TYPE_CHECKING

from agvsim.scenarios.checks.production import releases_end
from agvsim.scenarios.format.production import MOST_PARTS, Product
from agvsim.scenarios.format.spec import OrderTerms, Spec, Stream
from agvsim.scenarios.site.routings import Onward
from agvsim.sim.orders.demand import Purpose, demand_scale, generator, release_times
from agvsim.sim.production.clock import number_of, span
from agvsim.sim.ticks import recorded, ticks
from agvsim.sim.trace.production import Operation, PartRow

if TYPE_CHECKING:
    from agvsim.sim.production.machines import Server

DRAWS = 5  # for each step: its time, and the four of the move there


class Routing:
    """A product as the model uses it: its route, and the source of its parts."""

    def __init__(self, spec: Spec, product: Product, onward: Onward) -> None:
        self.product = product
        self.steps = product.route
        self.onward = onward
        self.terms = [
            OrderTerms.model_construct(priority=product.priority, fleet=step.fleet)
            for step in product.route
        ]
        self.means = [step.time.mean if step.time else 0.0 for step in product.route]
        self.end = releases_end(spec, product)
        self._spec = spec
        self._scale = demand_scale(spec)
        self._limit = None if product.count is None else round(product.count * self._scale)
        self._numbers = islice(count(1), MOST_PARTS if self._limit is None else self._limit)
        self._random = generator(spec.seed, Purpose.PARTS, number_of(product.name))

    def release_times(self) -> Iterator[float]:
        """One for each part, but for those that replace a finished one."""
        return islice(map(ticks, map(recorded, self._times())), self._limit)

    def _times(self) -> Iterator[float]:
        it = self.product
        if not (it.rate or it.every):
            yield from repeat(it.start, it.wip or self._limit or 0) if it.start < self.end else ()
            return
        stream = Stream.model_construct(rate=it.rate, every=it.every, start=it.start, end=it.end)
        batch = it.batch * (self._scale if it.every else 1)
        for number, time in enumerate(release_times(self._spec, stream, number_of(it.name))):
            yield from repeat(time, round((number + 1) * batch) - round(number * batch))

    def new_part(self, serial: int, now: float) -> Part | None:
        """None once the product's `count` is used up."""
        if (number := next(self._numbers, None)) is None:
            return None
        draws = array("d", self._random.random(DRAWS * len(self.steps)).tobytes())
        return Part(
            f"{self.product.name}-{number}", self, now, (-self.product.priority, serial), draws
        )


@dataclass(slots=True, eq=False)
class Stay:
    """A part's time at a step that has a `time`."""

    part: str
    node: str
    step: int
    arrived: float
    start: float | None = None
    end: float | None = None
    left: float | None = None
    machine: str = ""

    def row(self) -> Operation:
        start, end, left = (it and recorded(it) for it in (self.start, self.end, self.left))
        arrived = recorded(self.arrived)
        return Operation(self.part, self.node, arrived, start, end, left, self.step, self.machine)


@dataclass(slots=True, eq=False)
class Part:
    """One part on its way. It is at `step`, or outside the plant while that is -1."""

    id: str
    routing: Routing
    released: float
    rank: tuple[int, int]  # the lowest gets a free place first
    draws: Sequence[float] = field(repr=False)
    step: int = -1
    places: tuple[str, ...] = ()  # where it is; several until it is fetched from a first choice
    stay: Stay | None = None
    ready_at: float | None = None  # when its step ends, once that has begun
    expected_at: float | None = None  # the same by the mean time, which is all that planners know
    server: Server | None = None  # the machine that it is on
    bound_for: str = ""  # where it goes next, once a place is kept for it there
    ending: tuple[float, str] | None = None  # when it ended, and why if it was not finished

    @property
    def is_at_last_step(self) -> bool:
        return self.step == len(self.routing.steps) - 1

    @property
    def options(self) -> tuple[str, ...]:
        """The places at which it may take its next step."""
        onward = self.routing.onward
        if self.step < 0:
            return tuple(onward[0])
        ahead = dict.fromkeys(it for place in self.places for it in onward[self.step][place])
        return tuple(place for place in self.places if self.can_stay_at(place)) or tuple(ahead)

    def can_stay_at(self, place: str) -> bool:
        """Whether its next step can be taken at this one of its places."""
        return place in self.routing.onward[self.step][place]

    def must_travel_to(self, place: str) -> bool:
        return self.step >= 0 and place not in self.places

    def delay(self, seconds: float) -> None:
        assert self.ready_at is not None and self.expected_at is not None
        self.ready_at += seconds
        self.expected_at += seconds

    @property
    def seconds(self) -> float:
        """Of its present step."""
        time = self.routing.steps[self.step].time
        return span(time.at(self.draws[DRAWS * self.step])) if time else 0.0

    @property
    def move_quantiles(self) -> Sequence[float]:
        return self.draws[DRAWS * (self.step + 1) + 1 : DRAWS * (self.step + 2)]

    def row(self, why_left: str = "") -> PartRow:
        ended, reason = (recorded(self.ending[0]), self.ending[1]) if self.ending else (None, "")
        finished = None if reason else ended
        status = "unfinished" if finished is None else "finished"
        product, released = self.routing.product.name, recorded(self.released)
        return PartRow(self.id, product, released, finished, status, reason or why_left, ended)
