"""The editor with 5,041 nodes, in Chromium at 1920 x 1080 without a graphics card.

Usage: python -m tests.benchmarks.editor
"""

import tempfile
import time
from statistics import median

from playwright.sync_api import sync_playwright

from tests.support.plants import chain, node, plant
from tests.ui.page.browser import settle
from tests.ui.page.user import User
from tests.ui.server_client import QUIET_BROWSER, Server, find_chromium

SIDE, REPEATS = 71, 20


def grid():
    cells = [(x, y) for x in range(SIDE) for y in range(SIDE)]
    kinds = {0: "station", 1: "parking"}
    nodes = [
        node(f"{x}/{y}", 4 * x, 4 * y, kinds.get((7 * x + y) % 50, "junction")) for x, y in cells
    ]
    lanes = []
    for at in range(SIDE):
        lanes += chain(" ".join(f"{at}/{y}" for y in range(SIDE)))
        lanes += chain(" ".join(f"{x}/{at}" for x in range(SIDE)))
    streams = [{"from": "0/0", "to": "50/50", "rate": "10/h"}]
    return plant(nodes, lanes, [{"count": 10, "width": 1}], streams=streams, duration="1h")


def main():
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, sync_playwright() as it:
        browser = it.chromium.launch(executable_path=find_chromium(), args=QUIET_BROWSER)
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        page.goto(f"{server.url}/editor?project={server.add_project(grid())}")
        page.wait_for_selector(".is-sound")
        user, tools = User(page, server.projects), page.context.new_cdp_session(page)
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})

        def busy():
            metrics = tools.send("Performance.getMetrics")["metrics"]
            return next(it["value"] for it in metrics if it["name"] == "TaskDuration")

        def measure(words, step):
            times = []
            for number in range(REPEATS):
                start = busy()
                step(number)
                settle(page)
                times.append(1000 * (busy() - start))
            print(f"| {words} | {median(times):.0f} | {max(times):.0f} |")

        print("| Step | Median (ms) | Longest (ms) |\n|---|---|---|")
        measure("move the pointer", lambda n: page.mouse.move(600 + 9 * n, 500))
        page.mouse.down(button="right")
        measure("move the view", lambda n: page.mouse.move(780 - 5 * n, 500))
        page.mouse.up(button="right")
        measure("zoom", lambda n: page.mouse.wheel(0, 30 * (-1) ** n))
        user.click_at((100, 100))
        measure("move a node", lambda n: user.press(("ArrowLeft", "ArrowRight")[n % 2]))
        measure("undo", lambda _: user.press("Control+Z"))
        user.press("Escape", "l")
        measure("draw a lane", lambda n: user.click_at((40 + 8 * n, 40 + 12 * (n % 2))))
        user.press("Escape", "Control+A")
        measure("move all nodes", lambda _: user.press("ArrowUp"))
        user.file()
        page.wait_for_timeout(15_000)
        with page.expect_response("**/check"):
            start = time.monotonic()
            user.press("ArrowUp")
        print(f"Checked {time.monotonic() - start:.1f} s after a change, on the clock.")


if __name__ == "__main__":
    main()
