"""Pictures of the dashboard to look over: each plant, large and small, light and dark.

Usage: [AGVSIM_TEST_DATA=DIR] python -m tests.benchmarks.screenshots FOLDER [NAME ...]

docs/images/dashboard.png is hospital-1920-light.png.
"""

import os
import sys
import tempfile
from itertools import product
from pathlib import Path

from playwright.sync_api import sync_playwright

from agvsim.scenarios.builtin import BUILT_IN
from tests.support.plants import chain, fleet, line, node, order, plant
from tests.ui.server_client import QUIET_BROWSER, Server, encoded, find_chromium, wait_until


def subjects():
    """Each with its request, and the time to show."""
    found = {name: ({"scenario": name}, 7_400) for name in BUILT_IN}
    found["hospital"] = {"scenario": "hospital", "policy": "tree-best"}, 16_509
    found["hospital-tower"] = {"scenario": "hospital-tower"}, 25_920
    found["line"] = {"scenario": line([order("a", "B", "C"), order("b", "A", "C", 30)])}, 130
    far = [node("A", 4e5, 6e5), node("B", 5.2e5, 6e5), node("C", 5.2e5, 6.8e5)]
    vehicles, orders = (
        [fleet("v", "A", count=2, speed=20)],
        [order("a", "B", "C"), order("b", "C", "A")],
    )
    found["far"] = {"scenario": plant(far, chain("A B C A"), vehicles, orders)}, 8_000
    if shared := os.environ.get("AGVSIM_TEST_DATA"):
        found["demo-01"] = (
            {"files": encoded(Path(shared, "data/opentcs/Demo-01-v7.0.0.xml"))},
            5_000,
        )
    return found


def main(folder, names):
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=find_chromium(), args=QUIET_BROWSER)
        for name, (body, time) in subjects().items():
            if names and name not in names:
                continue
            run = server.start(**body, speed=20, playing=False)
            server.clock(run, time=time)
            wait_until(lambda: server.run(run)["horizon"] >= time)  # noqa: B023
            page = browser.new_page()
            page.goto(f"{server.url}/?run={run}")
            page.wait_for_selector(".row.vehicle")
            for (width, height), theme in product([(1920, 1080), (1280, 720)], ["light", "dark"]):
                page.set_viewport_size({"width": width, "height": height})
                page.emulate_media(color_scheme=theme)
                page.wait_for_timeout(800)
                page.screenshot(path=folder / f"{name}-{width}-{theme}.png")
            page.close()
            server.http.delete(f"/api/runs/{run}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
