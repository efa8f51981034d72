"""Small factories whose times can be worked out on paper."""

from tests.support.plants import chain, fleet, node, plant


def shop(products=(), machines=None, vehicles=1, metres=10, **settings):
    """In, A, B and Out lie along a lane, 10 m apart. Vehicles start at In, and never meet."""
    nodes = [node(name, metres * at) for at, name in enumerate(["In", "A", "B", "Out"])]
    for it in nodes:
        if it["id"] in (machines or {}):
            it["machine"] = machines[it["id"]]
    data = plant(nodes, chain("In A B Out"), [fleet("v", "In", count=vehicles)])
    return data | {"products": list(products), "traffic": "free", "policy": "nearest"} | settings


def product(steps, name="p", **release):
    """`steps` like "In A:30 A|B:5 Out"."""
    route = []
    for step in steps.split():
        at, _, seconds = step.partition(":")
        route.append({"at": at.split("|"), **({"time": float(seconds)} if seconds else {})})
    return {"name": name, "route": route, **(release or {"count": 1})}


def supply(**terms):
    return {
        "name": "bolts",
        "at": "Out",
        "from": "In",
        "use_every": 60,
        "stock": 1,
        "reorder_at": 0,
    } | terms


def milk_run(orders, **train):
    """A one-way square of 200 m from the depot D, which a train of two units drives every 600 s."""
    corners = {"D": (0, 0), "S1": (50, 0), "S2": (50, 50), "S3": (0, 50)}
    nodes = [node(name, *at, "depot" if name == "D" else "station") for name, at in corners.items()]
    tour = {"stops": list(corners), "every": 600}
    trains = [fleet("train", "D", capacity=2, tour=tour) | train]
    return plant(nodes, chain("D S1 S2 S3 D", type="one-way"), trains, orders)
