import pytest

import agvsim
from tests.support.plants import about, chain, column, fleet, node, order, plant


@pytest.mark.parametrize("side", ["NE", "SW"])
def test_a_vehicle_with_two_equal_ways_leaves_free_the_one_that_another_needs(side):
    """`first` crosses a square by its corners. `second` books later, against it along a side."""
    nodes = [node("NW", 0, 50), node("NE", 50, 50), node("SW", 0, 0), node("SE", 50, 0)]
    nodes += [node("in", -10, 50, "parking"), node("out", 60, 0, "parking")]
    nodes += [node("side", *{"NE": (50, 90), "SW": (0, -40)}[side], "parking")]
    nodes += [node("end", 0, 60, "parking")]
    lanes = chain("in NW NE SE out") + chain("NW SW SE") + chain(f"side {side}") + chain("NW end")
    fleets = [fleet("a", "in", parking="home"), fleet("b", "side", parking="home")]
    orders = [order("first", "in", "SE", fleet="a"), order("second", side, "NW", 1, fleet="b")]
    result = agvsim.run(plant(nodes, lanes, fleets, orders), policy="nearest")
    assert column(result, "orders", "completed") == about([110, 91])
