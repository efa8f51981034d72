"""`auto` on the warehouse of Ma, Li, Kumar and Koenig (2017), beside the published planners.

Usage: AGVSIM_TEST_DATA=DIR python -m tests.benchmarks.pickup
"""

import csv
import random
from statistics import fmean

import agvsim
from agvsim.dispatch.auto.policy import Auto
from tests.benchmarks.papers.printing import data_folder, table
from tests.support.plants import import_file

RMCA_WITH_THREE_LOADS = 52.3


def published(vehicles, rate, loads=1):
    return import_file(data_folder() / "published.py").pickup(str(vehicles), f"{rate:g}", loads)


def fresh(vehicles, rate, seed, loads=1, tasks=500):
    """Tasks between stations drawn evenly, released at whole seconds as the published ones are."""
    data, draw = published(vehicles, 1, loads), random.Random(seed)
    stations = [node["id"] for node in data["layout"]["nodes"] if node["kind"] == "station"]
    ends = (draw.sample(stations, 2) for _ in range(tasks))
    orders = [{"time": int(n / rate + 1e-9), "from": a, "to": b} for n, (a, b) in enumerate(ends)]
    return data | {"orders": orders}


def percent(share):
    return f"{share:+.1%}".replace("-", "\N{MINUS SIGN}")


def main():
    with (data_folder() / "data/mapd/PUBLISHED.tsv").open() as file:
        printed = list(csv.DictReader(file, delimiter="\t"))
    gaps = []

    def row(vehicles, rate, loads, best, planner):
        scenario = agvsim.load(published(vehicles, float(rate), loads))
        ours = agvsim.run(scenario, policy=Auto(objective="mean")).summary["lead_time_mean"]
        gaps.append(ours / best - 1)
        return [vehicles, loads, rate, f"{best:.1f}", planner, f"{ours:.1f}", percent(gaps[-1])]

    def rows():
        for line in printed:
            vehicles, rate = line.pop("vehicles"), line.pop("tasks_a_second")
            yield row(vehicles, rate, 1, *min((float(time), name) for name, time in line.items()))
        yield row(50, 10, 3, RMCA_WITH_THREE_LOADS, "RMCA")

    header = ["Vehicles", "Loads", "Tasks a second", "Best published (s)", "By", "`auto` (s)"]
    table([*header, "Difference"], rows())
    print(
        f"With one load: {percent(fmean(gaps[:-1]))} on average, {percent(max(gaps[:-1]))} at most."
    )


if __name__ == "__main__":
    main()
