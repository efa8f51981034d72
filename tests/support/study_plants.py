"""Small plants for studies, and ways to run them without starting processes."""

import json
import zlib
from pathlib import Path

import numpy as np

import agvsim
from agvsim.sim.study.execution.run_record import Record
from agvsim.sim.study.execution.runner import Runner
from agvsim.sim.study.execution.worker import perform
from agvsim.sim.study.sizing import Sizing
from tests.support.plants import ROOT, chain, fleet, node, plant

EXAMPLE = ROOT / "examples" / "two-wards.yaml"


def queue(rate="48/h", duration="2h", **settings):
    """One vehicle whose every job takes 60 s, where it stands: an M/D/1 queue."""
    nodes = [node("A", 0, kind="depot")]
    vehicle = fleet("v", "A", load_time=30, unload_time=30)
    streams = [{"from": "A", "to": "A", "rate": rate}]
    return plant(nodes, [], [vehicle], streams=streams, duration=duration, **settings)


def loop(arrivals=None, duration="4h", **settings):
    """A one-way loop of 200 m at 1 m/s, with 30 s to load and 30 s to unload: 260 s a cycle."""
    corners = [("P", 0, 0), ("a", 50, 0), ("D", 50, 50), ("b", 0, 50)]
    nodes = [node(*corner) for corner in corners] + [
        node("yard", -0.001, 0, "parking", capacity=20)
    ]
    lanes = chain("P a D b P", type="one-way") + chain("yard P")
    vehicle = fleet("v", "yard", load_time=30, unload_time=30)
    streams = [{"from": "P", "to": "D", **(arrivals or {"every": 60})}]
    return plant(nodes, lanes, [vehicle], streams=streams, duration=duration, **settings)


def shuttle(*streams, duration="2h", vehicle=None, **settings):
    """Loads go 60 m from A to B, with 30 s at each end: 120 s an order, and 180 s a cycle."""
    nodes = [node("A", 0), node("B", 60), node("P", -0.001, 0, "parking", capacity=50)]
    fleets = [fleet("v", "P", load_time=30, unload_time=30, **vehicle or {})]
    streams = [{"from": "A", "to": "B", **stream} for stream in streams]
    settings = {"traffic": "free", "policy": "fifo", "duration": duration} | settings
    return plant(nodes, chain("P A B"), fleets, streams=streams, **settings)


def sizing(scenario, targets, **settings):
    """The summary of a sizing with no extra runs."""
    return here(Sizing(scenario, targets=targets, **{"extras": False} | settings)).summary


def star(duration="30min", **settings):
    """Three vehicles with little to do, among three stations."""
    ends = [("A", 30, 0), ("B", 0, 50), ("C", -70, 0)]
    nodes = [node("hub", 0), *(node(*end, kind="station") for end in ends)]
    lanes = [{"from": "hub", "to": name} for name, *_ in ends]
    streams = [{"from": list("ABC"), "to": list("ABC"), "rate": "24/h"}]
    vehicles = [fleet("v", list("ABC"), count=3)]
    return plant(
        nodes, lanes, vehicles, streams=streams, duration=duration, traffic="free", **settings
    )


class AtRandom:
    """Gives each order an idle vehicle at random. Each `salt` is another, equally good rule."""

    def __init__(self, salt=0):
        self.salt = salt

    def plan(self, request):
        idle, trips = list(request.idle), []
        for order in request.orders[: len(idle)]:
            at = request.random.integers(len(idle), size=self.salt + 1)[-1]
            trips.append(request.trip(idle.pop(at), order))
        return agvsim.Plan(trips)


class Here:
    """A pool that runs each task at once, in this process."""

    def __init__(self, scratch=Path()):
        self.scratch, self.seeds = scratch, []

    def submit(self, run_input, seed, finished):
        self.seeds.append(seed)
        record = self.run(run_input, seed)
        finished(lambda: record)

    def run(self, run_input, seed):
        return perform(run_input, seed, self.scratch)

    def check(self):
        pass

    def close(self):
        pass


class Invented(Here):
    """A pool with a known truth: `figures(policy, vehicles, seed)` stands in for the simulator.

    With several fleets, `vehicles` has a count for each.
    """

    def __init__(self, figures):
        super().__init__()
        self.figures = figures

    def run(self, run_input, seed):
        data = json.loads(zlib.decompress(run_input.scenario))
        counts = tuple(fleet["count"] for fleet in data["fleet"])
        figures = self.figures(data["policy"]["name"], counts if counts[1:] else counts[0], seed)
        if isinstance(figures, str):
            return Record(figures)
        sound = {"released": 10, "rejected": 0, "unfinished": 0, "overloaded": False}
        timing = {"planning_seconds": 0, "run_seconds": 0}
        return Record(summary=sound | figures, timing=timing, reasons={"rejected": "no route"})


def here(experiment, **settings):
    return experiment.run(Runner(pool=Here(), **settings))


def invented(experiment, figures):
    return experiment.run(Runner(pool=Invented(figures)))


def noise(*key):
    """A generator of its own for each key of whole numbers and names."""
    return np.random.default_rng([zlib.crc32(str(part).encode()) for part in key])


def queue_waits(arrivals, service=60.0):
    """Each order's wait before one server, by Lindley's recursion in closed form."""
    slack = np.arange(len(arrivals)) * service - np.asarray(arrivals)
    return slack - np.minimum.accumulate(slack)


def row_of(study, table, **where):
    [row] = [row for row in study.rows(table) if where.items() <= row.items()]
    return row
