"""A batch of parts as a job shop with vehicles: times an order of moves, and improves it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import exp, inf
from random import Random
from typing import NamedTuple

from agvsim.dispatch.production import Step

MEAN_WEIGHT = 0.1  # of the parts' mean end, beside the last; it guides the search over plateaus
AFTER = 0.01  # seconds between two arrivals at a machine, which takes parts in that order
HEAT = 0.02  # of the cost, which the search accepts as a loss at first


class Carrier(NamedTuple):
    """A vehicle, with where and when it is free."""

    fleet: str
    node: str
    free_at: float


class Job(NamedTuple):
    """A part, with the carriers that may make its next move if that is an open order."""

    node: str
    ready_at: float
    route: Sequence[Step]
    carriers: Sequence[int] | None


class Move(NamedTuple):
    """A job's move, as it is scheduled."""

    job: int
    is_next: bool  # the job has no move before it
    carrier: int
    origin: str
    pick_at: float


@dataclass(frozen=True)
class JobShop:
    """A sequence names each job once for each step of its route.

    `seconds(fleet, origin, destination, loaded)` includes the handling at both ends if loaded.
    """

    carriers: Sequence[Carrier]
    jobs: Sequence[Job]
    machines: Mapping[str, Sequence[float]]  # when each on a node is free
    arrivals: Mapping[str, float]  # the last at each node of a part that is under way
    seconds: Callable[[str, str, str, bool], float]

    def cost(self, sequence: Sequence[int], moves: list[Move] | None = None) -> float:
        """Each move goes to the carrier that delivers it first. They are added to `moves`."""
        jobs, seconds = self.jobs, self.seconds
        fleets = [it.fleet for it in self.carriers]
        places, free = [it.node for it in self.carriers], [it.free_at for it in self.carriers]
        nodes, ready = [it.node for it in jobs], [it.ready_at for it in jobs]
        machines = {node: list(times) for node, times in self.machines.items()}
        arrivals, taken, everyone = dict(self.arrivals), [0] * len(jobs), range(len(fleets))
        for job in sequence:
            step, origin, time = jobs[job].route[taken[job]], nodes[job], ready[job]
            target = step.nodes[0] if len(step.nodes) == 1 else _choice(step, origin, machines)
            able = None if taken[job] else jobs[job].carriers
            if target != origin or able is not None:  # a station's order may stay on one node
                best, arrival, drive, waste = -1, inf, 0.0, inf
                for at in everyone if able is None else able:
                    if step.fleet in (None, fleet := fleets[at]):
                        there = free[at] + seconds(fleet, places[at], origin, False)
                        loaded = seconds(fleet, origin, target, True)
                        end = (there if there > time else time) + loaded
                        if end < arrival or (end == arrival and end - free[at] < waste):
                            best, arrival, drive, waste = at, end, loaded, end - free[at]
                if arrival == inf:
                    return inf
                if target in step.on_machine:
                    arrival = arrivals[target] = max(arrival, arrivals.get(target, -inf) + AFTER)
                if moves is not None:
                    moves.append(Move(job, not taken[job], best, origin, arrival - drive))
                places[best], free[best], time = target, arrival, arrival
            if target in step.on_machine:
                servers = machines[target]
                servers[0] = time = max(time, servers[0]) + step.seconds
                if len(servers) > 1:
                    servers.sort()
            else:
                time += step.seconds
            nodes[job], ready[job] = target, time
            taken[job] += 1
        return max(ready) + MEAN_WEIGHT * sum(ready) / len(ready)

    def improved(self, sequence: list[int], tries: int, now: float, random: Random) -> list[int]:
        """By simulated annealing, which takes one move to another place in the sequence."""
        best, cost = sequence, self.cost(sequence)
        least, size = cost, len(sequence)
        heat = HEAT * (cost - now * (1 + MEAN_WEIGHT))
        for left in range(tries if len(set(sequence)) > 1 and 0 < heat < inf else 0, 0, -1):
            other = sequence.copy()
            other.insert(random.randrange(size), other.pop(random.randrange(size)))
            rise = self.cost(other) - cost if other != sequence else inf
            if rise <= 0 or random.random() < exp(-rise * tries / (heat * left)):
                sequence, cost = other, cost + rise
                if cost < least - AFTER:
                    best, least = sequence, cost
        return best


def _choice(step: Step, origin: str, machines: Mapping[str, Sequence[float]]) -> str:
    """About as the factory will choose."""
    if origin in step.nodes:
        return origin
    return min(step.nodes, key=lambda node: machines[node][0] if node in step.on_machine else 0)
