import agvsim
from tests.support.plants import about, by_id, chain, column, fleet, line, node, order
from tests.support.shops import milk_run


def outcomes(data, name="completed"):
    return {key: row[name] for key, row in by_id(agvsim.run(data)).items()}


def test_a_follower_waits_for_its_own_time_too():
    orders = [order("a", "A", "B"), order("b", "B", "C", time=500, after="a", after_delay=10)]
    assert outcomes(line(orders), "time") == {"a": 0, "b": 500}


def test_the_followers_of_a_cancelled_order_are_cancelled():
    orders = [order("a", "A", "C", cancel_at=50), order("b", "B", "C", after="a")]
    rows = by_id(agvsim.run(line([*orders, order("c", "C", "A", after="b")])))
    assert [row["status"] for row in rows.values()] == ["cancelled"] * 3
    assert rows["c"]["reason"] == "it follows b, which was cancelled"


def test_a_followers_cancellation_is_on_the_runs_clock():
    orders = [order("a", "A", "B"), order("b", "B", "C", after="a", cancel_at=150)]
    assert outcomes(line(orders), "ended")["b"] == 150


def test_a_scaled_demand_copies_each_chain_whole():
    orders = [order("a", "A", "B"), order("b", "B", "A", after="a")]
    rows = by_id(agvsim.run(line(orders) | {"demand": {"scale": 2}}))
    assert sorted(rows) == ["a", "a~1", "b", "b~1"]
    assert rows["b~1"]["time"] == rows["a~1"]["completed"]


def test_a_full_train_leaves_the_rest_for_the_next_tour_and_reloads_on_its_way():
    """It has room at S1 for what came after it left, but not at D for a third unit."""
    orders = [order("a", "D", "S1", quantity=3), order("b", "S1", "S3", time=20)]
    assert outcomes(milk_run(orders)) == {"a": 650, "b": 150}


def test_a_train_drives_empty_until_the_demand_ends():
    result = agvsim.run(milk_run([order("a", "D", "S1", time=1300)]))
    assert column(result, "moves", "depart", to="S1") == [0, 600, 1200, 1800]


def test_an_order_against_the_tour_is_rejected_with_the_reason():
    assert (
        "no tour calls at S2 and then at S1"
        in outcomes(milk_run([order("a", "S2", "S1")]), "reason")["a"]
    )


def test_a_train_that_is_late_leaves_as_soon_as_it_is_back():
    data = milk_run([order("a", "D", "S1", quantity=6)], speed=0.25)
    assert column(agvsim.run(data), "moves", "depart", to="S1") == [0, 800, 1600]


def test_after_a_repair_a_train_goes_on_with_its_round():
    data = milk_run([order("a", "D", "S1"), order("b", "S2", "S3")])
    data["breakdowns"] = [{"vehicle": "train-1", "start": 20, "end": 120}]
    assert outcomes(data) == {"a": 150, "b": 250}


def test_a_train_leaves_its_bay_in_time_and_a_free_vehicle_takes_what_it_may():
    orders = [order("a", "D", "S1", time=300, fleet="train"), order("b", "S2", "S1", time=300)]
    data = milk_run(orders, start="bay")
    data["layout"]["nodes"] += [node("bay", -30, 0, "parking"), node("P", 60, 50, "parking")]
    data["layout"]["lanes"] += chain("bay D") + chain("P S2")
    data["fleet"].append(fleet("free", "P"))
    rows = by_id(agvsim.run(data))
    assert (rows["a"]["completed"], rows["a"]["waiting_for"]) == (about(650), "the next tour")
    assert rows["b"]["vehicles"] == "free-1"
