"""What the factory asks of whoever carries its loads, and a carrier that takes no time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from agvsim.scenarios.format.spec import OrderTerms
from agvsim.sim.production.clock import Clock


class Job(NamedTuple):
    """A load to be carried. Its ends are nodes or stations, and None is any depot."""

    id: str
    sources: tuple[str | None, ...]  # it can be fetched from any of them
    target: str
    quantity: int
    terms: OrderTerms
    quantiles: Sequence[float]


class News(NamedTuple):
    """What has become of a job: units were `picked` or `dropped`, or it `failed` for a reason."""

    kind: str
    units: int = 0
    reason: str = ""
    is_final: bool = False  # another job like it would fail too


Listener = Callable[[News], None]


class Transport(Protocol):
    """News never comes from within `order`, so a caller can finish what it is doing first."""

    def order(self, job: Job, listener: Listener) -> None: ...

    def seconds(self, job: Job) -> float:
        """Of the drive. Infinite if no vehicle can do it."""


class InstantTransport:
    """Delivers at the moment of the order. It shows what the factory alone could do."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    def order(self, job: Job, listener: Listener) -> None:
        def deliver() -> None:
            listener(News("picked", job.quantity))
            listener(News("dropped", job.quantity))

        self._clock.soon(deliver)

    def seconds(self, job: Job) -> float:
        return 0.0
