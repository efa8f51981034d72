"""The fewest visits, by iterative deepening on the number of visits that are not free."""

from __future__ import annotations

from agvsim.dispatch.cluster.problem import Cluster, Drive, Route

MOST_VISITS = 120  # the search recurses once a visit

_State = tuple[int, ...]  # the sorted, signed amounts that are left
_Move = tuple[int, int]  # such an amount, and the units moved there


class OutOfWork(Exception):
    """The exact search has used up the effort that it was allowed, without an answer."""


def shorter_route(cluster: Cluster, visits: int, work: int) -> Route | None:
    """The shortest route if it has under `visits`, else None. `work` limits the moves tried."""
    if visits > MOST_VISITS:
        raise OutOfWork
    search = _DeepeningSearch(cluster.capacity, work)
    start = tuple(sorted(amount for amount in cluster.amounts if amount))
    for length in range(cluster.packing_bound(), visits):
        if (moves := search.finish(start, length - cluster.lower_bound())) is not None:
            drive = Drive(cluster)
            for amount, units in reversed(moves):
                alike = (
                    node
                    for node, own in enumerate(cluster.amounts)
                    if own * amount > 0 and drive.left[node] == abs(amount)
                )
                drive.visit(drive.nearest(alike), units)
            return drive.route
    return None


class _DeepeningSearch:
    def __init__(self, capacity: int, work: int) -> None:
        self._capacity = capacity
        self._work = work
        self._failed_with: dict[_State, int] = {}

    def finish(self, state: _State, spare: int) -> list[_Move] | None:
        """The moves, last first, with at most `spare` that are not free."""
        if not state:
            return []
        if self._failed_with.get(state, -1) >= spare:
            return None
        capacity, load = self._capacity, -sum(state)
        to_be_free = {amount: (abs(amount) - 1) % capacity + 1 for amount in state}
        for amount in sorted(to_be_free, key=to_be_free.__getitem__, reverse=True):
            others = list(state)
            others.remove(amount)
            most = min(abs(amount), capacity - load if amount > 0 else load)
            # Moving all that fits can miss the optimum, so every number of units is tried.
            for units in range(most, 0 if spare else to_be_free[amount] - 1, -1):
                self._work -= 1
                if self._work < 0:
                    raise OutOfWork
                rest = amount - units if amount > 0 else amount + units
                after = tuple(sorted([*others, rest]) if rest else others)
                moves = self.finish(after, spare - (units < to_be_free[amount]))
                if moves is not None:
                    return [*moves, (amount, units)]
        self._failed_with[state] = spare
        return None
