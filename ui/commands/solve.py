"""`agvsim solve`: answers routing problems, and prints and draws the answers."""

from __future__ import annotations

import json
from pathlib import Path

from agvsim.sim.solve import solve_all
from agvsim.ui.terminal.console import print_notices
from agvsim.ui.terminal.solve import print_routes
from agvsim.ui.wording.solutions import headline


def solve(file: Path, planner: str, plot: Path | None, json_only: bool) -> None:
    if plot:
        from agvsim.ui.plots.routes import draw
        from agvsim.ui.plots.save import picture_format, save_picture

        picture_format(plot)
    solved = solve_all(file, planner)
    if plot:
        save_picture(draw(solved, plot), plot)
    if json_only:
        print(json.dumps(solved.written(), allow_nan=False))
    for number, (case, found) in enumerate(zip(solved.cases, solved.answers, strict=True), 1):
        name = case.name or (f"problem {number}" if solved.is_list else file.name)
        if not json_only:
            print(f"{name}: {headline(case, found)}")
            if not solved.is_list:
                print_routes(found)
        print_notices(f"{name}: {note}" if solved.is_list else note for note in found["notes"])
    if plot and not json_only:
        print(f"Drew {plot}")
