"""Slow clients, many runs, long runs, and the server's end."""

import json
import signal
import socket

import psutil
import pytest

from tests.support.plants import chain, fleet, node, order, plant
from tests.ui.server_client import Server, endless, short, wait_until


def crowd():
    """Its frames are so large that a client which does not read soon has full buffers."""
    orders = [order(f"o{number}", "A", "B") for number in range(3)]
    vehicles = fleet("v" * 190, "A", count=500)
    return plant(
        [node("A", 0), node("B", 1e4)],
        chain("A B"),
        [vehicles],
        orders,
        traffic="free",
        policy="fifo",
    )


def test_a_stalled_and_a_vanished_client_hold_up_nobody(server):
    run = server.start(crowd(), speed=1)
    narrow = socket.socket()
    narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    narrow.connect(("127.0.0.1", server.port))
    with server.socket(run, sock=narrow, max_queue=1) as stalled, server.socket(run) as quick:
        with server.socket(run) as vanishing:
            vanishing.socket.shutdown(socket.SHUT_RDWR)
        for _ in range(90):
            quick.recv(30)
        server.clock(run, time=1e6)
        assert json.loads(list(quick)[-1])["type"] == "done"
        late = list(stalled)
    assert len(late) < 60
    assert json.loads(late[-1])["type"] == "done"


def test_the_number_of_runs_is_bounded(tmp_path):
    with Server(tmp_path, bounds={"tasks.MOST_WORKING": 1, "tasks.MOST_KEPT": 2}) as server:
        first = server.start(endless(), speed=1)
        refusal = server.http.post("/api/runs", json={"scenario": short()})
        assert (refusal.status_code, refusal.json()["detail"][:13]) == (429, "Too many runs")
        server.http.post(f"/api/runs/{first}/cancel")
        later = []
        for _ in range(2):
            later.append(server.start(short()))
            server.files(later[-1])
        assert [run["id"] for run in server.http.get("/api/runs").json()] == later


def test_a_runs_memory_is_bounded(tmp_path):
    """It rests while it is far ahead of the clock, and stops once it is too large."""
    with Server(
        tmp_path, bounds={"run.MOST_ROWS_AHEAD": 1_000, "run.MOST_ROWS": 200_000}
    ) as server:
        run = server.start(endless(), speed=1, playing=False)
        workers = psutil.Process(server.process.pid).children()
        wait_until(lambda: not any(worker.cpu_percent(0.3) for worker in workers))
        assert server.run(run)["status"] == "simulating"
        server.clock(run, speed=None, playing=True)
        assert "too long to keep in memory" in server.messages(run)[-1]["message"]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_outlives_the_server(tmp_path, how):
    with Server(tmp_path) as server:
        run = server.start(endless())
        with server.socket(run) as stream:
            stream.recv(30)
            workers = psutil.Process(server.process.pid).children(recursive=True)
            assert len(workers) == 2  # and the one started ahead
            assert server.stop(how) == ""
    wait_until(lambda: not any(map(is_alive, workers)))
    if how != signal.SIGKILL:
        assert server.process.returncode == 0
        assert list(server.scratch.iterdir()) == []


def test_a_study_is_cancelled_with_all_its_processes(server):
    parent = psutil.Process(server.process.pid)
    body = {"scenario": endless(), "policies": ["fifo", "nearest"]}
    study = f"/api/studies/{server.http.post('/api/studies', json=body).json()['id']}"
    runners = wait_until(lambda: [it for child in parent.children() for it in child.children()])
    assert server.http.post(f"{study}/cancel").json() == {"status": "cancelled"}
    wait_until(lambda: not any(map(is_alive, runners)))
    assert server.http.get(f"{study}/report.html").status_code == 409


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_killed_worker_is_reported_and_replaced(server):
    run = server.start(endless())
    workers = psutil.Process(server.process.pid).children()
    for worker in workers:
        worker.kill()
    assert "ended early" in server.messages(run)[-1]["message"]
    wait_until(lambda: not any(worker.is_running() for worker in workers))
    assert server.summary(server.start(short()))["delivered"] == 1
