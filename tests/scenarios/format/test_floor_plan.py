import json

import pytest

import agvsim
from agvsim.scenarios.format.floor_plan import picture_in
from tests.support.plants import line, order

SVG = b'<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 1"/>'


def with_picture(folder, content, **plan):
    (folder / "plan.svg").write_bytes(content)
    scenario = line([order("o", "A", "B")])
    scenario["floor_plan"] = {"image": "plan.svg", "width": 200} | plan
    (folder / "plant.json").write_text(json.dumps(scenario))
    return folder / "plant.json"


def test_a_runs_folder_carries_the_picture(tmp_path):
    agvsim.run(with_picture(tmp_path, SVG)).save(tmp_path / "run")
    (tmp_path / "plan.svg").unlink()
    [plan] = agvsim.load(tmp_path / "run").to_dict()["floor_plan"]
    assert picture_in(plan["image"]) == (SVG, "image/svg+xml")


@pytest.mark.parametrize(
    ("content", "plan", "words"),
    [
        (b"%PDF-1.7", {}, "plan.svg: this is not a PNG, JPEG"),
        (SVG, {"image": "other.png"}, "other.png"),
        (SVG, {"image": "data:image/png;base64,@@"}, "data is damaged"),
        (SVG, {"width": 0}, "must be more than 0"),
        (SVG, {"widht": 3}, "Did you mean 'width'"),
    ],
)
def test_a_bad_picture_is_refused(tmp_path, content, plan, words):
    with pytest.raises(agvsim.InputError, match=f"floor_plan.*{words}"):
        agvsim.load(with_picture(tmp_path, content, **plan))
