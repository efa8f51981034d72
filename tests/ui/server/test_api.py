"""The routes and the stream."""

import json
import shutil

import pytest

import agvsim
from agvsim.scenarios.loading.uploads import load_uploads
from tests.support.plants import FIXTURES, ROOT, about, files_of, order
from tests.ui.server_client import Server, encoded, endless, short, wait_until


def test_the_stream_sends_frames_and_last_the_summary(server):
    run = server.start("hospital", policy="nearest", seed=3, speed=None)
    *frames, last = server.messages(run)
    assert last == {
        "type": "done",
        "summary": agvsim.run("hospital", policy="nearest", seed=3).summary,
    }
    assert {frame["type"] for frame in frames} == {"frame"}
    times = [frame["time"] for frame in frames]
    assert times == sorted(times)
    assert times[-1] >= last["summary"]["makespan"]
    for frame in frames:
        assert [it["id"] for it in frame["vehicles"]] == [f"tug-{n}" for n in range(1, 6)]
        assert all({"x", "y", "state"} <= it.keys() for it in frame["vehicles"])
    assert server.messages(run) == [frames[-1], last]


def test_the_clock_is_the_same_for_all_and_obeys(server):
    run = server.start(short(), speed=1, playing=False)
    server.summary(run)
    with server.socket(run) as first, server.socket(run) as second:

        def next_positions():
            frames = [json.loads(socket.recv(30)) for socket in (first, second)]
            return [(frame["time"], frame["vehicles"][0]["x"]) for frame in frames]

        assert next_positions() == [(0, 0)] * 2
        for change, time in ({"time": 150}, 150), ({"step": 2}, 152), ({"step": -100}, 52):
            server.clock(run, **change)
            assert next_positions() == [(time, time)] * 2
        server.clock(run, playing=True, speed=500)
        assert json.loads(list(first)[-1])["type"] == "done"


def test_a_what_if_is_a_run_of_an_edited_scenario_that_can_be_saved(server, tmp_path):
    original = server.start(short(), speed=1, playing=False)
    before = server.summary(original)
    server.clock(original, time=50)
    added = [{"from": "C", "to": "A", "time": 50}]
    changed = server.start(like=original, beside=original, add_orders=added)
    after = server.summary(changed)
    assert (before["delivered"], before["makespan"]) == (1, about(200))
    assert (after["delivered"], after["makespan"]) == (2, about(400))
    assert server.run(changed)["clock"] == server.run(original)["clock"]
    assert server.run(changed)["clock"]["time"] == 50
    assert server.summary(original) == before
    saved = tmp_path / "saved.yaml"
    saved.write_bytes(server.http.get(f"/api/runs/{changed}/scenario.yaml").content)
    assert agvsim.run(saved).summary == after


def test_an_added_order_comes_once_at_any_demand(server):
    scenario = short() | {"orders": [order(f"o{number}", "A", "B") for number in range(4)]}
    run = server.start(scenario, demand=2, vehicles=2, add_orders=[{"from": "C", "to": "A"}])
    summary = server.summary(run)
    assert (summary["released"], summary["vehicles"]) == (2 * 4 + 1, 2)


def test_a_folder_replays_as_it_was_stored(server):
    folder = FIXTURES / "format-1" / "run"
    run = server.start(files=encoded(*folder.iterdir()))
    assert server.messages(run)[-1]["summary"] == agvsim.read_run(folder).summary
    assert server.files(run) == files_of(folder)


def test_an_upload_takes_a_layout_with_a_log_and_options(server, tmp_path):
    (tmp_path / "nodes.csv").write_text("id;x;y\nA;0;0\nB;10;0\n")
    (tmp_path / "lanes.csv").write_text("from;to\nA;B\n")
    (tmp_path / "log.csv").write_text("time,from,to\n03/04/2024 8:00,A,B\n04/04/2024 8:00,B,A\n")
    files = encoded(*tmp_path.iterdir())
    refusal = server.http.post("/api/runs", json={"files": files})
    assert "orders.date_order" in refusal.json()["detail"]
    run = server.start(files=files, options=["orders.date_order=dmy"])
    assert server.summary(run)["delivered"] == 2


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"scenario": "hospitl"}, "Did you mean 'hospital'"),
        ({"scenario": short() | {"fleet": [{"start": "Z"}]}}, "fleet[0].start: unknown node 'Z'"),
        ({"scenario": "hospital", "speed": -1}, "speed: Input should be greater than 0"),
        ({"scenario": "hospital", "polcy": "fifo"}, "polcy"),
        ({"scenario": 7}, "scenario: give a name"),
        ({}, "Give either"),
    ],
)
def test_bad_input_gets_one_message(server, body, words):
    answer = server.http.post("/api/runs", json=body)
    assert answer.status_code == 422
    assert words in answer.json()["detail"]
    assert server.http.get("/api/runs").json() == []


def test_a_request_names_no_file_and_no_code(server, tmp_path):
    """Each would work from the command line."""
    planner = tmp_path / "mine.py"
    planner.write_text(f"open({str(tmp_path / 'loaded')!r}, 'w')")
    (tmp_path / "log.csv").write_text("time,from,to\n0,A,B\n")
    example, log = ROOT / "examples" / "two-wards.yaml", str(tmp_path / "log.csv")
    for body in (
        {"scenario": str(example)},
        {"scenario": str(FIXTURES / "format-1" / "run")},
        {"scenario": short() | {"orders": log}},
        {"scenario": short(), "options": [f"orders={log}"]},
        {"scenario": short() | {"policy": f"{planner}:Mine"}},
        {"scenario": "hospital", "policy": f"{planner}:Mine"},
    ):
        assert server.http.post("/api/runs", json=body).status_code == 422, body
    study = {"scenario": short(), "policies": ["fifo", f"{planner}:Mine"]}
    assert server.http.post("/api/studies", json=study).status_code == 422
    assert not (tmp_path / "loaded").exists()


def test_the_command_lines_scenario_may_have_its_own_planner(tmp_path):
    """It reaches no further: an option could name a file, so it ends the trust."""
    shutil.copy(ROOT / "examples" / "farthest.py", tmp_path)
    (tmp_path / "fails.py").write_text(
        "from farthest import Farthest\n"
        "class Late(Farthest):\n"
        "    def plan(self, request):\n"
        "        print('this must not get among the rows')\n"
        "        assert request.time < 300, 'too late'\n"
        "        return super().plan(request)\n"
    )
    scenario = short() | {"policy": "fails.py:Late"}
    (tmp_path / "mine.json").write_text(json.dumps(scenario))
    with Server(tmp_path, "mine.json") as server:
        assert server.http.get("/api/choices").json()["first"] == "mine.json"
        run = server.start("mine.json")
        assert server.summary(run)["policy"] == "fails.py:Late"
        failing = server.start(like=run, add_orders=[{"from": "A", "to": "B", "time": 400}])
        last = server.messages(failing)[-1]
        assert last["type"] == "error"
        assert (
            "At 400 s the planner fails.py:Late raised AssertionError: too late" in last["message"]
        )
        widened = server.http.post("/api/runs", json={"like": run, "options": ["seed=2"]})
        assert widened.status_code == 422


def test_a_long_run_is_shown_long_before_it_is_simulated_and_can_be_cancelled(server):
    run = server.start(endless(), speed=None)
    with server.socket(run) as socket:
        wait_until(lambda: json.loads(socket.recv(30))["time"] > 0)
        assert server.run(run)["status"] == "simulating"
        assert server.http.post(f"/api/runs/{run}/cancel").json()["status"] == "cancelled"
        assert json.loads(list(socket)[-1]) == {"type": "cancelled"}
    assert server.http.get(f"/api/runs/{run}/files.zip").status_code == 409


def test_an_unknown_run_is_named_as_gone(server):
    assert server.http.get("/api/runs/0").status_code == 404
    with server.socket("0") as socket:
        assert "no longer has this run" in json.loads(socket.recv(30))["message"]


def test_the_routes_are_described_and_documented(server):
    paths = server.http.get("/openapi.json").json()["paths"]
    manual = (ROOT / "docs" / "dashboard.md").read_text()
    offered = [
        f"`{method.upper()} {path}`"
        for path, methods in paths.items()
        for method, route in methods.items()
        if "page only" not in route["tags"][0]
    ]
    assert "`POST /api/runs`" in offered
    assert [route for route in offered if route not in manual] == []


@pytest.mark.parametrize(
    "names",
    [
        ["cell.lif.json"],
        ["clinic.building.yaml", "clinic-fleet.yaml"],
        ["store.map", "store-docks.csv"],
        ["shop-nodes.csv", "shop-lanes.csv", "shop-chart.csv"],
    ],
    ids=lambda names: names[0],
)
def test_an_upload_runs_as_it_loads_and_can_be_changed(server, names):
    paths = [ROOT / "examples" / "files" / name for name in names]
    wanted = load_uploads({path.name: path.read_bytes() for path in paths})
    run = server.start(files=encoded(*paths))
    assert server.messages(run)[-1]["summary"] == agvsim.run(wanted).summary
    assert server.summary(server.start(like=run, seed=2)) == agvsim.run(wanted, seed=2).summary
