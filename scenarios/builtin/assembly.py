from __future__ import annotations

from typing import Any

from agvsim.scenarios.builtin.builder import Floor

# Each cell: its name, metres along the south aisle, and its machine.
_REPAIRS = {"mtbf": "6h", "mttr": {"triangular": ["4min", "8min", "18min"]}}
CELLS = (
    ("saw", 20, {"input": 2, "output": 2}),
    ("lathe-1", 40, {"input": 1, "output": 1, "failures": _REPAIRS}),
    ("lathe-2", 60, {"input": 1, "output": 1, "failures": _REPAIRS}),
    ("mill", 80, {"count": 2, "input": 2, "output": 1}),
    ("washer", 100, {"input": 2, "output": 2}),
)
# Each station of the line: its name, metres along the north aisle, and the seconds a bin lasts.
STATIONS = (("bolts", 30, 300), ("seals", 55, 420), ("covers", 80, 240))


def assembly() -> dict[str, Any]:
    """Forklifts take parts through machining cells to a line, which a tugger train supplies."""
    floor = Floor()
    south = [floor.node(f"south-{x}", x, 0) for x in (0, *(x for _, x, _ in CELLS), 120)]
    north = [floor.node(f"north-{x}", x, 36) for x in (0, *(x for _, x, _ in STATIONS), 120)]
    middle = [floor.node(f"middle-{x}", x, 18) for x in (0, 60, 120)]
    floor.corridor(*south, middle[2], *reversed(north), middle[0], south[0], type="passing")
    floor.corridor(*middle, type="passing")
    floor.corridor("south-60", "middle-60", type="passing")
    floor.spur("south-0", "raw-store", -10, 0, kind="station")
    floor.spur("north-0", "supermarket", -10, 0, kind="depot")
    floor.spur("middle-60", "garage", 0, 8, kind="parking", capacity=10)
    floor.spur("middle-0", "train-bay", -10, 0, kind="parking", capacity=3)
    floor.spur("middle-120", "line-start", 10, 0, kind="station", machine={"input": 3})
    for name, x, machine in CELLS:
        floor.spur(f"south-{x}", name, 0, -8, kind="station", machine=machine)
    stops = [
        floor.spur(f"north-{x}", f"at-{name}", 0, 7, kind="station") for name, x, _ in STATIONS
    ]
    forklifts = {
        "name": "forklift",
        "count": 5,
        "start": "garage",
        "speed": 1.6,
        "loaded_speed": 1.3,
        "acceleration": 0.5,
        "length": 2.2,
        "width": 1.2,
        "gap": 0.5,
        "dock_time": {"uniform": [8, 14]},
        "load_time": 10,
        "unload_time": 10,
    }
    train = {
        "name": "train",
        "start": "train-bay",
        "capacity": 12,
        "speed": 1.2,
        "acceleration": 0.3,
        "length": 5,
        "width": 0.9,
        "gap": 1,
        "dock_time": 8,
        "load_time": 6,
        "unload_time": 10,
        "parking": "home",
        "tour": {"stops": ["supermarket", *stops], "every": "15min"},
    }
    return floor.shift("assembly", [forklifts, train]) | {
        "warmup": "1h",
        "products": [_shaft(), _housing()],
        "supplies": [_supply(name, seconds) for name, _, seconds in STATIONS],
    }


def _about(seconds: float) -> dict[str, Any]:
    return {"uniform": [round(0.85 * seconds), round(1.15 * seconds)]}


def _shaft() -> dict[str, Any]:
    route = [
        {"at": "raw-store"},
        {"at": "saw", "time": _about(150)},
        {"at": ["lathe-1", "lathe-2"], "time": _about(380)},
        {"at": "washer", "time": 70},
        {"at": "line-start", "time": 110},
    ]
    return {"name": "shaft", "route": route, "wip": 7}


def _housing() -> dict[str, Any]:
    route = [
        {"at": "raw-store"},
        {"at": "mill", "time": _about(400)},
        {"at": "washer", "time": 90},
        {"at": "line-start", "time": 110},
    ]
    return {"name": "housing", "route": route, "wip": 6}


def _supply(name: str, seconds: int) -> dict[str, Any]:
    """It reorders while its stock still lasts two tours."""
    level = -(-1800 // seconds)
    terms = {"stock": level + 1, "reorder_at": level, "fleet": "train"}
    return {"name": name, "at": f"at-{name}", "use_every": _about(seconds), **terms}
