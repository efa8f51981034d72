"""Drawings as layouts and as backgrounds. tests/benchmarks/drawings.py measures more real ones."""

import io
import math
import struct
import subprocess
import sys
import zlib

import ezdxf
import networkx as nx
import numpy as np
import pytest
import shapely
from PIL import Image, ImageDraw

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.loading.load import load_scenario, open_document
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.readers.drawings.background import read_background
from tests.support.floors import Survey, graph_of, map_obstacles, picture_in
from tests.support.readers import load

# Two racks in a hall. The aisle between them is 1.2 m wide, and the others 4 m or more.
HALL, RACKS = (0, 0, 30, 20), [(6, 4, 24, 9.4), (6, 10.6, 24, 16)]
PLACES = [{"id": "west", "x": 2, "y": 10}, {"id": "east", "x": 28, "y": 10}]


def dxf(draw, units=6):
    document, text = ezdxf.new(units=units), io.StringIO()
    draw(document.modelspace())
    document.write(text)
    return text.getvalue()


def routes(space):
    """In mm: 10 m, a quarter circle of radius 5 m, and a line that ends 2 cm short of the first."""
    on_route = {"layer": "AGV"}
    space.add_line((0, 0), (10_000, 0), on_route)
    space.add_arc((10_000, 5000), 5000, 270, 360, dxfattribs=on_route)
    space.add_line((4000, 20), (4000, 6000), on_route)
    space.add_line((-2000, -2000), (18_000, -2000), {"layer": "Wall"})


def hall_as(kind):
    if kind == "dxf":
        corners = [shapely.box(*it).exterior.coords for it in (HALL, *RACKS)]
        text = dxf(lambda space: [space.add_lwpolyline(it) for it in corners])
        return {"hall.dxf": text}, {"wall_layers": "0"}
    picture, saved = Image.new("L", (600, 400), 254), io.BytesIO()
    pen = ImageDraw.Draw(picture)
    pen.rectangle((0, 0, 599, 399), outline=0)
    for left, low, right, high in RACKS:
        box = 20 * left, round(20 * (20 - high)), 20 * right - 1, round(20 * (20 - low)) - 1
        pen.rectangle(box, 205 if kind == "map" else 0)  # what a robot has not seen is no floor
    picture.save(saved, "PNG")
    if kind == "picture":
        return {"hall.png": saved.getvalue()}, {"plan_width": 30}
    stated = "image: hall.png\nresolution: 0.05\norigin: [0, 0, 0]\nfree_thresh: 0.25"
    return {"hall.yaml": stated, "hall.png": saved.getvalue()}, {}


def layout_of(files, **options):
    settings = {f"layout__{key}": value for key, value in options.items()}
    return load(files, **settings).given.written()["layout"]


def test_route_lines_become_lanes_with_their_arcs():
    graph, _ = graph_of(layout_of({"r.dxf": dxf(routes, units=4)}, route_layers="agv"))
    assert nx.is_connected(graph)
    assert graph.size("weight") == pytest.approx(10 + 2.5 * math.pi + 6, abs=0.05)
    shown = read_background(dxf(routes, units=4).encode(), "r.dxf", route_layers=["AGV"])
    assert (len(shown.layout["lanes"]), shown.walls) == (len(graph.edges), ("Wall",))


def test_a_unit_that_gives_no_plants_size_is_asked_about():
    files = {"r.dxf": dxf(routes, units=6)}
    with pytest.raises(InputError, match=r"15 by 6 m if drawn in mm"):
        layout_of(files, route_layers="AGV")
    assert read_background(files["r.dxf"].encode(), "r.dxf").width is None


@pytest.mark.parametrize(
    ("kind", "width", "fits_between"),
    [("dxf", 0.8, True), ("map", 0.8, True), ("map", 1.2, False), ("picture", 1.2, False)],
)
def test_found_lanes_keep_clear_and_take_the_aisles_that_fit(kind, width, fits_between):
    files, options = hall_as(kind)
    layout = layout_of(files, **options, vehicle_width=width, clearance=0.1, places=PLACES)
    walls = np.array([shapely.box(*it).exterior for it in (HALL, *RACKS)])
    survey, half = Survey(walls, width / 2 + 0.1), width / 2 + 0.1
    assert survey.parts(layout) == 1
    assert survey.least_room(layout) >= half
    assert 2 * half <= survey.least_room(layout, "passing") < math.inf
    around = 18 + 2 * math.hypot(4, 6 + half)
    route = nx.dijkstra_path_length(graph_of(layout)[0], "west", "east")
    assert 1 - 1e-6 <= route / (26 if fits_between else around) <= 1.25


def test_lanes_on_a_real_map_keep_out_of_its_mask(shared):
    folder = shared / "data/drawings/rosmap/nav2_depot"
    settings = {"layout.keepout": "depot_keepout.yaml", "layout.vehicle_width": 0.7}
    layout = open_document(folder / "depot.yaml", Overrides(settings=settings)).data["layout"]
    survey = Survey(map_obstacles(folder / "depot.yaml", [folder / "depot_keepout.yaml"]), 0.45)
    spots = survey.spots_near(layout, 12, np.random.default_rng(5))
    places = [{"id": f"s{number}", "x": x, "y": y} for number, (x, y) in enumerate(spots)]
    changes = Overrides(settings=settings | {"layout.places": places})
    layout = open_document(folder / "depot.yaml", changes).data["layout"]
    assert survey.parts(layout) == 1
    assert survey.least_room(layout) >= 0.45
    assert survey.detour(layout, [it["id"] for it in places]) <= 1.25


@pytest.mark.parametrize(
    ("name", "nodes", "arcs"), [("depot", 34, 78), ("sample", 9, 24), ("warehouse", 96, 172)]
)
def test_a_nav2_graph_opens_as_it_is(shared, name, nodes, arcs):
    layout = load_scenario(shared / f"data/drawings/nav2/{name}_graph.geojson").given.layout
    assert len(layout.nodes) == nodes
    assert sum(1 + (lane.type != "one-way") for lane in layout.lanes) == arcs


def huge_png():
    """Only its header says so."""
    header = b"IHDR" + struct.pack(">IIBBBBB", 60_000, 60_000, 8, 0, 0, 0, 0)
    chunks = (
        struct.pack(">I", len(it) - 4) + it + struct.pack(">I", zlib.crc32(it))
        for it in (header, b"IDAT")
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks)


def encrypted_pdf():
    key = "00" * 32
    return (
        "%PDF-1.4\n1 0 obj <</Type /Catalog /Pages 2 0 R>> endobj\n"
        "2 0 obj <</Type /Pages /Kids [] /Count 0>> endobj\n"
        f"3 0 obj <</Filter /Standard /V 1 /R 2 /P -1 /O <{key}> /U <{key}>>> endobj\n"
        "trailer <</Root 1 0 R /Encrypt 3 0 R /ID [<00> <00>]>>\n%%EOF"
    ).encode()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"AC1027\0\0\0\0", "is a DWG file.*Save it as DXF"),
        (encrypted_pdf(), "is encrypted"),
        (b"%PDF-1.4\nnothing", "damaged PDF"),
        (huge_png(), "million pixels"),
        (b"hello", "is not a drawing"),
    ],
    ids=["dwg", "encrypted", "damaged", "huge", "text"],
)
def test_a_file_that_cannot_be_a_background_says_why(content, message):
    with pytest.raises(InputError, match=message):
        read_background(content, "plan")


def test_an_svg_becomes_pixels_without_its_scripts_and_linked_files(tmp_path):
    Image.new("L", (8, 8), 0).save(tmp_path / "black.png")
    svg = f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 2"><script>alert(1)</script>
    <rect width="10" height="2"/>
    <image x="10" width="10" height="2" href="{tmp_path}/black.png"/></svg>"""
    found = read_background(svg.encode(), "plan.svg")
    assert found.image.startswith("data:image/png")
    greys = np.asarray(picture_in({"image": found.image}).convert("L"))
    assert (greys[:, :2000].max(), greys[:, 2100:].min()) == (0, 255)


def test_the_libraries_for_drawings_load_only_for_a_drawing():
    code = """import sys, agvsim, agvsim.ui.server.app, agvsim.ui.server.worker.errands.main
agvsim.load("hospital")
print(*{"ezdxf", "skimage", "pypdfium2", "resvg_py"} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
