"""Puts the order log and the from-to chart that a scenario names into the scenario."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, TypeVar

from agvsim.scenarios.checks.consistency import MOST_ORDERS, stream_end
from agvsim.scenarios.errors import Fault, counted
from agvsim.scenarios.format.file_options import DemandFile, FlowFile, OrderFile
from agvsim.scenarios.format.spec import Layout, Spec
from agvsim.scenarios.format.validation import validated
from agvsim.scenarios.readers.demand.flows import read_flows
from agvsim.scenarios.readers.demand.order_log import read_order_log
from agvsim.scenarios.readers.demand.understood import understood
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.text.document import Document
from agvsim.scenarios.units import HOUR, parse_duration

Options = TypeVar("Options", bound=DemandFile)


def inline_demand(document: Document) -> None:
    data = document.data
    chart, log = _options(data, "flows", FlowFile), _options(data, "orders", OrderFile)
    if data.pop("flows", None) is not None and chart is None:
        raise Fault(("flows",), "must name a from-to chart's file. List flows under `streams`.")
    if not chart and not log:
        return
    notices: list[str] = []
    readings, capacity = [], _largest_capacity(data)
    if chart and isinstance(streams := data.get("streams") or [], list):
        path = document.locate(chart.file, ("flows", "file"))
        flows = read_flows(document.files.read(path), path, chart, node_names(document))
        for index in range(len(streams), len(streams) + len(flows.entries)):
            document.origins["streams", index] = lambda _: f"{document.source}, flows"
        data["streams"] = streams + flows.entries
        notices += flows.notices
        readings.append(flows)
    if log:
        file = document.locate(log.file, ("orders", "file"))
        content, names = document.files.read(file), node_names(document)
        orders, place = read_order_log(content, file, log, names, capacity)
        data["orders"] = orders.entries
        notices += orders.notices + _beyond_duration(data)
        document.origins["orders",] = place
        readings.append(orders)
    data["as_read"] = understood(readings, capacity).model_dump() | {"notices": notices}


def node_names(document: Document) -> NodeNames:
    """For one table, as it notes the spellings that it has met."""
    nodes = _nodes(document.data)
    ids = [str(node["id"]) for node in nodes] + _stations(document.data)
    labels = [(str(node["label"]), str(node["id"])) for node in nodes if node.get("label")]
    has_depot = any(node.get("kind") == "depot" for node in nodes)
    return NodeNames(ids, labels + document.aliases, has_depot)


def _largest_capacity(data: dict[str, Any]) -> int:
    """As far as it shows before validation, which reports whatever is wrong with the fleets."""
    with suppress(KeyError, TypeError, AttributeError, ValueError, OverflowError):
        return max(1, *(int(float(fleet.get("capacity", 1))) for fleet in data["fleet"]))
    return 1


def _options(data: dict[str, Any], key: str, model: type[Options]) -> Options | None:
    named = {"file": data[key]} if isinstance(data.get(key), str) else data.get(key)
    return validated(model, named, (key,)) if isinstance(named, dict) else None


def _nodes(data: dict[str, Any]) -> list[dict[str, Any]]:
    if "layout" not in data:
        validated(Spec, data | {"orders": []})  # says what is wrong
    nodes = data["layout"].get("nodes") if isinstance(data["layout"], dict) else None
    if nodes and isinstance(nodes, list) and all(type(it) is dict and "id" in it for it in nodes):
        return nodes
    return [node.model_dump() for node in validated(Layout, data["layout"], ("layout",)).nodes]


def _stations(data: dict[str, Any]) -> list[str]:
    """Validation reports those that are malformed."""
    stations = data["layout"].get("stations")
    entries = stations if isinstance(stations, list) else ()
    return [str(it["id"]) for it in entries if isinstance(it, dict) and "id" in it]


def _beyond_duration(data: dict[str, Any]) -> list[str]:
    with suppress(ValueError):  # there is none, or validation reports it
        end = parse_duration(data.get("duration"))
        if late := sum(order["time"] > end for order in data["orders"]):
            return [
                f"The log has {counted(late, 'order')} after `duration`. They are served, but "
                "utilisation and throughput cover only `duration`; --set duration=null covers all."
            ]
    return []


def check_scale(spec: Spec) -> None:
    """A `Fault` if `demand` makes too many orders, or names one that is not there."""
    if spec.demand is None:
        return
    ids = {str(order.id) for order in spec.orders} if spec.demand.keep else set()
    if unknown := [name for name in spec.demand.keep if name not in ids]:
        raise Fault(("demand", "keep"), f"unknown order {unknown[0]!r}. Give the ids of orders.")
    orders = float(len(spec.orders))
    for stream in spec.streams:
        span = max(0.0, stream_end(spec, stream) - stream.start)
        releases = span / stream.every + 1 if stream.every else span * max(stream.rate or ()) / HOUR
        orders += releases * stream.batch
    if orders * spec.demand.scale > MOST_ORDERS:
        raise Fault(("demand", "scale"), f"gives over {MOST_ORDERS:,} orders. Lower it.")
