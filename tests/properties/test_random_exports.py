"""A known log or chart, in a random mix of forms, is read exactly or refused with a remedy."""

import os
import random
import re
from collections import Counter

import pytest

from agvsim.scenarios.errors import InputError
from tests.support.exports import chart_export, log_export
from tests.support.readers import offers, with_demand

ROUNDS = int(os.environ.get("AGVSIM_FUZZ_ROUNDS", 250))
EXAMPLES = "per", "per_load", "priorities"  # the message asks for a value that only the owner has


def outcomes(key, export, settings, asked):
    """The scenario that each way of following the messages leads to."""
    try:
        yield with_demand(key, export.content, settings)
        return
    except InputError as error:
        message = str(error)
    assert re.fullmatch(r"t\.csv[,:] [^\n]{30,}", message)
    # Of alternatives, the owner takes the true one. Any other advice must work as it stands.
    remedies = []
    for option, value in offers(message):
        truth = export.known.get(option, value)
        if option in EXAMPLES or str(truth) == value or option not in export.known:
            remedies.append((option, truth))
    assert remedies, message
    for option, value in dict(remedies).items():
        assert option not in settings, message
        asked[option] += 1
        yield from outcomes(key, export, settings | {option: value}, asked)


def orders_of(scenario):
    orders = scenario.spec.orders
    levels = sorted({it.priority for it in orders})
    return [
        (
            round(it.time - orders[0].time, 2),
            it.source,
            it.target,
            it.quantity.mean,
            levels.index(it.priority),
            None if it.due is None else round(it.due - it.time, 2),
        )
        for it in orders
    ]


def test_logs():
    asked = Counter()
    for seed in range(ROUNDS):
        export, given = log_export(random.Random(seed))
        try:
            for scenario in outcomes("orders", export, given, asked):
                assert orders_of(scenario) == export.right
        except AssertionError as error:
            error.add_note(f"seed {seed}")
            raise
    assert {"time_unit", "per_load", "priorities", "skip_bad_rows"} <= asked.keys()
    assert asked.total() < ROUNDS  # it does not get by on asking


def test_charts():
    asked = Counter()
    for seed in range(ROUNDS):
        export = chart_export(random.Random(seed))
        try:
            for scenario in outcomes("flows", export, {}, asked):
                rates = {(*it.sources, *it.targets): it.rate[0] for it in scenario.spec.streams}
                assert rates == pytest.approx(export.right)
        except AssertionError as error:
            error.add_note(f"seed {seed}")
            raise
    assert asked.keys() == {"per", "rows"}
    assert asked.total() < 0.7 * ROUNDS
