from __future__ import annotations

from typing import Any

from agvsim.scenarios.builtin.builder import Floor

COLUMNS, ROWS = 9, 4
COLUMN_METRES, ROW_METRES = 20, 24
# Each depot: its name, the aisle node that it stands beside, and the way out of the hall.
DEPOTS = (("west", "aisle-0-1", -1, 0), ("north", "aisle-4-3", 0, 1), ("east", "aisle-8-1", 1, 0))


def multi_depot() -> dict[str, Any]:
    """An assembly hall: tuggers supply 16 line stations from three stores at its edges."""
    floor = Floor()
    for row in range(ROWS):
        aisle = [
            floor.node(f"aisle-{column}-{row}", column * COLUMN_METRES, row * ROW_METRES)
            for column in range(COLUMNS)
        ]
        floor.corridor(*aisle, type="passing" if row in (0, ROWS - 1) else "single")
        for column in range(1, COLUMNS, 2):
            inwards = -7 if row == ROWS - 1 else 7
            name = f"line-{'abcd'[row]}{column // 2 + 1}"
            floor.spur(aisle[column], name, 0, inwards, kind="station")
    for column in range(0, COLUMNS, 2):
        floor.corridor(*(f"aisle-{column}-{row}" for row in range(ROWS)), type="passing")
    tuggers = []
    for name, host, dx, dy in DEPOTS:
        apron = floor.spur(host, f"{name}-apron", 8 * dx, 8 * dy)
        store = floor.spur(apron, f"{name}-store", 8 * dx, 8 * dy, kind="depot", capacity=2)
        garage = floor.spur(apron, f"{name}-garage", 8 * dy, -8 * dx, kind="parking", capacity=3)
        tuggers.append(
            {
                "name": name,
                "count": 2,
                "start": garage,
                "depot": store,
                "capacity": 8,
                "speed": 1.5,
                "loaded_speed": 1.2,
                "acceleration": 0.5,
                "length": 3,
                "width": 0.9,
                "gap": 0.5,
                "dock_time": 12,
                "load_time": {"uniform": [6, 10]},
                "unload_time": {"lognormal": [12, 4]},
            }
        )
    lines = floor.named("station")
    return floor.shift(
        "multi-depot",
        tuggers,
        {
            "name": "kit",
            "to": lines,
            "every": "15min",
            "batch": 18,
            "quantity": {"uniform": [1, 5]},
        },
        {"name": "call", "to": list(lines), "rate": "36/h", "due_after": "15min"},
    )
