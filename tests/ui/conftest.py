import os

import pytest

from tests.ui.page.user import User
from tests.ui.server_client import PATIENCE, QUIET_BROWSER, Server, find_chromium


@pytest.fixture(scope="session")
def any_server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    (folder / "sim.py").write_text("raise SystemExit('a file of the user was imported')")
    with Server(folder) as server:
        yield server
        assert server.stop() == ""


@pytest.fixture
def server(any_server):
    yield any_server
    for run in any_server.http.get("/api/runs").json():
        any_server.http.delete(f"/api/runs/{run['id']}")


@pytest.fixture(scope="package")
def browser():
    chromium = find_chromium()
    if chromium is None:
        give_up = pytest.fail if os.environ.get("AGVSIM_REQUIRE_BROWSER") else pytest.skip
        give_up("the page's tests need chromium on the PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET_BROWSER)


@pytest.fixture
def tabs(browser):
    """Opens an address. No tab may log an error, or ask for anything but its own server."""
    context = browser.new_context(viewport={"width": 1280, "height": 720})
    context.set_default_timeout(1000 * PATIENCE)
    errors, asked = [], []
    context.on("console", lambda entry: entry.type == "error" and errors.append(entry.text))
    context.on("weberror", lambda failure: errors.append(failure.error.stack))
    context.on("request", lambda request: asked.append(request.url))

    def open_(address, before=lambda page: None, until=".row.vehicle"):
        page = context.new_page()
        page.on("websocket", lambda socket: asked.append(socket.url))
        before(page)
        page.goto(address)
        page.wait_for_selector(until)
        return page

    open_.errors = errors
    yield open_
    context.close()
    assert errors == []
    assert {url.split("/")[2].split(":")[0] for url in asked} == {"127.0.0.1"}


@pytest.fixture
def edit(server, tabs):
    """Opens the editor: on a new project with this scenario, or else on its first screen."""

    def open_(scenario=None):
        if scenario is None:
            return User(tabs(f"{server.url}/editor", until="#ways"), server.projects)
        name = server.add_project(scenario)
        page = tabs(f"{server.url}/editor?project={name}", until=".way")
        return User(page, server.projects)

    return open_
