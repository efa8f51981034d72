"""The same day in the factory, with transport that takes no time."""

from __future__ import annotations

from math import inf
from typing import NamedTuple

import simpy

from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.initial_parking import Site
from agvsim.sim.production.clock import Clock
from agvsim.sim.production.factory import Factory
from agvsim.sim.production.transport import InstantTransport, Job
from agvsim.sim.trace.production import ProductionTrace

# A fixed number in progress goes round as fast as the machines allow, which may be without limit.
TIMES_AS_MANY_PARTS, SPARE_PARTS = 50, 20_000


class InstantDay(NamedTuple):
    """`spec` lacks the products that would take no time at all."""

    spec: Spec
    trace: ProductionTrace
    jobs: list[tuple[float, Job]]
    until: float  # infinite, unless the day was cut short for its many parts


def instant_day(spec: Spec, site: Site, real_parts: int = 0) -> InstantDay:
    timed = tuple(
        product
        for product in spec.products
        if not product.wip or any(step.time and step.time.mean for step in product.route)
    )
    spec, env = spec.model_copy(update={"products": timed}), simpy.Environment(0.0)
    clock, most = Clock(env), TIMES_AS_MANY_PARTS * real_parts + SPARE_PARTS

    def is_over() -> bool:
        return env.now >= (spec.duration or 0.0) and not factory.is_busy()

    transport = InstantTransport(clock)
    factory: Factory = Factory(spec, site, clock, transport, is_over)
    while env.peek() < inf and len(factory.shop.parts) <= most:
        env.step()
    return InstantDay(spec, factory.finish(), transport.jobs, env.now if env.peek() < inf else inf)
