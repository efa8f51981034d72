"""Drawing, forms, checks and saving, in a real browser. What counts is the saved file."""

import json
import signal
from math import dist

from playwright.sync_api import expect

import agvsim
from tests.support.plants import ROOT, about, chain, fleet, node, order, plant
from tests.ui.page.user import User
from tests.ui.server_client import Server, wait_until


def street(**settings):
    """From a to b is 40 m. The vehicle starts 10 m before a."""
    nodes = [node("p", -10, 0, "parking"), node("a", 0, 0, "station"), node("b", 40, 0, "station")]
    return plant(nodes, chain("p a b"), [fleet("v", "p")], [order("o", "a", "b")], **settings)


def lines_of(scenario):
    at = {it["id"]: (it["x"], it["y"]) for it in scenario["layout"]["nodes"]}
    return {tuple(sorted((at[it["from"]], at[it["to"]]))) for it in scenario["layout"]["lanes"]}


def lead_time(user):
    return agvsim.run(user.file()).summary["lead_time_mean"]


def test_lanes_are_drawn_joined_moved_copied_and_undone(edit):
    user = edit(street())
    before = user.saved()
    user.press("l")
    user.click_at((20.1, -9.9), (20.2, 10.1))  # snaps, and crosses the street
    user.press("Escape", "Escape")
    west, east = {((-10, 0), (0, 0)), ((0, 0), (20, 0))}, ((20, 0), (40, 0))
    cross = {((20, -10), (20, 0)), ((20, 0), (20, 10))}
    assert lines_of(user.saved()) == {*west, east, *cross}

    user.drag((20, 10), (30, 0))  # onto the lane, whose first half it then doubles
    parts = {((20, 0), (30, 0)), ((30, 0), (40, 0)), ((20, -10), (20, 0))}
    assert lines_of(user.saved()) == {*west, *parts}
    user.press("j")
    user.click_at((20, -10))
    user.press("Delete")
    assert lines_of(user.saved()) == {*west, east}
    assert lead_time(user) == about(50)

    user.drag((-4, 4), (43, -4))
    user.press("Control+C")
    user.page.mouse.move(*user.pixel((20, 12)))
    user.press("Control+V")
    assert lines_of(user.saved()) == {*west, east, ((0, 12), (20, 12)), ((20, 12), (40, 12))}
    user.press(*["Control+Z"] * 5)
    assert user.saved() == before
    user.press("Control+Y")
    assert lines_of(user.saved()) == {*west, east, *cross}


def test_a_building_is_drawn_by_keyboard_alone(edit):
    """From b a lift goes up, and a lane with a door leads to a new station."""
    user = edit(street())
    user.press("/")
    user.type("b")
    user.press("Enter", "e", "Enter", "PageUp", "l", "Enter", "Shift+ArrowUp", "Enter", "Escape")
    user.press("s", "Enter", "F2")
    expect(user.field("Name")).to_be_focused()
    user.type("ward")
    user.press("Enter", "Escape", "o", "ArrowDown", "ArrowDown", "Enter")
    layout = user.saved()["layout"]
    ward = next(it for it in layout["nodes"] if it["id"] == "ward")
    assert (ward["x"], ward["level"], ward["kind"]) == (40, 1, "station")
    upstairs = user.saved() | {"orders": [order("o", "a", "ward")]}
    ride, door = 5 + 8 + 5, 5
    assert agvsim.run(upstairs).summary["lead_time_mean"] == about(50 + ride + door + ward["y"])


def test_forms_take_units_and_refuse_what_is_in_doubt(edit):
    user = edit(street(breakdowns=[{"vehicle": "v-1", "start": "1h", "end": "2h"}]))
    user.tab("fleet")
    user.enter("Speed", "2,5")
    user.enter("Load time", "0.5 min")
    user.enter("Unload time", "10 to 30 s")
    user.enter("Name", "tug")
    for text, refusal in ("45,000", "two ways"), ("-3", "0 or more"):
        user.enter("Price", text)
        expect(user.page.locator("#toast")).to_contain_text(refusal)
        expect(user.field("Price")).to_have_value("")
    [saved] = agvsim.load(user.file()).to_dict()["fleet"]
    assert (saved["speed"], saved["load_time"]) == (2.5, 30)
    assert saved["unload_time"] == {"uniform": [10, 30]}
    assert user.saved()["breakdowns"][0]["vehicle"] == "tug-1"
    user.enter("Unload time", "")
    user.click_at((40, 0))
    user.enter("Name", "<b>far</b>")
    user.enter("X", 90)
    expect(user.page.locator(".picked h2")).to_have_text("<b>far</b>")
    assert lead_time(user) == about(100 / 2.5 + 30)


def test_every_part_that_a_form_adds_can_run(edit):
    user = edit(street(duration="1h"))
    problems = user.page.locator("#problems")
    user.tab("fleet")
    for part in "battery", "shift", "failures", "vehicle type":
        user.click(f"Add {part}")
    expect(problems).to_contain_text("has no charger")
    user.click("Place a charger")
    user.click_at((20, 5))
    user.tab("production")
    user.choose("#add-machine", "b")
    for tab, part in ("production", "product"), ("production", "supply"), ("flows", "flow"):
        user.tab(tab)
        user.click(f"Add {part}")
    expect(problems).to_contain_text("Ready to run")
    result = agvsim.run(user.file())
    assert result.summary["parts_finished"] > 0
    assert result.summary["delivered"] == len(result.rows("orders"))


def test_all_problems_show_at_once_and_an_added_bay_can_be_kept(edit):
    scenario = street(closures=[{"lane": ["a", "nowhere"]}])
    scenario["fleet"][0] |= {"count": 2, "length": 1, "width": 1}
    scenario["layout"]["nodes"] += [node("island", 20, 15, "station"), node("c", 40, 9)]
    scenario["layout"]["nodes"] += [node("d", 30, 0.5), node("e", 10, 0.5)]
    scenario["layout"]["lanes"] += chain("b c d e")
    user = edit(scenario)
    problems = user.page.locator("#problems")
    for words in "nowhere", "island", "too close", "parking bay":
        expect(problems).to_contain_text(words)
    user.click("Watch")
    expect(user.page.locator("#toast")).to_contain_text("This cannot run yet")
    user.click_on("#problems li:has-text('Left out') [data-problem]")
    expect(user.page.locator(".picked h2")).to_have_text("island")
    [bay] = [it for it in agvsim.load(scenario | {"closures": []}).spec.layout.nodes if it.added]
    user.drag((bay.x, bay.y), (-5, -8))
    expect(problems).not_to_contain_text("parking bay")
    kept = user.saved()["layout"]["nodes"][-1]
    assert kept == {"id": bay.id, "x": -5, "y": -8, "kind": "parking"}


def test_no_work_is_lost_to_a_second_tab_or_a_killed_server(tabs, tmp_path):
    with Server(tmp_path) as first:
        address = f"{first.url}/editor?project={first.add_project(street())}"
        one, other = (User(tabs(address, until=".way"), first.projects) for _ in range(2))
        for user, speed in (one, 2), (other, 3):
            user.tab("fleet")
            user.enter("Speed", speed)
            user.file()
        expect(other.page.locator("#toast")).to_contain_text("Both are kept")
        assert [it.saved()["fleet"][0]["speed"] for it in (one, other)] == [2, 3]
        file = one.file()
        other.page.close()
        first.stop(signal.SIGKILL)
    one.enter("Speed", 4)
    expect(one.page.locator("#saved")).to_contain_text("Not saved")
    one.page.close()
    with Server(tmp_path, "--port", first.port):
        tabs(address, until=".way")
        wait_until(lambda: json.loads(file.read_text())["fleet"][0]["speed"] == 4)
    # A server that is gone refuses a request, and one that is stopping answers 503.
    tabs.errors[:] = [it for it in tabs.errors if "ERR_CONNECTION" not in it and "503" not in it]


def test_a_scenario_that_is_opened_and_saved_is_the_same(edit):
    user, name = edit(), "hospital-tower"
    user.click_on(f"[data-example={name}]")
    expect(user.page.locator("#problems")).to_contain_text("Ready to run")
    user.tab("fleet")
    user.enter("Vehicles", 1)  # so that the page writes it
    user.file()
    user.click("Undo")
    assert agvsim.load(user.file()).to_dict() == agvsim.load(name).to_dict()


def test_a_readers_choice_is_offered_as_a_field(edit):
    user = edit()
    user.open_files("[data-do=start-file]", ROOT / "examples/files/store.map")
    user.enter("Cell size", "2.5", "dialog.ask")
    expect(user.page.locator("dialog.ask .news")).not_to_contain_text("Cell size")
    user.click("Open", "dialog.ask")
    assert {dist(*ends) for ends in lines_of(user.saved())} == {2.5}
    assert "There is no `fleet`" in str(user.saved()["notes"])
    user.tab("fleet")
    user.enter("Speed", 2)
    assert "There is no `fleet`" not in str(user.saved().get("notes"))
