"""Seeded random plants with the features of real buildings, all drawn together."""

import random
import re
from collections import Counter

import agvsim
from tests.support.plants import node
from tests.support.random_plants import random_plant


def random_building(seed, with_bodies=False):
    plant = random_plant(seed)
    rng = random.Random(f"building {seed}")
    for order in plant["orders"]:  # the auditor takes a completion at 0 s for none
        order["time"] = order["time"] or 0.01
    # Nor does it look back over three lanes that take no time.
    short = [lane for lane in plant["layout"]["lanes"] if lane.get("length") == 0]
    ends = Counter(lane[end] for lane in short for end in ("from", "to"))
    for lane in short:
        if ends[lane["from"]] > 1 and ends[lane["to"]] > 1:
            lane["length"] = 0.02
    for add in FEATURES + BODY_FEATURES * with_bodies:
        if rng.random() < 0.75:
            add(rng, plant)
    return plant


def load_building(seed, with_bodies=False, most_orders=None, **overrides):
    """A plant that is refused for its batteries gets larger ones, or at last none.

    One that is refused for a lane's `loads` or a node's `turning` loses that key.
    """
    plant, capacities = random_building(seed, with_bodies), [1000, None]
    plant["orders"] = plant["orders"][:most_orders]
    while True:
        try:
            return agvsim.load(plant, **overrides)
        except agvsim.InputError as error:
            if rule := re.search(r"layout\.(\w+)\[(\d+)\]\.(loads|turning)", str(error)):
                del plant["layout"][rule[1]][int(rule[2])][rule[3]]
                continue
            assert "too small for any trip" in str(error) or "has no charger" in str(error), error
        capacity = capacities.pop(0)
        for fleet in plant["fleet"]:
            if "battery" in fleet:
                fleet["battery"] = capacity and fleet["battery"] | {"capacity": capacity}


def storeys(rng, plant):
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


def doors(rng, plant):
    for lane in plant["layout"]["lanes"]:
        if rng.random() < 0.2:
            lane["delay"] = rng.choice([0.5, 5, 20])


def zones(rng, plant):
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


def closures(rng, plant):
    layout = plant["layout"]
    ways = [[lane["from"], lane["to"]] for lane in layout["lanes"]]
    ways += [lift["stops"][:2] for lift in layout.get("lifts", ())]
    plant["closures"] = []
    for _ in range(rng.randint(1, 4)):
        start = rng.choice([0, 10 * rng.randint(1, 30), round(rng.uniform(0, 2000), 3)])
        closure = {"lane": rng.choice(ways), "start": start}
        if rng.random() < 0.8:
            closure["end"] = start + rng.choice([5, 60, 400, 3000])
        plant["closures"].append(closure)


def batteries(rng, plant):
    """Chargers on spurs and in the way. Some batteries last a few trips, and some not one."""
    layout = plant["layout"]
    for number in range(rng.choice([1, 1, 2, 3, 12])):
        host = rng.choice([entry for entry in layout["nodes"] if entry["kind"] != "charger"])
        if host["kind"] == "junction" and rng.random() < 0.3:
            host["kind"] = "charger"
            continue
        name, room = f"c{number}", rng.choice([1, 1, 2])
        charger = node(name, host["x"] - 2, host["y"] + 1, "charger", capacity=room)
        layout["nodes"].append(charger | {"level": host.get("level", 0)})
        layout["lanes"].append({"from": host["id"], "to": name})
    for fleet in plant["fleet"]:
        if rng.random() < 0.8:
            fleet["battery"] = {
                "capacity": rng.choice([30, 60, 200]),
                "drive_power": 300,
                "idle_power": rng.choice([0, 5, 20]),
                "load_power": rng.choice([0, 40]),
                "charge_power": rng.choice([600, 3000]),
                "taper_above": rng.choice([None, 0.7]),
                "charge_below": rng.choice([0.05, 0.25, 0.5]),
                "charge_to": rng.choice([0.8, 1]),
                "initial": rng.choice([0.2, 0.6, 1]),
            }


def failures(rng, plant):
    for fleet in plant["fleet"]:
        if rng.random() < 0.7:
            repair = rng.choice([3, 120, {"exponential": 60}, {"uniform": [0, 900]}])
            fleet["failures"] = {"mtbf": rng.choice([300, 1500, 6000]), "mttr": repair}
    starts = [10 * rng.randint(0, 20) for _ in range(rng.randint(0, 3))]
    plant["breakdowns"] = [
        {"vehicle": "f0-1", "start": start, "end": start + rng.choice([10, 200])}
        for start in starts
    ]


def shifts(rng, plant):
    for fleet in plant["fleet"]:
        if rng.random() < 0.5:
            start = rng.choice([0, 100, 700])
            shift = {"start": start, "end": start + rng.choice([300, 1000])}
            fleet["shifts"] = [shift | rng.choice([{}, {"every": 1000}, {"every": 1500}])]


def cancellations(rng, plant):
    for order in plant["orders"]:
        if rng.random() < 0.25:
            order["cancel_at"] = order["time"] + rng.choice([0, 10, rng.randint(1, 400)])


def swaps_and_docking(rng, plant):
    """Also some orders that load or unload on a charger."""
    chargers = [entry for entry in plant["layout"]["nodes"] if entry["kind"] == "charger"]
    for charger in chargers:
        if rng.random() < 0.4:
            charger["dock_time"] = rng.choice([5, 40, {"uniform": [0, 30]}])
    if chargers and rng.random() < 0.4:
        stop = rng.choice(chargers)["id"]
        for order in rng.sample(plant["orders"], 5):
            order[rng.choice([end for end in ("from", "to") if end in order])] = stop
    for fleet in plant["fleet"]:
        if "battery" in fleet and rng.random() < 0.4:
            fleet["battery"]["swap_time"] = rng.choice([20, 120.5, 600])
            fleet["battery"]["charge_power"] = rng.choice([None, 600])


def bodies(rng, plant):
    """Up to several lanes long. The layouts are drawn at random, so their lanes cross often."""
    for fleet in plant["fleet"]:
        fleet["length"] = rng.choice([fleet["length"], fleet["length"], 2, 5, 12])
        fleet["width"] = rng.choice([None, 0.6, 1, 2.5])
        fleet["gap"] = rng.choice([0, 0, 0.5, 2])
        fleet["deceleration"] = rng.choice([None, None, 0.3, 2])
        fleet["park_after"] = rng.choice([0, 0, 30, 600])


def curves_and_people(rng, plant):
    places = {entry["id"]: entry for entry in plant["layout"]["nodes"]}
    for lane in plant["layout"]["lanes"]:
        if rng.random() < 0.15:
            x, y = (places[lane["from"]][axis] for axis in "xy")
            bends = range(rng.randint(1, 3))
            lane["path"] = [[x + rng.randint(-4, 4), y + rng.randint(-4, 4)] for _ in bends]
        if rng.random() < 0.1:
            lane["delay"] = rng.choice([{"exponential": 6}, {"choice": [0, 0, 0, 40]}])


def tight_places(rng, plant):
    for fleet in plant["fleet"]:
        fleet["reverse_speed"] = rng.choice([None, 0.3, 0.3, 1])
    for entry in plant["layout"]["nodes"]:
        entry["turning"] = rng.random() < 0.7


def lanes_by_load(rng, plant):
    for lane in plant["layout"]["lanes"]:
        if rng.random() < 0.15:
            lane["loads"] = rng.choice(["empty", "loaded"])


FEATURES = storeys, doors, zones, closures, batteries, failures, shifts, cancellations
FEATURES += (swaps_and_docking,)
BODY_FEATURES = bodies, curves_and_people, tight_places, lanes_by_load
