"""A scenario that is confined to uploaded files."""

from pathlib import Path

import pytest

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.loading.load import load_scenario
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.loading.uploads import load_uploads
from tests.support.readers import FILES, counts

PLANT = Path(__file__).parents[2] / "fixtures" / "small-plant.xml"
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


def dropped(*names):
    """The example files, under names that say nothing."""
    return {f"upload{n}": (FILES / name).read_bytes() for n, name in enumerate(names)}


def test_files_that_come_together_are_sorted_out_by_content():
    shop = load_uploads(
        dropped("shop-log.csv", "shop-lanes.csv", "shop-chart.csv", "shop-nodes.csv")
    )
    assert (counts(shop)[:2], len(shop.spec.orders), len(shop.spec.streams)) == ((6, 10), 6, 4)
    clinic = load_uploads(dropped("clinic-fleet.yaml", "clinic.building.yaml"))
    assert clinic.spec.fleet[0].name == "porter"
    store = load_uploads(dropped("store-docks.csv", "store.map"))
    assert store.spec.streams[0].sources == ("In",)
    assert len(load_uploads(dropped("shop-log.csv"), base=shop.to_dict()).spec.orders) == 6


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["store.map", "cell.lif.json"], "each is a scenario or a layout"),
        (["shop-log.csv"], "is an order log"),
        (["cell.lif.json", "shop-lanes.csv"], "upload1: has no use beside upload0"),
    ],
)
def test_files_that_do_not_go_together_are_refused(names, message):
    with pytest.raises(InputError, match=message):
        load_uploads(dropped(*names))


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("store.map", "layout.names"),
        ("store.map", "flows"),
        ("shop-nodes.csv", "layout.lanes"),
        ("clinic.building.yaml", "layout.fleet_config"),
    ],
)
def test_a_further_file_is_not_read_from_disk(name, key):
    with pytest.raises(InputError, match="not among the uploaded files"):
        load_uploads(dropped(name), Overrides(settings={key: str(FILES / "shop-lanes.csv")}))


@pytest.mark.parametrize("layout", ["nodes.csv", "{file: nodes.csv, lanes: ways.csv}"])
def test_a_scenario_comes_with_its_tables_of_nodes_and_lanes(layout):
    uploads = {
        "my.yaml": f"layout: {layout}\nfleet: [{{}}]".encode(),
        "nodes.csv": b"id,x,y\nA,0,0\nB,10,0",
        "ways.csv": b"from,to\nA,B",
    }
    assert [lane.length for lane in load_uploads(uploads).spec.layout.lanes][:1] == [10]
