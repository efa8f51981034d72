"""How `auto` serves a small batch of parts: it plans all their moves, to end it soonest."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from math import inf
from random import Random

from agvsim.dispatch.auto.shop_schedule import AFTER, Carrier, Job, JobShop, Move
from agvsim.dispatch.calling_ahead import Calls
from agvsim.dispatch.production import Part, Production
from agvsim.dispatch.protocol import Plan, Request, Trip

MOST_PARTS, MOST_MOVES = 40, 120
# Moves times vehicles that a search may time: the first, and each one after an event.
FIRST_EFFORT, LATER_EFFORT = 240_000, 12_000
MOST_TRIES_A_PAIR = 20  # of places in the sequence
REASON = "earliest end of the batch, over all its moves and machines"


class BatchShop:
    """Keeps its sequence of moves from one call to the next."""

    def __init__(self) -> None:
        self._sequence: list[str] = []  # of parts' ids
        self._sent: set[str] = set()  # the orders that it has given a vehicle
        self._cargo: dict[str, str] = {}  # the last of them, by vehicle
        self._random = Random(0)

    def plan(self, request: Request) -> Plan | None:
        """None unless the work is such a batch."""
        factory = request.production
        if not (factory and factory.is_batch and _suits(request, factory)):
            return None
        shop, parts = self._shop(request, factory)
        if not any(job.route for job in shop.jobs):
            return None if request.orders else Plan()
        sequence, is_new = self._carried_over(shop, parts)
        effort = (FIRST_EFFORT if is_new else LATER_EFFORT) // (len(sequence) * len(shop.carriers))
        tries = min(effort, MOST_TRIES_A_PAIR * len(sequence) ** 2)
        sequence = shop.improved(sequence, tries, request.time, self._random)
        self._sequence = [parts[job].id for job in sequence]
        moves: list[Move] = []
        return (
            self._first_moves(request, parts, moves) if shop.cost(sequence, moves) < inf else None
        )

    def _shop(self, request: Request, factory: Production) -> tuple[JobShop, list[Part]]:
        now, roads, vehicles = request.time, request.roads, request.vehicles
        orders = {order.id: order for order in request.orders}

        @cache
        def seconds(fleet: str, origin: str, target: str, loaded: bool) -> float:
            drive = roads.travel_time(fleet, origin, target, loaded)
            if not loaded:
                return drive
            at_pickup, at_drop = roads.stop_times(fleet, origin), roads.stop_times(fleet, target)
            return drive + at_pickup[0] + at_pickup[1] + at_drop[0] + at_drop[2]

        machines = {node: list(it.free_at) for node, it in factory.machines.items()}
        parts, jobs, arrivals = list(factory.parts.values()), dict[str, Job](), {}
        # A vehicle that carries one load is free where and when it has dropped it.
        self._sent &= {part.order for part in parts}.difference(orders)
        ends = {self._cargo.get(it.id): (it.free_at, it.node) for it in vehicles if not it.idle}
        carried = [part for part in parts if part.order in self._sent]
        for part in sorted(carried, key=lambda it: ends.get(it.order, (now, ""))):
            step = part.route[0]
            time, node = ends.get(part.order, (now, step.nodes[0]))
            if node in step.on_machine:
                arrivals[node], time = time, max(time, machines[node][0])
                machines[node] = sorted([time + step.seconds, *machines[node][1:]])
            jobs[part.id] = Job(node, time + step.seconds, part.route[1:], None)
        for part in parts:
            if order := orders.get(part.order):
                assert order.origin and order.destination
                able = [at for at, it in enumerate(vehicles) if it.id in order.vehicles]
                first = replace(part.route[0], nodes=(order.destination,))
                jobs[part.id] = Job(order.origin, now, (first, *part.route[1:]), able)
            jobs.setdefault(part.id, Job(part.node, max(now, part.ready_at), part.route, None))
        carriers = [Carrier(it.fleet, it.node, max(now, it.free_at)) for it in vehicles]
        return JobShop(carriers, [jobs[it.id] for it in parts], machines, arrivals, seconds), parts

    def _carried_over(self, shop: JobShop, parts: list[Part]) -> tuple[list[int], bool]:
        """What is left of the last sequence, and whether any moves had to be added to it."""
        numbers = {part.id: number for number, part in enumerate(parts)}
        left, kept = [len(job.route) for job in shop.jobs], []
        for name in reversed(self._sequence):
            if name in numbers and left[numbers[name]]:
                left[numbers[name]] -= 1
                kept.append(numbers[name])
        added = [job for turn in range(max(left)) for job, count in enumerate(left) if count > turn]
        return [*reversed(kept), *added], len(added) > len(kept) / 4

    def _first_moves(self, request: Request, parts: list[Part], moves: list[Move]) -> Plan:
        orders, calls = {order.id: order for order in request.orders}, Calls(request)
        trips: list[Trip] = []
        for move in {move.carrier: move for move in reversed(moves)}.values():
            vehicle, order = request.vehicles[move.carrier], orders.get(parts[move.job].order)
            if not vehicle.idle:
                continue
            leaves = move.pick_at - request.time_to(vehicle, move.origin)
            if order and move.is_next and leaves <= request.time + AFTER / 2:
                trips.append(request.trip(vehicle, order))
                self._sent.add(order.id)
                self._cargo[vehicle.id] = order.id
                continue
            if order and move.is_next:  # another part is to get to that machine first
                calls.next_at = min(calls.next_at, leaves)
            else:
                calls.call(vehicle, move.origin, move.pick_at)
        again_at = calls.next_at if calls.next_at < inf else None
        return Plan(trips, reason=REASON, standby=calls.standby, again_at=again_at)


def _suits(request: Request, factory: Production) -> bool:
    """The schedule knows neither full buffers, shared trips nor priorities."""
    if len(request.orders) > MOST_PARTS or any(it.capacity > 1 for it in request.vehicles):
        return False
    if any(machine.has_limited_buffers for machine in factory.machines.values()):
        return False
    parts = factory.parts.values()
    moves = sum(len(part.route) for part in parts)
    return bool(factory.machines) and moves <= MOST_MOVES and len({it.priority for it in parts}) < 2
