"""How often `agvsim size` names the true smallest fleet.

Usage: python -m tests.benchmarks.sizing [FIRST LAST] [--keep FILE]

The plants are drawn at random. The truth comes from trying every fleet on many days that the sizing
never sees, judged from the order tables by the few lines below. `--keep` saves it for the next try.
"""

import argparse
import json
from collections import Counter
from itertools import product
from multiprocessing import Pool
from pathlib import Path

import numpy as np

import agvsim
from agvsim.sim.study.sizing import Sizing
from tests.support.plants import node
from tests.support.study_plants import here

DEMANDS = ("steady", "peaked", "waves")
FEATURES = (
    "plain",
    "due times",
    "shifts",
    "batteries",
    "two fleets",
    "giving up",
    "due times",
    "shifts",
)
DAYS = (12, 100, 400)  # the next number is tried while a fleet is anywhere near a limit
FIRST_DAY = 10_000
MOST_VEHICLES = 10


def drawn_plant(number):
    """A scenario, its target as (figure, sign, limit), and a few words on its kind."""
    random = np.random.default_rng([2026, number])
    demand, feature = DEMANDS[number % 3], FEATURES[number % 8]
    hours = (2, 8)[number // 24 % 2]
    stations = [f"S{n}" for n in range(random.integers(3, 7))]
    gap = float(random.integers(40, 90))
    nodes = [
        node("P", -8, 0, "parking", capacity=MOST_VEHICLES),
        node("C", 0, -6, "charger", capacity=2),
    ]
    lanes = [{"from": "P", "to": "J0", "type": "passing"}, {"from": "C", "to": "J0"}]
    for n, station in enumerate(stations):
        nodes += [
            node(f"J{n}", gap * n),
            node(station, gap * n, float(random.integers(5, 25)), "station"),
        ]
        lanes += [{"from": f"J{n}", "to": station}]
        lanes += [{"from": f"J{n - 1}", "to": f"J{n}", "type": "passing"}] if n else []
    handling = float(random.integers(10, 40))
    cycle = 2 * (gap * (len(stations) + 1) / 3 + 30 + handling)  # roughly, in seconds
    rate = random.uniform(0.8, 3.2) * 3600 / cycle
    stream = {"from": stations, "to": stations, "rate": f"{rate:.1f}/h"}
    if demand == "peaked":
        factors = np.full(hours, 0.7)
        factors[random.integers(hours)] = random.uniform(1.3, 1.9)
        stream["rate"] = [f"{rate * factor:.1f}/h" for factor in factors]
    elif demand == "waves":
        every = int(random.choice([20, 30, 60]))
        stream |= {
            "rate": None,
            "every": f"{every}min",
            "batch": max(2, round(0.7 * rate * every / 60)),
        }
    allowed = round(cycle * random.uniform(2, 6) * (1.5 if demand == "waves" else 1))
    vehicle = {
        "name": "agv",
        "count": 3,
        "start": "P",
        "load_time": handling,
        "unload_time": handling,
    }
    fleets, streams = [vehicle], [stream]
    target = [("lead_time_p95", "<=", allowed), ("lead_time_mean", "<=", round(0.6 * allowed))][
        number // 3 % 2
    ]
    if feature == "due times":
        stream["due_after"] = allowed
        target = "on_time_share", ">=", float(random.choice([0.9, 0.95, 0.98]))
    elif feature == "shifts":
        vehicle["shifts"] = [{"start": 0, "end": f"{hours}h"}]
    elif feature == "batteries":
        vehicle["battery"] = {
            "capacity": 400,
            "drive_power": 300,
            "idle_power": 20,
            "charge_power": 1500,
            "reserve": 0.2,
        }
    elif feature == "giving up":
        stream["cancel_after"] = round(1.5 * allowed)
    elif feature == "two fleets":
        fleets.append(vehicle | {"name": "tug", "count": 1, "speed": 1.5})
        stream["fleet"] = "agv"
        other = f"{random.uniform(0.3, 1.5) * 3600 / cycle:.1f}/h"
        streams.append({"from": stations, "to": stations, "rate": other, "fleet": "tug"})
    scenario = {
        "duration": f"{hours}h",
        "traffic": str(random.choice(["reserve", "free"])),
        "policy": str(random.choice(["nearest", "fifo", "auto"], p=[0.45, 0.4, 0.15])),
        "layout": {"nodes": nodes, "lanes": lanes},
        "fleet": fleets,
        "streams": streams,
    }
    return scenario, target, f"{hours} h, {demand}, {feature}"


def one_day(orders, figure, end):
    """The target's figure, the share of the orders that is lost, and the backlog twice."""
    orders = [o for o in orders if o["status"] != "unfinished" or o["time"] < end - 600]
    leads = [o["completed"] - o["time"] for o in orders if o["status"] == "delivered"]
    if figure == "on_time_share":
        value = np.mean([o["status"] == "delivered" and o["completed"] <= o["due"] for o in orders])
    else:
        value = np.percentile(leads, 95) if figure == "lead_time_p95" else np.mean(leads)

    def waiting(time):
        return sum(
            o["time"] < time - 300 and (o["assigned"] or o["ended"] or 0) > time for o in orders
        )

    return value, 1 - len(leads) / len(orders), waiting(end), waiting(end / 2), len(orders)


def truly_meets(scenario, counts, target):
    """On the average day it meets the target, loses at most 1%, and does not fall behind."""
    figure, sign, limit = target
    plant = agvsim.load(scenario, settings={f"fleet.{n}.count": it for n, it in enumerate(counts)})
    end, days, is_flat = plant.to_dict()["duration"], [], False
    for wanted in DAYS:
        for seed in range(FIRST_DAY + len(days), FIRST_DAY + wanted):
            result = agvsim.run(plant, seed=seed)
            days.append(one_day(result.rows("orders"), figure, end))
            is_flat |= any(row["shortfall"] for row in result.rows("energy"))
        value, lost, at_end, at_noon, orders = np.array(days).T
        # Each of these must be 0 or less on average. Falling behind takes both of its two.
        misses = [(value - limit) * (1 if sign == "<=" else -1), lost - 0.01, (lost > 0) - 0.5]
        behind = [at_end - np.maximum(4, 0.03 * orders), at_end - at_noon]
        scores = [it.mean() / (it.std() / len(it) ** 0.5 + 1e-9) for it in (*misses, *behind)]
        worst = max(*scores[:3], min(scores[3:]))
        if is_flat or worst > 4 or (worst < -4 and wanted > DAYS[0]):
            break
    return bool(worst <= 0 and not is_flat)


def true_size(scenario, target):
    fleets = len(scenario["fleet"])
    for total in range(fleets, MOST_VEHICLES + 1):
        mixes = (it for it in product(range(1, total + 1), repeat=fleets) if sum(it) == total)
        if any(truly_meets(scenario, counts, target) for counts in mixes):
            return total
    return None


def try_plant(job):
    number, known = job
    scenario, target, kind = drawn_plant(number)
    truth = known[str(number)] if str(number) in known else true_size(scenario, target)
    # The extra runs come after the answer, and cannot change it.
    sizing = Sizing(
        scenario, targets="{}{}{}".format(*target), max_vehicles=MOST_VEHICLES, extras=False
    )
    study = here(sizing)
    return (
        number,
        kind,
        truth,
        study.summary["vehicles"],
        study.summary["undecided"],
        len(study.rows("runs")),
    )


def outcome(truth, answer, undecided):
    truth, answer = (MOST_VEHICLES + 1 if it is None else it for it in (truth, answer))
    if answer <= truth:
        return "exact" if answer == truth else "too small"
    size = "one too large" if answer == truth + 1 else "more too large"
    return f"{size}, and says that fewer may do" if truth in undecided else size


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("plants", nargs="*", type=int, default=[0, 47])
    parser.add_argument("--keep", type=Path)
    given = parser.parse_args()
    known = json.loads(given.keep.read_text()) if given.keep and given.keep.exists() else {}
    jobs, tally, runs = (
        [(n, dict(known)) for n in range(given.plants[0], given.plants[1] + 1)],
        Counter(),
        [],
    )
    with Pool() as pool:
        for number, kind, truth, answer, undecided, spent in pool.imap(try_plant, jobs):
            known[str(number)] = truth
            if given.keep:
                given.keep.write_text(json.dumps(known))
            tally[found := outcome(truth, answer, undecided)] += 1
            runs.append(spent)
            print(
                f"{number:3} {kind:28} true {truth}, size {answer} in {spent} runs: {found}",
                flush=True,
            )
    for found, times in tally.most_common():
        print(f"{found}: {times} of {len(jobs)}, {times / len(jobs):.0%}")
    print(f"Runs for a sizing: median {np.median(runs):.0f}, most {max(runs)}")


if __name__ == "__main__":
    main()
