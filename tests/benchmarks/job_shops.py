"""Bilge and Ulusoy's 40 job shops with two vehicles, against the best known makespans.

Usage: python -m tests.benchmarks.job_shops [POLICY ...]

AGVSIM_TEST_DATA names the folder with the instances. It prints the table of docs/production.md.
"""

import os
import sys
from pathlib import Path
from statistics import fmean

import agvsim
from tests.support.plants import import_file


def makespans(published, policy):
    """By instance: ours, and the best known."""
    return {
        it["name"]: (
            agvsim.run(published.jobshop(it["name"]), policy=policy).summary["parts_makespan"],
            it["best_known"],
        )
        for it in published.JOBSHOP["instances"]
    }


def main(*policies):
    published = import_file(Path(os.environ["AGVSIM_TEST_DATA"], "published.py"))
    for policy in policies or ["auto"]:
        found = makespans(published, policy)
        gaps = [ours / best - 1 for ours, best in found.values()]
        print(
            f"{policy}: {fmean(gaps):.1%} above on average, from {min(gaps):.1%} to {max(gaps):.1%}"
        )
        cells = [f"{ours:.0f} ({best})" for ours, best in found.values()]
        sets = dict.fromkeys(name[2:-1] for name in found)
        by_name = dict(zip(found, cells, strict=True))
        for jobs in sets:
            print(f"| {jobs} | {' | '.join(by_name[f'EX{jobs}{layout}'] for layout in '1234')} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
