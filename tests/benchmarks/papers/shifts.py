"""In the simulator: each planner on its own scenario, seed 1"""

import agvsim
from agvsim.dispatch.solving import solver_names
from agvsim.scenarios.builtin import BUILT_IN
from tests.benchmarks.papers.printing import table, timed

FAMILIES = {
    "hospital": ("tree",),
    "factory": ("cluster",),
    "multi-depot": ("mdvrp", "chain", "pyvrp"),
}
BACKLOG = 3000
FLOODED = {"hospital": "tree-best", "factory": "cluster-best", "multi-depot": "mdvrp-best"}


def row(scenario, policy):
    summary = agvsim.run(scenario, policy=policy).summary
    return [
        f"`{scenario}`",
        f"`{policy}`",
        f"{summary['lead_time_mean']:.0f}",
        f"{summary['distance'] / 1000:.1f}",
        "" if summary["gap"] is None else f"{summary['gap']:.1%}",
    ]


def flooded(scenario, policy):
    data = BUILT_IN[scenario]()
    waves = [stream for stream in data["streams"] if "every" in stream]
    data["streams"] = [wave | {"every": "8h", "batch": BACKLOG // len(waves)} for wave in waves]
    result, seconds = timed(agvsim.run, data, policy=policy)
    assert result.summary["delivered"] == BACKLOG
    return [
        f"a run of `{scenario}` with {BACKLOG:,} orders at once",
        f"`{policy}`",
        f"{seconds:.1f}",
    ]


def main():
    table(
        ["Scenario", "Policy", "Mean lead time (s)", "km", "Gap"],
        (
            row(scenario, policy)
            for scenario, families in FAMILIES.items()
            for policy in ("insertion", *(n for n in solver_names() if n.startswith(families)))
        ),
    )
    table(["Problems", "Planner", "CPU seconds"], (flooded(*it) for it in FLOODED.items()))
