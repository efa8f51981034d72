"""Converts the CrossStacks use case of SLAPStack into a scenario; see docs/cross-dock.md.

Usage: python crossstacks.py 1_layout.csv 2_orders.json FOLDER
"""

import json
import sys
from pathlib import Path

INBOUND, OUTBOUND = "-3", "-4"
LETTERS = {"-2": ".", "-5": ".", INBOUND: "S", OUTBOUND: "E"}  # the rest is wall or storage
SCENARIO = """\
name: crossstacks
policy: insertion
layout: {file: floor.map, cell_size: 1.1, names: docks.csv}
orders: orders.csv
fleet:
  - {name: forklift, count: 10, speed: 1.2, load_time: 45, unload_time: 45}
"""

layout, log, folder = map(Path, sys.argv[1:])
rows = [line.split(",") for line in layout.read_text("utf-8-sig").split()]
floor = ["type octile", f"height {len(rows)}", f"width {len(rows[0])}", "map"]
floor += ["".join(LETTERS.get(cell, "@") for cell in row) for row in rows]

# The log numbers the docks from 1 in reading order, the inbound ones first.
cells = [(x, y, cell) for y, row in enumerate(rows) for x, cell in enumerate(row)]
places = [(x, y) for kind in (INBOUND, OUTBOUND) for x, y, cell in cells if cell == kind]
docks = ["name,x,y", *(f"D{n:02},{x},{y}" for n, (x, y) in enumerate(places, 1))]

deliveries = [entry[2:5] for entry in json.loads(log.read_text()) if entry[0] == "delivery"]
orders = ["time_s,from,to", *(f"{time},D{a:02},D{b:02}" for time, a, b in deliveries)]

folder.mkdir(parents=True, exist_ok=True)
for name, lines in {"floor.map": floor, "docks.csv": docks, "orders.csv": orders}.items():
    (folder / name).write_text("\n".join(lines) + "\n")
(folder / "crossstacks.yaml").write_text(SCENARIO)
print(f"{len(places)} docks and {len(deliveries)} moves: agvsim run {folder / 'crossstacks.yaml'}")
