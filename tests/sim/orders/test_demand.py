from collections import Counter

import pytest
from scipy import stats

import agvsim
from agvsim.sim.orders.demand import sources
from tests.support.plants import column, line


def released(*streams, duration="8h", seed=1):
    data = line() | {"streams": [{"to": "B", **stream} for stream in streams]}
    spec = agvsim.load(data | {"duration": duration, "seed": seed}).spec
    return [release for source in sources(spec) for release in source]


def test_a_fixed_interval_releases_waves_between_its_start_and_end():
    orders = released({"every": "10min", "start": 60, "end": 1860, "batch": 2, "due_after": 5})
    assert [(o.time, o.due) for o in orders] == [(t, t + 5) for t in (60, 60, 660, 660, 1260, 1260)]
    assert [o.id for o in orders[:2]] == ["s1-1", "s1-2"]


def test_poisson_gaps_are_exponential():
    times = [order.time for order in released({"rate": "10/min"})]
    gaps = [b - a for a, b in zip([0, *times], times, strict=False)]
    assert stats.kstest(gaps, "expon", args=(0, 6)).pvalue > 0.01


def test_an_hourly_rate_repeats():
    orders = released({"rate": ["1000/h", "0/h", "4000/h"]}, duration="6h")
    hours = Counter(int(order.time // 3600) for order in orders)
    assert [hours[hour] for hour in range(6)] == pytest.approx([1000, 0, 4000] * 2, rel=0.1)


def test_lists_are_drawn_evenly_and_never_to_the_origin():
    stream = {
        "from": list("ABC"),
        "to": list("ABC"),
        "rate": "600/h",
        "quantity": {"uniform": [1, 4]},
    }
    orders = released(stream)
    pairs, sizes = (
        Counter((o.origin, o.destination) for o in orders),
        Counter(o.quantity for o in orders),
    )
    assert len(pairs) == 6 and stats.chisquare(list(pairs.values())).pvalue > 0.01
    assert set(sizes) == {1, 2, 3, 4} and stats.chisquare(list(sizes.values())).pvalue > 0.01
    assert {o.origin for o in released({"from": ["A", "B"], "rate": "60/h"})} == {"A"}


def test_a_new_stream_leaves_the_earlier_ones_as_they_were():
    alone = released({"rate": "30/h"})
    assert released({"rate": "30/h"}, {"rate": "99/h"})[: len(alone)] == alone
    assert released({"rate": "30/h"}, seed=2) != alone


class AtRandom:
    def plan(self, request):
        vehicle = request.idle[request.random.integers(len(request.idle))]
        return agvsim.Plan([request.trip(vehicle, request.orders[0])])


@pytest.mark.parametrize("seed", range(10))
def test_every_policy_meets_the_same_day(seed):
    data = line(count=3, load_time={"exponential": 20})
    streams = [{"from": list("ABC"), "to": list("ABC"), "rate": "20/h"}]
    scenario = agvsim.load(data | {"streams": streams, "duration": "2h", "seed": seed})

    def day(result):
        picks = [row for row in result.rows("handling") if row["action"] == "pick"]
        loading = {
            row["order"]: pytest.approx(row["end"] - row["start"], abs=0.003) for row in picks
        }
        return [column(result, "orders", key) for key in ("id", "time", "from", "to")], loading

    nearest, again, chance, same_chance = (
        agvsim.run(scenario, policy=policy)
        for policy in ("nearest", "nearest", AtRandom(), AtRandom())
    )
    orders, loading = day(nearest)
    assert day(chance)[0] == orders
    assert {name: time.expected for name, time in day(chance)[1].items()} == loading
    assert nearest.summary == again.summary != chance.summary == same_chance.summary
