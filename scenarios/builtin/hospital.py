from __future__ import annotations

from typing import Any

from agvsim.scenarios.builtin.builder import Floor

# Each wing: its name, metres along the main corridor, and north (1) or south (-1) of it.
WINGS = (("a", 40, 1), ("b", 58, -1), ("c", 85, 1), ("d", 103, -1), ("e", 130, 1), ("f", 148, -1))


def hospital() -> dict[str, Any]:
    """A corridor tree: tugs take supplies from one store to 24 wards, six carts at a time."""
    floor = Floor()
    store = floor.node("store", 0, 0, kind="depot", capacity=3)
    lobby = floor.node("lobby", 14, 0)
    floor.spur(lobby, "garage", 0, -10, kind="parking", capacity=8)
    floor.corridor(
        store, lobby, *(floor.node(f"hall-{wing}", x, 0) for wing, x, _ in WINGS), type="passing"
    )
    for wing, _, side in WINGS:
        corner = f"hall-{wing}"
        for row in (1, 2):
            corner = floor.spur(corner, f"wing-{wing}{row}", 0, 18 * side)
            for number, dx in (2 * row - 1, -10), (2 * row, 10):
                floor.spur(corner, f"ward-{wing}{number}", dx, 0, kind="station", cluster=wing)
    tugs = {
        "name": "tug",
        "count": 5,
        "start": "garage",
        "capacity": 6,
        "speed": 1.2,
        "loaded_speed": 1.0,
        "acceleration": 0.5,
        "length": 1.8,
        "width": 0.7,
        "gap": 0.5,
        "turn_time": 2,
        "dock_time": 10,
        "load_time": {"triangular": [4, 6, 12]},
        "unload_time": {"triangular": [5, 8, 16]},
    }
    wards = floor.named("station")
    return floor.shift(
        "hospital",
        [tugs],
        {
            "name": "round",
            "to": wards,
            "every": "30min",
            "batch": 20,
            "quantity": {"uniform": [1, 4]},
        },
        {"name": "call", "to": list(wards), "rate": "20/h", "priority": 1, "due_after": "20min"},
    )
