"""Seeded random plants, on which every order can be served."""

import random

from agvsim.dispatch.registry import BUILT_IN
from tests.support.plants import node

SHAPES = ("tree", "grid", "loop", "mixed")


def random_plant(seed):
    rng = random.Random(seed)
    shape = SHAPES[seed % len(SHAPES)]
    nodes, lanes = _layout(rng, shape)
    names = [entry["id"] for entry in nodes]
    for entry in rng.sample(nodes, rng.randint(1, 2)):
        entry["kind"] = "depot"
    for entry in nodes:
        if rng.random() < 0.15:
            entry["capacity"] = rng.randint(2, 3)
        if entry["kind"] == "junction" and rng.random() < 0.15:
            entry["kind"] = "parking"  # often in the way
    for number in range(rng.randint(0, 4)):
        host = rng.choice(nodes[: len(names)])
        nodes.append(
            node(f"p{number}", host["x"] + 2, host["y"] + 3, "parking", capacity=rng.randint(1, 3))
        )
        lanes.append({"from": host["id"], "to": f"p{number}"})
    everywhere = [entry["id"] for entry in nodes]
    fleets = [_fleet(rng, f"f{number}", everywhere) for number in range(rng.randint(1, 3))]
    for lane in lanes:
        if lane.pop("extra", False) and rng.random() < 0.3:
            lane["fleets"] = [rng.choice(fleets)["name"]]
        if rng.random() < 0.6:  # the shortest are shorter than any vehicle
            lane["length"] = rng.choice([0, 0.3, 1, 2, 5, 5, 12, 30])
        if rng.random() < 0.2:
            lane["speed"] = rng.choice([0.3, 0.8, 2])
    stops = rng.sample(names, min(len(names), rng.randint(2, 7)))
    span = rng.choice([0, 100, 600, 3000])
    policy = {"name": rng.choice(list(BUILT_IN))}
    policy |= rng.choice([{}, {}, {"max_wait": 60}, {"batch_window": 25}])
    return {
        "name": f"{shape}-{seed}",
        "seed": seed,
        "policy": policy,
        "layout": {"nodes": nodes, "lanes": lanes},
        "fleet": fleets,
        "orders": [_order(rng, stops, fleets, span) for _ in range(rng.randint(10, 40))],
    }


def _layout(rng, shape):
    if shape == "grid":
        cells = [(x, y) for x in range(rng.randint(2, 5)) for y in range(3)]
        nodes = [node(f"{x}_{y}", 5 * x, 5 * y) for x, y in cells]
        pairs = [((x, y), (x + dx, y + dy)) for x, y in cells for dx, dy in ((1, 0), (0, 1))]
        return nodes, [
            {"from": f"{a[0]}_{a[1]}", "to": f"{b[0]}_{b[1]}"} for a, b in pairs if b in cells
        ]
    size = rng.randint(3, 14)
    nodes = [node(f"n{n}", rng.randint(0, 25), rng.randint(0, 25)) for n in range(size)]
    if shape == "loop":
        pairs = [(n, (n + 1) % size) for n in range(size)]
        return nodes, [{"from": f"n{a}", "to": f"n{b}", "type": "one-way"} for a, b in pairs]
    pairs = [(rng.randint(max(0, n - 3), n - 1), n) for n in range(1, size)]
    lanes = [{"from": f"n{a}", "to": f"n{b}"} for a, b in pairs]
    if shape == "mixed":
        for lane in lanes:
            lane["type"] = rng.choice(["single", "passing"])
        for _ in range(size // 2):
            a, b = rng.sample(range(size), 2)
            if (a, b) not in pairs and (b, a) not in pairs:
                pairs.append((a, b))
                kind = rng.choice(["single", "passing", "one-way"])
                lanes.append({"from": f"n{a}", "to": f"n{b}", "type": kind, "extra": True})
    return nodes, lanes


def _fleet(rng, name, nodes):
    def time():
        return rng.choice(
            [0, 4, {"uniform": [0, 20]}, {"exponential": 8}, {"choice": [0, 0, 1, 600]}]
        )

    return {
        "name": name,
        "count": rng.randint(1, 4),
        "start": rng.sample(nodes, rng.randint(1, 3)),
        "capacity": rng.choice([1, 1, 3, 6]),
        "speed": rng.choice([0.5, 1, 1, 2]),
        "loaded_speed": rng.choice([None, 0.4, 1.5]),
        "acceleration": rng.choice([None, 0.1, 1]),
        "length": rng.choice([0.5, 1, 1, 3]),
        "turn_time": rng.choice([0, 0, 3]),
        "parking": rng.choice(["nearest", "home"]),
        "dock_time": time(),
        "load_time": time(),
        "unload_time": time(),
    }


def _order(rng, stops, fleets, span):
    ends = {end: rng.choice(stops) for end in rng.choice([["from", "to"]] * 2 + [["from"], ["to"]])}
    fleet = rng.choice(fleets)
    whole = rng.random() < 0.25
    return {
        **ends,
        "time": rng.choice([round(rng.uniform(0, span), 3), 10 * rng.randint(0, span // 10)]),
        "quantity": rng.randint(1, fleet["capacity"] if whole else 5),
        "splittable": not whole,
        "priority": rng.choice([0, 0, 1]),
        "pool": rng.choice([None, None, "totes", "totes", "racks"]),
        "fleet": fleet["name"] if rng.random() < 0.2 else None,
    }
