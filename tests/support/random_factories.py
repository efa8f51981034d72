"""Seeded random buildings with machines, products, supplies, followers and tours added."""

import random

import agvsim
from tests.support.random_buildings import random_building

REFUSALS = "too small for any trip", "has no charger", "no fleet can", "tour cannot be driven"


def random_factory(seed):
    plant, rng = random_building(seed), random.Random(f"factory {seed}")
    named = [order[end] for order in plant["orders"] for end in ("from", "to") if end in order]
    places = sorted(set(named))
    plant["orders"] = plant["orders"][: rng.choice([0, 4, 12])]
    plant["duration"] = rng.choice([600, 1500])
    if len(places) > 3 and rng.random() < 0.3:
        plant["layout"]["stations"] = [{"id": "dock", "nodes": rng.sample(places, 2)}]
    for add in machines, products, supplies, followers, tours:
        if add is products or rng.random() < 0.8:
            add(rng, plant, places)
    if rng.random() < 0.15:
        as_a_batch(plant)
    return plant


def as_a_batch(plant):
    """As `auto` plans a job shop."""
    plant |= {"orders": [], "supplies": [], "policy": "auto"}
    plant["products"] = [
        {"name": it["name"], "route": it["route"], "count": 2} for it in plant["products"]
    ]
    for fleet in plant["fleet"]:
        fleet["capacity"] = 1
    for node in plant["layout"]["nodes"]:
        if "machine" in node:
            node["machine"] |= {"input": None, "output": None}


def load_factory(seed, **overrides):
    """A plant that is refused loses its batteries, and then what else stands in the way."""
    plant = random_factory(seed)
    for key in "battery", "closures", "tour":
        try:
            return agvsim.load(plant, **overrides)
        except agvsim.InputError as error:
            assert any(words in str(error) for words in REFUSALS), error
        for holder in plant, *plant["fleet"]:
            holder.pop(key, None)
    return agvsim.load(plant, **overrides)


def _time(rng):
    return rng.choice([0, 5, 40, 90, {"uniform": [0, 60]}, {"exponential": 30}])


def machines(rng, plant, places):
    """Mostly with small buffers, which are the ones that can lock."""
    sizes = rng.choice([[0], [0, 1], [0, 0, 1, 2, None]])
    for node in plant["layout"]["nodes"]:
        if node["id"] in places and rng.random() < 0.8:
            node["machine"] = {
                "count": rng.choice([1, 1, 1, 2]),
                "input": rng.choice(sizes),
                "output": rng.choice(sizes),
            }
            if rng.random() < 0.3:
                node["machine"]["failures"] = {"mtbf": rng.choice([100, 900]), "mttr": _time(rng)}


def products(rng, plant, places):
    places = places + ["dock"] * ("stations" in plant["layout"])

    def step():
        at = rng.sample(places, min(len(places), rng.choice([1, 1, 1, 2, 3])))
        return {"at": at, "time": _time(rng) if rng.random() < 0.8 else None}

    plant["products"] = []
    for number in range(rng.randint(1, 3)):
        route = [step() for _ in range(rng.randint(1, 5))]
        route.insert(rng.randrange(len(route) + 1), step() | {"time": 20})
        if rng.random() < 0.2:
            route[-1]["fleet"] = "f0"
        pace = rng.choice(
            [{"count": 5}, {"wip": 3}, {"wip": 2, "count": 6}, {"rate": "15/h"}, {"every": 400}]
        )
        product = {"name": f"p{number}", "route": route, "priority": rng.choice([0, 0, 1])}
        plant["products"].append(product | pace)


def supplies(rng, plant, places):
    plant["supplies"] = []
    for number in range(rng.randint(1, 2)):
        at = rng.choice(places)
        plant["supplies"].append(
            {
                "name": f"line{number}",
                "at": at,
                "from": rng.choice([None, None, *(it for it in places if it != at)]),
                "use_every": rng.choice([100, 250, {"exponential": 150}]),
                "stock": rng.randint(0, 4),
                "reorder_at": rng.randint(0, 3),
                "quantity": rng.randint(1, 4),
            }
        )


def followers(rng, plant, places):
    orders = plant["orders"]
    for number, order in enumerate(orders):
        order["id"] = f"o{number}"
        if number and rng.random() < 0.5:
            order |= {"after": f"o{rng.randrange(number)}", "after_delay": rng.choice([0, 45.5])}


def tours(rng, plant, places):
    """A new fleet like the first, to which some supplies are tied if it passes them."""
    depots = [node["id"] for node in plant["layout"]["nodes"] if node["kind"] == "depot"]
    first = rng.choice(depots or places)
    others = [place for place in places if place != first]
    if not others:
        return
    stops = [first, *rng.sample(others, rng.randint(1, len(others)))]
    if len(stops) > 3 and rng.random() < 0.3:
        stops.insert(2, first)
    tour = {"stops": stops, "every": rng.choice([120, 500])}
    like = {key: value for key, value in plant["fleet"][0].items() if key != "dock_time"}
    own = {"name": "train", "count": rng.randint(1, 2), "capacity": 4, "dock_time": 3, "tour": tour}
    plant["fleet"].append(like | own)
    for supply in plant.get("supplies", ()):
        if supply["at"] in others and supply["at"] in stops and rng.random() < 0.7:
            supply |= {"from": first, "fleet": "train"}
