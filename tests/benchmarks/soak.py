"""Runs many random plants through the checks of the property test.

Usage: python -m tests.benchmarks.soak FIRST_SEED LAST_SEED
"""

import sys
import traceback

import agvsim
from sim.traffic.timetable import Timetable
from tests.random_plants import random_plant
from tests.rules import check_plant, checked_update


def main(first, last):
    Timetable.update = checked_update
    failed = []
    for seed in range(first, last + 1):
        try:
            check_plant(agvsim.load(random_plant(seed)))
        except Exception:
            failed.append(seed)
            print(f"seed {seed}: {traceback.format_exc(limit=-1)}", flush=True)
    print(f"{last - first + 1} plants, {len(failed)} failed")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
