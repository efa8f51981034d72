"""Small plants whose times can be worked out on paper."""

import importlib.util
from itertools import pairwise
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "fixtures"


def about(value, within=0.01):
    return pytest.approx(value, abs=within)


def node(name, x, y=0, kind="junction", **settings):
    return {"id": name, "x": x, "y": y, "kind": kind, **settings}


def chain(names, **settings):
    """Lanes along `A B C`."""
    return [{"from": a, "to": b, **settings} for a, b in pairwise(names.split())]


def fleet(name, start, **settings):
    """One vehicle, 1 mm long, at 1 m/s."""
    return {"name": name, "start": start, "speed": 1, "length": 0.001, **settings}


def order(name, origin, destination, time=0, **settings):
    return {"id": name, "from": origin, "to": destination, "time": time, **settings}


def plant(nodes, lanes, fleets, orders=(), **settings):
    layout = {"nodes": nodes, "lanes": lanes}
    return {"layout": layout, "fleet": fleets, "orders": list(orders), **settings}


def line(orders=(), **vehicle):
    """A lone vehicle at A, with B 100 m and C 200 m along a straight lane."""
    nodes = [node("A", 0), node("B", 100), node("C", 200)]
    return plant(nodes, chain("A B C"), [fleet("v", "A", **vehicle)], orders)


def two_parked(orders, **settings):
    """near-1 parks 10 m from the pickup P, and far-1 30 m. The drop D is 20 m on."""
    nodes = [
        node("P", 0),
        node("D", 20),
        node("near", 0, 10, "parking"),
        node("far", 0, -30, "parking"),
    ]
    fleets = [fleet("near", "near", parking="home"), fleet("far", "far", parking="home")]
    return plant(nodes, chain("near P far") + chain("P D"), fleets, orders, **settings)


def by_id(result):
    return {row["id"]: row for row in result.rows("orders")}


def column(result, table, name, **where):
    return [row[name] for row in result.rows(table) if where.items() <= row.items()]


def files_of(folder):
    """The bytes of a run, without its wall-clock times."""
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != "timing.json"}


def import_file(path):
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def spent(result, state, vehicle="v-1"):
    """Its seconds in a state, over the whole run."""
    rows = result.rows("states")
    return sum(
        r["end"] - r["start"] for r in rows if (r["vehicle"], r["state"]) == (vehicle, state)
    )


def with_layout(data, **parts):
    return data | {"layout": data["layout"] | parts}
