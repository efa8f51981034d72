"""Finds where lead times settle, by White's marginal standard error rule on means of five."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from agvsim.sim.study.stats.intervals import mean_interval
from agvsim.sim.trace.records import Trace

BATCH = 5
MOST_BATCHES = 1000
FEWEST_BATCHES = 10
NOTABLE_BIAS = 0.02  # of the mean lead time

Series = Sequence[Sequence[float]]  # each batch's first release, and its mean lead time


def batches(trace: Trace) -> list[list[float]]:
    """Of the parts' flow times if there are enough, as buffers fill slower than orders settle."""
    parts = trace.production.parts if trace.production else ()
    done = [(it.released, it.finished - it.released) for it in parts if it.finished is not None]
    if len(done) < FEWEST_BATCHES * BATCH:
        done = [(it.time, it.lead_time) for it in trace.orders if it.lead_time is not None]
    end = min(len(done), MOST_BATCHES * BATCH)
    groups = (done[at : at + BATCH] for at in range(0, end - BATCH + 1, BATCH))
    return [[group[0][0], round(fmean(lead for _, lead in group), 3)] for group in groups]


def mser(values: Sequence[float]) -> int:
    """How many values to drop, at most half, to leave the least standard error."""
    backwards = np.array(values[::-1], float) - values[-1]
    kept = np.arange(1, len(values) + 1)
    squares = np.cumsum(backwards**2) - np.cumsum(backwards) ** 2 / kept
    return int(np.argmin((squares / kept**2)[::-1][: len(values) // 2 + 1]))


def settling_time(runs: Sequence[Series], warmup: float) -> float | None:
    """The time at which lead times settle, if that is after `warmup` and it matters.

    The rule is applied to the mean over the runs, since on one run it mostly follows noise.
    Even then it nearly always drops something, so the bias must be sizeable and beyond chance.
    """
    length = min(map(len, runs), default=0)
    if len(runs) < 2 or length < FEWEST_BATCHES:
        return None
    table = np.array([run[:length] for run in runs])
    times, leads = table[:, :, 0].mean(axis=0), table[:, :, 1]
    dropped, needed = int(np.searchsorted(times, warmup)), mser(leads.mean(axis=0).tolist())
    if needed <= dropped:
        return None
    settled = leads[:, needed:].mean(axis=1)
    bias = mean_interval((leads[:, dropped:].mean(axis=1) - settled).tolist(), tail=0.005)
    matters = bias.excludes_zero and abs(bias.mean or 0) > NOTABLE_BIAS * settled.mean()
    return float(times[needed]) if matters else None
