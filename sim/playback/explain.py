"""What a vehicle is doing, what became of an order, and what was decided, at one moment."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from itertools import groupby
from math import inf
from typing import Any

import numpy as np

from agvsim.sim.playback.frames import waiting_orders
from agvsim.sim.playback.recording import Recording, Track
from agvsim.sim.results.arrays import view
from agvsim.sim.results.summary import gap
from agvsim.sim.trace.records import Decision, Handling, OrderRow

MOST_LISTED = 40
MOST_ROUTE_NODES = 5_000
MOST_DECISIONS_SEARCHED = 2_000


def vehicle(recording: Recording, track: Track, time: float) -> dict[str, Any]:
    """The stops and the route are those that the trace shows it to take."""
    row, states = track.state_at(time), track.states
    stops = (_round if track.facts["has_tour"] else _trip)(track, time)
    until = stops[-1].end if stops else max(time, _end_of_drive(recording, track, row))
    first = bisect_right(track.moves.arrive, time)
    last = min(bisect_right(track.moves.arrive, until), first + MOST_ROUTE_NODES)
    return {
        "id": track.name,
        "since": states.start[row] if row >= 0 else 0.0,
        "route": track.moves.target[first:last].tolist(),
        "stops": [
            {"node": node, "time": rows[0].start, "tasks": list(map(_task, rows))}
            for node, rows in _by_node(stops)
        ],
        "cargo": _cargo(recording, track, time),
        "trips": bisect_right(track.trips, time),
    }


def _by_node(rows: list[Handling]) -> list[tuple[str, list[Handling]]]:
    return [(node, list(group)) for node, group in groupby(rows, lambda row: row.node)]


def _trip(track: Track, time: float) -> list[Handling]:
    """What is left to handle before its next trip starts."""
    begun = bisect_right(track.trips, time)
    next_trip = track.trips[begun] if begun < len(track.trips) else inf
    left = track.handling[
        bisect_right(track.handled, time) : bisect_right(track.handled, next_trip)
    ]
    # A pick that takes no time, at the instant when the next trip starts, belongs to that trip.
    return [row for row in left if row.start < next_trip or row.action == "drop"] if begun else []


def _round(track: Track, time: float) -> list[Handling]:
    """No decision starts a train's round, so it is shown up to where the train is empty."""
    first = last = bisect_right(track.handled, time)
    while last < len(track.loads) and track.load_at(time) and track.loads[last - 1]:
        last += 1
    return track.handling[first:last]


def _end_of_drive(recording: Recording, track: Track, row: int) -> float:
    """When a vehicle without work comes to rest, or gets work."""
    states, end = track.states, 0.0
    for later in range(max(0, row), len(states.start)):
        if recording.words[states.state[later]] in ("idle", *recording.floor["busy_states"]):
            break
        end = states.end[later]
    return end


def _task(row: Handling) -> dict[str, Any]:
    return {"action": row.action, "order": row.order, "pool": row.pool, "quantity": row.quantity}


def _cargo(recording: Recording, track: Track, time: float) -> list[dict[str, Any]]:
    aboard: Counter[tuple[str, str]] = Counter()
    last = first = bisect_right(track.handled, time)
    while first and track.loads[first - 1]:
        first -= 1
    for row in track.handling[first:last]:
        goods = ("", row.pool) if row.pool else (row.order, "")
        aboard[goods] += row.quantity if row.action == "pick" else -row.quantity
    orders = recording.orders
    return [
        {
            "order": order,
            "pool": pool,
            "quantity": units,
            "to": orders.rows[orders.position[order]].to if order else "",
        }
        for (order, pool), units in aboard.items()
        if units > 0
    ]


def order(recording: Recording, position: int, time: float) -> dict[str, Any]:
    orders = recording.orders
    row = orders.rows[position]
    history: list[dict[str, Any]] = [{"time": row.time, "event": "released"}]
    for handled in orders.handling.get(row.id, ()):
        history.append(
            {"time": handled.end, "event": handled.action, "vehicle": handled.vehicle}
            | {"node": handled.node, "quantity": handled.quantity}
        )
    history += _assignments(recording, row)
    if orders.closed[position] < inf:
        history.append({"time": orders.closed[position], "event": row.status})
    ranks = {"released": 0, "withdrawn": 1, "assigned": 2, "pick": 3, "drop": 4}
    history.sort(key=lambda entry: (entry["time"], ranks.get(entry["event"], 5)))
    shown = _order(recording, position, time)
    return shown | {
        "priority": row.priority,
        "pool": row.pool,
        "part": part if (part := row.id.rpartition(".")[0]) in recording.factory.position else "",
        "history": [entry for entry in history if entry["time"] <= time],
        "why": _why_waiting(recording, position, time) if shown["status"] == "waiting" else None,
    }


def _assignments(recording: Recording, row: OrderRow) -> list[dict[str, Any]]:
    """Each vehicle that got it or lost it."""
    if row.assigned is None:
        return []
    first = bisect_left(recording.decided, row.assigned - 0.002)  # both times are rounded
    last = bisect_right(recording.decided, inf if row.completed is None else row.completed)
    return [
        {"time": decision.time, "event": event, "vehicle": name, "reason": decision.reason}
        for decision in recording.decisions[first : min(last, first + MOST_DECISIONS_SEARCHED)]
        for event, cell in (
            ("withdrawn", decision.withdrawn),
            ("assigned", decision.started),
            ("assigned", decision.added),
        )
        if row.id in cell
        for name, names in recording.orders_in(cell)
        if row.id in names or f", {row.id}, " in f", {names[0]}, "
    ]


def _why_waiting(recording: Recording, position: int, time: float) -> dict[str, Any]:
    orders = recording.orders
    row = orders.rows[position]
    unclosed = orders.open_at(time)
    queue = unclosed[view(orders.assigned)[unclosed] > time]
    first, last = bisect_left(recording.decided, row.time), bisect_right(recording.decided, time)
    return {
        "waiting_for": row.waiting_for,
        "older": int(np.count_nonzero(queue < position)),
        "passed_over": last - first,
        "last_reason": recording.decisions[last - 1].reason if last > first else "",
    }


def _order(recording: Recording, position: int, time: float) -> dict[str, Any]:
    orders = recording.orders
    row = orders.rows[position]
    handled = [h for h in orders.handling.get(row.id, ()) if h.end <= time]
    if time < row.time:
        status = "future"
    elif orders.closed[position] <= time or recording.is_over(time):
        status = row.status
    elif handled:
        status = "aboard"
    else:
        status = "assigned" if orders.assigned[position] <= time else "waiting"
    return {
        "id": row.id,
        "time": row.time,
        "from": row.from_,
        "to": row.to,
        "quantity": row.quantity,
        "due": row.due,
        "late": orders.is_late(position, time),
        "status": status,
        "age": max(0.0, min(time, orders.closed[position]) - row.time),
        "reason": row.reason if status == row.status else "",
    }


def orders(recording: Recording, time: float, node: int | None = None) -> dict[str, Any]:
    """The oldest open orders and the latest to end; or only those that wait at `node`."""
    book = recording.orders
    unclosed, closed = book.open_at(time), view(book.closed)
    ended = np.flatnonzero(closed <= time)
    if node is not None:
        unclosed = waiting_orders(recording, time)
        unclosed = unclosed[view(book.place)[unclosed] == node]
        ended = ended[view(book.place)[ended] == node]
    latest = ended[np.argsort(-closed[ended], kind="stable")[: MOST_LISTED // 2]]
    return {
        "open": [_order(recording, at, time) for at in unclosed[:MOST_LISTED].tolist()],
        "more": max(0, len(unclosed) - MOST_LISTED),
        "ended": [_order(recording, at, time) for at in latest.tolist()],
    }


def decisions(recording: Recording, time: float) -> list[dict[str, Any]]:
    """The latest first."""
    last = bisect_right(recording.decided, time)
    numbers = reversed(range(max(0, last - MOST_LISTED), last))
    return [{"number": n, **_decision(recording, recording.decisions[n])} for n in numbers]


def _decision(recording: Recording, row: Decision) -> dict[str, Any]:
    def listed(cell: str) -> list[dict[str, Any]]:
        return [{"vehicle": name, "orders": names} for name, names in recording.orders_in(cell)]

    return {
        "time": row.time,
        "reason": row.reason,
        "batch_size": row.batch_size,
        "idle_vehicles": row.idle_vehicles,
        "cost": row.cost,
        "unit": row.unit,
        "lower_bound": row.lower_bound,
        "gap": gap(row.cost, row.lower_bound),
        "scores": row.scores,
        "trips": listed(row.started),
        "added": listed(row.added),
        "withdrawn": listed(row.withdrawn),
    }
