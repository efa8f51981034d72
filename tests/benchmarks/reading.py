"""How long `agvsim check` takes on a 50,000-node map and on logs of a million rows.

Usage: python -m tests.benchmarks.reading [--xlsx] [--cross-dock]

--xlsx adds the logs as workbooks. --cross-dock replays the two weeks of docs/cross-dock.md, and
needs AGVSIM_TEST_DATA.
"""

import io
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from itertools import chain
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from tests.support.plants import ROOT
from tests.support.readers import workbook

COMMAND = Path(sys.executable).with_name("agvsim")
ROWS = 1_000_000
STATIONS = "Goods in", "Press", "Paint", "Goods out"


def measure(title, limit, *arguments):
    def spent():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    cpu, wall = spent(), time.perf_counter()
    subprocess.run([COMMAND, *arguments], capture_output=True, check=True)
    wall, cpu = time.perf_counter() - wall, spent() - cpu
    print(f"{title:50} {wall:6.1f} s, {cpu:6.1f} s CPU (target {limit} s)", flush=True)


def write_workbook(path, titles, rows):
    """With shared texts, as Excel writes it. openpyxl would take minutes, so it gives the frame."""
    texts = {}

    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="s"><v>{texts.setdefault(value, len(texts))}</v></c>'
        if isinstance(value, datetime):
            days = (value - datetime(1899, 12, 30)) / timedelta(days=1)
            return f'<c r="{place}" s="1"><v>{days}</v></c>'
        return f'<c r="{place}"><v>{value}</v></c>'

    body = "".join(
        f'<row r="{n}">{"".join(map(cell, (f"{it}{n}" for it in "ABCDE"), row))}</row>'
        for n, row in enumerate(chain([titles], rows), 1)
    )
    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    shared = "".join(f"<si><t>{it}</t></si>" for it in texts)
    parts = {
        "xl/worksheets/sheet1.xml": f"<worksheet {space}><sheetData>{body}</sheetData></worksheet>",
        "xl/sharedStrings.xml": f"<sst {space}>{shared}</sst>",
    }
    with ZipFile(io.BytesIO(workbook(Log=[[datetime(2024, 3, 1)]]))) as frame:
        parts = {name: frame.read(name) for name in frame.namelist()} | parts
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as book:
        for name, content in parts.items():
            book.writestr(name, content)


def main(folder):
    chance, shop = random.Random(1), ROOT / "examples" / "files" / "shop-nodes.csv"
    rows = ["E" * 240, *("".join(chance.choices("@S.", [1, 5, 4], k=240)) for _ in range(232))]
    (grid := folder / "grid.map").write_text(
        "type octile\nheight 233\nwidth 240\nmap\n" + "\n".join(rows)
    )
    measure(f"grid of {sum(240 - row.count('@') for row in rows):,} nodes", 5, "check", grid)

    routes = [chance.sample(STATIONS, 2) for _ in range(ROWS)]
    lines = (f"{7.3 * n:.1f},{a},{b}\n" for n, (a, b) in enumerate(routes))
    (log := folder / "log.csv").write_text("time,from,to\n" + "".join(lines))
    measure("log in seconds, in order", 30, "check", shop, "--orders", log)

    moments = [datetime(2024, 3, 1) + timedelta(seconds=chance.randrange(7 * ROWS)) for _ in routes]
    lines = (
        f"A{n};{moment:%d.%m.%Y %H:%M:%S};{a.lower()};{b};{1 + n % 3}\n"
        for n, (moment, (a, b)) in enumerate(zip(moments, routes, strict=True))
    )
    log.write_text("Order;Timestamp;Source;Destination;Qty\n" + "".join(lines))
    measure("log with ids, dates and quantities, shuffled", 30, "check", shop, "--orders", log)

    if "--xlsx" in sys.argv:
        rows = ((7.3 * n, *route) for n, route in enumerate(routes))
        write_workbook(log := folder / "log.xlsx", ["time", "from", "to"], rows)
        measure("workbook in seconds, in order", 30, "check", shop, "--orders", log)
        rows = (
            (f"A{n}", moment, *route, 1 + n % 3)
            for n, (moment, route) in enumerate(zip(moments, routes, strict=True))
        )
        write_workbook(log, ["Order", "Timestamp", "Source", "Destination", "Qty"], rows)
        measure(
            "workbook with ids, dates and quantities, shuffled", 30, "check", shop, "--orders", log
        )

    if "--cross-dock" in sys.argv:
        logs = Path(os.environ["AGVSIM_TEST_DATA"]) / "data" / "logs"
        inputs = logs / "crossstacks_layout.csv", logs / "crossstacks_orders.json"
        script = ROOT / "examples" / "crossstacks.py"
        subprocess.run([sys.executable, script, *inputs, folder], check=True, capture_output=True)
        measure(
            "two weeks of the cross-dock", 120, "run", folder / "crossstacks.yaml", "--vehicles=9"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
