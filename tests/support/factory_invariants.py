"""The rules of production, checked from outside on a run's rows."""

import math
from collections import Counter, defaultdict
from itertools import accumulate, pairwise

import agvsim
from tests.support.invariants import SLACK, check_energy, check_trace

EXCUSES = "cut off for good", "last shift", "no battery lasts", "enough charge", "it follows"


def check_factory(scenario):
    result, data = agvsim.run(scenario), scenario.to_dict()
    check_trace(scenario, result)
    check_energy(data, result)
    check_production(data, result)
    return result


def check_production(data, result):
    orders = {row["id"]: row for row in result.rows("orders")}
    for row in orders.values():
        is_excused = row["status"] in ("delivered", "cancelled")
        assert is_excused or any(words in row["reason"] for words in EXCUSES), row
    handling = _grouped(result.rows("handling"), "order")
    _check_parts(data, result, orders, handling)
    _check_machines(data, result)
    _check_supplies(data, result, handling)
    _check_followers(data, orders)
    _check_tours(data, result)


def _grouped(rows, key):
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return groups


def _most_at_once(spans):
    spans = [(start, end - SLACK) for start, end in spans if end - start > SLACK]
    changes = sorted([(end, -1) for _, end in spans] + [(start, 1) for start, _ in spans])
    return max(accumulate(change for _, change in changes), default=0)


def _check_parts(data, result, orders, handling):
    """Each part is in one place at a time, takes every step, and ends only with a failed move."""
    products = {it["name"]: it for it in data.get("products", ())}
    stations = {it["id"]: it["nodes"] for it in data["layout"].get("stations", ())}
    operations, parts = _grouped(result.rows("operations"), "part"), result.rows("parts")
    assert len({part["id"] for part in parts}) == len(parts)
    for part in parts:
        stays = {row["step"]: row for row in operations[part["id"]]}
        time, places, is_out = part["released"], None, False
        for number, step in enumerate(products[part["product"]]["route"]):
            at = set(step["at"])
            if move := orders.get(f"{part['id']}.{number}"):
                assert move["time"] >= time - SLACK, move
                if is_out := move["status"] != "delivered":
                    assert move["reason"] in part["reason"] and part["finished"] is None, part
                    break
                assert any(move["from"] in stations.get(it, [it]) for it in places), move
                if before := stays.get(number - 1):
                    assert abs(before["left"] - handling[move["id"]][0]["end"]) <= SLACK, move
                time, at = (
                    move["completed"],
                    {it for it in at if move["to"] in stations.get(it, [it])},
                )
            elif places:
                at &= places
            assert at, (part, number)
            if "time" in step:
                stay = stays[number]
                assert stay["node"] in at and stay["arrived"] >= time - SLACK, stay
                assert stay["arrived"] <= stay["start"] <= stay["end"] <= stay["left"], stay
                if not isinstance(step["time"], dict):
                    assert stay["end"] - stay["start"] >= step["time"] - SLACK, stay
                time, at = stay["end"], {stay["node"]}
            places = at
        assert is_out or abs(part["finished"] - time) <= SLACK, part
    for name, product in products.items():
        own = [(it["released"], it["ended"]) for it in parts if it["product"] == name]
        assert _most_at_once(own) <= product.get("wip", math.inf)
        if "count" in product and not product.keys() & {"wip", "rate", "every"}:
            assert len(own) == product["count"]


def _check_machines(data, result):
    """No buffer overflows, parts start in the order they came, and the states agree with them."""
    operations = _grouped(result.rows("operations"), "node")
    for node in data["layout"]["nodes"]:
        if not (machine := node.get("machine")):
            continue
        own, count = operations[node["id"]], machine["count"]
        before, behind = (machine.get(side, math.inf) for side in ("input", "output"))
        assert _most_at_once((it["arrived"], it["left"]) for it in own) <= before + count + behind
        assert _most_at_once((it["start"], it["left"]) for it in own) <= count + behind
        if "failures" not in machine:
            assert _most_at_once((it["arrived"], it["start"]) for it in own) <= before
            waited = [it for it in own if it["start"] > it["arrived"]]
            assert all(a["start"] <= b["start"] for a, b in pairwise(waited)), node
        for row in result.rows("buffer_log"):
            assert row["node"] != node["id"] or (row["input"] <= before and row["output"] <= behind)
    by_machine = _grouped(result.rows("operations"), "machine")
    for name, log in _grouped(result.rows("machine_log"), "machine").items():
        assert _most_at_once((it["start"], it["end"]) for it in by_machine[name]) <= 1
        worked = Counter()
        for row, later in pairwise(log):
            worked[row["state"]] += later["time"] - row["time"]
        spent = sum(it["end"] - it["start"] for it in by_machine[name])
        slack = SLACK * len(log)
        assert worked["working"] - slack <= spent <= worked["working"] + worked["down"] + slack


def _check_supplies(data, result, handling):
    """Stock rises by just what is dropped, and a line stands only without any."""
    logs = _grouped(result.rows("stock_log"), "line")
    for supply in data.get("supplies", ()):
        log = logs[supply["name"]]
        assert all(row["stock"] >= 0 and row["on_order"] >= 0 for row in log)
        running = [row for row in log if row["time"] < data["duration"] - SLACK]
        assert not any(row["stock"] for row in running if row["state"] == "starved")
        assert log[-1]["on_order"] == 0
        own = [row for row in result.rows("orders") if row["id"].startswith(f"{supply['name']}-")]
        assert all(row["quantity"] == supply["quantity"] for row in own)
        if all(row["status"] == "delivered" for row in own):
            assert all(row["stock"] + row["on_order"] > supply["reorder_at"] for row in running)
            if not isinstance(every := supply["use_every"], dict):
                used = supply["stock"] + len(own) * supply["quantity"] - log[-1]["stock"]
                [shares] = (
                    it for it in result.rows("machine_states") if it["name"] == supply["name"]
                )
                periods = shares["working"] * data["duration"] / every
                assert data["warmup"] or periods - 1.001 <= used <= periods + 0.001


def _check_followers(data, orders):
    for given in data["orders"]:
        row = orders[given["id"]]
        if "after" in given:
            leader = orders[given["after"]]
            if leader["status"] == "delivered":
                due = max(given["time"], leader["completed"] + given.get("after_delay", 0))
                assert abs(row["time"] - due) <= SLACK, row
            else:
                assert row["status"] != "delivered" and not row["vehicles"], row


def _check_tours(data, result):
    """A train loads only at its stops, and no planner sends it."""
    for fleet in data["fleet"]:
        if tour := fleet.get("tour"):
            prefix = f"{fleet['name']}-"
            for row in result.rows("handling"):
                if row["vehicle"].startswith(prefix) and row["action"] == "pick":
                    assert row["node"] in tour["stops"], row
            assert not any(f"{prefix}1:" in row["started"] for row in result.rows("decisions"))
