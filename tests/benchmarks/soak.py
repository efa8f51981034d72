"""Runs many random plants through the checks of the property test.

Usage: python -m tests.benchmarks.soak FIRST_SEED LAST_SEED [short | plain | factory]

The plants have all the features of real buildings and of bodies, or with `plain` none. `factory`
has buildings with production. If AGVSIM_TEST_DATA is set, the independent auditor checks each
run's folder too. `short` keeps ten orders of each plant, and is several times as quick.
"""

import os
import signal
import sys
import tempfile
import traceback
from collections import Counter
from pathlib import Path

import agvsim
from agvsim import _core
from agvsim.sim.traffic.reserve.timetable import Timetable
from tests.support.factory_invariants import check_factory
from tests.support.invariants import check_building, check_plant, checked_update
from tests.support.plants import import_file
from tests.support.random_buildings import load_building
from tests.support.random_factories import load_factory
from tests.support.random_plants import random_plant

CPU_SECONDS_A_PLANT = 60  # most take a fraction of one


def give_up(*_):
    raise TimeoutError("the run hangs")


def main(first, last, kind="building"):
    if not _core.status()[1]:  # compiled code cannot be looked into
        Timetable.update = checked_update
    signal.signal(signal.SIGVTALRM, give_up)
    data = os.environ.get("AGVSIM_TEST_DATA")
    audit = import_file(Path(data, "audit.py")).audit if data else None
    seeds, failed, statuses = range(int(first), int(last) + 1), [], Counter()
    parts = Counter()
    for seed in seeds:
        signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS_A_PLANT)
        try:
            if kind == "plain":
                result = check_plant(agvsim.load(random_plant(seed)))
            elif kind == "factory":
                result = check_factory(load_factory(seed))
                parts.update(row["status"] for row in result.rows("parts"))
            else:
                result = check_building(load_building(seed, True, 10 if kind == "short" else None))
            statuses.update(row["status"] for row in result.rows("orders"))
            if audit:
                with tempfile.TemporaryDirectory() as folder:
                    result.save(folder)
                    assert not (faults := audit(Path(folder))), faults[:2]
        except Exception:
            failed.append(seed)
            print(f"seed {seed}: {traceback.format_exc(limit=-1)}", flush=True)
    audited = "audited" if audit else "not audited"
    print(f"{len(seeds)} plants, {audited}, {len(failed)} failed. Orders: {dict(statuses)}")
    if parts:
        print(f"Parts: {dict(parts)}")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
