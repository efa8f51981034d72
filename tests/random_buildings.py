"""Seeded random plants with the features of real buildings, all drawn together."""

import random

from tests.helpers import node
from tests.random_plants import random_plant


def random_building(seed):
    plant = random_plant(seed)
    rng = random.Random(f"building {seed}")
    for order in plant["orders"]:  # the auditor takes a completion at 0 s for none
        order["time"] = order["time"] or 0.01
    for add in FEATURES:
        if rng.random() < 0.75:
            add(rng, plant)
    return plant


def _storeys(rng, plant):
    """Corridors above and below, which one to three lifts serve. Some orders' ends move there."""
    layout = plant["layout"]
    ground = [entry["id"] for entry in layout["nodes"]]
    floors = {0: ground}
    for level in rng.sample([-1, 1, 2, 5], rng.randint(1, 3)):
        floors[level] = names = [f"L{level}n{n}" for n in range(rng.randint(3, 5))]
        for n, name in enumerate(names):
            kind = "parking" if rng.random() < 0.1 else "junction"
            room = rng.choice([1, 1, 1, 2])
            layout["nodes"].append(node(name, 6 * n, rng.randint(0, 9), kind, capacity=room))
            layout["nodes"][-1]["level"] = level
            if n:
                kind = rng.choice(["single", "passing"])
                layout["lanes"].append({"from": rng.choice(names[:n]), "to": name, "type": kind})
    landings = {level: rng.sample(names, 3) for level, names in floors.items()}
    layout["lifts"] = [
        {
            "id": f"lift{n}",
            "stops": [
                landings[level][n]
                for level in rng.sample(
                    list(floors), rng.randint(2 if n else len(floors), len(floors))
                )
            ],
            "level_time": rng.choice([0.1, 2, 8]),
            "door_time": rng.choice([0, 5]),
        }
        for n in range(rng.randint(1, 3))
    ]
    upstairs = [name for level, names in floors.items() if level for name in names]
    for order in plant["orders"]:
        for end in "from", "to":
            if end in order and rng.random() < 0.3:
                order[end] = rng.choice(upstairs)


def _doors(rng, plant):
    for lane in plant["layout"]["lanes"]:
        if rng.random() < 0.2:
            lane["delay"] = rng.choice([0.5, 5, 20])


def _zones(rng, plant):
    layout = plant["layout"]
    layout["zones"] = []
    for number in range(rng.randint(1, 4)):
        ends = [[lane["from"], lane["to"]] for lane in layout["lanes"]]
        ends += [lift["stops"][:2] for lift in layout.get("lifts", ())]
        centre = rng.choice(rng.choice(ends))
        nodes = [name for pair in ends if centre in pair and rng.random() < 0.7 for name in pair]
        lanes = [[lane["from"], lane["to"]] for lane in layout["lanes"]]
        lanes = [pair for pair in lanes if centre in pair or rng.random() < 0.1]
        parts = [{"nodes": nodes or [centre]}, {"lanes": lanes}, {"nodes": nodes, "lanes": lanes}]
        zone = {"id": f"zone{number}", "capacity": rng.choice([1, 1, 2, 3])}
        layout["zones"].append(zone | rng.choice(parts))


FEATURES = _storeys, _doors, _zones
