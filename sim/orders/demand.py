"""The orders of a run. They depend on the scenario and the seed, never on the policy."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from enum import IntEnum
from heapq import merge
from itertools import count, groupby, islice
from operator import attrgetter, itemgetter
from typing import NamedTuple

import numpy as np

from agvsim.scenarios.checks.consistency import stream_end
from agvsim.scenarios.format.access import AccessNodes
from agvsim.scenarios.format.spec import ListedOrder, OrderTerms, Spec, Stream
from agvsim.scenarios.units import HOUR
from agvsim.sim.ticks import recorded


class Purpose(IntEnum):
    """What random numbers are drawn for. Each purpose has generators of its own.

    So one more draw for one purpose changes no other. The numbers are part of what a seed means.
    """

    EXPLICIT_ORDERS = 0
    STREAM_TIMES = 1
    STREAM_ORDERS = 2
    PLANNER = 3
    FAILURES = 4
    DOCKING_TO_CHARGE = 5
    LOG_COPIES = 16
    PARTS = 32
    MACHINE_FAILURES = 33
    LINE_USE = 34
    LINE_ORDERS = 35
    LANE_DELAYS = 48


def generator(seed: int, purpose: Purpose, index: int = 0) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(purpose, index)))


class NodeChoice(NamedTuple):
    """The nodes of which an order may use any one at each end. None stands for a depot."""

    origins: tuple[str | None, ...]
    destinations: tuple[str | None, ...]


class Release(NamedTuple):
    """An order as it comes into being, with everything random about it already drawn."""

    id: str
    time: float
    origin: str | None
    destination: str | None
    quantity: int
    due: float | None
    terms: OrderTerms
    quantiles: Sequence[float]  # of docking and handling at the pickup, then at the drop
    choice: NodeChoice | None = None  # with one, `origin` and `destination` are provisional


def sources(spec: Spec) -> list[Iterator[Release]]:
    """Each yields orders by rising time."""
    streams = (_stream(spec, stream, index) for index, stream in enumerate(spec.streams))
    varied = spec.demand and (spec.demand.resample or spec.demand.scale != 1)
    found = [_varied(spec) if varied else _explicit(spec), *streams]
    if not spec.layout.stations:
        return found
    return [_at_nodes(source, AccessNodes(spec.layout)) for source in found]


def announcements(spec: Spec) -> Iterator[tuple[float, Release]]:
    """The orders that are known before their release, each with that time, by rising time."""

    def known(releases: Iterator[Release]) -> Iterator[tuple[float, Release]]:
        for release in releases:
            if (time := recorded(max(0.0, release.time - _notice(release.terms)))) < release.time:
                yield time, release

    listed, *streams = sources(spec)
    early = sorted(known(listed), key=itemgetter(0)) if any(map(_notice, spec.orders)) else []
    pairs = zip(spec.streams, streams, strict=True)
    return merge(early, *(known(it) for terms, it in pairs if _notice(terms)), key=itemgetter(0))


def _notice(terms: OrderTerms) -> float:
    if isinstance(terms, ListedOrder) and terms.announced is not None and not terms.after:
        return terms.time - terms.announced
    return (terms.announce_before or 0.0) if isinstance(terms, Stream) else 0.0


def _at_nodes(releases: Iterator[Release], access: AccessNodes) -> Iterator[Release]:
    """Replaces each station's name by its nodes."""
    for it in releases:
        starts, ends = access.origins(it.origin), access.destinations(it.destination)
        choice = NodeChoice(starts, ends) if len(starts) * len(ends) > 1 else None
        yield it._replace(origin=starts[0], destination=ends[0], choice=choice)


def count_orders(spec: Spec) -> int:
    listed, *streams = sources(spec)
    known = sum(1 for _ in listed) if spec.demand else len(spec.orders)
    return known + sum(1 for stream in streams for _ in stream)


def _explicit(spec: Spec) -> Iterator[Release]:
    draws = generator(spec.seed, Purpose.EXPLICIT_ORDERS).random((len(spec.orders), 5))
    for index in sorted(range(len(spec.orders)), key=lambda index: spec.orders[index].time):
        order = spec.orders[index]
        size, *quantiles = draws[index].tolist()
        units, time = order.quantity.whole_at(size), recorded(order.time)
        assert order.id
        yield Release(
            order.id,
            time,
            order.source,
            order.target,
            units,
            order.due,
            order,
            array("d", quantiles),
        )


def _varied(spec: Spec) -> Iterator[Release]:
    assert spec.demand
    listed, keep = list(_explicit(spec)), set(spec.demand.keep)
    first = [release for release in listed if leader_of(release) is None]
    drawn = _drawn_from(spec, [release for release in first if release.id not in keep])
    varied = merge(drawn, (it for it in first if it.id in keep), key=attrgetter("time"))
    yield from varied if len(first) == len(listed) else _with_followers(list(varied), listed)


def leader_of(release: Release) -> str | None:
    """The id of the order that it follows. A copy follows the copy with the same number."""
    terms = release.terms
    if type(terms) is not ListedOrder or terms.after is None:
        return None
    return terms.after + release.id.removeprefix(terms.id or "")


def _with_followers(releases: list[Release], listed: list[Release]) -> list[Release]:
    """A chain of orders is copied or left out whole."""
    times = {it.id: it.time for it in listed}
    following: dict[str | None, list[Release]] = {}
    for it in listed:
        following.setdefault(leader_of(it), []).append(it)
    for leader in releases:  # which grows meanwhile
        assert type(leader.terms) is ListedOrder
        name = str(leader.terms.id)
        for it in following.get(name, ()):
            time = recorded(max(0.0, it.time + leader.time - times[name]))
            due = None if it.due is None else recorded(max(0.0, it.due + time - it.time))
            copy = it.id + leader.id.removeprefix(name)
            releases.append(it._replace(id=copy, time=time, due=due))
    return sorted(releases, key=attrgetter("time"))


def _drawn_from(spec: Spec, listed: list[Release]) -> Iterator[Release]:
    """Scaled or resampled. A drawn order is a copy of a listed one from the same hour."""
    assert spec.demand
    scale = spec.demand.scale
    random = generator(spec.seed, Purpose.LOG_COPIES)
    if spec.demand.resample:
        copies = random.poisson(scale, len(listed))
    else:
        copies = np.full(len(listed), int(scale))
        copies[random.permutation(len(listed))[: round(scale * len(listed)) - copies.sum()]] += 1
    taken = {order.id for order in spec.orders}
    pairs = zip(listed, copies.tolist(), strict=True)
    for hour, group in groupby(pairs, lambda pair: pair[0].time // HOUR):
        begin, end = max(hour * HOUR, listed[0].time), min((hour + 1) * HOUR, listed[-1].time)
        releases = []
        for release, number in group:
            if number and not spec.demand.resample:
                releases.append(release)
                number -= 1
            names = (name for n in count(1) if (name := f"{release.id}~{n}") not in taken)
            for name in islice(names, number):
                share, size, *quantiles = random.random(6).tolist()
                time = recorded(begin + share * (end - begin))
                releases.append(_copy(release, name, time, size, array("d", quantiles)))
        yield from sorted(releases, key=attrgetter("time"))


def _copy(of: Release, name: str, time: float, size: float, quantiles: Sequence[float]) -> Release:
    due = None if of.due is None else recorded(max(0.0, of.due + time - of.time))
    return of._replace(
        id=name, time=time, quantity=of.terms.quantity.whole_at(size), due=due, quantiles=quantiles
    )


def _stream(spec: Spec, stream: Stream, index: int) -> Iterator[Release]:
    random = generator(spec.seed, Purpose.STREAM_ORDERS, index)
    numbers = count(1)
    # A load goes nowhere if both ends are one node, so that is drawn only if nothing else can be.
    only_target = stream.targets[0] if stream.targets and len(set(stream.targets)) == 1 else None
    origins = _without(stream.sources, only_target)
    # A rate is scaled. Releases on a timetable keep their times, and their batches grow.
    batch = stream.batch * (demand_scale(spec) if stream.every else 1)
    for number, time in enumerate(map(recorded, release_times(spec, stream, index))):
        due = None if stream.due_after is None else recorded(time + stream.due_after)
        for _ in range(round((number + 1) * batch) - round(number * batch)):
            first, second, size, *quantiles = random.random(7).tolist()
            origin = _drawn(origins, first)
            destination = _drawn(_without(stream.targets, origin), second)
            name, units = f"{stream.name}-{next(numbers)}", stream.quantity.whole_at(size)
            yield Release(
                name, time, origin, destination, units, due, stream, array("d", quantiles)
            )


def demand_scale(spec: Spec) -> float:
    return spec.demand.scale if spec.demand else 1.0


def _without(nodes: tuple[str, ...] | None, unwanted: str | None) -> tuple[str, ...]:
    return tuple(node for node in nodes or () if node != unwanted) or nodes or ()


def _drawn(nodes: tuple[str, ...], share: float) -> str | None:
    return nodes[int(share * len(nodes))] if nodes else None


def release_times(spec: Spec, stream: Stream, index: int) -> Iterator[float]:
    end = stream_end(spec, stream)
    if stream.every:
        for number in count():
            if (time := stream.start + number * stream.every) >= end:
                return
            yield time
    assert stream.rate
    random = generator(spec.seed, Purpose.STREAM_TIMES, index)
    time, work = stream.start, random.exponential()
    # The next release comes when the rate, summed over time, has used up an exponential draw.
    while time < end:
        hour = int(time // HOUR)
        rate = stream.rate[hour % len(stream.rate)] * demand_scale(spec) / HOUR
        boundary = min(end, (hour + 1) * HOUR)
        if work < rate * (boundary - time):
            time, work = time + work / rate, random.exponential()
            yield time
        else:
            time, work = boundary, work - rate * (boundary - time)
