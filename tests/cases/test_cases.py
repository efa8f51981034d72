"""Small inputs whose right answer is known, tried through the command line.

Each folder's expected.yaml lists a `command`, `why` its answer is what it is, and:

  expect      the values at paths into the result. A pair is a range, and {is: [...]} a list.
  says        a pattern that the output holds
  or_refused  for an ambiguous input, the pattern of a refusal that is right too
  bodies      true: the outside checker of bodies must pass the run's positions too
"""

import json
import os
import re
import shlex
import shutil
from fnmatch import fnmatchcase
from pathlib import Path

import pytest
import yaml

import agvsim

HERE = Path(__file__).parent


def all_cases():
    for listing in sorted(HERE.glob("*/expected.yaml")):
        for case in yaml.safe_load(listing.read_text("utf-8")):
            yield pytest.param(listing.parent, case, id=case["command"])


def values_at(result, path):
    """A list's entries go by their position, or by a pattern for their id or name."""
    values = [result]
    for key in path.split("."):
        parents, values = values, []
        for parent in parents:
            if isinstance(parent, dict):
                values.append(parent[key])
            elif key.isdigit():
                values.append(parent[int(key)])
            else:
                values += [it for it in parent if fnmatchcase(it.get("id", it.get("name")), key)]
    return values


def is_right(value, right):
    match right:
        case {"is": entries}:
            return value == pytest.approx(entries, abs=0.06)
        case [low, high]:
            return low <= value <= high
        case bool() | str() | None:
            return value == right
    return value == pytest.approx(right, abs=0.06)


def read_run(folder):
    result = agvsim.read_run(folder)
    orders = result.rows("orders")
    times = sorted(order["time"] for order in orders)
    releases = [time - times[0] for time in times]
    return result.summary | {"orders": orders, "parts": result.rows("parts"), "releases": releases}


@pytest.mark.parametrize("folder, case", list(all_cases()))
def test_case(folder, case, cli, tmp_path, request):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    name, *arguments = shlex.split(case["command"])
    out = {"run": "out", "import": "out.json"}.get(name)
    arguments += ["--no-extras"] * (name == "size")  # they take time, and change no answer
    done = cli(name, *arguments, *(["--out", out] if out else ["--json"]))
    said = " ".join((done.stdout + done.stderr).split())
    if done.returncode == 2 and "or_refused" in case:
        assert re.search(case["or_refused"], said, re.IGNORECASE)
        return
    assert done.returncode == 0, said
    assert re.search(case.get("says", ""), said, re.IGNORECASE)
    if name == "run":
        result = read_run(out)
        if os.environ.get("AGVSIM_TEST_DATA"):
            assert request.getfixturevalue("auditor")(tmp_path / out) == []
            if case.get("bodies"):
                assert request.getfixturevalue("body_auditor")(tmp_path / out) == []
    else:
        result = json.loads(Path(out).read_text() if out else done.stdout)
    for path, right in case.get("expect", {}).items():
        values = values_at(result, path)
        assert values and all(is_right(value, right) for value in values), (path, case["why"])
