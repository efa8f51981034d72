from __future__ import annotations

from typing import Any

from agvsim.scenarios.builtin.builder import Floor

AISLES, SLOTS = 12, 9
AISLE_METRES, SLOT_METRES = 7, 6
CROSS_AISLES = (0, 4, 8)


def warehouse() -> dict[str, Any]:
    """A grid of one-way rack aisles: forklifts put pallets away and fetch them for shipping."""
    floor = Floor()
    for aisle in range(AISLES):
        nodes = []
        for slot in range(SLOTS):
            kind = "junction" if slot in CROSS_AISLES else "station"
            nodes.append(
                floor.node(_at(aisle, slot), aisle * AISLE_METRES, slot * SLOT_METRES, kind=kind)
            )
        floor.corridor(*(reversed(nodes) if aisle % 2 else nodes), type="one-way")
    racks = floor.named("station")
    for slot in CROSS_AISLES:
        floor.corridor(*(_at(aisle, slot) for aisle in range(AISLES)), type="passing")
    inbound, outbound = (
        [
            floor.spur(_at(a, 0), f"{name}-{n}", 0, -8, kind="station")
            for n, a in enumerate(aisles, 1)
        ]
        for name, aisles in (("goods-in", range(4)), ("goods-out", range(8, 12)))
    )
    parking = [
        floor.spur(_at(aisle, slot), f"park-{side}{aisle + 1}", 0, dy, kind="parking")
        for side, slot, dy, aisles in (("s", 0, -4, range(4, 8)), ("n", 8, 4, range(AISLES)))
        for aisle in aisles
    ]
    forklifts = {
        "name": "forklift",
        "count": 10,
        "start": parking,
        "speed": 1.6,
        "loaded_speed": 1.3,
        "acceleration": 0.7,
        "length": 2.2,
        "width": 1.2,
        "gap": 0.5,
        "turn_time": 1.5,
        "load_time": {"triangular": [12, 18, 30]},
        "unload_time": {"triangular": [12, 18, 30]},
    }
    # Trucks arrive in the morning and leave in the afternoon.
    arriving = [f"{rate}/h" for rate in (90, 110, 110, 90, 70, 60, 50, 50)]
    return floor.shift(
        "warehouse",
        [forklifts],
        {"name": "put", "from": inbound, "to": racks, "rate": arriving},
        {
            "name": "pick",
            "from": list(racks),
            "to": outbound,
            "rate": arriving[::-1],
            "due_after": "10min",
        },
    )


def _at(aisle: int, slot: int) -> str:
    return f"{'ABCDEFGHIJKL'[aisle]}{slot}"
