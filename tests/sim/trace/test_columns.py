import random

import pytest

from agvsim.sim.ticks import TICK, recorded
from agvsim.sim.trace.columns import BLOCK, FleetRows, Rows
from agvsim.sim.trace.records import Handling, State


def some_rows(count, vehicle="a"):
    rng = random.Random(count)
    times = sorted(rng.randrange(300) / 2 for _ in range(count))
    return [
        Handling(vehicle, rng.choice("xy"), "pick", f"o{n}", "", rng.randrange(3), t, t + 1, n)
        for n, t in enumerate(times)
    ]


@pytest.mark.parametrize("count", [0, 1, BLOCK - 1, BLOCK, BLOCK + 1, 2 * BLOCK, 3 * BLOCK + 7])
def test_packed_rows_read_like_a_list(count):
    plain = some_rows(count)
    rows = Rows(Handling, plain)
    assert len(rows) == count
    assert repr(list(rows)) == repr(plain)
    assert [rows[n] for n in range(-count, count)] == plain + plain
    for position in 0, 1, BLOCK - 1, BLOCK, BLOCK + 1, 2 * BLOCK + 3, count:
        assert list(rows.since(position)) == plain[position:]
    for name in Handling._fields:
        assert list(rows.column(name)) == [getattr(row, name) for row in plain]


def test_the_last_row_can_be_amended_even_when_it_fills_a_block():
    rows = Rows(State, [State("a", "idle", "x", "", 0.0, 1.0)] * BLOCK)
    rows.amend((2.0, 0.5, None))
    assert [rows[-2].end, rows[-1].end, rows[-1].battery] == [1.0, 2.0, 0.5]


def test_a_fleets_rows_are_sorted_by_time_and_then_by_vehicle():
    plain = {"b": some_rows(700, "b"), "a": some_rows(600)}
    fleet = FleetRows("start", {name: Rows(Handling, rows) for name, rows in plain.items()})
    assert list(fleet) == sorted(plain["b"] + plain["a"], key=lambda row: row.start)


def test_times_are_recorded_as_round_would_give_them():
    rng = random.Random(1)
    times = [0.0625, 0.1875, *(rng.randrange(2**40) * TICK for _ in range(5000))]
    assert [recorded(time) for time in times] == [round(time, 3) for time in times]
