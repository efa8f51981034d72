"""The lanes that are found on real drawings, against calculations that share no code with them.

    AGVSIM_TEST_DATA=FOLDER python -m tests.benchmarks.drawings [NAME ...] [--pictures FOLDER]

Each drawing is read twice: bare, and with stations at random spots of the floor that got lanes.
"""

import argparse
import os
import time
from pathlib import Path

import numpy as np

from agvsim.scenarios.loading.load import open_document
from agvsim.scenarios.loading.overrides import Overrides
from tests.support.floors import Survey, cad_obstacles, map_obstacles, picture_obstacles

STATIONS = 20
LETTERED = {"rmf_clinic.png"}  # its floor has labels, whose letters are no obstacles

DRAWINGS = {
    "depot": ("rosmap/nav2_depot/depot.yaml", {"keepout": "depot_keepout.yaml"}),
    "warehouse": ("rosmap/nav2_warehouse/warehouse.yaml", {}),
    "small-warehouse": ("rosmap/aws_warehouse/map.yaml", {}),
    "hospital": ("rosmap/aws_hospital/hospital.yaml", {}),
    "freihaus": ("rosmap/tuw_freihaus/map.yaml", {}),
    "house": ("dxf/house_floorplan.dxf", {"wall_layers": ["A-WALL"], "unit": "in"}),
    "bicocca": ("dxf/rawseeds_bicocca.dxf", {"wall_layers": ["M"], "unit": "m"}),
    "sand": ("dxf/tuebingen_sand.dxf", {"wall_layers": ["walls", "windows"], "unit": "m"}),
    "hobbyshop": ("plans/mit_hobbyshop.pdf", {"scale": 48}),
    "clinic": ("plans/rmf_clinic.png", {"plan_width": 70}),
}


def read(path, options):
    settings = {f"layout.{key}": value for key, value in options.items()}
    start = time.process_time()
    document = open_document(path, Overrides(settings=settings))
    return document, time.process_time() - start


def obstacles_of(path, options, plan):
    if path.suffix == ".yaml":
        masks = [path.parent / options["keepout"]] if "keepout" in options else []
        return map_obstacles(path, masks)
    if path.suffix == ".dxf":
        return cad_obstacles(path, options["wall_layers"], {"m": 1, "in": 0.0254}[options["unit"]])
    return picture_obstacles(plan, 1.2 if path.name in LETTERED else 0.15)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(DRAWINGS))
    parser.add_argument("--width", type=float, default=0.6)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--pictures", type=Path)
    asked = parser.parse_args()
    folder, half = Path(os.environ["AGVSIM_TEST_DATA"]) / "data/drawings", asked.width / 2 + 0.1
    read(folder / DRAWINGS["small-warehouse"][0], {})  # imports the libraries
    print(
        "| Drawing | Nodes | Parts | Least room (m) | The same, passing | Between nodes |", end=""
    )
    print(" Between stations | Stations reached | CPU seconds |\n" + "|---" * 9 + "|")
    for name in asked.names:
        path, options = folder / DRAWINGS[name][0], DRAWINGS[name][1]
        options = options | {"vehicle_width": asked.width, "clearance": 0.1}
        bare, seconds = read(path, options)
        plan, layout = bare.data["floor_plan"][0], bare.data["layout"]
        survey, random = (
            Survey(obstacles_of(path, options, plan), half),
            np.random.default_rng(asked.seed),
        )
        spots = survey.spots_near(layout, STATIONS, random)
        places = [{"id": f"s{n}", "x": x, "y": y} for n, (x, y) in enumerate(spots)]
        placed = read(path, options | {"places": places})[0].data["layout"]
        ends = {lane[end] for lane in placed["lanes"] for end in ("from", "to")}
        reached = [it["id"] for it in places if it["id"] in ends]
        nodes = random.permutation([it["id"] for it in layout["nodes"]])[:STATIONS]
        both = layout, placed
        print(
            f"| {name} | {len(layout['nodes'])} | {max(map(survey.parts, both))} "
            f"| {min(map(survey.least_room, both)):.3f} "
            f"| {min(survey.least_room(it, 'passing') for it in both):.3f} "
            f"| {survey.detour(layout, nodes):.2f} | {survey.detour(placed, reached):.2f} "
            f"| {len(reached)} of {len(places)} | {seconds:.1f} |",
            flush=True,
        )
        if asked.pictures:
            for kind, own in ("bare", layout), ("stations", placed):
                draw(plan, own).save(asked.pictures / f"{name}-{kind}.png")


def draw(plan, layout):
    from PIL import Image, ImageDraw

    from tests.support.floors import picture_in

    picture = picture_in(plan).convert("RGB")
    picture = picture.resize(
        [round(it * 1400 / max(picture.size)) for it in picture.size], Image.LANCZOS
    )
    pen, scale = ImageDraw.Draw(picture), picture.width / plan["width"]
    at = {
        it["id"]: ((it["x"] - plan["x"]) * scale, picture.height - (it["y"] - plan["y"]) * scale)
        for it in layout["nodes"]
    }
    for lane in layout["lanes"]:
        pen.line(
            [at[lane["from"]], at[lane["to"]]], "blue" if lane["type"] == "passing" else "red", 2
        )
    for node in layout["nodes"]:
        (x, y), size = at[node["id"]], 6 if "kind" in node else 3
        colour = {"parking": "green", "station": "orange"}.get(node.get("kind"), "black")
        pen.ellipse([x - size, y - size, x + size, y + size], colour)
    return picture


if __name__ == "__main__":
    main()
