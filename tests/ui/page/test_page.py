"""The page in a real browser. The fixture `tabs` also checks the console and every request."""

import json
import re
import zipfile
from itertools import combinations
from math import dist

import pytest
from playwright.sync_api import expect

import agvsim
from agvsim.ui.report import save_with_report
from tests.support.plants import FIXTURES, about, chain, files_of, fleet, line, node, order, plant
from tests.ui.page.browser import after, ask, colour_at, enter, node_at, run_id, vehicle_at
from tests.ui.server_client import Server, endless, short, wait_until


@pytest.fixture
def show(server, tabs):
    """Opens a scenario, paused at a time."""

    def show(scenario, time=0, **settings):
        run = server.start(scenario, **{"speed": 1, "playing": False} | settings)
        server.summary(run)
        server.clock(run, time=time)
        return tabs(f"{server.url}/?run={run}")

    return show


def queue():
    """v-1 loads at S from 30 s to 130 s, and v-2 waits for it. Order c waits for a vehicle."""
    nodes = [node("J", 0), node("S", 20, 0, "station"), node("D", 20, 20, "station")]
    nodes.append(node("P", -10, 0, "parking", capacity=2))
    lanes = chain("J S D J", type="one-way") + chain("P J")
    orders = [order(name, "S", "D") for name in "abc"]
    vehicles = [fleet("v", "P", count=2, length=2, load_time=100)]
    return plant(nodes, lanes, vehicles, orders, policy="insertion")


def test_a_train_is_drawn_round_a_corner_and_a_gap_behind_the_tail_ahead(show):
    """v-1 loads at S, so the train's nose is 2.5 m short of it, and 2.5 m past the corner J."""
    nodes = [node("P", 0, -20, "parking", capacity=2), node("J", 0), node("S", 5), node("D", 5, -9)]
    vehicles = [
        fleet("v", "P", length=2, width=1, load_time=100),
        fleet("train", "P", length=8, width=1, gap=0.5),
    ]
    orders = [order("a", "S", "D", fleet="v"), order("b", "S", "D", 5, fleet="train")]
    page = show(plant(nodes, chain("P J S D P", type="one-way"), vehicles, orders), time=60)
    outline = wait_until(lambda: ask(page, "floor.glide.gliders[1]?.outline"))
    scale, (x, y) = ask(page, "[floor.camera.scale, floor.scene.points[1]]")
    metres = [it / scale for across, down in outline["line"] for it in (across - x, y - down)]
    assert metres == pytest.approx([2.5, 0, 0, 0, 0, -5.5], abs=0.02)
    assert outline["width"] == pytest.approx(scale)


def test_the_bare_address_shows_a_fleet_at_work(server, tabs):
    page = tabs(server.url)
    first = wait_until(lambda: vehicle_at(page, "tug-1"))
    wait_until(lambda: dist(first, vehicle_at(page, "tug-1")) > 30)
    expect(page.locator("#headline")).to_contain_text("of 5 working")
    expect(page.locator("#scenario")).to_have_value("hospital")
    expect(page.locator("#legend")).to_contain_text("Passing lane")
    assert server.run(run_id(page))["clock"]["playing"]


def test_play_pause_step_speed_and_the_timeline(server, show):
    page = show(short())
    time, run = page.locator("#time"), run_id(page)
    for button, shown in ("#step", "0:00:01"), ("#step", "0:00:02"), ("#step-back", "0:00:01"):
        page.click(button)
        expect(time).to_have_text(shown)
    page.keyboard.press("Shift+ArrowRight")
    expect(time).to_have_text("0:01:01")
    page.click("#scrub")  # in its middle, where the vehicle reaches B
    expect(time).to_have_text(re.compile("0:01:(39|40)"))
    wait_until(lambda: dist(vehicle_at(page, "v-1"), node_at(page, "B")) < 4)
    page.select_option("#speed", "5")
    page.get_by_label("Play", exact=True).click()
    wait_until(lambda: server.run(run)["clock"]["time"] > 102)
    page.get_by_label("Pause").click()
    expect(page.get_by_label("Play", exact=True)).to_be_visible()
    assert server.run(run)["clock"].items() >= {"playing": False, "speed": 5}.items()
    page.select_option("#speed", label="Flat out")
    page.get_by_label("Play", exact=True).click()
    expect(time).to_have_text("0:03:20")
    page.select_option("#speed", "1")
    wait_until(lambda: server.run(run)["clock"]["speed"] == 1)
    page.get_by_label("Play again").click()
    expect(time).to_contain_text("0:00:")


def test_vehicles_glide_between_frames_and_keep_to_their_lanes(server, show):
    """At this speed a frame spans several metres, so a straight line would cut the corner."""
    nodes = [node("A", 0), node("corner", 20), node("B", 20, 20)]
    orders = [order(f"o{number}", "A", "B") for number in range(300)]
    page = show(plant(nodes, chain("A corner B"), [fleet("v", "A")], orders, policy="fifo"))
    server.clock(run_id(page), playing=True, speed=150)
    draw = """async () => {
      const [floor] = (await import("/page/floor/stage.js")).floors;
      const seen = [];
      while (seen.length < 90) {
        await new Promise(requestAnimationFrame);
        const [{ left, vehicle }] = floor.glide.gliders;
        seen.push([left[0], [vehicle.x, vehicle.y]]);
      }
      return seen;
    }"""
    seen = page.evaluate(draw)
    assert all(y == about(0) or x == about(20) for (x, y), _ in seen)
    assert any(drawn != sent for drawn, sent in seen)


def test_the_floor_pans_zooms_and_fits(show):
    page = show(short())
    a, b = node_at(page, "A"), node_at(page, "B")
    page.mouse.move(b[0], b[1])
    page.mouse.wheel(0, -400)
    wait_until(lambda: dist(node_at(page, "A"), b) > 1.5 * dist(a, b))
    assert node_at(page, "B") == about(b, 1)
    page.mouse.down()
    page.mouse.move(b[0] + 40, b[1] + 30)
    page.mouse.up()
    assert node_at(page, "B") == about([b[0] + 40, b[1] + 30], 1)
    page.click("#zoom-fit")
    assert node_at(page, "A") == about(a)
    page.click("#zoom-in")
    assert dist(node_at(page, "A"), node_at(page, "B")) == about(1.5 * dist(a, b))
    page.click("#zoom-out")
    assert node_at(page, "A") == about(a)


def test_each_setting_starts_the_run_that_it_names(server, show):
    page = show(short())
    after(page, lambda: page.select_option("#scenario", "factory"))
    after(page, lambda: page.select_option("#policy", "fifo"))
    for field, value in ("#seed", 4), ("#vehicles", 3), ("#demand", 20):
        run = after(page, lambda: enter(page, field, value))  # noqa: B023
    wanted = agvsim.load(
        "factory", policy="fifo", seed=4, vehicles=3, settings={"demand.scale": 0.2}
    )
    assert server.summary(run) == agvsim.run(wanted).summary
    expect(page.locator(".row.vehicle")).to_have_count(3)
    page.go_back()
    expect(page.locator("#demand")).to_have_value("100")


def test_clicks_explain_vehicles_orders_and_places(show):
    page = show(queue(), 100)
    panel = page.locator("#panel")
    expect(page.locator("#headline")).to_contain_text("1 held up")
    page.mouse.click(*wait_until(lambda: vehicle_at(page, "v-2")))
    expect(panel.locator(".now")).to_contain_text("Blocked before S")
    expect(panel.locator(".now")).to_contain_text("Waiting for v-1")
    expect(panel.locator(".steps li")).to_contain_text(["Pick up 1 × b", "Drop 1 × b"])  # noqa: RUF001
    panel.get_by_text("v-1", exact=True).click()
    expect(panel).to_contain_text("Holding up v-2")
    page.click("[data-tab=orders]")
    page.click("[data-order=c]")
    expect(panel).to_contain_text("No vehicle was left for it when it came in.")
    page.click("#panel [data-place=S]")
    expect(panel.locator(".row.order")).to_have_count(3)
    page.click("[data-order=a]")
    expect(panel.locator(".steps li")).to_contain_text(["Released", "v-1 got it"])
    page.click("[data-tab=decisions]")
    expect(panel).to_contain_text("v-2 takes b")


def test_figures_heat_maps_and_themes(show):
    page = show(queue(), 100)
    expect(page.get_by_label("Backlog").locator(".value")).to_have_text("3")
    expect(page.get_by_label("Backlog").locator("path.line")).to_have_count(1)
    # v-1 has worked throughout, and v-2 has driven the 28 m to its tail.
    expect(page.get_by_label("Fleet busy").locator(".value")).to_have_text("64%")
    junction, station, drop = (node_at(page, name) for name in "JSD")
    driven, unused = (
        [0.47 * p + 0.53 * q for p, q in zip(station, end, strict=True)] for end in (junction, drop)
    )
    spots = [station[0] + 12, station[1] + 12], driven, unused

    def colours(control):
        page.click(control)
        return [colour_at(page, spot) for spot in spots]

    plain, blocked, traffic = (
        colours(f"[data-overlay={name}]") for name in ("none", "blocked", "traffic")
    )
    assert [a != b for a, b in zip(plain, blocked, strict=True)] == [True, False, False]
    assert [a != b for a, b in zip(plain, traffic, strict=True)] == [False, True, False]
    assert sum(colours("#theme")[2][:3]) < 300 < sum(plain[2][:3])


def test_the_tiles_the_fleet_and_the_result_agree_though_there_are_shifts(show):
    """It works for 100 s of its shift's 250 s, and is late with its one order."""
    data = line([order("o", "A", "B", due=50)], shifts=[{"start": 0, "end": 250}])
    page = show(data | {"duration": 1000}, 1000)
    expect(page.get_by_label("Fleet busy", exact=True)).to_contain_text("40%60% idle")
    expect(page.get_by_label("On time", exact=True).locator(".value")).to_have_text("0%")
    expect(page.locator(".row.vehicle > small")).to_have_text("40%")
    page.click("[data-tab=result]")
    for row in "Fleet busy40.0%", "Idle60.0%", "On time, of those due0.0%":
        expect(page.locator("table.figures")).to_contain_text(row)


def test_two_policies_run_side_by_side_on_one_clock(server, show, tabs):
    page = show(queue(), 100)
    other = after(page, lambda: page.select_option("#rival", "fifo"), "beside")
    assert server.summary(other)["policy"] == "fifo"
    page.click("#step")
    page.reload()
    expect(page.locator(".caption")).to_have_text(["Ainsertion", "Bfifo"])
    wait_until(lambda: [ask(page, "floor.run.frame?.time", side) for side in (0, 1)] == [101, 101])
    second = tabs(page.url)
    page.select_option("#rival", label="nothing")
    for tab in page, second:
        expect(tab.locator(".floor")).to_have_count(1)
    tabs.errors[:] = [error for error in tabs.errors if "404" not in error]


def test_what_if_adds_an_order_and_changes_the_fleet(show):
    page = show(queue(), 40)
    page.click("[data-tab=what-if]")
    page.click("#add-order")
    page.mouse.click(*node_at(page, "D"))
    expect(page.locator("#hint")).to_contain_text("From D")
    after(page, lambda: page.mouse.click(*node_at(page, "S")), "beside")
    delivered = page.locator("tr", has_text="Orders delivered").locator("td")
    expect(delivered).to_have_text(["3", "4", "+33%"])
    after(page, lambda: enter(page, "#other-vehicles", 1), "beside")
    after(page, lambda: enter(page, "#other-demand", 200), "beside")
    expect(delivered.nth(1)).to_have_text("7")
    with page.expect_download() as download:
        page.get_by_text("Save scenario").click()
    saved = agvsim.load(download.value.path()).to_dict()
    assert saved["fleet"][0]["count"] == 1
    assert saved["orders"][-1].items() >= {"from": "D", "to": "S", "time": 40}.items()
    page.get_by_text("Discard").click()
    expect(page.locator(".floor")).to_have_count(1)


def test_what_if_closes_a_lane(server, show):
    """The vehicle is at B after 100 s, and must wait there until 20 s + 15 min."""
    page = show(short(), 20)
    page.click("[data-tab=what-if]")
    page.select_option("#closed-for", label="15 min")
    page.click("#close-lane")
    (x, y), (further, _) = node_at(page, "B"), node_at(page, "C")
    after(page, lambda: page.mouse.click((x + further) / 2, y), "beside")
    expect(page.locator("tr", has_text="Longest").locator("td").nth(1)).to_contain_text("min")
    expect(page.locator("#legend")).to_contain_text("Closed")
    assert server.summary(run_id(page, "beside"))["makespan"] == about(20 + 900 + 100)
    page.get_by_label("Take back").click()
    expect(page.locator(".floor")).to_have_count(1)


def test_levels_lifts_and_batteries(show):
    """Both reach the lift after 10 s. One rides for 30 s, and the other queues."""
    nodes = [node("P", 0, 0, "charger", capacity=2), node("down", 10, capacity=2)]
    nodes += [node("up", 10, level=1), node("ward", 30, level=1)]
    battery = {"capacity": 10, "drive_power": 36, "idle_power": 36, "charge_power": 100}
    orders = [order(name, "P", "ward") for name in "ab"]
    vehicles = [fleet("v", "P", count=2, battery=battery)]
    scenario = plant(nodes, chain("P down") + chain("up ward"), vehicles, orders, policy="fifo")
    scenario["layout"]["lifts"] = [{"id": "L", "stops": ["down", "up"], "level_time": 30}]
    page = show(scenario, 30)
    expect(page.locator(".battery")).to_have_text(["97%", "97%"])
    expect(page.locator(".row.vehicle")).to_contain_text(["Riding L", "Waiting for"])
    page.click("#panel [data-place=L]")
    expect(page.locator("#panel")).to_contain_text("Waiting nowv-2")
    assert all(node_at(page, name) for name in ("P", "ward"))
    page.click("[data-level='1']")
    assert [bool(node_at(page, name)) for name in ("P", "ward")] == [False, True]
    assert [bool(vehicle_at(page, name)) for name in ("v-1", "v-2")] == [True, False]


def test_watching_changes_nothing(server, tabs, tmp_path):
    """Situation 22: pauses, speed changes, a reload and a second tab."""
    scenario = agvsim.load("hospital", settings={"duration": "1h"})
    save_with_report(agvsim.run(scenario), tmp_path / "unwatched")
    run = server.start(scenario.to_dict(), speed=20)
    page = tabs(f"{server.url}/?run={run}")
    page.get_by_label("Pause").click()
    page.select_option("#speed", "200")
    page.reload()
    expect(page.locator("#speed")).to_have_value("200")
    second = tabs(page.url)
    expect(second.locator("#time")).to_have_text(page.inner_text("#time"))
    second.get_by_label("Play", exact=True).click()
    page.select_option("#speed", label="Flat out")
    for tab in page, second:
        expect(tab.get_by_label("Play again")).to_be_visible()
    with page.expect_download() as download:
        page.click("#download")
    zipfile.ZipFile(download.value.path()).extractall(tmp_path / "watched")
    assert files_of(tmp_path / "watched") == files_of(tmp_path / "unwatched")


def test_the_page_reconnects_and_can_stop_a_run(server, tabs):
    remember = """const Plain = WebSocket;
      window.WebSocket = function (address) { return (window.socket = new Plain(address)); };"""
    run = server.start(endless(), speed=1, playing=False)
    page = tabs(f"{server.url}/?run={run}", lambda page: page.add_init_script(remember))
    page.evaluate("socket.close()")
    server.clock(run, time=30)
    expect(page.locator("#time")).to_have_text("0:00:30")
    expect(page.locator("#hint")).to_be_hidden()
    page.click("#stop")
    wait_until(lambda: server.run(run)["status"] == "cancelled")


def test_the_page_outlasts_a_restart_of_the_server(tabs, tmp_path):
    with Server(tmp_path) as first:
        page = tabs(f"{first.url}/?scenario=factory&vehicles=2&demand=0.2")
        gone = run_id(page)
    expect(page.locator("#hint")).to_contain_text("Reconnecting")
    with Server(tmp_path, "--port", first.port) as second:
        wait_until(lambda: run_id(page) != gone)
        assert (
            second.summary(run_id(page)).items() >= {"scenario": "factory", "vehicles": 2}.items()
        )
        expect(page.locator("#hint")).to_be_hidden()
        page.close()
    assert all(error.startswith(("Failed to load", "WebSocket")) for error in tabs.errors)
    tabs.errors.clear()


def test_a_folder_replays_over_its_floor_plan(show, tmp_path):
    (tmp_path / "plan.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="400" height="100"/>'
    )
    pictured = short() | {"floor_plan": {"image": str(tmp_path / "plan.svg"), "width": 200}}
    agvsim.run(pictured).save(tmp_path / "run")
    (tmp_path / "plan.svg").unlink()
    page = show(queue())
    after(page, lambda: page.set_input_files("#folder", tmp_path / "run"))
    expect(page.locator("#scenario option:checked")).to_have_text("short (replay)")
    box = wait_until(lambda: (box := page.locator(".floor img").bounding_box())["height"] and box)
    assert box["height"] == about(box["width"] / 4, 1)
    assert [box["x"], box["y"] + box["height"]] == about(node_at(page, "A"), 1)
    assert box["x"] + box["width"] == about(node_at(page, "C")[0], 1)


def test_uploads_and_their_messages(server, show, tabs, tmp_path):
    page = show(queue())
    (tmp_path / "bad.yaml").write_text("layout: {nodes: [{id: A, x: 0, y: 0}]}\nflet: []\n")
    page.set_input_files("#files", tmp_path / "bad.yaml")
    expect(page.locator("#message")).to_contain_text("bad.yaml, line 2, flet: unknown key")
    (tmp_path / "log.csv").write_text("time,from,to\n03/04/2024 8:00,S,D\n04/04/2024 8:00,D,S\n")
    page.set_input_files("#files", tmp_path / "log.csv")
    day_first = page.get_by_role("button", name="date order: dmy")
    assert server.summary(after(page, day_first.click))["delivered"] == 2
    after(page, lambda: page.set_input_files("#files", FIXTURES / "small-plant.xml"))
    expect(page.locator("#panel")).to_contain_text("What was assumed")
    expect(page.locator("#message")).to_be_hidden()
    assert ["422" in error for error in tabs.errors] == [True, True]  # the browser's own notes
    tabs.errors.clear()


def test_names_stay_text(show):
    markup = "<img src=x onerror=alert(1)>"
    text = json.dumps(queue() | {"name": "v"})
    for name in "S", "v", "a":
        text = text.replace(f'"{name}"', f'"{markup}{name}"')
    page = show(json.loads(text), 100)
    for target in "[data-tab=orders]", ".row.order", "#panel [data-place]", "[data-tab=decisions]":
        page.locator(target).first.click()
        expect(page.locator("#panel")).to_contain_text(markup)
    page.click("[data-tab=result]")
    expect(page.locator("#scenario")).to_contain_text(markup)
    assert page.locator("img").count() == 1  # the logo


def test_labels_touch_nothing_and_the_plant_fits_wherever_it_lies(show):
    far = [
        node(f"station-{n}", 4e5 + 9 * (n % 6), 6e5 + 9 * (n // 6), "station") for n in range(36)
    ]
    lanes = chain(" ".join(it["id"] for it in far))
    page = show(
        plant(far, lanes, [fleet("v", "station-0")], [order("o", "station-0", "station-1")])
    )
    floor = page.locator(".floor").bounding_box()
    corners = node_at(page, "station-0"), node_at(page, "station-35")
    assert floor["height"] * 0.7 < corners[0][1] - corners[1][1] < floor["height"]
    labels = ask(page, "floor.labels")
    assert len(labels) >= 12
    for (x, y, width, height), (a, b, wide, tall) in combinations(labels, 2):
        assert x + width <= a or a + wide <= x or y + height <= b or b + tall <= y


def test_a_comparison_fills_in_and_its_runs_replay(server, show):
    streams = [{"from": "S", "to": "D", "rate": "20/h"}]
    scenario = queue() | {"orders": [], "streams": streams, "duration": "1h"}
    page = show(scenario)
    page.click("#open-study")
    for box in page.locator("#policies input").all():
        box.set_checked(box.get_attribute("value") in ("fifo", "nearest"))
    page.fill("#replications", "3")
    page.click("#start-study")
    wanted = agvsim.compare(scenario, policies=["fifo", "nearest"], replications=3, jobs=1)
    expect(page.locator(".verdict")).to_have_text(wanted.summary["verdict"][0])
    expect(page.locator(".dot")).to_have_count(6)
    report = server.http.get(page.get_attribute("#findings a[target]", "href"))
    assert wanted.summary["verdict"][0] in report.text
    dot = page.get_by_label("nearest, seed 3")
    replayed = server.summary(after(page, lambda: dot.dispatch_event("click")))
    assert replayed == agvsim.run(scenario, policy="nearest", seed=3).summary


def test_a_sizing_names_the_fleet(show):
    """A lap takes 100 s, and an order comes every 60 s."""
    nodes = [node("A", 0), node("B", 50), node("P", -5, 0, "parking", capacity=9)]
    streams = [{"from": "A", "to": "B", "every": 60}]
    lanes = chain("P A B", type="passing")
    page = show(plant(nodes, lanes, [fleet("v", "P")], streams=streams, duration="2h"))
    page.click("#open-study")
    page.click("[data-question=size]")
    page.fill("#max-vehicles", "1")
    page.fill("#max-replications", "20")
    page.uncheck("#extras")
    expect(page.locator("#most-runs")).to_contain_text("At most 30 runs")
    page.click("#start-study")
    expect(page.locator("#findings")).to_contain_text("Raise “Most vehicles”")
    assert "--" not in page.inner_text("#findings")
    page.fill("#max-vehicles", "4")
    page.click("#start-study")
    expect(page.locator(".strip.best")).to_contain_text("2 vehicles")
    expect(page.locator(".strip.flawed")).to_contain_text("overloaded")


def test_all_that_a_study_assumed_stands_above_its_chart_in_the_pages_words(show):
    page = show(short())
    after(page, lambda: page.set_input_files("#files", FIXTURES / "small-plant.xml"))
    assert "--two-way" not in page.inner_text("#panel")
    page.click("#open-study")
    for box in page.locator("#policies input").all():
        box.set_checked(box.get_attribute("value") in ("fifo", "nearest"))
    page.fill("#replications", "2")
    page.click("#start-study")
    page.wait_for_selector(".verdict")
    notices = agvsim.load(FIXTURES / "small-plant.xml").notices
    assert any("--two-way" in notice for notice in notices)
    assert page.locator(".assumed li").count() >= len(notices)
    expect(page.locator(".assumed")).to_contain_text("set their “Type” to “passing”")
    assert (
        page.locator(".assumed").bounding_box()["y"] < page.locator(".strips").bounding_box()["y"]
    )
    assert not re.search(r"--[a-z]|`|Assumed or added:", page.inner_text("#findings"))
