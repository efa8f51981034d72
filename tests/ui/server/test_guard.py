"""Who may talk to the server."""

import httpx
import pytest
from websockets.exceptions import InvalidStatus

from agvsim.ui.server.guard import MOST_BODY_BYTES, is_loopback
from tests.ui.server_client import Server


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"host": "localhost:9000", "origin": "http://localhost:9000"}, 200),
        ({"host": "[::1]:9000"}, 200),
        ({"host": "plant.example"}, 403),
        ({"host": "localhost.plant.example"}, 403),
        ({"origin": "http://plant.example"}, 403),
        ({"origin": "http://127.0.0.1:1"}, 403),
        ({"origin": "null"}, 403),
    ],
)
def test_host_and_origin_are_checked(server, headers, status):
    assert server.http.get("/api/runs", headers=headers).status_code == status


def test_another_sites_page_gets_no_stream(server):
    with pytest.raises(InvalidStatus, match="403"):
        server.socket("0", origin="http://plant.example")


def test_an_upload_has_a_size_limit_even_if_it_hides_its_length(server):
    pieces = (b" " * (1 << 20) for _ in range((MOST_BODY_BYTES >> 20) + 2))
    headers = {"content-type": "application/json"}
    answer = server.http.post("/api/runs", content=pieces, headers=headers)
    assert answer.status_code == 413
    assert "over 64 MB" in answer.json()["detail"]


def test_only_loopback_goes_without_a_token(tmp_path):
    assert all(map(is_loopback, ["127.0.0.1", "::1", "localhost"]))
    assert not any(map(is_loopback, ["0.0.0.0", "::", "192.0.2.1", ""]))
    with Server(tmp_path, "--host", "0.0.0.0") as server:
        token = httpx.URL(server.printed).params["token"]
        assert len(token) >= 32
        for path in "/", "/api/runs", "/openapi.json", "/page/main.js", "/?token=wrong":
            assert server.http.get(path).status_code == 401
        with pytest.raises(InvalidStatus):
            server.socket("0")
        bearer = {"authorization": f"Bearer {token}"}
        assert server.http.get("/api/runs", headers=bearer).status_code == 200
        assert server.http.get("/", params={"token": token}).status_code == 200
        assert server.http.get("/api/runs").status_code == 200  # by the cookie


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nowhere.yaml"], "nowhere.yaml: cannot be read"),
        (["--token", "short"], "--token: give 8 or more"),
        (["--port", "{port}"], "is in use"),
    ],
)
def test_the_command_refuses_bad_input(command, server, arguments, words):
    done = command("serve", "--no-browser", *(it.format(port=server.port) for it in arguments))
    assert done.returncode == 2
    assert words in done.stderr
