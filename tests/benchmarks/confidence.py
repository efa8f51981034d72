"""How often a study's 95% statements are right, where the truth is known.

Usage: python -m tests.benchmarks.confidence

The first two checks run the simulator. The others need too many runs for that, and take each
run's waits from Lindley's recursion, which the tests show to give the simulator's own.
"""

from functools import partial

from agvsim.scenarios.loading.overrides import Overrides
from agvsim.sim.study.comparison import Comparison
from agvsim.sim.study.sizing import Sizing
from tests.sim.study.test_statistics import is_called_different
from tests.support.study_plants import (
    AtRandom,
    here,
    invented,
    noise,
    queue,
    queue_waits,
    row_of,
    star,
)

WAIT = 120  # of the M/D/1 queue, at 48 orders an hour and 60 s a job
WARMUP_ORDERS = 100


def covers(study):
    row = row_of(study, "means", figure="wait_mean")
    return row["low"] <= WAIT <= row["high"]


def day(orders, _policy, vehicles, seed):
    """The same queue at every fleet size, on days of its own."""
    arrivals = noise(vehicles, seed).exponential(75, WARMUP_ORDERS + orders).cumsum()
    wait = queue_waits(arrivals)[WARMUP_ORDERS:].mean()
    return {"wait_mean": wait, "lead_time_mean": wait + 60}


def simulated_queue(seeds):
    scenario = queue(duration="22h", warmup="2h")
    return covers(here(Comparison(scenario, seeds, policies=["fifo"], replications=5)))


def equal_rules(seeds):
    comparison = Comparison(star("2h"), seeds, policies=[AtRandom(0), AtRandom(1)], replications=10)
    return not is_called_different(here(comparison))


def recursion(orders, seeds, **settings):
    study = invented(
        Comparison(queue(), seeds, policies=["fifo"], **settings), partial(day, orders)
    )
    return covers(study)


def near_misses(seeds):
    sizing = Sizing(queue(duration=60), seeds, targets=f"wait_mean<={WAIT - 0.1}")
    return invented(sizing, partial(day, 384)).summary["vehicles"] is None


CHECKS = [
    ("Simulated M/D/1, 5 runs of 20 h: the interval covers the wait", 100, simulated_queue),
    ("Simulated equal random rules, 10 runs: not called different", 100, equal_rules),
    ("M/D/1, 20 runs of 100 h: covers", 2000, partial(recursion, 4800)),
    ("M/D/1, 20 runs of 8 h: covers", 2000, partial(recursion, 384)),
    ("M/D/1, runs of 8 h to --precision 5%: covers", 1000, partial(recursion, 384, precision=0.05)),
    ("M/D/1, runs of 8 h, ten sizes that all just miss: none passes", 200, near_misses),
]


def main():
    for title, trials, check in CHECKS:
        right = sum(check(Overrides(seed=1000 * n, traffic="free")) for n in range(trials))
        print(f"{title}: {right} of {trials}, {right / trials:.1%}", flush=True)


if __name__ == "__main__":
    main()
