"""The machines, the lines and the parts at one moment, as plain data for the page."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agvsim.scenarios.format.access import AccessNodes
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.units import HOUR
from agvsim.sim.playback.recording import Recording
from agvsim.sim.results.arrays import view
from agvsim.sim.trace.production import MACHINE_STATES, PartRow, machine_names, move_name

Data = dict[str, Any]
MOST_LISTED = 20
LEVEL_POINTS, LEVEL_SECONDS = 120, HOUR
_STARVED = MACHINE_STATES.index("starved")


def describe_factory(spec: Spec) -> Data | None:
    """What stays the same throughout a run."""
    if not spec.has_production:
        return None
    numbers = {node.id: number for number, node in enumerate(spec.layout.nodes)}
    access, machines = AccessNodes(spec.layout), {it.id: it.machine for it in spec.layout.nodes}
    return {
        "states": MACHINE_STATES,
        "steps": {product.name: len(product.route) for product in spec.products},
        "cells": [
            {"node": numbers[node], "machines": names, "input": terms.input, "output": terms.output}
            for node, names in machine_names(spec).items()
            if (terms := machines[node])
        ],
        "lines": [
            {
                "name": it.name,
                "node": numbers[str(access.destinations(it.at)[0])],
                "reorder_at": it.reorder_at,
                "most": max(it.stock, it.reorder_at + it.quantity),
            }
            for it in spec.supplies
        ],
    }


def factory_frame(recording: Recording, time: float) -> Data | None:
    """In the order of `describe_factory`. None until the first rows have come."""
    scene, rows = recording.floor["factory"], recording.factory
    if len(rows.buffers) < len(scene["cells"]) or len(rows.lines) < len(scene["lines"]):
        return None
    cells = []
    for cell in scene["cells"]:
        levels = rows.buffers[recording.nodes[cell["node"]]["id"]].at(time)
        machines = (rows.machines[name].at(time) for name in cell["machines"])
        shown = [{"state": it.state, "part": it.part} for it in machines]
        cells.append({"machines": shown, "input": levels.input, "output": levels.output})
    lines = (rows.lines[line["name"]].at(time) for line in scene["lines"])
    return {
        "cells": cells,
        "lines": [{"state": it.state, "stock": it.stock, "on_order": it.on_order} for it in lines],
    }


def factory_figures(recording: Recording, period: tuple[float, float], time: float) -> Data:
    """Those of the summary, over the period so far."""
    rows, (start, end) = recording.factory, period
    finished, seconds = view(rows.finished), end - start
    made = int(np.count_nonzero((start <= finished) & (finished <= end)))
    standing = [log.seconds_by_state(period)[_STARVED] for log in rows.lines.values()]
    return {
        "parts_per_hour": made * HOUR / seconds if seconds > 0 else None,
        "parts_in_progress": len(_in_progress(recording, time)),
        "stockout_share": fmean(standing) / seconds if standing and seconds > 0 else None,
        "lines_standing": sum(log.at(time).state == "starved" for log in rows.lines.values()),
    }


def overview(recording: Recording, period: tuple[float, float], time: float) -> Data:
    """Time by state, the levels over the last hour, and the oldest and the latest parts."""
    rows = recording.factory
    times = np.linspace(max(0.0, time - LEVEL_SECONDS), time, LEVEL_POINTS).tolist()
    unended, ended = _in_progress(recording, time), np.flatnonzero(view(rows.ended) <= time)
    latest = ended[np.argsort(-view(rows.ended)[ended], kind="stable")[: MOST_LISTED // 4]]

    def listed(positions: NDArray[np.intp]) -> list[Data]:
        parts = (part(recording, rows.parts[at], time) for at in positions.tolist())
        return [it | {"history": it["history"][-1:]} for it in parts]

    # Lists of pairs, since a user's name may be any key of an object in the page.
    return {
        "machines": [
            [name, log.seconds_by_state(period).tolist()] for name, log in rows.machines.items()
        ],
        "lines": [
            [name, log.seconds_by_state(period).tolist()] for name, log in rows.lines.items()
        ],
        "stocks": [[name, [log.at(it).stock for it in times]] for name, log in rows.lines.items()],
        "open": listed(unended[:MOST_LISTED]),
        "more": max(0, len(unended) - MOST_LISTED),
        "ended": listed(latest),
    }


def _in_progress(recording: Recording, time: float) -> NDArray[np.intp]:
    rows = recording.factory
    return np.flatnonzero((view(rows.released) <= time) & (view(rows.ended) > time))


def part(recording: Recording, row: PartRow, time: float) -> Data:
    has_ended = (row.ended is not None and row.ended <= time) or recording.is_over(time)
    return {
        "id": row.id,
        "product": row.product,
        "released": row.released,
        "status": row.status if has_ended else "future" if time < row.released else "open",
        "reason": row.reason if has_ended else "",
        "age": max(0.0, min(time, time if row.ended is None else row.ended) - row.released),
        "history": [it for it in _history(recording, row) if it["time"] <= time],
    }


def _history(recording: Recording, row: PartRow) -> Iterator[Data]:
    orders, stays = recording.orders, recording.factory.operations.get(row.id, {})
    yield {"time": row.released, "event": "released"}
    for step in range(recording.floor["factory"]["steps"][row.product]):
        if (position := orders.position.get(name := move_name(row.id, step))) is not None:
            order = orders.rows[position]
            yield {"time": order.time, "event": "ordered", "order": name, "node": order.to}
            for it in orders.handling.get(name, ()):
                yield {"time": it.end, "event": it.action, "vehicle": it.vehicle, "node": it.node}
        if stay := stays.get(step):
            events = {"queued": stay.arrived, "started": stay.start, "done": stay.end}
            if stay.start == stay.arrived:
                del events["queued"]
            for event, moment in events.items():
                if moment is not None:
                    yield {"time": moment, "event": event, "node": stay.node}
    if row.ended is not None:
        yield {"time": row.ended, "event": row.status}
