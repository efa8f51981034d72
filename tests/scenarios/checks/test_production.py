import pytest

import agvsim
from tests.support.plants import line, node, order
from tests.support.shops import milk_run, product, shop, supply


def one_way(data):
    data["layout"]["lanes"][-1]["type"] = "one-way"
    return data


def with_island(data):
    data["layout"]["nodes"].append(node("X", 99, 99))
    return data


BATTERY = {"capacity": 10, "drive_power": 300, "charge_power": 900}
FAULTS = {
    r"products\[0\].route\[1\].at: .*'Mill'": shop([product("In Mill:5 Out")]),
    r"route\[2\]: no fleet can bring a part here from A": one_way(shop([product("In A:5 Out")])),
    r"supplies\[0\].quantity": shop(supplies=[supply(quantity=0)], duration=100),
    r"supplies\[0\]: no fleet can supply": one_way(shop(supplies=[supply()], duration=100)),
    "would release parts for ever": shop([product("In Out", wip=2)]),
    "tour cannot be driven: train-1 cannot both reach and leave X": with_island(
        milk_run([], tour={"stops": ["D", "X"], "every": 600})
    ),
    "a, b wait for each other in a circle": line(
        [order("a", "A", "B", after="b"), order("b", "B", "A", after="a")]
    ),
    "names its own orders like 'p-x'": shop([product("In Out")], orders=[order("p-x", "A", "B")]),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_gets_one_message_on_loading(message):
    with pytest.raises(agvsim.InputError, match=message):
        agvsim.load(FAULTS[message])


def test_a_tour_that_no_battery_lasts_is_refused():
    data = milk_run([], battery=BATTERY)
    data["layout"]["nodes"].append(node("C", -5, 0, "charger"))
    data["layout"]["lanes"].append({"from": "C", "to": "D"})
    with pytest.raises(agvsim.InputError, match="it takes 17 Wh even empty"):
        agvsim.load(data)


WARNINGS = {
    "takes at least 800 s, which is longer than its interval": milk_run([], speed=0.25),
    "never go to X": with_island(shop([product("In A|X:5 Out")])),
    "for 49 min it needs no vehicle": shop(supplies=[supply(stock=50)], duration="2h"),
}


@pytest.mark.parametrize("words", WARNINGS)
def test_a_doubtful_plant_gets_a_warning(words):
    assert words in " ".join(agvsim.load(WARNINGS[words]).notices)
