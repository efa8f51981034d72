"""The warehouse of Ma, Li, Kumar and Koenig (2017), with its published tasks or with fresh ones."""

import random

from tests.benchmarks.papers.printing import data_folder
from tests.support.plants import import_file


def published(vehicles, rate, loads=1):
    return import_file(data_folder() / "published.py").pickup(str(vehicles), f"{rate:g}", loads)


def fresh(vehicles, rate, seed, loads=1, tasks=500):
    """Tasks between stations drawn evenly, released at whole seconds as the published ones are."""
    data, draw = published(vehicles, 1, loads), random.Random(seed)
    stations = [node["id"] for node in data["layout"]["nodes"] if node["kind"] == "station"]
    ends = (draw.sample(stations, 2) for _ in range(tasks))
    orders = [{"time": int(n / rate + 1e-9), "from": a, "to": b} for n, (a, b) in enumerate(ends)]
    return data | {"orders": orders}
