"""Makes the frozen `Production` of the planners' protocol out of the running factory."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from heapq import heapreplace
from math import inf

from agvsim.dispatch import production as protocol
from agvsim.scenarios.format.access import AccessNodes
from agvsim.scenarios.format.spec import Spec
from agvsim.sim.production.factory import Factory
from agvsim.sim.production.lines import Line
from agvsim.sim.production.machines import Cell
from agvsim.sim.production.parts import Part, Routing
from agvsim.sim.trace.production import move_name


class FactoryViews:
    """Holds what does not change. Each call gives a view for one request."""

    def __init__(self, spec: Spec, factory: Factory) -> None:
        self.factory = factory
        self.access = AccessNodes(spec.layout)
        is_paced = any(it.rate or it.every or it.wip for it in spec.products)
        self.is_batch = not (is_paced or spec.supplies or spec.streams or spec.orders)
        self.route = cache(self._route)

    def __call__(self) -> protocol.Production:
        return _View(self)

    def _route(self, routing: Routing) -> tuple[protocol.Step, ...]:
        cells = self.factory.shop.cells
        return tuple(
            protocol.Step(
                tuple(str(node) for place in places for node in self.access.destinations(place)),
                seconds,
                step.fleet,
                tuple(place for place in places if step.time and place in cells),
            )
            for step, seconds, places in zip(
                routing.steps, routing.means, routing.onward, strict=True
            )
        )


class _View:
    def __init__(self, views: FactoryViews) -> None:
        self._views = views
        self._shop = views.factory.shop
        self._now = views.factory.clock.now
        self._outlook = cache(self._outlook_of)
        self.is_batch = views.is_batch

    @cached_property
    def parts(self) -> Mapping[str, protocol.Part]:
        return {name: self._part(it) for name, it in self._shop.in_progress.items() if it.step >= 0}

    @cached_property
    def machines(self) -> Mapping[str, protocol.Machine]:
        return {node: self._machine(cell) for node, cell in self._shop.cells.items()}

    @cached_property
    def lines(self) -> Mapping[str, protocol.Line]:
        return {line.supply.name: self._line(line) for line in self._views.factory.lines}

    def part_of(self, order: str) -> protocol.Part | None:
        part = self._shop.in_progress.get(order.rpartition(".")[0])
        return self._part(part) if part and part.step >= 0 else None

    def _part(self, part: Part) -> protocol.Part:
        if part.expected_at is None:
            ready_at = self._outlook(self._shop.cells[part.places[0]])[1][part]
        elif part.stay and part.stay.end is None:
            ready_at = max(self._now, part.expected_at)
        else:
            ready_at = part.expected_at
        product = part.routing.product
        return protocol.Part(
            id=part.id,
            product=product.name,
            priority=product.priority,
            node=str(self._views.access.origins(part.places[0])[0]),
            ready_at=ready_at,
            order=move_name(part.id, part.step + 1),
            route=self._views.route(part.routing)[part.step + 1 :],
        )

    def _outlook_of(self, cell: Cell) -> tuple[Sequence[float], Mapping[Part, float]]:
        """When each machine is free, and when each part on the node is done."""
        now, free = self._now, []
        ends = dict.fromkeys(cell.finished, now)
        for server in cell.servers:
            free.append(max(now, server.down_until, (server.part and server.part.expected_at) or 0))
            if server.part:
                ends[server.part] = now if server.done else free[-1]
        free.sort()
        for part in cell.waiting:
            ends[part] = free[0] + part.routing.means[part.step]
            heapreplace(free, ends[part])
        return sorted(free), ends

    def _machine(self, cell: Cell) -> protocol.Machine:
        free, ends = self._outlook(cell)
        staying = sorted(end for part, end in ends.items() if not part.is_at_last_step)
        return protocol.Machine(
            node=cell.node,
            free_at=tuple(free),
            blocks_at=staying[int(cell.output)] if len(staying) > cell.output else inf,
            has_limited_buffers=min(cell.input, cell.output) < inf,
        )

    def _line(self, line: Line) -> protocol.Line:
        next_use = self._now if line.is_starved else max(self._now, line.last_use + line.mean_use)
        starves_at = needed = next_use + line.stock * line.mean_use
        orders = {}
        for name, units in line.orders.items():
            orders[name], needed = needed, needed + units * line.mean_use
        return protocol.Line(
            name=line.supply.name, stock=line.stock, starves_at=starves_at, orders=orders
        )
