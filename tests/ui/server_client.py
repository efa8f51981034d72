"""A real `agvsim serve`, and a client for it."""

import base64
import io
import json
import os
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import httpx
from websockets.sync.client import connect

from tests.support.plants import line, order

PATIENCE = 60  # seconds; only a failing test waits this long
QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def find_chromium():
    return shutil.which("chromium") or shutil.which("chromium-browser")


def short():
    """One delivery, done at 200 s."""
    return line([order("o", "B", "C")], load_time=0) | {"name": "short"}


def endless():
    """Too long to finish while a test waits."""
    streams = [{"from": "A", "to": "C", "every": 50}]
    return line(speed=10) | {
        "name": "endless",
        "policy": "fifo",
        "duration": "1000d",
        "streams": streams,
    }


def encoded(*paths):
    return {Path(path).name: base64.b64encode(Path(path).read_bytes()).decode() for path in paths}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never came true"
        time.sleep(0.03)
    return value


class Server:
    def __init__(self, folder, *arguments, bounds=None):
        """`bounds` lowers constants, by names like `run.MOST_ROWS`."""
        scratch = self.scratch = Path(folder) / "scratch"
        scratch.mkdir(exist_ok=True)
        self.projects = Path(folder) / "projects"
        command = [Path(sys.executable).with_name("agvsim")]
        if bounds:
            lines = [f"agvsim.ui.server.{name} = {value}" for name, value in bounds.items()]
            code = "; ".join(
                ["import agvsim.ui.cli, agvsim.ui.server.app", *lines, "agvsim.ui.cli.main()"]
            )
            command = [sys.executable, "-c", code]
        self.process = subprocess.Popen(
            [*command, "serve", "--no-browser", "--port", "0", *map(str, arguments)],
            cwd=folder,
            env=os.environ | {"TMPDIR": str(scratch), "AGVSIM_PROJECTS": str(self.projects)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            # A shell's background job, as under CI, would otherwise ignore Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        )
        self.printed = self.process.stdout.readline().split()[-1]
        assert self.printed.startswith("http"), self.process.stdout.read()
        self.port = httpx.URL(self.printed).port
        self.url = f"http://127.0.0.1:{self.port}"
        self.http = httpx.Client(base_url=self.url, timeout=PATIENCE, trust_env=False)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self, how=signal.SIGINT):
        """Returns what it printed after its greeting."""
        self.http.close()
        if self.process.stdout.closed:
            return ""
        self.process.send_signal(how)
        with self.process:
            return self.process.stdout.read().removeprefix("Press Ctrl-C to stop it.\n")

    def start(self, scenario=None, **body):
        answer = self.http.post("/api/runs", json={"scenario": scenario, **body})
        assert answer.status_code == 200, answer.text
        return answer.json()["id"]

    def add_project(self, scenario, name="plant"):
        answer = self.http.post("/api/projects", json={"name": name, "scenario": scenario})
        assert answer.status_code == 200, answer.text
        return answer.json()["name"]

    def run(self, id_):
        return self.http.get(f"/api/runs/{id_}").json()

    def summary(self, id_):
        return wait_until(lambda: self.run(id_)["summary"])

    def clock(self, id_, **change):
        return self.http.patch(f"/api/runs/{id_}/clock", json=change).json()

    def socket(self, id_, **options):
        address = f"ws://127.0.0.1:{self.port}/api/runs/{id_}/stream"
        return connect(address, proxy=None, open_timeout=PATIENCE, close_timeout=0.1, **options)

    def messages(self, id_):
        with self.socket(id_) as socket:
            return [json.loads(text) for text in socket]

    def files(self, id_):
        """As `tests.helpers.files_of` gives them."""
        content = self.http.get(f"/api/runs/{id_}/files.zip").content
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = set(archive.namelist()) - {"timing.json"}
            return {name: archive.read(name) for name in names}
