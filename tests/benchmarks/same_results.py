"""Checks that a change leaves every result as it was.

    python -m tests.benchmarks.same_results main                  # main against this folder
    python -m tests.benchmarks.same_results BEFORE AFTER          # two commits
    python -m tests.benchmarks.same_results main --save runs.json
    python -m tests.benchmarks.same_results runs.json             # quicker: one side is stored

Both sides run the same inputs: the built-in scenarios, and random plants and buildings under both
kinds of traffic and all policies. The trace's tables must have the same bytes. The summaries are
compared on the keys that both have. It exits with 1 if anything differs.
"""

import argparse
import hashlib
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TABLES = "vehicles", "orders", "moves", "handling", "events", "states", "decisions"
BUILT_IN_RUNS = ("auto", "reserve"), ("nearest", "free"), ("insertion", "reserve")


def inputs(seeds):
    """Each run's name, with the arguments of `agvsim.load`."""
    from agvsim.scenarios.builtin import BUILT_IN
    from tests.support.random_buildings import load_building
    from tests.support.random_plants import random_plant

    runs = {}
    for name in BUILT_IN:
        for policy, traffic in BUILT_IN_RUNS:
            changes = {"policy": policy, "traffic": traffic, "settings": {"duration": "3h"}}
            runs[f"{name} {policy} {traffic}"] = name, changes
    for seed in range(seeds):
        changes = {"traffic": "free" if seed % 3 == 2 else "reserve"}
        if seed % 10 == 9:
            changes["vehicles"] = 1
        if seed < seeds // 2:
            runs[f"plant {seed}"] = random_plant(seed), changes
        runs[f"building {seed}"] = load_building(seed).given.written(defaults=False), changes
    return runs


def outcome(source, changes):
    """Uses only the public names, which every commit has."""
    import agvsim

    try:
        result = agvsim.run(agvsim.load(source, **changes))
    except agvsim.InputError:
        return {"tables": {"refused": ""}, "summary": {}}
    with tempfile.TemporaryDirectory() as folder:
        result.save(folder)
        files = {table: Path(folder, f"{table}.csv").read_bytes() for table in TABLES}
    digests = {table: hashlib.sha256(content).hexdigest() for table, content in files.items()}
    return {"tables": digests, "summary": dict(result.summary)}


def outcomes(commit, runs):
    """Run in a process that imports the commit's code, or with None this folder's."""
    with tempfile.TemporaryDirectory() as folder:
        if commit:
            archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                files.extractall(folder)
        printed = subprocess.check_output(
            [sys.executable, "-P", __file__, "--worker"],
            input=json.dumps(runs).encode(),
            env=os.environ | {"PYTHONPATH": folder if commit else str(ROOT)},
        )
    return json.loads(printed)


def differences(before, after, ignored):
    old, new = before["tables"], after["tables"]
    keys = (before["summary"].keys() & after["summary"].keys()) - set(ignored)
    tables = [table for table in old | new if old.get(table) != new.get(table)]
    return tables + sorted(key for key in keys if before["summary"][key] != after["summary"][key])


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("before", help="a commit, or a file that --save wrote")
    parser.add_argument("after", nargs="?", help="a commit; default: this folder as it is")
    parser.add_argument("--save", type=Path, help="store the runs of BEFORE, and compare nothing")
    parser.add_argument("--seeds", type=int, default=200, help="how many random buildings")
    parser.add_argument("--only", default="", help="only the runs whose names hold this text")
    parser.add_argument("--ignore", nargs="*", default=[], help="keys of the summary")
    given = parser.parse_args()

    stored = json.loads(Path(given.before).read_text()) if Path(given.before).is_file() else None
    runs = stored["inputs"] if stored else inputs(given.seeds)
    runs = {name: run for name, run in runs.items() if given.only in name}
    before = stored["outcomes"] if stored else outcomes(given.before, runs)
    if given.save:
        given.save.write_text(json.dumps({"inputs": runs, "outcomes": before}))
        return 0
    after = outcomes(given.after, runs)
    found = {name: differences(before[name], after[name], given.ignore) for name in runs}
    changed = {name: parts for name, parts in found.items() if parts}
    for name, parts in changed.items():
        print(f"{name}: {', '.join(parts)}")
    refused = sum("refused" in it["tables"] for it in after.values())
    print(f"{len(changed)} of {len(runs)} runs differ. {refused} inputs were refused.")
    return 1 if changed else 0


if __name__ == "__main__":
    if sys.argv[1:] == ["--worker"]:
        json.dump({name: outcome(*run) for name, run in json.load(sys.stdin).items()}, sys.stdout)
    else:
        sys.exit(main())
