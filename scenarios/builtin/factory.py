from __future__ import annotations

from typing import Any

from agvsim.scenarios.builtin.builder import Floor

# Each cell: its name, metres along the main aisle, and north (1) or south (-1) of it.
CELLS = (("press", 35, 1), ("weld", 55, -1), ("paint", 85, 1), ("assembly", 105, -1))


def factory() -> dict[str, Any]:
    """Four production cells whose 24 workplaces give up and need empty totes from one pool."""
    floor = Floor()
    store = floor.node("tote-store", 0, 0, kind="depot", capacity=3)
    gate = floor.node("gate", 12, 0)
    floor.spur(gate, "garage", 0, -9, kind="parking", capacity=8)
    floor.corridor(
        store, gate, *(floor.node(f"aisle-{cell}", x, 0) for cell, x, _ in CELLS), type="passing"
    )
    for cell, x, side in CELLS:
        entry = floor.node(f"{cell}-entry", x, 10 * side, cluster=cell)
        floor.corridor(f"aisle-{cell}", entry, type="passing")
        spots = (-9, 10), (-9, 18), (-9, 26), (9, 26), (9, 18), (9, 10)
        ring = []
        for number, (dx, y) in enumerate(spots, 1):
            ring.append(floor.node(f"{cell}-ring{number}", x + dx, y * side, cluster=cell))
            floor.spur(ring[-1], f"{cell}-{number}", dx / 2, 0, kind="station", cluster=cell)
        floor.corridor(entry, *ring, entry)
    carriers = {
        "name": "carrier",
        "count": 4,
        "start": "garage",
        "capacity": 8,
        "speed": 1.4,
        "loaded_speed": 1.2,
        "acceleration": 0.6,
        "length": 1.4,
        "width": 0.9,
        "gap": 0.3,
        "dock_time": {"uniform": [14, 22]},
        "load_time": 4,
        "unload_time": 4,
    }
    places = floor.named("station")
    givers, takers = places[0::2], places[1::2]
    wave = {"pool": "totes", "every": "20min", "batch": 9, "quantity": {"uniform": [2, 7]}}
    single = {"pool": "totes", "rate": "18/h", "quantity": {"uniform": [1, 3]}}
    return floor.shift(
        "factory",
        [carriers],
        {"name": "changeover-out", "from": givers, **wave},
        {"name": "changeover-in", "to": takers, **wave},
        {"name": "spare", "from": list(givers), **single},
        {"name": "short", "to": list(takers), **single},
    )
