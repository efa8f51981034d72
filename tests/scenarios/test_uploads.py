"""A scenario that is confined to uploaded files."""

from pathlib import Path

import pytest

from scenarios.errors import InputError
from scenarios.load import load_scenario
from scenarios.overrides import Overrides

PLANT = Path(__file__).parents[1] / "fixtures" / "small-plant.xml"
SCENARIO = {"layout": {"file": "plant.xml"}, "fleet": [{}]}
UPLOADS = {"plant.xml": PLANT.read_bytes()}


def test_named_files_come_from_the_uploads_whatever_their_folder():
    node = load_scenario(PLANT).spec.layout.nodes[0].id
    uploads = UPLOADS | {
        "my.yaml": b"layout: {file: maps\\plant.xml}\nfleet: [{}]\norders: logs/day.csv",
        "day.csv": f"time,from,to\n5,{node},{node}".encode(),
    }
    spec = load_scenario("my.yaml", Overrides(uploads=uploads)).spec
    assert [(order.time, order.target) for order in spec.orders] == [(5, node)]


@pytest.mark.parametrize(
    ("source", "changes"),
    [
        (PLANT, {}),
        (SCENARIO | {"layout": {"file": str(PLANT)}}, {}),
        (SCENARIO | {"orders": str(PLANT)}, {}),
        (SCENARIO, {"orders": PLANT}),
        (SCENARIO, {"settings": {"orders": str(PLANT)}}),
    ],
)
def test_a_file_on_disk_is_not_read(source, changes):
    with pytest.raises(InputError, match="not among the uploaded files"):
        load_scenario(source, Overrides(uploads=UPLOADS, **changes))


@pytest.mark.parametrize(
    ("written", "changes"),
    [
        ({"policy": "mine.py:Rule"}, {}),
        ({"policy": {"name": b"mine.py:Rule"}}, {}),
        ({}, {"policy": "mine.py:Rule"}),
        ({}, {"settings": {"policy": "mine.py:Rule"}}),
    ],
)
def test_a_planner_file_is_refused(written, changes):
    with pytest.raises(InputError, match="planner's file is not loaded"):
        load_scenario(SCENARIO | written, Overrides(uploads=UPLOADS, **changes))
