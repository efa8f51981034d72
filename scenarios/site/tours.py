"""Where a tugger train calls, and which orders lie on its way."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from agvsim.scenarios.format.production import Tour


def calls_of(tour: Tour) -> tuple[str, ...]:
    """Its stops, and the first one again unless the list already ends with it."""
    return tour.stops if tour.stops[-1] == tour.stops[0] else (*tour.stops, tour.stops[0])


def stretches(
    calls: Sequence[str], depots: Collection[str], source: str | None, target: str | None
) -> list[tuple[int, int]]:
    """Each pair of calls at which a load could get on and off. None stands for any depot."""
    ons, offs = (
        [at for at, node in enumerate(calls) if node == end or (end is None and node in depots)]
        for end in (source, target)
    )
    first_offs = {next((off for off in offs if off >= on), None): on for on in ons}
    return [(on, off) for off, on in first_offs.items() if off is not None]


def lies_on(tour: Tour, depots: Collection[str], source: str | None, target: str | None) -> bool:
    return bool(stretches(calls_of(tour), depots, source, target))
