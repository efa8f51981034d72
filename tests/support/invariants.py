"""The traffic rules, checked from outside: on a run's rows, and on a live timetable."""

import math
from collections import defaultdict
from itertools import combinations, pairwise

import agvsim
from agvsim.sim.traffic.reserve.reservations import Hold, shuts_out
from agvsim.sim.traffic.reserve.timetable import Timetable
from tests.support.bodies import check_bodies, two_sided

SLACK = 0.003  # the rows are rounded to milliseconds
STANDING = {"idle", "docking", "loading", "unloading", "charging", "off_shift", "waiting_for_lift"}
PLUGGED = {
    *STANDING,
    "blocked",
    "waiting_for_zone",
    "waiting_for_opening",
    "waiting_for_charger",
} - {"docking"}
_update = Timetable.update


def check_plant(scenario):
    result = agvsim.run(scenario)
    assert {row["status"] for row in result.rows("orders")} == {"delivered"}
    check_trace(scenario, result)
    return result


def check_building(scenario, policy=None):
    """Like `check_plant`, where an order may also end for a reason that the scenario gives."""
    scenario = agvsim.load(scenario) if isinstance(scenario, dict) else scenario
    result, data = agvsim.run(scenario, policy=policy), scenario.to_dict()
    check_trace(scenario, result)
    _check_endings(data, result)
    _check_calendar(data, result)
    check_energy(data, result)
    return result


def _check_endings(data, result):
    excuses = {
        "cut off for good": any("end" not in closure for closure in data["closures"]),
        "last shift": any("shifts" in fleet for fleet in data["fleet"]),
        "no battery lasts": any("battery" in fleet for fleet in data["fleet"]),
        "enough charge": any("battery" in fleet for fleet in data["fleet"]),
    }
    given = {order["id"]: order for order in data["orders"]}
    if data["streams"]:
        return
    assert sorted(given) == sorted(row["id"] for row in result.rows("orders"))
    for row in result.rows("orders"):
        cancel_at = given[row["id"]].get("cancel_at", math.inf)
        own = [h for h in result.rows("handling") if h["order"] == row["id"]]
        if row["status"] == "delivered":
            closing = "pick" if row["pool"] and not row["to"] else "drop"
            last = [h for h in own if h["action"] == closing]
            assert sum(h["quantity"] for h in last) == row["quantity"], row
            assert all(h["start"] <= cancel_at + SLACK for h in last), row
        elif row["status"] == "cancelled":
            assert abs(row["ended"] - cancel_at) <= SLACK, row
            assert all(h["start"] <= cancel_at + SLACK for h in own if h["action"] == "pick"), row
        else:
            assert any(given and words in row["reason"] for words, given in excuses.items()), row


def _check_calendar(data, result):
    moves, states = result.rows("moves"), result.rows("states")
    lifts = {lift["id"]: set(lift["stops"]) for lift in data["layout"]["lifts"]}
    for closure in data["closures"]:
        for move in moves:
            if set(closure["lane"]) <= lifts.get(move["lift"], {move["from"], move["to"]}):
                until = closure.get("end", math.inf)
                assert not closure["start"] + SLACK < move["depart"] < until - SLACK, move
    for event in result.rows("events"):
        during = [
            row["state"]
            for row in states
            if row["vehicle"] == event["vehicle"] and _overlap(row, event["start"], event["end"])
        ]
        assert set(during) <= ({"down"} if event["kind"] == "failure" else PLUGGED), event
        for move in moves:
            if move["vehicle"] == event["vehicle"]:
                for moment in move["depart"], move["arrive"]:
                    assert not event["start"] + SLACK < moment < event["end"] - SLACK, event
    shifts = {fleet["name"]: fleet.get("shifts") for fleet in data["fleet"]}
    for row in result.rows("decisions"):
        for name in (trip.partition(":")[0] for trip in row["started"].split("; ") if trip):
            own = shifts[name.rpartition("-")[0]]
            assert own is None or any(_is_within(shift, row["time"]) for shift in own), row


def _overlap(row, start, end):
    return min(row["end"], end) - max(row["start"], start) > SLACK


def _is_within(shift, time):
    into = (time - shift["start"] + SLACK) % shift.get("every", math.inf)
    return into <= shift["end"] - shift["start"] + 2 * SLACK


def check_energy(data, result):
    """Works each battery out again from the times in the trace, and the scenario's figures."""
    fleets = {fleet["name"]: fleet for fleet in data["fleet"]}
    chargers = {node["id"]: node for node in data["layout"]["nodes"] if node["kind"] == "charger"}
    is_free = data["traffic"] == "free"
    balances = {row["vehicle"]: row for row in result.rows("energy")}
    tables = [result.rows(name) for name in ("moves", "handling", "states", "events")]
    sockets = defaultdict(list)
    for vehicle in result.rows("vehicles"):
        name, battery = vehicle["vehicle"], fleets[vehicle["fleet"]].get("battery")
        if battery is None:
            assert name not in balances
            continue
        moves, handling, states, events = ([r for r in t if r["vehicle"] == name] for t in tables)
        charges = [event for event in events if event["kind"] == "charge"]
        capacity, energy = battery["capacity"], battery["initial"] * battery["capacity"]
        full, swapped = battery["charge_to"] * capacity, 0
        for row in states:
            seconds, place = row["end"] - row["start"], _standing_at(row, vehicle, moves)
            plugged = place in chargers and row["state"] in PLUGGED and "charge_power" in battery
            if plugged and is_free and row["state"] not in ("charging", "loading", "unloading"):
                # Not on a shared one, which a test on paper covers.
                plugged = row["energy"] > 0 or (row["energy"] == 0 and energy >= full - 1e-6)
            if row["state"] == "charging" and "swap_time" in battery:
                left = battery["swap_time"] - swapped
                gain, swapped = max(0, full - energy) * min(1, seconds / left), swapped + seconds
                swapped *= abs(swapped - battery["swap_time"]) > SLACK
            elif plugged:
                gain = _charged(battery, energy, seconds / 3600)
                assert gain == 0 or energy + gain <= full + 0.01, row
            else:
                assert not swapped or row["state"] == "down", row  # only that holds up a swap
                gain = -seconds / 3600 * _watts(battery, row, place, moves, handling)
                # On its goal, it may also be turning round to make way. That is driving.
                turning = 2 * fleets[vehicle["fleet"]]["turn_time"] + SLACK
                if seconds <= turning and abs(gain - row["energy"]) >= 0.01:
                    gain = -seconds / 3600 * _watts(battery, row, None, moves, handling)
            assert abs(gain - row["energy"]) < 0.01, (row, gain)
            if row["state"] == "charging" or row["energy"] > 0:
                assert place in chargers, row
                assert any(e["start"] <= row["start"] and row["end"] <= e["end"] for e in charges)
                if row["state"] not in ("loading", "unloading") or not is_free:
                    sockets[place].append((row["start"], row["end"], name))
            energy = max(0, energy + row["energy"])
            assert abs(energy - row["battery"] * capacity) < 0.001, row
        own = balances[name]
        assert abs(own["initial"] + own["charged"] - own["used"] + own["shortfall"] - energy) < 0.01
        assert abs(own["final"] - energy) < 0.001
        assert own["shortfall"] == 0 or own["battery_min"] == 0
        assert own["charges"] == len(charges) and not swapped
    for place, uses in sockets.items():
        assert _most_at_once(uses) <= chargers[place]["capacity"], place


def _standing_at(row, vehicle, moves):
    """The node on which the vehicle is throughout the row, if there is one."""
    place = vehicle["start"]
    for move in moves:
        if move["arrive"] > row["start"]:
            return place if move["depart"] >= row["end"] else None
        place = move["to"]
    return place


def _charged(battery, energy, hours):
    """A row in which it gains ends when the battery is full, so the sum needs no cap."""
    if energy >= battery["charge_to"] * battery["capacity"] - 1e-6:
        return 0
    knee = battery.get("taper_above", 1) * battery["capacity"]
    quick = min(hours, max(0, knee - energy) / battery["charge_power"])
    return quick * battery["charge_power"] + (hours - quick) * battery.get("taper_power", 0)


def _watts(battery, row, place, moves, handling):
    is_docking = row["state"] == "to_charger" and place == row["place"]
    if row["state"] in ("driving_empty", "driving_loaded", "parking", "to_charger"):
        rides = [(m["depart"], m["arrive"]) for m in moves if m["lift"]]
        if not is_docking and not any(_overlap(row, *ride) for ride in rides):
            done = (h for h in handling if h["end"] <= row["start"])
            load = sum(h["quantity"] * (1 if h["action"] == "pick" else -1) for h in done)
            return battery["drive_power"] + load * battery["load_power"]
    return battery["idle_power"]


def checked_update(timetable, changed, now):
    """Stands in for `Timetable.update`, which ends every change of a timetable."""
    _update(timetable, changed, now)
    check_reservations(timetable.reservations, now)


def check_trace(scenario, result):
    """No jump, collision, overtaking, overload or gap in a vehicle's states."""
    data = scenario.to_dict()
    lanes = {}
    for lane in data["layout"]["lanes"]:
        lanes[lane["from"], lane["to"]] = lane
        if lane["type"] != "one-way":
            lanes[lane["to"], lane["from"]] = lane
    levels = {node["id"]: node["level"] for node in data["layout"]["nodes"]}
    lifts = {lift["id"]: lift for lift in data["layout"]["lifts"]}
    fleets = {fleet["name"]: fleet for fleet in data["fleet"]}
    tables = {name: defaultdict(list) for name in ("moves", "handling", "states")}
    for name, table in tables.items():
        for row in result.rows(name):
            table[row["vehicle"]].append(row)

    on_nodes, on_lanes, ends = defaultdict(list), defaultdict(list), set()
    rides, in_zones = defaultdict(list), defaultdict(list)
    for vehicle in result.rows("vehicles"):
        name, fleet = vehicle["vehicle"], fleets[vehicle["fleet"]]
        place, since, stays = vehicle["start"], -1, []
        for move in tables["moves"][name]:
            ends_of_move = move["from"], move["to"]
            if move["lift"]:
                way = lifts[move["lift"]]
                assert set(ends_of_move) <= set(way["stops"]), move
                least = _cabin_time(way, levels, *ends_of_move) + 2 * way["door_time"]
                rides[move["lift"]].append(move)
            else:
                way = lanes[ends_of_move]
                speed = min(
                    fleet["loaded_speed" if move["load"] else "speed"], way.get("speed", 1e9)
                )
                least = way["length"] / speed
                least += 0 if isinstance(way["delay"], dict) else way["delay"]
                if move["backwards"]:
                    least = max(least, way["length"] / fleet["reverse_speed"])
                on_lanes[ends_of_move].append((move["depart"], move["arrive"], name))
            assert move["from"] == place and move["depart"] >= since, move
            assert move["arrive"] - move["depart"] >= least - SLACK, move
            assert fleet["name"] in way.get("fleets", fleets), move
            stays.append((place, since, move["depart"]))
            place, since = move["to"], move["arrive"]
        stays.append((place, since, math.inf))
        for place, since, until in stays:
            on_nodes[place].append((since, until + fleet["length"] / fleet["speed"], name))
        for zone in data["layout"]["zones"]:
            in_zones[zone["id"]] += _spans_in(zone, name, stays, tables["moves"][name])
        _check_handling(tables["handling"][name], stays, fleet["capacity"])
        ends.add(_check_states(tables["states"][name], tables["moves"][name]))
    assert len(ends) == 1

    if data["traffic"] == "reserve":
        check_bodies(data, result)
        sided = two_sided(data)
        for node in data["layout"]["nodes"]:
            room = 2 if node["id"] in sided else node["capacity"]
            assert _most_at_once(on_nodes[node["id"]]) <= room, node
        for zone in data["layout"]["zones"]:
            assert _most_at_once(in_zones[zone["id"]]) <= zone["capacity"], zone
        for name, own in rides.items():
            stop, free = lifts[name]["stops"][0], 0
            for ride in sorted(own, key=lambda ride: (ride["depart"], ride["arrive"])):
                fetch = _cabin_time(lifts[name], levels, stop, ride["from"])
                assert ride["depart"] >= free + fetch - SLACK, ride
                stop, free = ride["to"], ride["arrive"]
        shortest = min(fleet["length"] for fleet in fleets.values())
        for (a, b), uses in list(on_lanes.items()):
            assert _most_at_once(uses) <= 1 + lanes[a, b]["length"] // shortest, (a, b)
            assert all(x[1] <= y[1] + SLACK for x, y in pairwise(sorted(uses))), (a, b)
            if lanes[a, b]["type"] == "single":
                ways = [(*use[:2], "there") for use in uses]
                ways += [(*use[:2], "back") for use in on_lanes[b, a]]
                assert _most_at_once(ways) <= 1, (a, b)


def _cabin_time(lift, levels, a, b):
    return lift["level_time"] * abs(levels[a] - levels[b])


def _spans_in(zone, vehicle, stays, moves):
    nodes, lanes = set(zone["nodes"]), [set(ends) for ends in zone["lanes"]]
    spans = [(since, until, vehicle) for place, since, until in stays if place in nodes]
    for move in moves:
        if (ends := {move["from"], move["to"]}) <= nodes or ends in lanes:
            spans.append((move["depart"], move["arrive"], vehicle))
    return spans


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
        if row["state"] != "waiting_for_lift":
            assert (row["state"] in ("blocked", "waiting_for_zone")) == bool(row["waiting_for"]), (
                row
            )
        assert row["waiting_for"] != row["vehicle"], row
        if row["state"] in STANDING:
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


def check_reservations(reservations, now):
    """One timetable without overlaps produces the order of every queue."""
    for queue in (queue for place in reservations.slots + reservations.areas for queue in place):
        for first, second in combinations(queue, 2):
            side = first.gate.side if isinstance(first, Hold) else 0
            if first.step.body is not second.step.body and shuts_out(second, side):
                assert first.clear <= second.arrive
    for lane in reservations.lanes:
        for first, second in pairwise(lane):
            assert first.enter < second.enter and first.arrive <= second.arrive
            if first.body is not second.body:
                assert (
                    first.gone
                    <= (second.arrive if first.arc is second.arc else second.enter) + 1e-3
                )
        for step in lane:
            assert step.enter < step.arrive <= step.ready
            assert step.next is None or step.ready <= step.next.enter
