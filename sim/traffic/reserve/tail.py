"""The rule that keeps bodies from deadlock.

A vehicle that waits keeps all that its body covers. So whatever it waits for must be over before
the next vehicle is due on any of that. docs/architecture.md says why this is enough.
"""

from __future__ import annotations

from math import inf
from typing import Final

from agvsim.sim.traffic.curve import NEAR
from agvsim.sim.traffic.reserve.label import Label
from agvsim.sim.traffic.reserve.reservations import Body, ReservedStep

MARGIN: Final = 0.01  # seconds, far above any rounding
_FINEST: Final = 0.05  # metres. With less to spare, a vehicle does not slip in between two others.


def due_under(label: Label, body: Body, metres: float, has_arrived: bool) -> float:
    """When another vehicle is first due under a body whose front is `metres` into `label`'s arc."""
    due, reach = inf, body.reach - NEAR
    link: Label | None = label
    while link:
        arc = link.arc
        length = arc.length if arc else 0.0
        if metres - length >= reach:
            break
        is_whole = has_arrived and (arc is None or arc.ends_body or arc.cabin is not None)
        if has_arrived and link.until < due:
            due = link.until
        for place in link.places:
            gate, until = place.gate, place.until
            if until < due and (gate.on_node or not is_whole) and metres - gate.end < reach:
                due = until
        if is_whole:
            break
        if behind := link.behind:
            due = min(due, _needs_room(behind, link, metres - body.length))
        if (arc and arc.cabin) or (link := link.parent) is None:
            break
        metres, has_arrived = metres + (link.arc.length if link.arc else 0.0), True
    return due


def due_on_node(label: Label, body: Body) -> float:
    """The same for a body that stands on `label`'s node."""
    return due_under(label, body, label.arc.length if label.arc else 0.0, True)


def _needs_room(behind: ReservedStep, label: Label, tail: float) -> float:
    """When the next vehicle in a lane gets past where a `tail` so far into it would stop it."""
    stops_at = tail - behind.body.gap
    if behind.arc is not label.arc or stops_at < NEAR or not behind.arc or behind.arc.cabin:
        return behind.enter
    return behind.enter + behind.curve.leaves(min(stops_at, behind.arc.length - 2 * NEAR))


def tail_due(label: Label, body: Body) -> float:
    """`Label.tail_due`. It tells apart labels that have taken different windows under the body."""
    due, metres, reach = inf, 0.0, body.reach - NEAR  # `metres`: from a node to the front
    link: Label | None = label
    while link and metres < reach:
        arc = link.arc
        length = arc.length if arc else 0.0
        is_whole = arc is None or arc.ends_body or arc.cabin is not None
        for place in link.places:
            gate, until = place.gate, place.until
            if (
                until < due
                and (gate.on_node or not is_whole)
                and metres + length - gate.end < reach
            ):
                due = until
        if link is not label:
            due = min(due, link.until, link.behind.enter if link.behind and not is_whole else inf)
        if is_whole:
            break
        metres, link = metres + length, link.parent
    return due


def fits(label: Label, body: Body, past: float) -> bool:
    """Whether the vehicle may wait for all that comes before it on `label`'s arc and node.

    Whatever is over by the time `past` holds nobody up. This also sets the label's `tail_due`.
    """
    arc, parent, ahead = label.arc, label.parent, label.ahead
    assert arc and parent
    # Nobody is due on anything under the body before this vehicle has got there.
    taken = node_taken = parent.enter if parent.enter < parent.tail_due else parent.tail_due
    if label.places or arc.length < body.reach - NEAR:
        label.tail_due = tail_due(label, body)
    else:
        node_taken = label.behind.enter if label.behind else inf
    return (
        not label.places
        and (label.free <= past or label.free + MARGIN < node_taken)
        and (ahead is None or ahead.gone <= past or ahead.gone + MARGIN < taken)
    ) or _can_wait(label, body, past)


def _can_wait(label: Label, body: Body, past: float) -> bool:
    arc, parent, ahead = label.arc, label.parent, label.ahead
    assert arc and parent

    first_due = min(due_on_node(parent, body), due_under(label, body, 0.0, False))
    sure = max(past, first_due - 2 * MARGIN)  # the deadlines only grow along the lane

    def allows(metres: float, free: float) -> bool:
        return free <= sure or free + MARGIN < due_under(label, body, metres, False)

    def allows_entry(free: float) -> bool:
        return free <= sure or free + MARGIN < due_on_node(parent, body)

    for place in label.places:
        gate = place.gate
        if not (allows_entry(place.free) if gate.on_lane else allows(gate.start, place.free)):
            return False
    if not allows(arc.length, label.free):
        return False
    if ahead is None or ahead.gone <= sure:
        return True
    if ahead.arc is not arc or arc.cabin:
        return allows_entry(ahead.gone)
    # It follows, and may be stopped anywhere. Both times grow along the lane.
    distance, finest = ahead.body.length + body.gap, max(_FINEST, arc.length / 256)
    stretches = [(0.0, arc.length)]
    while stretches:
        near, far = stretches.pop()
        if not allows(near, ahead.gone if far == arc.length else ahead.lets_follow(far + distance)):
            if far - near <= finest:
                return False
            stretches += ((near + far) / 2, far), (near, (near + far) / 2)
    return True
