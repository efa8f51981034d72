from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from typing import Any

from agvsim.scenarios.builtin.builder import Floor

TOWERS = {"a": 60, "b": 130, "c": 200, "d": 270}  # metres along the basement's corridor
STOREYS = range(1, 8)
LIFTS_A_TOWER = 3
BASEMENT = -1
# Each department: metres along the corridor, and its docks.
DEPARTMENTS = {
    "laundry": (25, 2),
    "stores": (95, 2),
    "kitchen": (165, 3),
    "pharmacy": (235, 1),
    "lab": (250, 1),
    "waste": (300, 2),
}
DEPOTS = {"west": 110, "east": 220}  # each has a garage and chargers


def hospital_tower() -> dict[str, Any]:
    """A day in a multi-storey hospital: 25 carriers, 12 lifts, 56 wards, meal and linen peaks."""
    floor = Floor()
    _basement(floor)
    for tower, x in TOWERS.items():
        _tower(floor, tower, x)
    carriers = {
        "name": "carrier",
        "count": 25,
        "start": [f"garage-{side}" for side in DEPOTS],
        "speed": 1.2,
        "loaded_speed": 1.0,
        "acceleration": 0.5,
        "length": 1.7,
        "width": 0.7,
        "gap": 0.5,
        "turn_time": 2,
        "dock_time": 10,
        "load_time": {"triangular": [15, 20, 35]},
        "unload_time": {"triangular": [15, 20, 35]},
        "battery": {
            "capacity": 2000,
            "drive_power": 400,
            "load_power": 150,
            "idle_power": 50,
            "charge_power": 2000,
            "taper_above": 0.8,
            "top_up_below": 0.6,
            "initial": 0.8,
        },
        "failures": {"mtbf": "100h", "mttr": {"lognormal": ["8min", "4min"]}},
    }
    wards = [name for name in floor.named("station") if name.startswith("ward")]
    scenario = floor.shift("hospital-tower", [carriers], *_streams(wards))
    return scenario | {"duration": "24h", "warmup": 0}


def _basement(floor: Floor) -> None:
    places = [*TOWERS.values(), *DEPOTS.values(), *(x for x, _ in DEPARTMENTS.values())]
    hall = {x: floor.node(f"hall-{x}", x, 0, level=BASEMENT) for x in sorted(places)}
    floor.corridor(*hall.values(), type="passing")
    for name, (x, docks) in DEPARTMENTS.items():
        floor.node(name, x, -18, level=BASEMENT, kind="station", capacity=docks)
        floor.corridor(hall[x], name, type="passing", delay=4)
    for side, x in DEPOTS.items():
        yard = floor.node(f"yard-{side}", x, -14, level=BASEMENT)
        garage = floor.node(f"garage-{side}", x, -26, level=BASEMENT, kind="parking", capacity=13)
        floor.corridor(hall[x], yard, garage, type="passing")
        floor.spur(yard, f"charger-{side}", -7, 0, kind="charger", capacity=3)


def _tower(floor: Floor, tower: str, x: float) -> None:
    """On each level, a one-way lobby leads past the lifts' landings."""
    landings: list[list[str]] = [[] for _ in range(LIFTS_A_TOWER)]
    for level in BASEMENT, *STOREYS:
        name = f"{tower}{'b' if level == BASEMENT else level}"
        lobby = floor.node(f"lobby-{name}", x, 12, level=level)
        ring = []
        for number, stops in enumerate(landings, 1):
            ring.append(floor.node(f"front-{name}-{number}", x + 8 * (number - 2), 22, level=level))
            stops.append(floor.spur(ring[-1], f"lift-{name}-{number}", 0, 5))
        floor.corridor(lobby, *ring, lobby, type="one-way")
        if level == BASEMENT:
            floor.corridor(f"hall-{x}", lobby, type="passing")
            continue
        for side, dx in ("w", -28), ("e", 28):
            ward = f"ward-{name}{side}"
            floor.node(ward, x + dx, 12, level=level, kind="station", cluster=name)
            floor.corridor(lobby, ward, type="passing", delay=5)
    for number, stops in enumerate(landings, 1):
        floor.lift(f"{tower.upper()}{number}", stops, level_time=5, door_time=18)


def _streams(wards: list[str]) -> list[dict[str, Any]]:
    """About 1,600 trolleys a day. Hours count from midnight."""
    day, night = range(8, 20), (*range(8), *range(20, 24))
    urgent = {"priority": 1, "due_after": "30min"}
    meal = {"every": "1d", "batch": len(wards), "priority": 2, "due_after": "50min"}
    linen = {"every": "1d", "batch": len(wards), "due_after": "90min"}
    streams: list[tuple[str, Any, Any, dict[str, Any]]] = [
        ("breakfast", "kitchen", wards, {"start": "7h", **meal}),
        ("lunch", "kitchen", wards, {"start": "11.5h", **meal}),
        ("supper", "kitchen", wards, {"start": "17h", **meal}),
        ("tray", wards, "kitchen", _hourly((56, (9, 13, 19)))),
        ("early-linen", "laundry", wards, {"start": "5h", **linen}),
        ("late-linen", "laundry", wards, {"start": "14.5h", **linen}),
        ("soiled", wards, "laundry", _hourly((56, (10, 16, 20)))),
        ("supply", "stores", wards, _hourly((28, (3, 4, 6, 8, 9, 10, 13, 14, 16, 18, 21, 22)))),
        ("waste", wards, "waste", _hourly((28, (2, 6, 8, 10, 11, 13, 15, 16, 18, 20, 21, 23)))),
        ("drug", "pharmacy", wards, _hourly((13, day), (3, night)) | urgent),
        ("sample", wards, "lab", _hourly((8, day), (2, night)) | urgent),
    ]
    return [
        {"name": name, "from": copy(source), "to": copy(target), **terms}
        for name, source, target, terms in streams
    ]


def _hourly(*rates: tuple[int, Sequence[int]]) -> dict[str, Any]:
    """Each rate with the hours of the day in which it holds."""
    by_hour = {hour: rate for rate, hours in rates for hour in hours}
    return {"rate": [f"{by_hour.get(hour, 0)}/h" for hour in range(24)]}
