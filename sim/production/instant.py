"""The same day in the factory, with transport that takes no time."""

from __future__ import annotations

from math import inf

import simpy

from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.initial_parking import Site
from agvsim.sim.production.clock import Clock
from agvsim.sim.production.factory import Factory
from agvsim.sim.production.transport import InstantTransport
from agvsim.sim.trace.production import ProductionTrace

# A fixed number in progress goes round as fast as the machines allow, which may be without limit.
TIMES_AS_MANY_PARTS, SPARE_PARTS = 50, 20_000


def instant_day(spec: Spec, site: Site, real_parts: int) -> tuple[Spec, ProductionTrace, float]:
    """The scenario without the products that would take no time at all, and its trace.

    Last comes the time up to which that holds, which is infinite unless it was cut short.
    """
    timed = tuple(
        product
        for product in spec.products
        if not product.wip or any(step.time and step.time.mean for step in product.route)
    )
    env = simpy.Environment(0.0)
    clock, most = Clock(env), TIMES_AS_MANY_PARTS * real_parts + SPARE_PARTS

    def is_over() -> bool:
        return env.now >= (spec.duration or 0.0) and not factory.is_busy()

    spec = spec.model_copy(update={"products": timed})
    factory: Factory = Factory(spec, site, clock, InstantTransport(clock), is_over)
    while env.peek() < inf:
        if len(factory.shop.parts) > most:
            return spec, factory.finish(), env.now
        env.step()
    return spec, factory.finish(), inf
