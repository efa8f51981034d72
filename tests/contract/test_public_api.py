"""What programs may rely on. An entry here may grow, but never lose or change a part."""

import inspect
from operator import attrgetter

import pytest
import typer

import agvsim
from agvsim.ui.cli import app
from tests.support.plants import line, order

# Keywords follow the star, and a question mark means that there is a default.
CALLS = {
    "load": "source * policy? seed? vehicles? traffic? orders? flows? settings?",
    "run": "scenario * policy? seed?",
    "read_run": "folder",
    "compare": "scenario policies? * vary? baseline? replications? precision? "
    "max_replications? confidence? seed? jobs? scheduler? out?",
    "size": "scenario targets * policy? min_vehicles? max_vehicles? replications? "
    "max_replications? confidence? seed? jobs? scheduler? out? vary? keep_proportions? extras?",
    "solve": "problem planner",
    "read_study": "folder",
    "write_report": "results file",
    "Plan": "trips? * reason? cost? lower_bound? unit? batch_size? again_at? standby?",
    "Trip": "vehicle stops * scores? fallback? replaces?",
    "Standby": "vehicle node until?",
    "Request.under_way": "vehicle",
    "Request.waiting_place": "vehicle near?",
    "Stop": "node action quantity order? * pool?",
    "Request.can_take": "vehicle order",
    "Request.distance": "vehicle origin destination",
    "Request.travel_time": "vehicle origin destination * loaded?",
    "Request.time_to": "vehicle node",
    "Request.ends": "vehicle order",
    "Request.approach": "vehicle order",
    "Request.trip": "vehicle order * quantity? scores?",
    "Result.rows": "table",
    "Result.save": "folder",
    "Study.rows": "table",
    "Scenario.to_dict": "",
}
ATTRIBUTES = {
    "Order": "id time origin destination quantity splittable priority due pool vehicles",
    "Vehicle": "id fleet capacity idle node free_at idle_since trips dock_time depots depot "
    "battery",
    "Request": "time orders vehicles random idle announced roads production",
    "Scenario": "name notices",
    "Result": "summary",
}
FLAGS = {
    "run": "--policy --seed --vehicles --orders --flows --traffic --two-way --set --out --json",
    "check": "--policy --vehicles --orders --flows --traffic --two-way --set --plot --json",
    "import": "--out --vehicles --orders --flows --two-way --set",
    "list": "--json",
    "schema": "",
    "compare": "--policies --policy --vary --baseline --replications --precision "
    "--max-replications --confidence --seed --vehicles --orders --flows "
    "--traffic --two-way --set --jobs --scheduler --out --json",
    "size": "--target --policy --min-vehicles --max-vehicles --replications "
    "--max-replications --confidence --seed --orders --flows --traffic "
    "--two-way --set --jobs --scheduler --out --json --vary --keep-proportions --no-extras",
    "serve": "--host --port --token --no-browser --projects",
    "edit": "--host --port --token --no-browser --projects",
    "solve": "--planner --plot --json",
    "positions": "--every",
}


def test_the_public_names():
    others = "InputError", "PlannerError", "Planner"
    assert set(agvsim.__all__) == {name.split(".")[0] for name in (*CALLS, *ATTRIBUTES, *others)}
    assert all(hasattr(agvsim, name) for name in agvsim.__all__)


@pytest.mark.parametrize("name", CALLS)
def test_the_arguments(name):
    words = []
    for it in inspect.signature(attrgetter(name)(agvsim)).parameters.values():
        if it.kind == it.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if it.name != "self" and not it.name.startswith("_"):
            words.append(it.name + "?" * (it.default is not it.empty))
    assert words == CALLS[name].split()


def test_the_attributes():
    requests = []

    class Watcher:
        def plan(self, request):
            requests.append(request)
            return agvsim.Plan()

    scenario = agvsim.load(line([order("o", "A", "B")]))
    result, request = agvsim.run(scenario, policy=Watcher()), requests[0]
    for it in scenario, result, request, request.orders[0], request.vehicles[0]:
        assert all(hasattr(it, name) for name in ATTRIBUTES[type(it).__name__].split())


@pytest.mark.parametrize("name", FLAGS)
def test_the_flags(name):
    command = typer.main.get_command(app).commands[name]
    offered = {flag for it in command.params for flag in (*it.opts, *it.secondary_opts)}
    assert offered >= set(FLAGS[name].split())
