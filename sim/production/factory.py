"""Sets up a scenario's machines, products and lines around some transport."""

from __future__ import annotations

from collections.abc import Callable

from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.initial_parking import Site
from agvsim.scenarios.site.routings import Routings
from agvsim.sim.orders.demand import Purpose, generator
from agvsim.sim.process import Process
from agvsim.sim.production.clock import Clock, number_of, span
from agvsim.sim.production.lines import Line
from agvsim.sim.production.machines import Cell, Server
from agvsim.sim.production.parts import Routing
from agvsim.sim.production.shop import Shop
from agvsim.sim.production.transport import Transport
from agvsim.sim.trace.production import ProductionTrace, machine_names


class Factory:
    """All that makes orders out of production. Machines stop failing once the run `is_over`."""

    def __init__(
        self,
        spec: Spec,
        site: Site,
        clock: Clock,
        transport: Transport,
        is_over: Callable[[], bool],
    ) -> None:
        self.clock = clock
        self.trace = trace = ProductionTrace()
        self._seed = spec.seed
        self._is_over = is_over
        names, legs = machine_names(spec), Routings(spec, site)
        cells = {
            node.id: Cell(node.id, node.machine, names[node.id])
            for node in spec.layout.nodes
            if node.machine and node.id in names
        }
        routings = [Routing(spec, product, legs.onward(product)) for product in spec.products]
        self.shop = Shop(clock, transport, routings, cells, trace)
        self.lines = [Line(spec, supply, clock, transport, trace) for supply in spec.supplies]
        for cell in cells.values():
            for number, server in enumerate(cell.servers) if cell.terms.failures else ():
                clock.env.process(self._fail(cell, server, number))

    def is_busy(self) -> bool:
        """Whether something will still happen in it, even if no vehicle comes."""
        return self.clock.pending > 0 or self.shop.is_waiting_for_repair()

    def finish(self) -> ProductionTrace:
        self.shop.finish()
        return self.trace

    def _fail(self, cell: Cell, server: Server, number: int) -> Process:
        """By the clock and not by use, so that it fails at the same times under every policy."""
        env, failures = self.clock.env, cell.terms.failures
        assert failures
        random = generator(self._seed, Purpose.MACHINE_FAILURES, number_of(f"{cell.node}#{number}"))
        while True:
            yield env.timeout(span(random.exponential(failures.mtbf)))
            if self._is_over():
                return
            repair = span(failures.mttr.at(random.random()))
            self.shop.break_down(cell, server, repair)
            yield env.timeout(repair)
            self.shop.update(cell)
