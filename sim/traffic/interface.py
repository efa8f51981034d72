"""All that a vehicle may ask of traffic control. Every controller implements this, and no more.

Nodes are numbered as in `Network`. Times are seconds on the run's clock, and `now` never goes back.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple, Protocol

from agvsim.scenarios.format.spec import Fleet
from agvsim.sim.traffic.movement import Movement
from agvsim.sim.traffic.network import Arc


class NoRoute(RuntimeError):
    """There is no way to the places asked for. The vehicle's old route still stands."""


class Waypoint(NamedTuple):
    """A node at which a vehicle wants to stop."""

    node: int
    dwell: float  # the seconds that it expects to stay
    loaded: bool  # on the way there


class Arrival(Protocol):
    """One call of a vehicle at a node. Its times move as other vehicles run late or early.

    It remains the same object until the vehicle leaves the node.
    """

    @property
    def node(self) -> int: ...

    @property
    def arrive(self) -> float: ...

    @property
    def ready(self) -> float:
        """When it could leave again."""


class Navigator(Protocol):
    """One vehicle's route: through its stops, to a place where it can rest for any time.

    A route changes only from where the vehicle is, so call `advance` before the other methods.
    """

    # Where is the vehicle?

    def advance(self, now: float) -> Movement:
        """Move the vehicle along its route, up to now."""

    @property
    def current(self) -> Arrival:
        """The node that it stands on, or else the end of the lane that it is in."""

    def next_stoppable(self, now: float) -> Arrival:
        """The first node at which it can still stop, and so take another course."""

    def driving_to_next_stoppable(self, now: float) -> float:
        """The seconds that the lanes up to there take, with all of the one that it is in."""

    def lanes_ahead(self) -> list[Arc]:
        """Those that it has not entered yet."""

    # When will it arrive?

    @property
    def stops(self) -> Sequence[Arrival]:
        """One for each waypoint that it has not finished with.

        Those that it has not reached are replaced if the controller finds it a better way.
        """

    def destination(self) -> Arrival:
        """The route's end."""

    def call_if_early(self, callback: Callable[[], None] | None) -> None:
        """Call back whenever the arrival at the first stop moves earlier, or is replaced.

        None ends that.
        """

    # Go, stay and stall.

    def go(self, waypoints: Sequence[Waypoint], rest: int, now: float, not_before: float) -> None:
        """Replace the route by one through `waypoints` to `rest`. May raise `NoRoute`."""

    def divert(self, rest: int, now: float, not_before: float) -> None:
        """Head straight for `rest`. `stops` are void until the next `go`. May raise `NoRoute`."""

    def stay(self, seconds: float, now: float) -> None:
        """The vehicle is at its first stop, and will really stay this much longer."""

    def finish_stop(self) -> None:
        """It has done what it came to its first stop for."""

    def stall(self, since: float, until: float, now: float) -> None:
        """It stands still between two times, wherever it is, and then carries on."""

    # Closed lanes.

    def retime(self, now: float) -> None:
        """A lane has closed for a while, which may hold up the route."""

    def turn_off(self, lost: Collection[Arc], way_out: Arc | None, now: float) -> None:
        """End the route in front of the first `lost` lane, or take `way_out` from there instead.

        That arc leads to a dead end with room for all, so it adds no wait for another vehicle.
        """


class TrafficController(Protocol):
    """The rules by which the vehicles of one run share the lanes."""

    def add_vehicle(self, name: str, fleet: Fleet, node: int) -> Navigator:
        """Stand a vehicle on a node, at the start of the run."""
