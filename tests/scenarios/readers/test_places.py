"""What a place is for, in every format: its kind, and its part in the default demand."""

import pytest
import yaml

import agvsim
from agvsim.scenarios.readers.layouts.roles import Role, roles_in
from tests.support.invariants import check_plant
from tests.support.plant_models import default_ends, lif, lif_edges, lif_node, one_order, opentcs
from tests.support.plants import about
from tests.support.readers import load, nodes_of, said

ROLES = {
    Role.PICK: "pick, Load cargo, LOAD, pickUp, PICK_LOAD, Beladen, Chargement, 取货",
    Role.DROP: "drop, Unload cargo, UN-LOAD, Discharge, DISCHARGING, dropLoad, Déchargement, 卸货",
    Role.HANDLE: "Load/Unload, LoadUnload, pick and drop",
    Role.CHARGE: "CHARGE, startCharging, STARTCHARGING, Recharge, Load battery, Aufladen, 充电",
    Role.NONE: "NOP, stopCharging, No charge, Surcharge, Download, Discharge battery, spark test",
}
ROW = "In Hall Both Out Plug"
POINTS = {name: (10 * at, 0) for at, name in enumerate(ROW.split())}


@pytest.mark.parametrize("roles", ROLES)
def test_an_operation_is_known_by_its_words(roles):
    words = ROLES[roles].split(", ")
    assert {word: roles_in(word) for word in words} == dict.fromkeys(words, roles)


def rmf_row():
    params = {
        "In": {"pickup_dispenser": [1, "i"]},
        "Both": {"pickup_dispenser": [1, "b"], "is_charger": [4, True]},
        "Out": {"dropoff_ingestor": [1, "Discharge"]},
        "Plug": {"is_charger": [4, True]},
    }
    vertices = [[*at, 0, name, params.get(name, {})] for name, at in POINTS.items()]
    lanes = [[n, n + 1, {"bidirectional": [4, True]}] for n in range(4)]
    levels = {"L1": {"vertices": vertices, "lanes": lanes}}
    return yaml.safe_dump({"coordinate_system": "cartesian_meters", "levels": levels})


def table_row(*kinds):
    nodes = [
        f"{name},{x},0,{kind}" for (name, (x, _)), kind in zip(POINTS.items(), kinds, strict=True)
    ]
    return "\n".join(["id,x,y,kind", *nodes, "from,to\nIn,Hall\nHall,Both\nBoth,Out\nOut,Plug"])


ACTIONS = {
    "In": ["pick"],
    "Both": ["pick", "startCharging"],
    "Out": ["discharge"],
    "Plug": ["charge"],
}
SAME_PLANT = {
    "opentcs": opentcs(
        POINTS,
        ["In Hall 1000", "Hall Both 1000", "Both Out 1000", "Out Plug 1000"],
        [(f"at {name}", name, name) for name in ACTIONS],
        ACTIONS,
    ),
    "lif": lif(
        {"0": [lif_node(name, *at, *ACTIONS.get(name, ())) for name, at in POINTS.items()]},
        lif_edges(f"{ROW} Out Both Hall In"),
    ),
    "rmf": rmf_row(),
    "table": table_row("Pick-up station", "", "pickup + charger", "Discharge", "Charging station"),
}


@pytest.mark.parametrize("name", SAME_PLANT)
def test_each_format_gives_the_same_kinds_and_the_same_demand(name):
    kinds = [it.kind for it in nodes_of(load({"f": SAME_PLANT[name]})).values()][:5]
    assert kinds == ["station", "junction", "charger", "station", "charger"]
    assert default_ends(SAME_PLANT[name]) == ({"In", "Both"}, {"Out"})


def test_a_station_that_also_charges_does_both():
    battery = {"capacity": 50, "drive_power": 300, "charge_power": 2000}
    text = table_row("", "", "station/charger", "delivery", "")
    result = check_plant(load({"f": text}, fleet__0__battery=battery, duration="2h"))
    assert {row["node"] for row in result.rows("events")} == {"Both"}
    assert {(row["from"], row["to"]) for row in result.rows("orders")} == {("Both", "Out")}


@pytest.mark.parametrize(
    ("kinds", "sources", "targets"),
    [
        (("station", "", "depot", "delivery", ""), "In Both", "In Both Out"),
        (("pickup", "", "pickup", "parking", ""), "In Both", "Hall Plug"),
        (("station", "", "", "", "charger"), "In Hall Both Out", "In Hall Both Out"),
    ],
)
def test_plain_stations_do_both_and_other_nodes_stand_in_for_none(kinds, sources, targets):
    assert default_ends(table_row(*kinds)) == (set(sources.split()), set(targets.split()))


def test_the_named_cells_of_a_grid_have_the_same_kinds():
    grid = "type octile\nheight 1\nwidth 5\nmap\nS...E\n"
    names = "name,x,y,kind\nA,0,0,\nB,1,0,inbound\nC,2,0,Discharge\nD,3,0,outbound/charger"
    scenario = load({"f": grid, "n": names}, layout__names="n")
    [stream] = scenario.spec.streams
    assert (stream.sources, stream.targets) == (("A", "B"), ("C", "D", "4_0"))
    assert [nodes_of(scenario)[name].kind for name in "CD"] == ["station", "charger"]


def test_the_default_rate_allows_for_the_way_back_on_a_loop():
    """10 m loaded, 30 m empty and 40 s of handling: 45 an hour, of which half."""
    square = {"A": (0, 0), "B": (10, 0), "C": (10, 10), "D": (0, 10)}
    places = [("In", "T", "A=Load"), ("Out", "T", "B=Unload")]
    [stream] = load({"f": opentcs(square, ["A B", "B C", "C D", "D A"], places)}).spec.streams
    assert stream.rate == (22,)


LOOP = {"A": (0, 0), "B": (20, 0), "C": (20, 15), "D": (0, 15)}, ["A B", "B C", "C D", "D A"]
HANDLES = {"T": ["Load", "Unload"]}


def test_a_location_with_several_links_is_one_place():
    text = opentcs(*LOOP, [("In", "T", "A"), ("Rack", "T", "D", "B")], HANDLES)
    assert default_ends(text) == ({"A", "Rack"},) * 2
    row = one_order(text, "A", "In", "rack")
    assert (row["to"], row["completed"]) == ("B", about(60))


def test_each_link_keeps_its_own_operations():
    places = [("In", "T", "A"), ("Oven", "T", "B=Load", "C=Charge", "D=Unload")]
    text = opentcs(*LOOP, places, HANDLES)
    assert one_order(text, "A", "In", "Oven")["to"] == "D"
    assert one_order(text, "C", "Oven", "In")["from"] == "B"
    assert nodes_of(load({"f": text}))["C"].kind == "charger"


def test_a_scenarios_own_orders_may_name_locations():
    text = opentcs(*LOOP, [("In", "T", "A"), ("Rack", "T", "D", "B")], HANDLES)
    data = {"layout": "f", "orders": [{"from": "In", "to": "Rack"}]}
    [row] = agvsim.run(load({"f": text}, data)).rows("orders")
    assert (row["from"], row["to"]) == ("A", "B")


@pytest.mark.parametrize("nodes", ["C", "C B"])
def test_a_station_with_the_name_of_another_node_is_told_apart(nodes):
    levels = {"0": [lif_node("A", 0), lif_node("B", 10), lif_node("C", 20)]}
    text = lif(levels, lif_edges("A B C B A"), {"A": nodes})
    assert "'A' means the node, and 'station A' the station" in said(load({"f": text}))
    assert one_order(text, "A", "A", "station A")["to"] == nodes[-1]
