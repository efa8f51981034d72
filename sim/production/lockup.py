"""Tells whether full buffers could lock each other. docs/architecture.md has the argument.

Only a node with two limited buffers can hold up the parts that wait for it for good, and only if
routes lead from it back to it over other such nodes.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

Stage = Hashable  # a part's product and step; parts of one stage on one node are alike
Line = tuple[Stage, ...]  # the parts on one node, in the order in which they came
PATIENCE = 200  # states looked at, after which a move counts as unsafe for now


class Room(NamedTuple):
    """How many parts a node holds."""

    done: int  # on its machines and behind them; only these can leave
    total: int


class Occupants(NamedTuple):
    """The parts that are on a node and stay for now, and those that are on their way there."""

    present: Line
    coming: Line


class Circuit:
    """Nodes with limited buffers among which parts can go round. They are numbered from 0.

    `onward[node, stage]` lists the nodes to which such a part may go next, each with its stage
    there. It is empty if the part can leave the circuit.
    """

    def __init__(
        self, rooms: Sequence[Room], onward: Mapping[tuple[int, Stage], Sequence[tuple[int, Stage]]]
    ) -> None:
        self._rooms = rooms
        self._onward = onward
        self._needs_search = any(room.total == 1 for room in rooms)
        self._search = lru_cache(maxsize=4096)(self._can_empty)

    def is_safe(self, nodes: tuple[Occupants, ...], patience: int = PATIENCE) -> bool:
        """Whether all parts can still get out, in whatever order those under way arrive."""
        if self._is_locked(nodes):
            return False
        return not self._needs_search or self._search(nodes, patience)

    def _is_locked(self, nodes: Sequence[Occupants]) -> bool:
        """Whether some full nodes may end up with only finished parts that wait for each other."""
        full = {
            node
            for node, (present, coming) in enumerate(nodes)
            if len(present) + len(coming) >= self._rooms[node].total
        }

        def is_stuck(node: int, stage: Stage) -> bool:
            ways = self._onward[node, stage]
            return bool(ways) and all(target in full for target, _ in ways)

        def may_stick(node: int) -> bool:
            (present, coming), done = nodes[node], self._rooms[node].done
            return all(is_stuck(node, stage) for stage in present[:done]) and (
                len(present) + sum(is_stuck(node, stage) for stage in coming) >= done
            )

        while loose := {node for node in full if not may_stick(node)}:
            full -= loose
        return bool(full)

    def _can_empty(self, nodes: tuple[Occupants, ...], patience: int) -> bool:
        """A depth-first search for moves that get every part out, for each order of arrival."""
        orders = []
        for (present, coming), room in zip(nodes, self._rooms, strict=True):
            lines = []
            for line in _orders(present, coming, room.done):
                lines.append(line)
                if len(lines) > patience:
                    return False
            orders.append(lines)
        for start in product(*orders):
            stack, seen = [start], set()
            while True:
                if not stack or (patience := patience - 1) < 0:
                    return False
                state = self._without_free_parts(stack.pop())
                if not any(state):
                    break
                if state not in seen:
                    seen.add(state)
                    stack += self._moves(state)
        return True

    def _moves(self, state: tuple[Line, ...]) -> Iterator[tuple[Line, ...]]:
        for node, line in enumerate(state):
            for at, stage in enumerate(line[: self._rooms[node].done]):
                for target, later in self._onward[node, stage]:
                    if len(state[target]) < self._rooms[target].total:
                        moved = list(state)
                        moved[node] = line[:at] + line[at + 1 :]
                        moved[target] += (later,)
                        if not self._is_locked([Occupants(it, ()) for it in moved]):
                            yield tuple(moved)

    def _without_free_parts(self, state: tuple[Line, ...]) -> tuple[Line, ...]:
        """Taking out a part that can get out on its own never harms the others."""
        lines = [list(line) for line in state]

        def gets_out(node: int, stage: Stage) -> bool:
            reached, seen = [(node, stage)], set()
            while reached:
                if not (ways := self._onward[reached.pop()]):
                    return True
                for way in ways:
                    others = len(lines[way[0]]) - (way[0] == node)
                    if others < self._rooms[way[0]].done and way not in seen:
                        seen.add(way)
                        reached.append(way)
            return False

        changed = True
        while changed:
            changed = False
            for node, line in enumerate(lines):
                at = 0
                while at < min(len(line), self._rooms[node].done):
                    if gets_out(node, line[at]):
                        del line[at]
                        changed = True
                    else:
                        at += 1
        return tuple(map(tuple, lines))


def _orders(present: Line, coming: Line, done: int) -> Iterator[Line]:
    """The lines that can form, as far as their order matters."""
    stack = [(present, coming)]
    while stack:
        line, rest = stack.pop()
        if not rest or len(line) + len(rest) <= done:
            yield line + rest
            continue
        for at in map(rest.index, dict.fromkeys(rest)):
            stack.append(((*line, rest[at]), rest[:at] + rest[at + 1 :]))
