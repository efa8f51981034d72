"""A comparison or a sizing, as the server follows it."""

from __future__ import annotations

from math import inf
from pathlib import Path
from time import monotonic
from typing import Any

from fastapi import HTTPException

from agvsim.ui.server.messages.jobs import Source
from agvsim.ui.server.tasks import ServerTask, ServerTasks

MOST_AT_ONCE = 2


class Study(ServerTask):
    """`news` is what its worker last said: how far it is, and the findings so far."""

    def __init__(self, home: Path, source: Source) -> None:
        super().__init__(home, source)
        self.news: dict[str, Any] = {"done": 0, "planned": 0, "summary": None, "plot": None}

    @property
    def last_wanted(self) -> float:
        """Nobody has to watch a study for it to go on."""
        return inf if self.growing else self.wanted_until

    def state(self) -> dict[str, Any]:
        return {"id": self.id, "status": self.status, "error": self.error} | self.news

    async def hear(self, kind: str, content: Any) -> None:
        self.news |= content
        self.status = "done" if kind == "done" else "simulating"
        self.wanted_until = monotonic()
        self.loaded.set()


def check_room(tasks: ServerTasks) -> None:
    if sum(study.growing for study in tasks.all(Study)) >= MOST_AT_ONCE:
        raise HTTPException(429, "Other studies are using every core. Wait for one, or stop it.")
