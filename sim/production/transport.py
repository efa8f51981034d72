"""What the factory asks of whoever carries its loads, and a carrier that takes no time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from agvsim.scenarios.format.access import AccessNodes
from agvsim.scenarios.format.spec import OrderTerms
from agvsim.sim.orders.demand import NodeChoice, Release
from agvsim.sim.production.clock import Clock


class Job(NamedTuple):
    """A load to be carried. Its ends are nodes or stations, and None is any depot."""

    id: str
    sources: tuple[str | None, ...]  # it can be fetched from any of them
    target: str
    quantity: int
    terms: OrderTerms
    quantiles: Sequence[float]

    def as_release(self, access: AccessNodes, time: float) -> Release:
        starts = tuple(dict.fromkeys(it for at in self.sources for it in access.origins(at)))
        ends = access.destinations(self.target)
        return Release(
            id=self.id,
            time=time,
            origin=starts[0],
            destination=ends[0],
            quantity=self.quantity,
            due=None,
            terms=self.terms,
            quantiles=self.quantiles,
            choice=NodeChoice(starts, ends) if len(starts) * len(ends) > 1 else None,
        )


class News(NamedTuple):
    """What has become of a job: units were `picked` or `dropped`, or it `failed` for a reason."""

    kind: str
    units: int = 0
    reason: str = ""
    is_final: bool = False  # another job like it would fail too


Listener = Callable[[News], None]


class Transport(Protocol):
    """News never comes from within `order`, so a caller can finish what it is doing first."""

    @property
    def looks_ahead(self) -> bool:
        """Whether it has any use for `announce`."""

    def order(self, job: Job, listener: Listener) -> None: ...

    def announce(self, job: Job, time: float) -> None:
        """It will probably be ordered then. This replaces an earlier forecast of the job."""

    def retract(self, job: str) -> None: ...

    def seconds(self, job: Job) -> float:
        """Of the drive. Infinite if no vehicle can do it."""


class InstantTransport:
    """Delivers at the moment of the order. It shows what the factory alone could do."""

    looks_ahead = False

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.jobs: list[tuple[float, Job]] = []  # each with its time

    def order(self, job: Job, listener: Listener) -> None:
        self.jobs.append((self._clock.now, job))

        def deliver() -> None:
            listener(News("picked", job.quantity))
            listener(News("dropped", job.quantity))

        self._clock.soon(deliver)

    def announce(self, job: Job, time: float) -> None:
        """It needs no notice."""

    def retract(self, job: str) -> None:
        """It has kept none."""

    def seconds(self, job: Job) -> float:
        return 0.0
