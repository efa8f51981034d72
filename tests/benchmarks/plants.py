"""The plants on which `auto` is compared with the other policies."""

import csv
import random
from collections import Counter

import agvsim
from agvsim.scenarios.builtin import BUILT_IN
from agvsim.scenarios.builtin.builder import Floor
from tests.benchmarks.papers.printing import data_folder

DAY = 86400


def demo():
    return agvsim.load(data_folder() / "data/opentcs/Demo-01-v7.0.0.xml").to_dict()


def cross_dock():
    """The busiest day of the CrossStacks log, drawn afresh for each seed."""
    logs = data_folder() / "data" / "logs"
    with (logs / "crossstacks_orders.csv").open() as file:
        rows = list(csv.DictReader(file))
    [(day, _)] = Counter(int(row["time_s"]) // DAY for row in rows).most_common(1)
    layout = {
        "file": str(logs / "crossstacks.map"),
        "names": str(logs / "crossstacks_docks.csv"),
        "cell_size": 1.1,
    }
    return {
        "layout": layout,
        "fleet": [{"count": 9, "speed": 1.2, "load_time": 45, "unload_time": 45}],
        "demand": {"resample": True},
        "orders": [
            {"time": int(row["time_s"]) % DAY, "from": row["from"], "to": row["to"]}
            for row in rows
            if int(row["time_s"]) // DAY == day
        ],
    }


def generated(seed):
    """A grid of aisles with stations on spurs. The seed picks its size, its fleet and its work."""
    rng, floor = random.Random(seed), Floor()
    columns, rows, step = rng.randint(4, 7), rng.randint(2, 4), rng.choice([15, 25, 35])
    grid = [
        [floor.node(f"{x}_{y}", step * x, step * y) for x in range(columns)] for y in range(rows)
    ]
    for line in (*grid, *zip(*grid, strict=True)):
        floor.corridor(*line, type=rng.choice(["single", "passing", "passing"]))
    crossings = [name for line in grid for name in line]
    stations = [floor.spur(name, f"s{name}", 4, 5, kind="station") for name in crossings]
    count, capacity = rng.randint(4, 8), rng.choice([2, 4, 6])
    for name in rng.sample(crossings, rng.randint(1, 2)):
        floor.spur(name, f"d{name}", -5, -5, kind="depot", capacity=2)
    for name in rng.sample(crossings, 3):
        floor.spur(name, f"p{name}", -4, 5, kind="parking", capacity=4)
    fleet = {
        "count": count,
        "capacity": capacity,
        "speed": rng.choice([1, 1.5]),
        "acceleration": 0.6,
        "dock_time": rng.choice([5, 15]),
        "load_time": {"uniform": [3, rng.choice([7, 15])]},
        "unload_time": {"uniform": [3, rng.choice([7, 15])]},
    }
    kinds = [{"from": stations, "to": stations}, {"to": stations}, {"from": stations}]
    shares = rng.choice([(1, 0, 0), (0.4, 0.3, 0.3), (0, 0.5, 0.5)])
    crossing = step * (columns + rows) / 1.5 / fleet["speed"] + 2 * fleet["dock_time"] + 40
    rate = 0.8 * count * 3600 / crossing
    quantity = {"uniform": [1, (capacity + 1) // 2]}
    streams = (
        kind | {"rate": f"{rate * share:.0f}/h", "quantity": quantity}
        for kind, share in zip(kinds, shares, strict=True)
        if share
    )
    return floor.shift(f"generated-{seed}", [fleet], *streams)


def plant(name):
    if name.startswith("generated-"):
        return generated(int(name.removeprefix("generated-")))
    return {**BUILT_IN, "Demo-01": demo, "CrossStacks": cross_dock}[name]()
