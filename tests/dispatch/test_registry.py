import shutil

import pytest

import agvsim
from agvsim.dispatch.registry import policy_names
from tests.support.plants import ROOT, column, line, order, two_parked

ONE_ORDER = [order("o", "P", "D")]


def test_an_installed_package_offers_a_policy(tmp_path, monkeypatch):
    shutil.copy(ROOT / "examples" / "farthest.py", tmp_path / "acme_rules.py")
    info = tmp_path / "acme-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: acme\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[agvsim.planners]\nacme = acme_rules:Farthest\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert "acme" in policy_names()
    assert column(agvsim.run(two_parked(ONE_ORDER), policy="acme"), "orders", "vehicles") == [
        "far-1"
    ]


def test_a_scenario_names_its_planner_relative_to_itself_with_typed_options(tmp_path):
    (tmp_path / "rule.py").write_text(
        "import agvsim\n"
        "class Rule:\n"
        "    def __init__(self, **options): self.options = options\n"
        "    def plan(self, request): return agvsim.Plan(reason=repr(self.options))\n"
    )
    (tmp_path / "plant.yaml").write_text(
        "policy:\n  name: rule.py:Rule\n"
        "  options: {weight: 0.5, eager: true, tag: '7', ids: [1, a]}\n"
        "layout: {nodes: [{id: A, x: 0, y: 0}]}\nfleet: [{}]\norders: [{from: A, to: A}]\n"
    )
    expected = [repr({"weight": 0.5, "eager": True, "tag": "7", "ids": [1, "a"]})]
    result = agvsim.run(tmp_path / "plant.yaml")
    assert column(result, "decisions", "reason") == expected
    result.save(tmp_path / "out")
    assert column(agvsim.run(tmp_path / "out"), "decisions", "reason") == expected


@pytest.mark.parametrize(
    ("source", "policy", "cause"),
    [
        ("", "neerest", "Did you mean 'nearest'"),
        ("", "{}/missing.py:Rule", "is no file"),
        ("", "{}/rule.py", "lacks the planner's name"),
        ("class Mine:\n  plan = print", "{}/rule.py:Rule", "rule.py defines Mine"),
        ("class Rule: pass", "{}/rule.py:Rule", "no method plan"),
        ("class Rule(", "{}/rule.py:Rule", "SyntaxError.*line 1"),
        ("\nimport absent_module", "{}/rule.py:Rule", r"ModuleNotFoundError.*rule\.py, line 2"),
    ],
)
def test_a_planner_that_cannot_be_loaded_says_why(tmp_path, source, policy, cause):
    (tmp_path / "rule.py").write_text(source)
    with pytest.raises(agvsim.InputError, match=cause):
        agvsim.run(line(), policy=policy.format(tmp_path))
