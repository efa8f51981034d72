"""The editor's routes: projects as plain files, and the errands of the workers."""

import base64
import io
import json
import zipfile

import pytest
from PIL import Image

import agvsim
from agvsim.scenarios.format.schema import json_schema
from agvsim.ui.server.projects.shelf import Shelf
from agvsim.ui.server.worker.errands.forms import forms
from tests.support.plants import FIXTURES, ROOT, chain, files_of, fleet, line, node, order, plant
from tests.ui.server_client import encoded, short


def post(server, path, status=200, **body):
    answer = server.http.post(f"/api/{path}", json=body)
    assert answer.status_code == status, answer.text
    return answer.json()


def as_text(content):
    return base64.b64encode(content).decode()


def with_picture():
    picture = io.BytesIO()
    Image.new("L", (4, 4), 255).save(picture, "PNG")
    image = f"data:image/png;base64,{as_text(picture.getvalue())}"
    return short() | {"floor_plan": [{"image": image, "width": 200}]}


@pytest.mark.parametrize(
    "path",
    [
        ROOT / "examples/two-wards.yaml",
        FIXTURES / "small-plant.xml",
        FIXTURES / "format-1/run/scenario.json",
    ],
    ids=lambda path: path.name,
)
def test_a_file_gives_the_same_run_once_it_is_a_project(server, tmp_path, path):
    name = server.add_project(post(server, "editor/open", files=encoded(path))["scenario"])
    for folder, source in ("was", path), ("is", server.projects / name / "Original.json"):
        agvsim.run(source).save(tmp_path / folder)
    assert files_of(tmp_path / "is") == files_of(tmp_path / "was")


def test_a_project_is_downloaded_and_uploaded_whole(server):
    name = server.add_project(with_picture(), "Hall 3: west/east")
    post(server, f"projects/{name}/variants", name="Fast", scenario=with_picture() | {"seed": 4})
    archive = server.http.get(f"/api/projects/{name}/files.zip").content
    again = post(server, "projects", name=name, archive=as_text(archive))["name"]
    assert (name, again) == ("Hall 3 west east", "Hall 3 west east 2")
    folders = [server.projects / it for it in (name, again)]
    one, other = (
        {it.relative_to(folder): it.read_bytes() for it in folder.rglob("*.*")}
        for folder in folders
    )
    assert one == other
    assert len(list(folders[1].glob("pictures/*"))) == 1
    assert agvsim.run(folders[1] / "Fast.json").summary["lead_time_mean"] == pytest.approx(200)


def test_a_crash_in_mid_write_leaves_the_last_state(tmp_path, monkeypatch):
    project = Shelf(tmp_path).add("plant", short())
    scenario, revision = project.read("Original")

    def half(path, content):
        with path.open("wb") as file:
            file.write(content[: len(content) // 2])
        raise KeyboardInterrupt

    monkeypatch.setattr("pathlib.Path.write_bytes", half)
    monkeypatch.setattr("pathlib.Path.unlink", lambda *_, **__: None)  # a crash tidies nothing
    with pytest.raises(KeyboardInterrupt):
        project.save("Original", scenario | {"seed": 2}, revision)
    [found] = Shelf(tmp_path).all()
    assert (found.variants(), found.read("Original")) == (["Original"], (scenario, revision))


def test_a_save_outlives_the_deletion_of_its_project_in_another_tab(server):
    name = server.add_project(with_picture(), "doomed")
    address = f"/api/projects/{name}/variants/Original"
    held = server.http.get(address).json()
    server.http.delete(f"/api/projects/{name}")
    assert (server.projects / ".trash" / name / "Original.json").is_file()
    server.http.put(address, json={key: held[key] for key in ("scenario", "revision")})
    assert agvsim.load(server.projects / name / "Original.json").spec.floor_plan


def test_a_project_names_no_file_outside_it_and_no_code(server):
    outside = server.projects.parent / "outside.json"
    outside.write_text(json.dumps(short()))
    name = server.add_project(short(), "../up")
    assert (server.projects / name).parent == server.projects
    post(server, "runs", 404, project=name, scenario="../../outside.json")
    assert server.http.get(f"/api/projects/{name}/files/..%2F..%2Foutside.json").status_code == 404
    pictured = short() | {"floor_plan": [{"image": "../../outside.json", "width": 1}]}
    post(server, f"projects/{name}/variants", 404, name="picture", scenario=pictured)
    for change in {"policy": "../../sim.py:Planner"}, {"orders": str(outside)}:
        variant = post(server, f"projects/{name}/variants", name="v", scenario=short() | change)
        post(server, "runs", 422, project=name, scenario=f"{variant['name']}.json")
        post(server, f"projects/{name}/studies", 422, variants=["Original", variant["name"]])

    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        for entry in "Original.json", "../stray.json", "planner.py":
            packed.writestr(entry, json.dumps(short()))
    unpacked = post(server, "projects", name="zip", archive=as_text(archive.getvalue()))["name"]
    assert [it.name for it in (server.projects / unpacked).iterdir()] == ["Original.json"]
    assert not list(server.projects.parent.rglob("stray.json"))


def test_a_check_finds_every_fault_at_its_place(server):
    draft = line([order("o", "B", "nowhere"), order("p", "A", "C"), order("q", "lost", "C")])
    draft["layout"]["lanes"] = [*chain("A A"), *chain("A B C"), *chain("B A")]
    draft["fleet"][0]["speed"] = -1
    found = post(server, f"projects/{server.add_project(line())}/check", scenario=draft)
    faults = {tuple(it["path"]): it for it in found["problems"] if it["severity"] == "fault"}
    lanes = {("layout", "lanes", 0), ("layout", "lanes", 3)}
    assert set(faults) == {
        *lanes,
        ("fleet", 0, "speed"),
        ("orders", 0, "to"),
        ("orders", 2, "from"),
    }
    assert faults["layout", "lanes", 3]["lanes"] == [["B", "A"]]


def test_a_check_says_what_sets_a_variant_apart(server):
    def hall(lanes, *more, **vehicle):
        nodes = [node("A", 0), node("B", 100), *more]
        return plant(nodes, lanes, [fleet("v", "A", **vehicle)], [order("o", "A", "B")])

    name = server.add_project(hall(chain("A B")))

    def changes(draft):
        return post(server, f"projects/{name}/check", scenario=draft, variant="other")["changes"]

    assert changes(hall(chain("A m B"), node("m", 30))) == []
    [bay] = changes(hall(chain("A m") + chain("m B", type="passing"), node("m", 90)))
    assert "passing" in bay
    assert "10 m" in bay
    other = changes(hall(chain("A B c"), node("c", 100, 5, "charger"), speed=2))
    assert (other[0], other[-1]) == (
        "adds the charger c",
        "has speed 2 instead of 1 for the fleet v",
    )


@pytest.mark.parametrize(
    "table",
    [
        "From\tTo\tTrips per hour\nB\tNew hall\t3\nnew hall\tA\t1,5\n",
        "B\tNew hall\t3\nNew hall\tA\t1.5\n",
        "\tA\tB\tNew hall\tTotal\nB\t\t\t3\t3\nNew hall\t1.5\t\t\t1.5\n",
    ],
    ids=["list", "no headings", "matrix"],
)
def test_a_pasted_table_may_name_stations_that_are_not_drawn_yet(server, table):
    found = post(
        server, "editor/demand", scenario=line(), name="t", content=as_text(table.encode())
    )
    flows = {(it["from"], it["to"]): it["rate"] for it in found["entries"]}
    [new] = {name for ends in flows for name in ends} - {"A", "B"}
    assert new.lower() == "new hall"
    assert flows == {("B", new): "3/h", (new, "A"): "1.5/h"}


def test_every_key_of_the_format_has_a_field_that_is_not_json():
    parts = {name: it for name, it in json_schema()["$defs"].items() if "properties" in it}
    fields = {(part, it["key"]): it for part, own in forms().items() for it in own}
    without = {(name, key) for name, it in parts.items() for key in it["properties"]} - set(fields)
    drawn = {"nodes", "lanes", "level_names", "added", "from", "to", "path"}
    assert {key for _, key in without} == drawn
    as_json = {name for name, it in fields.items() if it["kind"] == "json" and name[0] in parts}
    assert as_json == {("Zone", "lanes")}
    assert fields["Fleet", "load_time"]["fallback"] == 0
    assert (fields["Battery", "capacity"]["unit"], fields["Battery", "initial"]["unit"]) == (
        "Wh",
        "%",
    )
