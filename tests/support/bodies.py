"""Checks on a run's moves that no two bodies overlap. It uses nothing of the simulator."""

import math
from bisect import bisect_right
from collections import defaultdict
from itertools import combinations, pairwise
from typing import NamedTuple

import shapely
from shapely.ops import substring

METRES = 0.02  # the rows are rounded to milliseconds and millimetres
SECONDS = 0.003


class Way:
    """All that one vehicle's front has driven, as one line."""

    def __init__(self, name, fleet, moves, is_whole):
        self.name, self.fleet, self.moves = name, fleet, moves
        self.marks, self.knots = [0], [(0, 0, 0)]
        self.ends_body = [bool(move["lift"]) or is_whole(move["to"]) for move in moves]
        for move in moves:
            seconds, length = move["arrive"] - move["depart"], move["length"]
            even = length / seconds if seconds else 0
            knots = [tuple(map(float, it.split())) for it in move["profile"].split("|") if it]
            for time, metres, speed in knots or [(0, 0, even), (seconds, length, even)]:
                time = min(move["depart"] + time, move["arrive"])
                self.knots.append((time, self.marks[-1] + metres, speed))
            self.marks.append(self.marks[-1] + length)
        self.times = [knot[0] for knot in self.knots]
        self.metres = [knot[1] for knot in self.knots]

    def front(self, time):
        after = bisect_right(self.times, time)
        if after == len(self.knots):
            return self.marks[-1]
        (start, near, entry), (end, far, exit_) = self.knots[after - 1 : after + 1]
        share = (time - start) / (end - start)
        bend = (exit_ - entry) / (entry + exit_) if entry + exit_ else 0
        return near + (far - near) * (share + bend * share * (share - 1))

    def tail_out(self, number):
        """A time shortly before the tail passes the end of a move, or the body ends."""
        goal = self.marks[number + 1] + self.fleet["length"] - METRES
        for later in range(max(0, number), len(self.moves)):
            move = self.moves[later]
            if move["lift"] and later > number:
                return move["depart"]
            if self.marks[later + 1] >= goal:
                early, late = move["depart"], move["arrive"]
                while late - early > SECONDS:
                    middle = (early + late) / 2
                    early, late = (middle, late) if self.front(middle) < goal else (early, middle)
                return early
            if self.ends_body[later] and not (move["lift"] and later == number):
                return move["arrive"]
        return math.inf


class Use(NamedTuple):
    start: float
    end: float
    way: Way
    number: int  # of the move

    def front(self, time):
        return self.way.front(time) - self.way.marks[self.number]


def check_bodies(data, result):
    """`data` is the scenario as it ran."""
    nodes = {node["id"]: node for node in data["layout"]["nodes"]}
    fleets = {fleet["name"]: fleet for fleet in data["fleet"]}
    lanes = {(lane["from"], lane["to"]): lane for lane in data["layout"]["lanes"]}
    lanes = {(b, a): lane for (a, b), lane in lanes.items() if lane["type"] != "one-way"} | lanes
    sided = two_sided(data)
    moves = defaultdict(list)
    for move in result.rows("moves"):
        moves[move["vehicle"]].append(move)

    def is_whole(name):
        return nodes[name]["kind"] in ("parking", "charger") or nodes[name]["capacity"] > 1

    on_nodes, on_lanes = defaultdict(list), defaultdict(list)
    for vehicle in result.rows("vehicles"):
        name = vehicle["vehicle"]
        way = Way(name, fleets[vehicle["fleet"]], moves[name], is_whole)
        _check_speeds(way)
        if not is_whole(vehicle["start"]):
            for side in sided.get(vehicle["start"], [None]):
                on_nodes[vehicle["start"], side].append(Use(0, way.tail_out(-1), way, -1))
        for number, move in enumerate(way.moves):
            out, ends = way.tail_out(number), (move["from"], move["to"])
            if not move["lift"]:
                on_lanes[ends].append(Use(move["depart"], out, way, number))
            if not is_whole(move["to"]):
                goes = way.moves[number + 1]["to"] if number + 1 < len(way.moves) else None
                sides = sided.get(move["to"], [None])
                for side in sides if goes == move["from"] or sides == [None] else [move["from"]]:
                    on_nodes[move["to"], side].append(Use(move["arrive"], out, way, number))
    for place, uses in on_nodes.items():
        assert not (met := next(_meetings(uses), None)), (place, _told(met))
    for (a, b), uses in list(on_lanes.items()):
        for one, other in _meetings(uses):
            _check_following(one, other)
        if lanes[a, b]["type"] == "single" and a < b:
            assert not (met := next(_meetings(uses, on_lanes[b, a]), None)), (a, b, _told(met))
    _check_widths(nodes, lanes, on_lanes, two_sided(data, any_capacity=True))


def two_sided(data, any_capacity=False):
    """The junctions that join just two passing lanes, each with its neighbours."""
    layout, beside = data["layout"], defaultdict(list)
    for lane in layout["lanes"]:
        beside[lane["from"]].append((lane["to"], lane["type"]))
        beside[lane["to"]].append((lane["from"], lane["type"]))
    landings = {stop for lift in layout["lifts"] for stop in lift["stops"]}
    return {
        node["id"]: [name for name, _ in beside[node["id"]]]
        for node in layout["nodes"]
        if [kind for _, kind in beside[node["id"]]] == ["passing"] * 2
        and node["kind"] == "junction"
        and (any_capacity or node["capacity"] == 1)
        and node["id"] not in landings
    }


def _meetings(uses, others=None):
    """The pairs that overlap in time, the earlier first. With `others`, one of each list."""
    marked = [(use, 0) for use in uses] + [(use, 1) for use in others or ()]
    present = []
    for use, side in sorted(marked, key=lambda it: it[0][:2]):
        present = [it for it in present if it[0].end > use.start + SECONDS]
        for earlier, its_side in present:
            is_pair = others is None or side != its_side
            if is_pair and earlier.way is not use.way and use.end > use.start + SECONDS:
                yield earlier, use
        present.append((use, side))


def _told(pair):
    return [(use.way.name, use.start, use.end) for use in pair]


def _moments(one, other):
    start, end = other.start + SECONDS, min(one.end, other.end, 1e9) - SECONDS
    knots = {start, end}
    for times in one.way.times, other.way.times:
        knots.update(times[bisect_right(times, start) : bisect_right(times, end)])
    return [
        a + (b - a) * share for a, b in pairwise(sorted(knots)) for share in (0, 0.3, 0.6, 0.95)
    ]


def _check_following(leader, follower):
    distance = leader.way.fleet["length"] + follower.way.fleet["gap"]
    for time in _moments(leader, follower):
        apart = leader.front(time) - follower.front(time)
        assert apart >= distance - METRES, (time, apart, _told((leader, follower)))


def _check_speeds(way):
    """Never too fast, and the speeds account for the metres."""
    fastest = max(way.fleet["speed"], way.fleet["loaded_speed"])
    for (start, near, entry), (end, far, exit_) in pairwise(way.knots):
        assert far >= near - 0.002 and far - near <= fastest * (end - start) + METRES, (
            way.name,
            end,
        )
        if far > near + METRES:
            mean = (entry + exit_) / 2
            assert abs(mean * (end - start) - (far - near)) < METRES + 0.001 * (end - start)
            gain = (way.fleet.get("acceleration") or math.inf) * (end - start + SECONDS)
            assert exit_ - entry <= gain + 0.002, (way.name, end)


def _check_widths(nodes, lanes, on_lanes, sided):
    wide = {ends: [u for u in uses if u.way.fleet.get("width")] for ends, uses in on_lanes.items()}
    lines = {}
    for ends in (ends for ends, uses in wide.items() if uses):
        lane = lanes[ends]
        first, last = ((nodes[lane[end]]["x"], nodes[lane[end]]["y"]) for end in ("from", "to"))
        points = [first, *map(tuple, lane.get("path") or ()), last]
        refuge = nodes[lane["to"]].get("added") and nodes[lane["to"]]["kind"] == "junction"
        if lane["length"] and not refuge:
            lines[ends] = shapely.LineString(points if ends[0] == lane["from"] else points[::-1])
    for a, b in combinations(lines, 2):
        is_flat = len({nodes[end]["level"] for end in a + b}) == 1
        if not is_flat or set(a) & set(b) or _corridor(a, sided) == _corridor(b, sided):
            continue
        widest = max(use.way.fleet["width"] for use in wide[a] + wide[b])
        for pair in _meetings(wide[a], wide[b]) if lines[a].distance(lines[b]) < widest else ():
            for time in _moments(*pair):
                one, other = (_outline(use, time, lines) for use in pair)
                assert not one.intersects(other), (a, b, time, _told(pair))


def _corridor(ends, sided):
    found, ahead = set(), list(ends)
    while ahead:
        found.add(name := ahead.pop())
        ahead += set(sided.get(name, ())) - found
    return found


def _outline(use, time, lines):
    move, fleet, front = use.way.moves[use.number], use.way.fleet, use.front(time)
    line = lines[move["from"], move["to"]]
    low, high = max(0, front - fleet["length"]) + METRES, min(front, move["length"]) - METRES
    if high <= low or not line.length:
        return shapely.Polygon()
    part = substring(line, low / move["length"], high / move["length"], normalized=True)
    legs = [shapely.LineString(leg) for leg in pairwise(part.coords)]
    half = fleet["width"] / 2 - METRES
    return shapely.GeometryCollection([leg.buffer(half, cap_style="flat") for leg in legs])
