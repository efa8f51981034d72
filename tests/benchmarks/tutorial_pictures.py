"""Takes the tutorial's pictures again, from the file that it builds.

Usage: python -m tests.benchmarks.tutorial_pictures
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import yaml
from playwright.sync_api import sync_playwright

from tests.contract.test_docs import blocks
from tests.support.plants import ROOT
from tests.ui.server_client import QUIET_BROWSER, Server, find_chromium, wait_until

IMAGES = ROOT / "docs" / "images"
SHOWN_AT = 1500  # seconds into the run


def main(home):
    text = "".join(blocks(ROOT / "docs" / "tutorial.md", "yaml"))
    (home / "shop.yaml").write_text(text)
    for arguments in (
        ["check", "shop.yaml", "--plot", IMAGES / "tutorial-floor.png"],
        ["size", "shop.yaml", "--target", "lead_time_p95<=15min", "--out", "fleet"],
    ):
        subprocess.run([Path(sys.executable).with_name("agvsim"), *arguments], cwd=home, check=True)
    with Server(home) as server, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=find_chromium(), args=QUIET_BROWSER)
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        shop = yaml.safe_load(text) | {"name": "shop"}
        run = server.start(shop, vehicles=3, speed=20, playing=False)
        server.clock(run, time=SHOWN_AT)
        wait_until(lambda: server.run(run)["horizon"] >= SHOWN_AT)
        page.goto(f"{server.url}/?run={run}")
        page.click(".row.vehicle")
        page.wait_for_timeout(1500)
        page.screenshot(path=IMAGES / "tutorial-dashboard.png")
        page.set_viewport_size({"width": 960, "height": 1010})
        page.goto((home / "fleet" / "report.html").as_uri())
        page.screenshot(path=IMAGES / "tutorial-report.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
