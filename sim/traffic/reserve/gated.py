"""The search's slower path: lifts, areas, closures, and turning round on a two-sided junction."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple

from agvsim.sim.ticks import TICK
from agvsim.sim.traffic.network import Arc, Cabin, Gate
from agvsim.sim.traffic.reserve.label import Label, Place
from agvsim.sim.traffic.reserve.reservations import OTHER_SIDE, Body, Reservations
from agvsim.sim.traffic.reserve.tail import MARGIN, due_under
from agvsim.sim.traffic.reserve.windows import Passage, passages, rides, through_gates, windows
from agvsim.sim.traffic.steering import Manoeuvre, Steering


class Traveller(NamedTuple):
    """The vehicle that a search is for."""

    steering: Steering | None
    body: Body | None = None  # None where no other vehicle is in the way
    past: float = 0.0  # what is over by then cannot hold it up


class GatedArcs:
    """Makes the labels at the end of such a step. `cabins` are as the route so far leaves them."""

    def __init__(
        self, reservations: Reservations, who: Traveller, cabins: Mapping[Cabin, tuple[float, int]]
    ) -> None:
        self._reservations = reservations
        self._who = who
        self._cabins = cabins

    def labels(
        self,
        label: Label,
        arc: Arc,
        manoeuvre: Manoeuvre,
        leave: float,
        travel: float,
        driven: float,
        last: float,
    ) -> Iterator[Label]:
        """It waits for no other vehicle beyond the time `last`."""
        reservations, body, until = self._reservations, self._who.body, label.until
        lane, cabin, gates = reservations.lanes[arc.track], arc.cabin, arc.gates if body else ()
        first = [gate for gate in gates if gate.on_lane]
        leave = max(leave, arc.opens)
        areas, last_entry = reservations.areas, min(until, max(last, leave + TICK))
        for held, start in through_gates(areas, first, label.places, leave, 0.0, last_entry):
            if cabin and reservations.cabins_travel:
                ways = rides(lane, arc, cabin, start, travel, self._cabins.get(cabin))
            else:
                ways = passages(lane, arc, body.gap if body else 0.0, start, last_entry, travel)
            for enter, soonest, latest, ahead, behind in ways:
                if enter < until and all(enter < it.until for it in held):
                    way = enter, soonest, min(latest, last), ahead, behind
                    here = Label(arc.target, arc, manoeuvre, enter, label)
                    here.behind, here.driven = behind, driven
                    here.places = tuple(
                        Place(it.gate, it.queue, enter, it.until, it.free) for it in held
                    )
                    yield from self.arrivals(here, gates[len(first) :], way, travel)

    def arrivals(
        self, here: Label, gates: Sequence[Gate], way: Passage, travel: float
    ) -> Iterator[Label]:
        """Through `gates` to the node, for a vehicle in a lane. `here` has all but the arrival."""
        arc, (enter, soonest, latest, ahead, _) = here.arc, way
        assert arc
        pace, reservations = travel / arc.length if arc.length else 0.0, self._reservations
        start = enter if arc.length else soonest
        for more, begun in through_gates(reservations.areas, gates, (), start, pace, latest):
            places, first = here.places + more, max(soonest, begun + arc.length * pace)
            shuts = min((it.until for it in places if it.gate.end >= arc.length), default=inf)
            for slot, arrive, closes, free in windows(reservations.slots[arc.spot], first, latest):
                if arrive >= shuts:
                    continue
                label = here.copy()
                label.land(slot, free, arrive, closes)
                label.places, label.ahead = places, ahead
                yield label

    def on_both_sides(self, label: Label) -> Label | None:
        """The label with all of its node, which it needs from its arrival on to turn round."""
        other, (_, body, past) = self._reservations.other_side(label.node, label.slot), self._who
        if other is None or any(place.queue is other for place in label.places):
            return label
        assert body and label.arc
        length, open_ = label.arc.length, windows([other], label.arrive, label.arrive)
        if not open_ or open_[0][1] > label.arrive:
            return None
        _, _, until, free = open_[0]
        if free > past and free + MARGIN >= due_under(label, body, length, False):
            return None
        both, gate = label.copy(), Gate(OTHER_SIDE, length, length, False, True)
        both.places += (Place(gate, other, label.arrive, until, free),)
        both.until, both.tail_due = min(label.until, until), min(label.tail_due, until)
        return both
