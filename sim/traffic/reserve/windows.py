"""The free time windows between the reservations of a node, a lane, a lift or an area."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from operator import attrgetter, itemgetter

from agvsim.sim.traffic.network import Arc, Cabin, Gate
from agvsim.sim.traffic.reserve.label import Place
from agvsim.sim.traffic.reserve.reservations import Reservation, ReservedStep, shuts_out

# The queue, the arrival, the window's end, and when the vehicles before are out.
Window = tuple[list[Reservation] | None, float, float, float]
# The entry, the soonest and the latest exit, and the steps before and after it in the lane.
Passage = tuple[float, float, float, ReservedStep | None, ReservedStep | None]
# The places taken in areas, and the entry as their waits put it off.
Way = tuple[tuple[Place, ...], float]

_arrival = attrgetter("arrive")


def windows(slots: list[list[Reservation]], soonest: float, latest: float) -> list[Window]:
    """Each way to get onto a node between two times."""
    if not slots:
        return [(None, soonest, inf, -inf)]
    found: list[Window] = []
    for slot in slots:
        arrive, free = soonest, -inf
        for reserved in slot:
            if arrive < reserved.arrive:
                found.append((slot, arrive, reserved.arrive, free))
            if reserved.clear > free:
                free = reserved.clear
                if free > arrive:
                    arrive = free
                    if arrive > latest or arrive == inf:
                        break
        else:
            found.append((slot, arrive, inf, free))
            if arrive == soonest:
                break  # no other slot can do better
    return found


def passages(
    lane: list[ReservedStep], arc: Arc, gap: float, leave: float, until: float, travel: float
) -> list[Passage]:
    """Each place in a lane's queue that is open."""
    found: list[Passage] = []
    ahead = None
    for behind in (*lane, None):
        if behind is None or behind.enter > leave:
            enter, soonest = leave, 0.0
            if ahead and ahead.gone > leave:
                enter = soonest = ahead.gone
                if ahead.arc is arc:
                    enter = max(leave, ahead.lets_follow(ahead.body.length + gap))
            if enter >= until:
                break
            if enter + travel > soonest:
                soonest = enter + travel
            if behind is None:
                found.append((enter, soonest, inf, ahead, None))
            elif enter < behind.enter:
                latest = behind.arrive if behind.arc is arc else behind.enter
                if soonest <= latest:
                    found.append((enter, soonest, latest, ahead, behind))
        ahead = behind
    return found


def rides(
    reserved: list[ReservedStep],
    arc: Arc,
    cabin: Cabin,
    leave: float,
    travel: float,
    own: tuple[float, int] | None,
) -> list[Passage]:
    """Like `passages`, for a lift. `own` is when and where this route has left the cabin.

    Calls are served as they come, so a ride may hold up one that was booked for a later call. Its
    entry is then the time of its call, which keeps the queue in order.
    """
    found: list[Passage] = []
    ahead, free, stop = None, 0.0, cabin.first_stop
    for behind in (*reserved, None):
        called = leave if leave > free else free
        enter = called + cabin.travel(own[1] if own and own[0] >= free else stop, arc.source)
        if behind is None:
            found.append((enter, enter + travel, inf, ahead, None))
        else:
            if leave < behind.enter - behind.lane_wait and called < behind.enter:
                entry = enter if enter < behind.enter else called
                found.append((entry, enter + travel, inf, ahead, behind))
            ahead, free, stop = behind, behind.arrive, behind.node
    return found


def through_gates(
    areas: list[list[list[Reservation]]],
    gates: Sequence[Gate],
    held: tuple[Place, ...],
    start: float,
    pace: float,
    latest: float,
) -> list[Way]:
    """Each way through `gates`, at `pace` seconds a metre from a lane's start at the time `start`.

    The vehicle keeps the places that it has `held` on the node before.
    """
    found: list[Way] = [((), start)]
    for gate in gates:
        kept = next((it for it in held if it.gate.area == gate.area and it.gate.on_node), None)
        lead, inside = gate.start * pace, (gate.end - gate.start) * pace
        if kept and gate.on_lane:
            open_: list[Window] = [(kept.queue, -inf, kept.until, -inf)]
        else:
            open_ = _area_windows(areas[gate.area], gate.side, found[0][1] + lead, latest)
        found = _past_gate(found, gate, open_, lead, inside)
        if not found:
            break
    return found


def _past_gate(
    ways: list[Way], gate: Gate, open_: list[Window], lead: float, inside: float
) -> list[Way]:
    """`lead` is the drive up to the gate, and `inside` the one through it."""
    options = []
    for places, begun in ways:
        shuts = inf
        for place in places:
            if place.until < shuts and place.gate.end >= gate.start:
                shuts = place.until
        for queue, opens, until, free in open_:
            arrive = max(opens, begun + lead)
            if queue is not None and arrive + inside < until and arrive < shuts:
                taken = Place(gate, queue, arrive, until, free)
                options.append((max(begun, arrive - lead), -min(shuts, until), places, taken))
                if until >= shuts and gate.side:  # one queue, so its windows come in order
                    break
    # A later way is worth keeping only if it leaves more time.
    found, most_time = [], inf
    for begun, time_left, places, taken in sorted(options, key=itemgetter(0, 1)):
        if time_left < most_time:
            found.append(((*places, taken), begun))
            most_time = time_left
    # A lane may have dozens of gates. The last way is the one that is sure to get through.
    return found if len(found) <= 3 else [found[0], found[1], found[-1]]


def _area_windows(
    queues: list[list[Reservation]], side: int, soonest: float, latest: float
) -> list[Window]:
    if not side:
        return windows(queues, soonest, latest)
    [queue] = queues
    rivals = [it for it in queue if shuts_out(it, side)]
    if len(rivals) > 1:
        rivals.sort(key=_arrival)
    return [(queue, at, until, free) for _, at, until, free in windows([rivals], soonest, latest)]
