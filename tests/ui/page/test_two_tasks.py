"""The two tasks that the editor is for, from the first screen to the answer."""

import json
from math import dist

import pytest
from playwright.sync_api import expect

import agvsim
from tests.support.plants import chain, fleet, node, plant

TABLE = """From	To	Trips per hour
Goods in	Saw	4
Saw	Lathe	4
Lathe	Assembly	4
"""
# In shares of the sheet. Its text says that the building is 113 feet wide.
WEST_WALL, EAST_WALL = (0.1455, 0.45), (0.8354, 0.45)
STATIONS = {
    "Goods in": (0.34, 0.45),
    "Saw": (0.42, 0.76),
    "Lathe": (0.64, 0.82),
    "Assembly": (0.66, 0.4),
}
SHEET = 42 * 48 * 0.0254, 30 * 48 * 0.0254  # inches at 1:48, in metres


def test_from_a_pdf_and_a_pasted_table_to_a_sizing_report(edit, shared):
    user = edit()
    page = user.page
    user.open_files("[data-do=start-drawing]", shared / "data/drawings/plans/mit_hobbyshop.pdf")
    expect(page.locator("#guidance")).to_contain_text("Set the scale")
    user.click_in_drawing(WEST_WALL, EAST_WALL)
    user.type(113)
    user.press("Tab", "f")
    user.click("Set the scale", "dialog.ask")
    user.click("Paste a table")
    user.paste(TABLE)
    user.click("Use these flows")
    for name in STATIONS:
        expect(page.locator("#guidance")).to_contain_text(name)
        user.click_in_drawing(STATIONS[name])
    user.click("Find the lanes")
    user.click("Find the lanes", "dialog.ask")
    expect(page.locator("#problems")).to_have_text("Ready to run")
    user.click("Size the fleet")
    user.click_on("#extras")  # this and the next only make the test quicker
    user.enter("Runs of each", 3, "#study")
    expect(page.locator(".verdict")).to_contain_text("smallest fleet that meets the target is 1 ")
    with page.expect_popup() as report:
        user.click_on("text=Open the report")
    expect(report.value.locator("body")).to_contain_text("1 vehicle")
    assert user.actions < 60

    user.click("Use 1 vehicle in “Original”")
    saved = user.saved()
    assert saved["fleet"][0]["count"] == 1
    assert saved["floor_plan"][0]["width"] == pytest.approx(SHEET[0], rel=0.03)
    placed = {it["id"]: (it["x"], it["y"]) for it in saved["layout"]["nodes"]}
    for name, (across, down) in STATIONS.items():
        assert dist(placed[name], (across * SHEET[0], (1 - down) * SHEET[1])) < 2
    result = agvsim.run(user.file())
    assert result.summary["delivered"] == len(result.rows("orders")) > 60


def corridor():
    """Two vehicles work against each other in a single lane of 120 m."""
    nodes = [node("west", 0), node("east", 120)]
    lanes = chain("west east")
    for end, x, side in ("west", 0, -1), ("east", 120, 1):
        nodes += [
            node(f"{end} dock", x + 8 * side, 0, "station"),
            node(f"{end} bay", x, 8, "parking"),
        ]
        lanes += [{"from": end, "to": f"{end} {it}"} for it in ("dock", "bay")]
    ends = "west dock", "east dock"
    streams = [{"from": a, "to": b, "rate": "9/h"} for a, b in (ends, ends[::-1])]
    vehicles = [fleet("v", ["west bay", "east bay"], count=2)]
    return plant(nodes, lanes, vehicles, streams=streams, duration="3h", policy="nearest")


def test_from_a_passing_bay_to_a_verdict(edit, cli):
    user = edit(corridor())
    page = user.page
    user.click("New variant")
    user.type("With a bay")
    user.press("Enter")
    expect(page.locator("#problems")).to_contain_text("The same as “Original”")
    user.click("Passing bay")
    user.click_at((60, 0))
    user.click("Compare")
    expect(page.locator(".verdict")).to_contain_text("With a bay")
    expect(page.locator("#findings .changes")).to_contain_text("passing")
    expect(page.locator(".strip.best b")).to_have_text("With a bay")
    assert user.actions < 15

    # The command line finds the same in the project's files.
    folder = user.file().parent
    [kept] = folder.glob("studies/*/comparison.json")
    first, files = folder / "Original.json", f"file={folder}/Original.json,{folder}/With a bay.json"
    again = cli("compare", first, "--vary", files, "--replications=10", "--jobs=1", "--json")
    assert json.loads(again.stdout)["verdict"][:2] == json.loads(kept.read_text())["verdict"][:2]

    page.reload()
    user.tab("studies")
    user.click_on("[data-study]")
    expect(page.locator(".strip.best b")).to_have_text("With a bay")
    user.press("Escape")
    user.click("Watch")
    expect(page.locator(".caption")).to_have_text(["AOriginal", "BWith a bay"])

    # On a portrait tablet, too, the controls are in sight.
    page.set_viewport_size({"width": 768, "height": 950})
    expect(page.locator("#transport")).to_be_in_viewport(ratio=1)
    user.click_on("#edit")
    expect(page.locator("#tools")).to_be_in_viewport(ratio=1)
    expect(page.locator("#variants [aria-pressed=true]")).to_have_text("With a bay")
