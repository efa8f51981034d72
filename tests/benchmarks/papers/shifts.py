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


def row(scenario, policy):
    result, seconds = timed(agvsim.run, scenario, policy=policy)
    data = BUILT_IN[scenario]()
    waves = [stream for stream in data["streams"] if "every" in stream]
    data["streams"] = [wave | {"every": "8h", "batch": BACKLOG // len(waves)} for wave in waves]
    flooded, flood_seconds = timed(agvsim.run, data, policy=policy)
    assert flooded.summary["delivered"] == BACKLOG
    summary = result.summary
    return [
        f"`{scenario}`",
        f"`{policy}`",
        f"{summary['lead_time_mean']:.0f}",
        f"{summary['distance'] / 1000:.1f}",
        "" if summary["gap"] is None else f"{summary['gap']:.1%}",
        f"{seconds:.1f}",
        f"{flood_seconds:.0f}",
    ]


def main():
    header = ["Scenario", "Policy", "Mean lead time (s)", "km", "Gap", "CPU s"]
    table(
        [*header, f"CPU s for {BACKLOG:,} orders at once"],
        (
            row(scenario, policy)
            for scenario, families in FAMILIES.items()
            for policy in ("insertion", *(n for n in solver_names() if n.startswith(families)))
        ),
    )
