"""The machines on one node, with the buffers in front of them and behind."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from agvsim.scenarios.format.production import Machine
from agvsim.sim.production.parts import Part
from agvsim.sim.ticks import recorded
from agvsim.sim.trace.production import BufferChange, MachineChange, ProductionTrace


@dataclass(slots=True, eq=False)
class Server:
    """One machine. A part that is `done` and still on it blocks it."""

    name: str
    part: Part | None = None
    done: bool = False
    down_until: float = 0.0
    logged: tuple[str, str] = "", ""

    def clear(self) -> None:
        assert self.part
        self.part.server = None
        self.part, self.done = None, False

    def state(self, now: float) -> str:
        if self.down_until > now:
            return "down"
        return "starved" if self.part is None else "blocked" if self.done else "working"


class Cell:
    """Keeps count of the places on a node, and puts parts on machines in the order they came."""

    def __init__(self, node: str, terms: Machine, names: list[str]) -> None:
        self.node = node
        self.terms = terms
        self.servers = [Server(name) for name in names]
        self.input = inf if terms.input is None else terms.input
        self.output = inf if terms.output is None else terms.output
        self.coming: dict[Part, None] = {}  # those for which a place is kept
        self.waiting: deque[Part] = deque()
        self.finished: dict[Part, None] = {}  # in the output buffer
        self._blocked: deque[Server] = deque()
        self._work_ahead = 0.0  # the mean seconds of those coming and waiting
        self._logged = -1, -1

    def room(self, now: float) -> float:
        """The places that can still be kept: in the input buffer, or on a free machine."""
        free = sum(it.part is None and it.down_until <= now for it in self.servers)
        return self.input + free - len(self.waiting) - len(self.coming)

    def keep_place(self, part: Part) -> None:
        self.coming[part] = None
        self._work_ahead += part.routing.means[part.step + 1]

    def give_up_place(self, part: Part) -> None:
        del self.coming[part]
        self._work_ahead -= part.routing.means[part.step + 1]

    def receive(self, part: Part) -> None:
        del self.coming[part]
        self.waiting.append(part)

    def load(self, now: float) -> Iterator[Part]:
        """The parts that go onto a machine now.

        One that broke down after it was kept for a part takes that part if the buffer is full.
        """
        free = [it for it in self.servers if it.part is None] if self.waiting else []
        for server in sorted(free, key=lambda it: max(now, it.down_until)):
            if len(self.waiting) > (self.input if server.down_until > now else 0):
                server.part = part = self.waiting.popleft()
                self._work_ahead -= part.routing.means[part.step]
                part.server = server
                yield part

    def put_out(self, server: Server) -> None:
        """Its part is done, and goes behind it as soon as there is room."""
        server.done = True
        self._blocked.append(server)
        self._unblock()

    def remove(self, part: Part) -> None:
        self.finished.pop(part, None)
        if server := part.server:
            if server.done:
                self._blocked.remove(server)
            server.clear()
        self._unblock()

    def _unblock(self) -> None:
        while self._blocked and len(self.finished) < self.output:
            server = self._blocked.popleft()
            assert server.part
            self.finished[server.part] = None
            server.clear()

    def parts(self) -> Iterator[Part]:
        """Those that are here, the first to be able to leave first."""
        yield from self.finished
        yield from (server.part for server in self.servers if server.part)
        yield from self.waiting

    def free_at(self, now: float) -> float:
        """An estimate of when one more part could start."""
        ends = sorted(self._end_of(server, now) for server in self.servers)
        ahead = len(self.coming) + len(self.waiting)
        return ends[ahead] if ahead < len(ends) else (sum(ends) + self._work_ahead) / len(ends)

    def _end_of(self, server: Server, now: float) -> float:
        part = server.part
        if part and server.done:  # nobody knows how long it stays blocked
            return max(now, server.down_until) + part.routing.means[part.step]
        return max(now, server.down_until, (part and part.expected_at) or 0.0)

    def log(self, trace: ProductionTrace, now: float) -> None:
        for server in self.servers:
            shown = server.state(now), server.part.id if server.part else ""
            if shown != server.logged:
                server.logged = shown
                trace.machine_log.append(MachineChange(recorded(now), server.name, *shown))
        if (levels := (len(self.waiting), len(self.finished))) != self._logged:
            self._logged = levels
            trace.buffer_log.append(BufferChange(recorded(now), self.node, *levels))
