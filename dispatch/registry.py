"""Finds a planner by name: built in, installed under an entry point, or in the user's file."""

from __future__ import annotations

import importlib.util
import sys
import traceback
from collections.abc import Mapping
from importlib.metadata import entry_points
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, cast

from agvsim.dispatch.protocol import Planner

ENTRY_POINT_GROUP = "agvsim.planners"


# The first line of each docstring describes the policy to users.
_CLASSES = {
    "auto": "agvsim.dispatch.auto.policy:Auto",
    "fifo": "agvsim.dispatch.rules:Fifo",
    "nearest": "agvsim.dispatch.rules:Nearest",
    "least-used": "agvsim.dispatch.rules:LeastUsed",
    "assignment": "agvsim.dispatch.assignment:Assignment",
    "insertion": "agvsim.dispatch.insertion:Insertion",
    "tree-itp": "agvsim.dispatch.tree.policy:TreeITP",
    "tree-hk": "agvsim.dispatch.tree.policy:TreeHK",
    "tree-akk": "agvsim.dispatch.tree.policy:TreeAKK",
    "tree-best": "agvsim.dispatch.tree.policy:TreeBest",
    "cluster-pda": "agvsim.dispatch.cluster.policy:ClusterPDA",
    "cluster-epa": "agvsim.dispatch.cluster.policy:ClusterEPA",
    "cluster-eda": "agvsim.dispatch.cluster.policy:ClusterEDA",
    "cluster-rpda": "agvsim.dispatch.cluster.policy:ClusterRPDA",
    "cluster-repa": "agvsim.dispatch.cluster.policy:ClusterREPA",
    "cluster-reda": "agvsim.dispatch.cluster.policy:ClusterREDA",
    "cluster-best": "agvsim.dispatch.cluster.policy:ClusterBest",
    "mdvrp": "agvsim.dispatch.routing.policy:Mdvrp",
    "mdvrp-best": "agvsim.dispatch.routing.policy:MdvrpBest",
    "chain": "agvsim.dispatch.routing.policy:Chain",
    "pyvrp": "agvsim.dispatch.routing.policy:PyVRP",
}
BUILT_IN: dict[str, type[Planner]] = {name: resolve_name(it) for name, it in _CLASSES.items()}
SIMPLE_RULES = ("fifo", "nearest", "least-used", "assignment", "insertion")


class UnknownPolicy(LookupError):
    """The name is no built-in policy, no installed one and no `file.py:Name`."""


class UnusablePolicy(Exception):
    """The planner could not be loaded or made. The message goes on from its name."""


def policy_names() -> list[str]:
    installed = sorted(entry_points(group=ENTRY_POINT_GROUP).names)
    return list(dict.fromkeys([*BUILT_IN, *installed]))


def worth_comparing(*, depot_orders: bool, pooled_orders: bool, is_tree: bool) -> list[str]:
    """The simple rules, and the best planner of each family that applies.

    `depot_orders` have only one end, and `pooled_orders` are such orders with a pool.
    """
    applies = {
        "tree-best": depot_orders and is_tree,
        "cluster-best": pooled_orders,
        "mdvrp-best": depot_orders,
    }
    return [*SIMPLE_RULES, *(name for name in applies if applies[name])]


def split_reference(name: str) -> tuple[Path, str] | None:
    """The file and the name in `file.py:Name`, or None for any other policy."""
    file, _, attribute = name.rpartition(":")
    return (Path(file), attribute) if file.endswith(".py") else None


def make_planner(name: str, options: Mapping[str, Any]) -> Planner:
    """A fresh planner, so that no run inherits state from another."""
    try:
        found = _find(name)
        if options and not isinstance(found, type):
            raise UnusablePolicy("takes no options, as it is not a class. Remove them.")
        planner = found(**options) if isinstance(found, type) else found
    except (UnknownPolicy, UnusablePolicy):
        raise
    except (Exception, SystemExit) as error:
        raise UnusablePolicy(f"could not be set up: {describe_failure(error)}") from error
    if not callable(getattr(planner, "plan", None)):
        raise UnusablePolicy("has no method plan(request). Name a class that has one.")
    return cast(Planner, planner)


def describe_failure(error: BaseException) -> str:
    """The exception on one line, with the last place in the planner's own code."""
    project = Path(__file__).parents[1]
    ours = (project / "dispatch", project / "sim")
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename.endswith(".py")
        and not any(map(Path(frame.filename).is_relative_to, ours))
    ]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())}{place}"


def _find(name: str) -> Any:
    if name in BUILT_IN:
        return BUILT_IN[name]
    if reference := split_reference(name):
        return _from_file(*reference)
    if name.endswith(".py"):
        raise UnusablePolicy(f"lacks the planner's name. Write {name}:ClassName.")
    for entry in entry_points(group=ENTRY_POINT_GROUP, name=name):
        return entry.load()
    raise UnknownPolicy(name)


def _from_file(path: Path, attribute: str) -> Any:
    if not path.is_file():
        raise UnusablePolicy(f"is not there: {path} is no file. Check the path.")
    # A private name, because users call their files sim.py or dispatch.py too.
    spec = importlib.util.spec_from_file_location("_agvsim_user_planner", path)
    assert spec
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    folder = str(path.resolve().parent)
    if folder not in sys.path:
        sys.path.append(folder)  # for its helper modules; last, so that it hides nothing
    # Compiled afresh: cached bytecode can miss an edit made within the same second.
    exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    if not hasattr(module, attribute):
        planners = [name for name, value in vars(module).items() if hasattr(value, "plan")]
        found = ", ".join(planners) or "nothing with a method plan(request)"
        raise UnusablePolicy(f"is not there: {path.name} defines {found}.")
    return getattr(module, attribute)
