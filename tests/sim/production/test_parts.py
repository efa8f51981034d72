import pytest

import agvsim
from tests.support.plants import about, by_id, column, files_of, with_layout
from tests.support.shops import product, shop, supply


def stays(result, part):
    rows = (row for row in result.rows("operations") if row["part"] == part)
    return [(row["node"], row["arrived"], row["start"], row["end"], row["left"]) for row in rows]


def test_a_finished_part_blocks_its_machine_until_it_is_fetched():
    """p-2 may set out only once p-1 has left A, since the machine itself is its only place."""
    machines = {"A": {"input": 0, "output": 0}}
    data = shop([product("In A:30 Out", count=2)], machines)
    data["fleet"][0]["load_time"] = 5
    result = agvsim.run(data)
    assert stays(result, "p-1") == [("A", 15, 15, 45, 50)]
    assert by_id(result)["p-2.1"]["time"] == 50
    assert stays(result, "p-2") == [("A", 115, 115, 145, 150)]
    [shares] = result.rows("machine_states")
    assert (shares["working"], shares["blocked"]) == (about(60 / 170), about(10 / 170))
    assert shares["working_with_instant_transport"] == 1
    assert shares["lost_to_transport"] == about(110 / 170)


def test_of_a_choice_a_part_takes_the_machine_on_which_it_starts_soonest():
    result = agvsim.run(shop([product("In A|B:100 Out", count=3)], {"A": {}, "B": {}}, vehicles=3))
    assert [stays(result, f"p-{n}")[0][::2] for n in (1, 2)] == [("A", 10, 110), ("B", 20, 120)]
    assert stays(result, "p-3")[0][2] <= 120


def test_a_time_without_a_machine_is_a_wait_for_any_number_of_parts():
    result = agvsim.run(shop([product("In A:100 Out", count=3)], vehicles=3))
    assert column(result, "parts", "finished") == [130] * 3
    assert result.summary["starved_share"] is None


def test_a_breakdown_puts_off_the_end_by_its_repair_and_is_the_same_under_every_policy():
    machines = {"A": {"failures": {"mtbf": 200, "mttr": 50}}}
    data = shop([product("In A:1000 Out")], machines)
    result = agvsim.run(data)
    [(_, _, start, end, _)] = stays(result, "p-1")
    downs = column(result, "machine_log", "time", state="down")
    assert end - start == about(1000 + 50 * sum(start <= time < end for time in downs))
    assert end - start > 1000
    other = agvsim.run(data | {"products": [product("In B:5 A:1000 Out")]}, policy="fifo")
    assert column(other, "machine_log", "time", state="down")[:3] == downs[:3]


def test_each_product_draws_on_its_own():
    def day(*products, policy):
        result = agvsim.run(shop(products, {"A": {}}, duration=3000), policy=policy)
        rows = (row for row in result.rows("operations") if row["part"].startswith("p-"))
        times = {row["part"]: round(row["end"] - row["start"], 2) for row in rows}
        return column(result, "parts", "released", product="p"), times

    drawn = product("In A:1 Out", rate="20/h")
    drawn["route"][1]["time"] = {"exponential": 40}
    releases, times = day(drawn, policy="fifo")
    others = day(product("In A:9 B", "q", rate="30/h"), drawn, policy="nearest")
    assert len(set(times.values())) > 5
    assert others == (releases, pytest.approx(times, abs=0.011))


def test_an_order_made_between_two_milliseconds_is_served_at_once():
    result = agvsim.run(shop([product("In A:30.0007 Out")], {"A": {}}))
    assert column(result, "parts", "finished") == [60.001]


def test_a_part_that_is_cut_off_ends_with_the_reason_and_frees_its_place():
    machines = {"A": {"input": 0, "output": 0}}
    products = [product("In A:30 Out"), product("In A:30 In", "q")]
    result = agvsim.run(shop(products, machines, closures=[{"lane": ["B", "Out"], "start": 20}]))
    lost, done = result.rows("parts")
    assert lost["status"] == "unfinished" and "closure of B -- Out" in lost["reason"]
    assert done["status"] == "finished"


def test_parts_that_a_planner_leaves_have_reasons():
    class Idle:
        def plan(self, request):
            return agvsim.Plan()

    data = shop([product("In A:30 Out", count=2)], {"A": {"input": 0}})
    first, second = column(agvsim.run(data, policy=Idle()), "parts", "reason")
    assert "p-1.1, was not delivered" in first and "waits for room at A" in second


def test_a_station_on_a_route_is_served_at_its_nearer_node():
    data = with_layout(shop([product("In dock")]), stations=[{"id": "dock", "nodes": ["Out", "B"]}])
    assert column(agvsim.run(data), "parts", "finished") == [20]


def test_a_line_stands_from_when_it_needs_a_unit_until_one_comes():
    """It takes its last at 60 s and needs the next at 120 s. That comes after 90 m, at 150 s."""
    result = agvsim.run(shop(supplies=[supply()], metres=30, duration=200))
    assert column(result, "stock_log", "time", state="starved") == [120]
    assert result.summary["stockout_share"] == about(30 / 200, 1e-6)


def test_a_line_that_is_cut_off_stops_ordering():
    closures = [{"lane": ["B", "Out"], "start": 10}]
    result = agvsim.run(shop(supplies=[supply()], closures=closures, duration=6000))
    assert column(result, "orders", "status") == ["rejected"]
    assert result.summary["stockout_share"] == about(1 - 120 / 6000, 1e-6)


def test_supplies_from_a_depot_are_batched_by_the_tree_planner():
    lines = [supply(name=at, at=at, **{"from": None}) for at in ("B", "Out")]
    data = shop(supplies=lines, duration=100)
    data["layout"]["nodes"][0]["kind"], data["fleet"][0]["capacity"] = "depot", 2
    result = agvsim.run(data, policy="tree-hk")
    assert result.summary["planned_share"] == 1
    assert column(result, "orders", "completed") == [80, 90]


def test_a_users_own_parts_csv_is_neither_removed_nor_overwritten(tmp_path):
    plain, factory = agvsim.run(shop()), agvsim.run(shop([product("In Out")]))
    plain.save(tmp_path)
    (tmp_path / "parts.csv").write_text("mine")
    plain.save(tmp_path)
    with pytest.raises(agvsim.InputError, match=r"parts\.csv"):
        factory.save(tmp_path)
    assert files_of(tmp_path)["parts.csv"] == b"mine"
    (tmp_path / "parts.csv").unlink()
    factory.save(tmp_path)
    plain.save(tmp_path)
    assert "operations.csv" not in files_of(tmp_path)
