"""The factory against queueing theory, and the lock-up rule against brute force."""

import random
from functools import cache
from itertools import pairwise
from statistics import fmean

import pytest

import agvsim
from agvsim.sim.production.instant import instant_day
from agvsim.sim.production.lockup import Circuit, Occupants, Room
from agvsim.sim.results.production import totals
from tests.support.shops import product, shop


def instant(steps, machines, hours, **release):
    """The totals by name, with exponential times."""
    drawn = product(steps, **release)
    for step in drawn["route"]:
        step["time"] = {"exponential": step["time"]}
    scenario = agvsim.load(shop([drawn], machines, duration=3600 * hours))
    day = instant_day(scenario.spec, scenario.site)
    return {it.name: it for it in totals(day.spec, day.trace, (0, 3600 * hours))}


def test_two_machines_in_a_row_are_jacksons_network():
    """M/M/1 at half load takes 60 s a part. M/M/2 at half load takes 80 s."""
    found = instant("A:30 B:60", {"A": {}, "B": {"count": 2}}, 120, rate="60/h")
    assert found["p"].flow_time_mean == pytest.approx(140, rel=0.06)
    assert found["A"].working / found["A"].seconds == pytest.approx(0.5, rel=0.04)


@pytest.mark.parametrize("places", [0, 2])
def test_a_line_with_blocking_makes_what_its_markov_chain_says(places):
    """Two like machines with b places between them work (b + 2) / (b + 3) of the time."""
    machines = {"A": {"input": 0, "output": 0}, "B": {"input": places}}
    found = instant("A:60 B:60", machines, 100, wip=9)
    assert found["p"].finished / 6000 == pytest.approx((places + 2) / (places + 3), rel=0.03)


def test_littles_law_holds_with_vehicles():
    data = shop([product("In A:40 B:50 Out", wip=4)], {"A": {}, "B": {"input": 1}}, vehicles=2)
    summary = agvsim.run(data | {"duration": "4h", "warmup": "30min"}).summary
    assert summary["wip_mean"] == pytest.approx(4)
    assert summary["parts_per_hour"] * summary["flow_time_mean"] / 3600 == pytest.approx(
        4, rel=0.02
    )


def _can_empty(rooms, onward):
    @cache
    def search(state):
        for node, line in enumerate(state):
            for at, stage in enumerate(line[: rooms[node].done]):
                rest = [*state[:node], line[:at] + line[at + 1 :], *state[node + 1 :]]
                if not onward[node, stage] and search(tuple(rest)):
                    return True
                for target, later in onward[node, stage]:
                    moved = (*rest[:target], (*rest[target], later), *rest[target + 1 :])
                    if len(state[target]) < rooms[target].total and search(moved):
                        return True
        return not any(state)

    return search


def test_a_state_counts_as_safe_exactly_if_some_order_of_moves_empties_it():
    rng, verdicts = random.Random(1), []
    for _ in range(400):
        done = [rng.choice([1, 1, 2]) for _ in range(3)]
        rooms, onward = [Room(it, it + rng.choice([0, 1, 1])) for it in done], {}
        for name in "xyz":
            route = [rng.randrange(3)]
            for _ in range(rng.randint(1, 4)):
                route.append((route[-1] + rng.randint(1, 2)) % 3)
            stages = [(node, (name, step)) for step, node in enumerate(route)]
            onward |= {a: [b] for a, b in pairwise(stages)} | {stages[-1]: []}
        state = tuple(
            tuple(rng.choices(own, k=rng.randint(room.total - 1, room.total)) if own else ())
            for node, room in enumerate(rooms)
            for own in [[stage for at, stage in onward if at == node]]
        )
        verdicts.append(_can_empty(rooms, onward)(state))
        occupants = tuple(Occupants(line, ()) for line in state)
        assert Circuit(rooms, onward).is_safe(occupants, 10**6) == verdicts[-1], (rooms, state)
    assert 0.05 < 1 - fmean(verdicts) < 0.5
