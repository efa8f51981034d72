from playwright.sync_api import expect

from tests.support.shops import product, shop, supply


def test_the_page_shows_machines_stocks_a_parts_history_and_the_gantt_chart(server, tabs):
    """<b>-1 is on A from 10 s to 110 s, and <b>-2 waits in front of it."""
    products = [product("In A:100 Out", "<b>", count=2)]
    data = shop(products, {"A": {"input": 3}}, 2, supplies=[supply(stock=3)], duration=150)
    run = server.start(data, speed=1, playing=False)
    server.summary(run)
    server.clock(run, time=70)
    page = tabs(f"{server.url}/?run={run}")
    page.get_by_role("tab", name="Plant").click()
    panel = page.locator("#panel")
    for words in "Working on <b>-1", "In front 1 of 3", "2 in stock", "Waits in front of A", "86%":
        expect(panel).to_contain_text(words)
    panel.locator("button.link[data-part]").click()
    expect(panel.locator("li")).to_have_count(5)
    expect(panel.locator("li").last).to_have_text("Work began at A0:00:10")
    page.get_by_role("button", name="Gantt").click()
    expect(page.locator("#gantt .link")).to_have_text(["v-1", "v-2", "A", "bolts"])
    working = page.locator("#gantt .bar", has_text="A").locator("[data-state=working]")
    expect(working).to_have_attribute("d", "M3 0h20v1h-20z")  # a column is 3 s
