"""The dashboard with 100 vehicles on a 30 x 30 grid: in Chromium, and with 20 clients.

Usage: python -m tests.benchmarks.dashboard [MINUTES_TO_WATCH]

Chromium runs without a graphics card, at 1920 x 1080.
"""

import asyncio
import json
import sys
import tempfile
import time
from statistics import median

import psutil
from playwright.sync_api import sync_playwright
from websockets.asyncio.client import connect

from tests.support.plants import chain, node, plant
from tests.ui.server_client import QUIET_BROWSER, Server, find_chromium, wait_until

SIDE, VEHICLES, CLIENTS, SAMPLES = 30, 100, 20, 10

# Counts each redrawing of the vehicles.
COUNTER = """
window.drawn = 0;
const clear = CanvasRenderingContext2D.prototype.clearRect;
CanvasRenderingContext2D.prototype.clearRect = function (...box) {
  window.drawn += this.canvas.className === "live";
  clear.apply(this, box);
};
"""
SHOWN = "import('/page/app.js').then(({ app }) => [drawn, app.runs[0].frame.time])"


def grid():
    cells = [(x, y) for x in range(SIDE) for y in range(SIDE)]
    stations = [f"{x}_{y}" for x, y in cells if x % 3 == y % 3 == 1]
    nodes = [node(f"{x}_{y}", 5 * x, 5 * y) for x, y in cells]
    lanes = []
    for line in range(SIDE):
        lanes += chain(" ".join(f"{line}_{step}" for step in range(SIDE)))
        lanes += chain(" ".join(f"{step}_{line}" for step in range(SIDE)))
    homes = []
    for step in range(2, 2 + VEHICLES // 4):
        last = SIDE - 1
        for x, y, dx, dy in (
            (step, 0, 0, -5),
            (step, last, 0, 5),
            (0, step, -5, 0),
            (last, step, 5, 0),
        ):
            homes.append(f"park-{len(homes)}")
            nodes.append(node(homes[-1], 5 * x + dx, 5 * y + dy, "parking"))
            lanes += chain(f"{x}_{y} {homes[-1]}")
    vehicles = {"count": VEHICLES, "start": homes, "speed": 1.5, "load_time": 10, "unload_time": 10}
    streams = [{"from": stations, "to": stations, "rate": "2200/h"}]
    return plant(
        nodes, lanes, [vehicles], streams=streams, duration="8h", policy="nearest", name="grid"
    )


def megabytes(*processes):
    return sum(process.memory_info().rss for process in processes) / 2**20


def browser_seconds():
    below = psutil.Process().children(recursive=True)
    return sum(sum(it.cpu_times()[:2]) for it in below if "chrom" in it.name())


def watch(server, run, minutes):
    parent = psutil.Process(server.process.pid)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_BROWSER)
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        page.add_init_script(COUNTER)
        page.goto(f"{server.url}/?run={run}")
        page.wait_for_selector(".row.vehicle")
        print("minute  frames/s  browser's CPU ms/frame  speed  server MB  workers MB  heap MB")
        for sample in range(1, SAMPLES + 1):
            (drawn, shown), started = page.evaluate(SHOWN), time.monotonic()
            spent = browser_seconds()
            page.wait_for_timeout(60_000 * minutes / SAMPLES)
            (now_drawn, now_shown), seconds = page.evaluate(SHOWN), time.monotonic() - started
            print(
                f"{minutes * sample / SAMPLES:6.1f}  {(now_drawn - drawn) / seconds:8.1f}"
                f"  {1000 * (browser_seconds() - spent) / (now_drawn - drawn):22.1f}"
                f"  {(now_shown - shown) / seconds:5.2f}  {megabytes(parent):9.0f}"
                f"  {megabytes(*parent.children()):10.0f}"
                f"  {page.evaluate('performance.memory.usedJSHeapSize') / 2**20:7.0f}",
                flush=True,
            )
        started = time.monotonic()
        page.get_by_label("Pause").dispatch_event("click")
        page.get_by_label("Play", exact=True).wait_for()
        print(f"It pauses in {time.monotonic() - started:.2f} s.")


async def crowd(server, run, seconds=10):
    async def client():
        address = f"ws://127.0.0.1:{server.port}/api/runs/{run}/stream"
        async with connect(address, proxy=None, close_timeout=0.1) as socket:
            assert len(json.loads(await socket.recv())["vehicles"]) == VEHICLES
            frames, end = 0, time.monotonic() + seconds
            while time.monotonic() < end:
                frames += bool(await socket.recv())
            return frames / seconds

    return await asyncio.gather(*(client() for _ in range(CLIENTS)))


def answer_times(server):
    """In milliseconds, while a run is simulated and streamed flat out."""
    run, times = server.start(grid(), speed=None), []
    with server.socket(run, max_queue=None):
        for _ in range(100):
            started = time.monotonic()
            assert server.run(run)["status"] == "simulating"
            times.append(1000 * (time.monotonic() - started))
            time.sleep(0.05)
    return times


def main(minutes):
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        started = time.monotonic()
        run = server.start(grid(), speed=1)
        wait_until(lambda: server.run(run)["horizon"] > 0)
        print(f"The first frames are ready after {time.monotonic() - started:.1f} s.")
        server.clock(run, time=600)  # by when the whole fleet is out
        wait_until(lambda: server.run(run)["horizon"] > 600)
        watch(server, run, minutes)
        server.clock(run, playing=True)
        process = psutil.Process(server.process.pid)
        process.cpu_percent()
        rates = asyncio.run(crowd(server, run))
        print(
            f"{CLIENTS} clients get {min(rates):.1f} to {max(rates):.1f} frames a second each, "
            f"and the server takes {process.cpu_percent():.0f}% of a core."
        )
        times = answer_times(server)
        print(f"Flat out, requests take {median(times):.0f} ms, and at most {max(times):.0f} ms.")


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 10)
