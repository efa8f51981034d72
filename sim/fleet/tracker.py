"""Keeps one vehicle's position and battery in step with the clock."""

from __future__ import annotations

from agvsim.sim.energy.battery import BatteryState
from agvsim.sim.energy.sockets import Sockets
from agvsim.sim.fleet.recorder import Recorder
from agvsim.sim.ticks import recorded
from agvsim.sim.trace.records import BUSY_STATES
from agvsim.sim.traffic.interface import Navigator
from agvsim.sim.traffic.movement import AT_REST

_HANDLING = "loading", "unloading"
_NEVER_PLUGGED_IN = "docking", "to_charger", "down"


class Tracker:
    """Works out what the vehicle has done since it was last asked, and what its battery holds.

    A vehicle sleeps from stop to stop, so this is done afterwards, in one go. It counts in the
    trace's milliseconds, so that the rows add up to the battery's level.
    """

    def __init__(
        self,
        navigator: Navigator,
        recorder: Recorder,
        names: list[str],
        battery: BatteryState | None,
        sockets: Sockets,
    ) -> None:
        self._navigator = navigator
        self._recorder = recorder
        self._names = names
        self._battery = battery
        self._sockets = sockets if battery and battery.model.terms.charge_power else Sockets()
        self._down_until = 0.0
        self.time = 0.0  # up to which it has tracked the vehicle

    def break_down(self, until: float) -> None:
        """Until then the vehicle is `down`, whatever it meant to do."""
        self._down_until = recorded(until)

    def stand(self, state: str, place: str, until: float) -> None:
        """It has been busy at a stop."""
        self._pass(state, place, until, self._navigator.current.node, True)

    def travel(
        self, until: float, state: str, goal: str, load: int, resting: tuple[str, str] | None = None
    ) -> None:
        """It has followed its route. Time on the move is in `state`, heading for `goal`.

        `resting` is the state and place at the route's end, if the vehicle is not simply idle.
        """
        movement = self._navigator.advance(until)
        for span in movement.spans:
            node, standstill = span.node, span.standstill
            if standstill is None:
                self._pass(state, goal, span.until, node, False, "", load)
            elif standstill is AT_REST:
                doing, place = resting or ("idle", self._names[node])
                self._pass(doing, place, span.until, node, True)
            elif standstill.state == "riding_lift" and state not in BUSY_STATES:
                self._pass(state, goal, span.until, node, False)  # or the ride would count as work
            else:
                doing, place, waiting_for = standstill
                self._pass(doing, place, span.until, node, span.is_on_node, waiting_for)
        if movement.passages:
            self._recorder.add_moves(movement.passages, load)
        self._recorder.in_lane_since = movement.in_lane_since

    def _pass(
        self,
        state: str,
        place: str,
        until: float,
        node: int,
        is_on_node: bool,
        waiting_for: str = "",
        driven: int | None = None,
    ) -> None:
        """Let time pass in one state: standing, or driving with the load `driven`."""
        start, end, battery = self.time, recorded(until), self._battery
        if end <= start:
            return
        if start < self._down_until and state != "down":
            self._pass("down", self._names[node], min(end, self._down_until), node, False)
            self._pass(state, place, until, node, is_on_node, waiting_for, driven)
            return
        if battery is None:
            self.time = end
            self._recorder.add_state(state, place, waiting_for, end)
            return
        power: object = driven
        goes_on = False
        if state == "charging":
            change = battery.refill(end - start)
            self._recorder.add_charge(node, start, end)
        elif not (is_on_node and self._is_plugged_in(state, node)):
            # A row ends where the battery runs flat, so that its level falls evenly in each.
            if (flat := recorded(start + battery.seconds_left(driven))) <= start:
                power = "flat", driven
            elif flat < end:
                end, goes_on = flat, True
            change = -battery.drain(end - start, driven)
        elif (full := recorded(start + battery.model.seconds_to_fill(battery.level))) <= start:
            power, change = "full", 0.0
        else:
            end, goes_on = min(end, full), True
            power, change = "filling", battery.charge(end - start)
            self._recorder.add_charge(node, start, end)
        self.time = end
        energy = change * battery.model.terms.capacity
        self._recorder.add_state(state, place, waiting_for, end, (power, battery.level, energy))
        if goes_on:  # there may be time left once it is full or flat
            self._pass(state, place, until, node, is_on_node, waiting_for, driven)

    def _is_plugged_in(self, state: str, node: int) -> bool:
        sockets = self._sockets.handling if state in _HANDLING else self._sockets.waiting
        return node in sockets and state not in _NEVER_PLUGGED_IN
