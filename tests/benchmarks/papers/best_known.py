"""CVRPLIB and Cordeau: per cent over the best known cost"""

import csv

from agvsim.sim.solve import solve_all
from tests.benchmarks.papers.printing import data_folder, table, timed

PLANNERS = ("pyvrp", "mdvrp-best", "mdvrp", "chain")


def main():
    folder = data_folder() / "data"
    with (folder / "BEST_KNOWN.tsv").open() as file:
        known = list(csv.DictReader(file, delimiter="\t"))

    slowest = dict.fromkeys(PLANNERS, 0.0)

    def row(entry):
        path, best = folder / entry["file"], float(entry["best_known_cost"])
        cells, bounds = [], []
        for planner in PLANNERS:
            solved, seconds = timed(solve_all, path, planner)
            found = solved.written()
            mark = "*" * any(" routes " in note for note in found["notes"])
            over = round(100 * (found["cost"] / best - 1), 1) + 0
            cells.append(f"{over:.1f}{mark}")
            slowest[planner] = max(slowest[planner], seconds)
            bounds.append(found["lower_bound"])
        return [path.stem, f"{best:g}", *cells, f"{100 * (bounds[0] / best - 1):.1f}"]

    table(["File", "Best known", *(f"`{name}`" for name in PLANNERS), "Bound"], map(row, known))
    print("* breaks the file's limit on fleet size or route duration")
    table(
        ["Planner", "Slowest, CPU seconds"], ([name, f"{it:.1f}"] for name, it in slowest.items())
    )
