"""Takes each part along its route: onto machines, off them, and to the next step."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial
from math import inf

from agvsim.sim.production.circuits import Circuits, stands_still
from agvsim.sim.production.clock import Clock
from agvsim.sim.production.lockup import PATIENCE
from agvsim.sim.production.machines import Cell, Server
from agvsim.sim.production.parts import Part, Routing, Stay
from agvsim.sim.production.transport import Job, News, Transport
from agvsim.sim.trace.production import ProductionTrace, move_name

_ENDLESS_PATIENCE = 10**9


class Shop:
    """All parts and machines. A part whose step is over is `held` until a place is kept for it."""

    def __init__(
        self,
        clock: Clock,
        transport: Transport,
        routings: Sequence[Routing],
        cells: dict[str, Cell],
        trace: ProductionTrace,
    ) -> None:
        self._clock = clock
        self._transport = transport
        self._trace = trace
        self._circuits = Circuits(cells, routings)
        self._has_lost_a_choice = False
        self.cells = cells
        self.parts: list[Part] = []
        self.in_progress: dict[str, Part] = {}
        self.stays: list[Stay] = []
        # Parts at one step and place are alike, so only the first of each queue needs a look.
        self._held: dict[tuple[Routing, int, tuple[str, ...]], deque[Part]] = {}
        for cell in cells.values():
            cell.log(trace, 0.0)
        for routing in routings:
            self._await_release(routing, routing.release_times())

    def is_waiting_for_repair(self) -> bool:
        wanted = {place for queue in self._held.values() for place in queue[0].options}
        return any(
            server.down_until >= self._clock.now > 0 and server.part is None
            for cell in self.cells.values()
            if cell.waiting or cell.node in wanted
            for server in cell.servers
        )

    def break_down(self, cell: Cell, server: Server, seconds: float) -> None:
        """The part on it is finished after the repair."""
        server.down_until = self._clock.now + seconds
        if server.part and not server.done:
            server.part.delay(seconds)
            self._announce(server.part)
        self.update(cell)

    def update(self, cell: Cell) -> None:
        """Its machines or its buffers have changed."""
        self._load(cell)
        self._send_held_parts()

    def finish(self) -> None:
        """Complete the trace."""
        self._trace.parts = [part.row(self._why_left(part)) for part in self.parts]
        self._trace.operations = [stay.row() for stay in self.stays]

    def _await_release(self, routing: Routing, times: Iterator[float]) -> None:
        def release() -> None:
            self._release(routing)
            self._await_release(routing, times)

        if (time := next(times, None)) is not None:
            self._clock.at(time, release)

    def _release(self, routing: Routing) -> None:
        if part := routing.new_part(len(self.parts), self._clock.now):
            self.parts.append(part)
            self.in_progress[part.id] = part
            if routing.steps[0].time:
                self._hold(part)
            else:
                self._begin_step(part, part.options)
            self._send_held_parts()

    # At a step.

    def _cell_for(self, part: Part, step: int, place: str) -> Cell | None:
        return self.cells.get(place) if part.routing.steps[step].time else None

    def _begin_step(self, part: Part, places: tuple[str, ...]) -> None:
        now = self._clock.now
        part.step, part.places, part.bound_for = part.step + 1, places, ""
        part.ready_at = part.expected_at = None
        if not part.routing.steps[part.step].time:
            part.ready_at = part.expected_at = now
            self._end_step(part)
            return
        part.stay = Stay(part.id, places[0], part.step, now)
        self.stays.append(part.stay)
        if part.server:
            self._start(part, max(now, part.server.down_until))
        elif cell := self.cells.get(places[0]):
            cell.receive(part)
            self._load(cell)
        else:
            self._start(part, now)

    def _load(self, cell: Cell) -> None:
        now = self._clock.now
        for part in cell.load(now):
            assert part.server
            self._start(part, max(now, part.server.down_until))
        cell.log(self._trace, now)

    def _start(self, part: Part, time: float) -> None:
        assert part.stay
        part.stay.start, part.stay.machine = time, part.server.name if part.server else ""
        part.ready_at, part.expected_at = time + part.seconds, time + part.routing.means[part.step]
        self._clock.at(part.ready_at, partial(self._when_done, part))
        self._announce(part)

    def _announce(self, part: Part) -> None:
        """Its next move, to the place that looks best now."""
        if self._transport.looks_ahead and not part.is_at_last_step:
            assert part.expected_at is not None
            if part.must_travel_to(place := self._soonest_first(part, part.options)[0]):
                self._transport.announce(_move(part, place), part.expected_at)

    def _when_done(self, part: Part) -> None:
        assert part.stay and part.ready_at is not None
        now = self._clock.now
        if part.ready_at > now:  # its machine has been down meanwhile
            self._clock.at(part.ready_at, partial(self._when_done, part))
            return
        part.stay.end = part.expected_at = now
        self._transport.retract(move_name(part.id, part.step + 1))
        self._end_step(part)
        self._send_held_parts()

    def _end_step(self, part: Part) -> None:
        if part.is_at_last_step:
            self._end(part)
        elif here := tuple(place for place in part.places if part.can_stay_at(place)):
            self._go_on_in_place(part, here)
        else:
            self._hold(part)
            if part.server:
                cell = self.cells[part.places[0]]
                cell.put_out(part.server)
                self._load(cell)

    def _go_on_in_place(self, part: Part, places: tuple[str, ...]) -> None:
        is_timed = part.routing.steps[part.step + 1].time is not None
        if part.server and is_timed:  # it keeps the machine
            assert part.stay
            part.stay.left = self._clock.now
            self._begin_step(part, places)
        elif is_timed:
            self._hold(part)
        else:
            self._leave(part)
            self._clock.soon(partial(self._arrive, part, places))

    def _leave(self, part: Part) -> None:
        """It takes no more room at its step."""
        if stay := part.stay:
            stay.left, part.stay = self._clock.now, None
            if cell := self.cells.get(stay.node):
                cell.remove(part)
                self._load(cell)

    def _end(self, part: Part, reason: str = "") -> None:
        self._leave(part)
        part.ending = self._clock.now, reason
        del self.in_progress[part.id]
        routing = part.routing
        if routing.product.wip and not reason and self._clock.now < routing.end:
            self._clock.soon(partial(self._release, routing))

    # Between steps.

    def _hold(self, part: Part) -> None:
        self._held.setdefault((part.routing, part.step, part.places), deque()).append(part)

    def _send_held_parts(self) -> None:
        while self._held and (self._send_one(PATIENCE) or self._end_a_stall()):
            pass

    def _send_one(self, patience: int, among: set[str] | None = None) -> bool:
        """Of the parts that can go, that with the highest priority, and then the oldest."""
        for key, queue in sorted(self._held.items(), key=lambda item: item[1][0].rank):
            part = queue[0]
            if among is not None and not (part.stay and part.stay.node in among):
                continue
            for place in self._places_with_room(part, only_reachable=among is None):
                if self._keep_place(part, place, patience):
                    queue.popleft()
                    if not queue:
                        del self._held[key]
                    self._send(part, place)
                    return True
        return False

    def _end_a_stall(self) -> bool:
        """A safe move always exists, but the quick search may miss it or a lane may be closed."""
        stalled = self._circuits.stalled()
        # A choice that is cut off can close a circle that the routes alone do not show.
        if self._has_lost_a_choice and stands_still(self.cells.values()):
            stalled |= set() if self.is_waiting_for_repair() else self.cells.keys()
        return bool(stalled) and self._send_one(_ENDLESS_PATIENCE, stalled)

    def _places_with_room(self, part: Part, *, only_reachable: bool) -> list[str]:
        now, options = self._clock.now, part.options
        cells = ((place, self._cell_for(part, part.step + 1, place)) for place in options)
        free = [place for place, cell in cells if not cell or cell.room(now) > 0]
        if free and only_reachable and len(options) > 1:
            reachable = [place for place in options if self._drive(part, place) < inf]
            self._has_lost_a_choice |= len(reachable) < len(options)
            free = [place for place in free if place in reachable or not reachable]
        return self._soonest_first(part, free)

    def _soonest_first(self, part: Part, places: Sequence[str]) -> list[str]:
        """By when it could start there, and then by the drive."""
        now = self._clock.now

        def start(place: str) -> tuple[float, float]:
            cell, drive = self._cell_for(part, part.step + 1, place), self._drive(part, place)
            return max(now + drive, cell.free_at(now) if cell else now), drive

        return sorted(places, key=start) if len(places) > 1 else list(places)

    def _drive(self, part: Part, place: str) -> float:
        return self._transport.seconds(_move(part, place)) if part.must_travel_to(place) else 0.0

    def _keep_place(self, part: Part, place: str, patience: int) -> bool:
        part.bound_for = place
        if cell := self._cell_for(part, part.step + 1, place):
            cell.keep_place(part)
            if not self._circuits.is_safe(place, patience):
                cell.give_up_place(part)
                part.bound_for = ""
        return bool(part.bound_for)

    def _send(self, part: Part, place: str) -> None:
        if part.must_travel_to(place):
            self._transport.order(_move(part, place), partial(self._hear, part))
        else:
            self._leave(part)
            self._clock.soon(partial(self._arrive, part, (place,)))

    def _hear(self, part: Part, news: News) -> None:
        if news.kind == "dropped":
            self._arrive(part, (part.bound_for,))
            return
        if news.kind == "picked":
            self._leave(part)
        else:
            if cell := self._cell_for(part, part.step + 1, part.bound_for):
                cell.give_up_place(part)
            self._end(part, f"its move to {part.bound_for} failed: {news.reason}")
        self._send_held_parts()

    def _arrive(self, part: Part, places: tuple[str, ...]) -> None:
        self._begin_step(part, places)
        self._send_held_parts()

    def _why_left(self, part: Part) -> str:
        if part.ending:
            return ""
        if part.bound_for:
            order = move_name(part.id, part.step + 1)
            return f"its move to {part.bound_for}, the order {order}, was not delivered"
        if part.ready_at is None and part.stay:
            return f"it waits at {part.stay.node} behind a part that was not fetched"
        return f"it waits for room at {' or '.join(part.options)}, held up by undelivered parts"


def _move(part: Part, place: str) -> Job:
    onward, step = part.routing.onward[part.step], part.step + 1
    sources = tuple(source for source in part.places if place in onward[source])
    terms = part.routing.terms[step]
    return Job(move_name(part.id, step), sources, place, 1, terms, part.move_quantiles)
