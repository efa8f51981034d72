"""What the server asks of a worker, and how the two talk."""

from __future__ import annotations

import pickle
import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from agvsim.ui.server.messages.requests import Question, Settings

LENGTH = struct.Struct("!Q")  # ahead of each message

# The files that a worker leaves in its job's folder.
ORIGINAL = "original.json"
SCENARIO = "scenario.yaml"
ARCHIVE = "run.zip"


def packed(message: object) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(data)) + data


@dataclass(frozen=True)
class Source:
    scenario: str | dict[str, Any] | None = None
    files: dict[str, bytes] = field(default_factory=dict)
    options: tuple[str, ...] = ()
    original: bytes | None = None  # an earlier run's scenario, in place of `scenario`
    # Only what the command line named may read the disk and load a planner's code.
    trusted: bool = False
    label: str = ""  # its name among the page's choices, if it has one


@dataclass(frozen=True)
class Job:
    source: Source
    settings: Settings
    folder: Path


class RunJob(Job):
    pass


@dataclass(frozen=True)
class StudyJob(Job):
    question: Question
