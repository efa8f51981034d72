"""Writes small openTCS, LIF and Open-RMF files. Positions are in metres."""

import json
import math
from itertools import pairwise

import agvsim
from tests.support.readers import load


def opentcs(points, paths, locations=(), types=None, vehicles=({},), more=""):
    """A path is `A B`, or that and its reverse speed. A link is `A`, or `A=operation`."""

    def operations(names):
        return "".join(f'<allowedOperation name="{name}"/>' for name in names)

    parts = [
        f'<point name="{name}" positionX="{1000 * x}" positionY="{1000 * y}"/>'
        for name, (x, y) in points.items()
    ]
    for a, b, *back in map(str.split, paths):
        length = round(1000 * math.dist(points[a], points[b]))
        parts.append(
            f'<path name="{a}-{b}" sourcePoint="{a}" destinationPoint="{b}" length="{length}" '
            f'maxVelocity="2000" maxReverseVelocity="{back[0] if back else 0}"/>'
        )
    for number, vehicle in enumerate(vehicles):
        settings = {"maxVelocity": 1000, "start": next(iter(points))} | vehicle
        start = f'<property name="loopback:initialPosition" value="{settings.pop("start")}"/>'
        attributes = " ".join(f'{key}="{value}"' for key, value in settings.items())
        parts.append(f'<vehicle name="V{number}" {attributes}>{start}</vehicle>')
    for name, names in (types or {}).items():
        parts.append(f'<locationType name="{name}">{operations(names)}</locationType>')
    for name, kind, *links in locations:
        split = (link.split("=") for link in links)
        inner = "".join(f'<link point="{at}">{operations(own)}</link>' for at, *own in split)
        parts.append(f'<location name="{name}" type="{kind}">{inner}</location>')
    return f'<model version="7.0.0" name="m">{"".join(parts)}{more}</model>'


def lif_node(name, x, y=0, *actions, **properties):
    entry = {"vehicleTypeId": "t", "actions": [{"actionType": it} for it in actions], **properties}
    return {"nodeId": name, "nodePosition": {"x": x, "y": y}, "vehicleTypeNodeProperties": [entry]}


def lif_edges(*ways, **properties):
    """`A B` is one edge, and `A B A` one each way."""
    entry = {"vehicleTypeId": "t", **properties}
    return [
        {"startNodeId": a, "endNodeId": b, "vehicleTypeEdgeProperties": [entry]}
        for way in map(str.split, ways)
        for a, b in pairwise(way)
    ]


def lif(levels, edges, stations=None):
    """`levels` are the nodes of each layout, by its level's id."""
    layouts = [{"layoutLevelId": name, "nodes": nodes} for name, nodes in levels.items()]
    layouts[0]["edges"] = edges
    layouts[0]["stations"] = [
        {"stationId": name, "interactionNodeIds": nodes.split()}
        for name, nodes in (stations or {}).items()
    ]
    return json.dumps({"layouts": layouts})


def one_order(text, start, origin, destination, **settings):
    """The row of a single order, by the file's default vehicle: 20 s to load, and 20 to unload."""
    files = {"f": text, "log": f"time,from,to\n0,{origin},{destination}"}
    scenario = load(files, orders="log", fleet__0__start=start, fleet__0__count=1, **settings)
    [row] = agvsim.run(scenario, policy="nearest").rows("orders")
    return row


def default_ends(text):
    [stream] = load({"f": text}).spec.streams
    return set(stream.sources), set(stream.targets)
