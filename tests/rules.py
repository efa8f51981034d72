"""The traffic rules, checked from outside: on a run's rows, and on a live timetable."""

import math
from collections import defaultdict
from itertools import combinations, pairwise

import agvsim
from sim.traffic.timetable import Timetable

SLACK = 0.003  # the rows are rounded to milliseconds
_update = Timetable.update


def check_plant(scenario):
    result = agvsim.run(scenario)
    assert {row["status"] for row in result.rows("orders")} == {"delivered"}
    check_trace(scenario, result)
    return result


def checked_update(timetable, changed, now):
    """Stands in for `Timetable.update`, which ends every change of a timetable."""
    _update(timetable, changed, now)
    check_timetable(timetable)


def check_trace(scenario, result):
    """No jump, collision, overtaking, overload or gap in a vehicle's states."""
    data = scenario.to_dict()
    lanes = {}
    for lane in data["layout"]["lanes"]:
        lanes[lane["from"], lane["to"]] = lane
        if lane["type"] != "one-way":
            lanes[lane["to"], lane["from"]] = lane
    fleets = {fleet["name"]: fleet for fleet in data["fleet"]}
    tables = {name: defaultdict(list) for name in ("moves", "handling", "states")}
    for name, table in tables.items():
        for row in result.rows(name):
            table[row["vehicle"]].append(row)

    on_nodes, on_lanes, ends = defaultdict(list), defaultdict(list), set()
    for vehicle in result.rows("vehicles"):
        name, fleet = vehicle["vehicle"], fleets[vehicle["fleet"]]
        place, since, stays = vehicle["start"], -1, []
        for move in tables["moves"][name]:
            lane = lanes[move["from"], move["to"]]
            speed = min(fleet["loaded_speed" if move["load"] else "speed"], lane.get("speed", 1e9))
            assert move["from"] == place and move["depart"] >= since, move
            assert move["arrive"] - move["depart"] >= lane["length"] / speed - SLACK, move
            assert fleet["name"] in lane.get("fleets", fleets), move
            stays.append((place, since, move["depart"]))
            on_lanes[move["from"], move["to"]].append((move["depart"], move["arrive"], name))
            place, since = move["to"], move["arrive"]
        stays.append((place, since, math.inf))
        for place, since, until in stays:
            on_nodes[place].append((since, until + fleet["length"] / fleet["speed"], name))
        _check_handling(tables["handling"][name], stays, fleet["capacity"])
        ends.add(_check_states(tables["states"][name], tables["moves"][name]))
    assert len(ends) == 1

    if data["traffic"] == "reserve":
        for node in data["layout"]["nodes"]:
            assert _most_at_once(on_nodes[node["id"]]) <= node["capacity"], node
        shortest = min(fleet["length"] for fleet in fleets.values())
        for (a, b), uses in list(on_lanes.items()):
            assert _most_at_once(uses) <= max(1, lanes[a, b]["length"] // shortest), (a, b)
            assert all(x[1] <= y[1] + SLACK for x, y in pairwise(sorted(uses))), (a, b)
            if lanes[a, b]["type"] == "single":
                ways = [(*use[:2], "there") for use in uses]
                ways += [(*use[:2], "back") for use in on_lanes[b, a]]
                assert _most_at_once(ways) <= 1, (a, b)


def _check_handling(rows, stays, capacity):
    load = 0
    for row in rows:
        assert any(
            place == row["node"] and since - SLACK <= row["start"] and row["end"] <= until + SLACK
            for place, since, until in stays
        ), row
        load += row["quantity"] if row["action"] == "pick" else -row["quantity"]
        assert 0 <= load <= capacity, row
    assert load == 0


def _check_states(states, moves):
    assert [row["start"] for row in states] == [0, *(row["end"] for row in states)][:-1]
    for row in states:
        assert (row["state"] == "blocked") == bool(row["waiting_for"]), row
        assert row["waiting_for"] != row["vehicle"], row
        if row["state"] in ("idle", "docking", "loading", "unloading"):
            assert not any(
                min(row["end"], move["arrive"]) - max(row["start"], move["depart"]) > SLACK
                for move in moves
            ), row
    return states[-1]["end"] if states else 0


def _most_at_once(spans):
    spans = [(start, end - SLACK, who) for start, end, who in spans if end - start > SLACK]
    return max(
        (
            len({who for start, end, who in spans if start <= moment < end})
            for moment, _, _ in spans
        ),
        default=0,
    )


def check_timetable(timetable):
    """One timetable without overlaps produces the order of every queue."""
    for slots in timetable.slots:
        for slot in slots:
            for first, second in combinations(slot, 2):
                assert first.vehicle == second.vehicle or first.clear <= second.arrive
            for step in slot:
                assert step.clear == (step.next.enter + step.clearing if step.next else math.inf)
    for lane in timetable.lanes:
        for (i, first), (j, second) in combinations(enumerate(lane), 2):
            assert first.enter <= second.enter and first.arrive <= second.arrive
            if first.arc is not second.arc or j - i >= first.arc.room:
                assert first.arrive <= second.enter
        for step in lane:
            assert step.enter < step.arrive <= step.ready
            assert step.next is None or step.ready <= step.next.enter
