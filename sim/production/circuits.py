"""Finds the nodes whose buffers could lock each other, and puts their parts to `lockup`."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from math import inf

import networkx as nx

from agvsim.sim.production.lockup import Circuit, Occupants, Room, Stage
from agvsim.sim.production.machines import Cell
from agvsim.sim.production.parts import Part, Routing

Position = tuple[str, tuple[Routing, int]]  # a node, and the stage of a part on its machine


class Circuits:
    """Answers for the whole plant. Without a way round, as on a flow line, it has nothing to do."""

    def __init__(self, cells: Mapping[str, Cell], routings: Iterable[Routing]) -> None:
        tight = {node for node, cell in cells.items() if cell.input + cell.output < inf}
        ways = {
            (node, (routing, number)): _next_positions(routing, number, node, tight)
            for routing in routings
            for number, step in enumerate(routing.steps)
            for node in routing.onward[number]
            if step.time and node in tight
        }
        graph = nx.DiGraph((a, b) for (a, _), ahead in ways.items() for b, _ in ahead)
        self._groups: list[list[Cell]] = []
        self._of: dict[str, tuple[Circuit, list[Cell]]] = {}
        for nodes in map(sorted, nx.strongly_connected_components(graph)):
            if len(nodes) > 1:
                own = [cells[node] for node in nodes]
                self._groups.append(own)
                self._of |= dict.fromkeys(nodes, (_circuit(own, ways), own))

    def is_safe(self, node: str, patience: int) -> bool:
        """Whether the circuit of `node` can still be emptied, with the places as they are kept."""
        if node not in self._of:
            return True
        circuit, cells = self._of[node]
        return circuit.is_safe(tuple(map(_occupants, cells)), patience)

    def stalled(self) -> set[str]:
        """The nodes of the circuits that hold parts, of which none is worked on or moving."""
        return {cell.node for cells in self._groups if stands_still(cells) for cell in cells}


def stands_still(cells: Collection[Cell]) -> bool:
    parts = [part for cell in cells for part in (*cell.coming, *cell.parts())]
    is_working = any(it.part and not it.done for cell in cells for it in cell.servers)
    return bool(parts) and not is_working and not any(part.bound_for for part in parts)


def _next_positions(routing: Routing, step: int, node: str, tight: set[str]) -> list[Position]:
    """Empty if the part can go somewhere that always takes it in the end."""
    while ahead := routing.onward[step][node]:
        step += 1
        if not routing.steps[step].time:
            break
        if node not in ahead:  # or else it stays on the machine
            return [(it, (routing, step)) for it in ahead] if tight.issuperset(ahead) else []
    return []


def _circuit(cells: Sequence[Cell], ways: Mapping[Position, list[Position]]) -> Circuit:
    numbers = {cell.node: number for number, cell in enumerate(cells)}
    onward: dict[tuple[int, Stage], list[tuple[int, Stage]]] = {}
    for (node, stage), ahead in ways.items():
        if node in numbers:
            stays_inside = all(it in numbers for it, _ in ahead)
            onward[numbers[node], stage] = [(numbers[a], b) for a, b in ahead if stays_inside]
    done = [len(cell.servers) + int(cell.output) for cell in cells]
    rooms = [Room(it, it + int(cell.input)) for it, cell in zip(done, cells, strict=True)]
    return Circuit(rooms, onward)


def _occupants(cell: Cell) -> Occupants:
    def stage(part: Part, ahead: int) -> Stage:
        return part.routing, part.step + ahead

    present = tuple(stage(part, 0) for part in cell.parts() if not part.bound_for)
    return Occupants(present, tuple(stage(part, 1) for part in cell.coming))
