"""The examples in the README and the docs run, and print what the pages say."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
import yaml

import agvsim
from agvsim.dispatch.registry import BUILT_IN as POLICIES
from agvsim.scenarios.format import spec
from agvsim.sim.results.result import FACTORY_TABLES, TABLES
from tests.support.plants import FIXTURES, ROOT
from tests.support.shops import product, shop, supply

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def words_in(page):
    return set(
        re.findall(r"[\w-]+", " ".join(re.findall("`([^`\n]+)`", (ROOT / page).read_text())))
    )


def try_commands(block, cli):
    for command, shown in re.findall(r"^\$ agvsim (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
        done = cli(*shlex.split(command, comments=True))
        assert (done.returncode == 0) != shown.startswith("Error"), done.stderr
        assert not shown or (done.stderr + done.stdout).split() == shown.split()


def try_script(block, folder):
    done = subprocess.run([sys.executable, "-c", block], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines() == re.findall(r"^# prints: (.*)", block, re.MULTILINE)


def try_keys(block, folder):
    """A block that names a file is added to it. Any other replaces keys of the example."""
    if named := re.match(r"# ([\w-]+\.yaml)", block):
        with (folder / named[1]).open("a") as file:
            file.write(block)
    else:
        example = yaml.safe_load((ROOT / "examples" / "two-wards.yaml").read_text())
        assert agvsim.run(example | yaml.safe_load(block)).summary["unfinished"] == 0


@every_page
def test_the_examples_run(page, cli, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    shutil.copy(FIXTURES / "small-plant.xml", tmp_path / "plant.xml")
    for language, block in blocks(page, "(console|python|yaml)"):
        if language == "console":
            try_commands(block, cli)
        elif language == "python":
            try_script(block, tmp_path)
        else:
            try_keys(block, tmp_path)


@every_page
def test_links_lead_somewhere(page):
    for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.MULTILINE)
            assert heading in [re.sub(r"[^\w-]", "", title.replace(" ", "-")) for title in titles]


def test_the_example_files_are_shown_as_they_are():
    assert (ROOT / "examples/farthest.py").read_text() in blocks(
        ROOT / "docs/planners.md", "python"
    )
    assert (ROOT / "examples/two-wards.yaml").read_text() in blocks(
        ROOT / "docs/scenarios.md", "yaml"
    )


def test_every_key_figure_column_and_name_is_documented():
    parts = spec.Spec, spec.Node, spec.Lane, spec.Fleet, spec.ListedOrder, spec.Stream, spec.Policy
    parts += (spec.Station,)
    keys = {field.alias or name for part in parts for name, field in part.model_fields.items()}
    assert keys <= words_in("docs/scenarios.md")
    for page, parts in {
        "buildings": (spec.Lift, spec.Zone),
        "batteries": (spec.Battery,),
        "sizing": (spec.Costs,),
        "production": (spec.Machine, spec.Product, spec.Tour),
        "disruptions": (spec.Closure, spec.Breakdown, spec.Failures, spec.Shift),
    }.items():
        assert {name for part in parts for name in part.model_fields} <= words_in(f"docs/{page}.md")
    result = agvsim.read_run(FIXTURES / "format-1" / "run")
    columns = {name for table in TABLES for row in result.rows(table)[:1] for name in row}
    named = columns | result.summary.keys() | set(TABLES).difference(FACTORY_TABLES)
    assert named <= words_in("docs/results.md")
    factory = agvsim.run(shop([product("In A:5 Out")], {"A": {}}, supplies=[supply()], duration=99))
    own = [table for table in FACTORY_TABLES if table != "instant"]
    named = {name for table in own for name in factory.rows(table)[0]} | set(FACTORY_TABLES)
    assert named | factory.summary.keys() - result.summary.keys() <= words_in(
        "docs/production-results.md"
    )
    assert set(POLICIES) <= words_in("docs/policies.md")
    assert set(agvsim.__all__) <= words_in("docs/python.md")
