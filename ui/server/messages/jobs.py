"""What the server asks of a worker."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from agvsim.ui.server.messages.requests import Question, RunSettings

# The files that a worker leaves in its job's folder.
ORIGINAL = "original.json"
SCENARIO = "scenario.yaml"
ARCHIVE = "run.zip"


@dataclass(frozen=True)
class Source:
    """Where a job's scenario comes from: a name, an object, uploaded files or an earlier run."""

    scenario: str | dict[str, Any] | None = None
    files: dict[str, bytes] = field(default_factory=dict)
    options: tuple[str, ...] = ()
    original: bytes | None = None  # an earlier run's scenario, in place of `scenario`
    # Only what the command line named may read the disk and load a planner's code.
    trusted: bool = False
    label: str = ""  # its name among the page's choices, if it has one


@dataclass(frozen=True)
class WorkerJob:
    """A scenario, the changes to it, and the folder in which the worker leaves its files."""

    source: Source
    settings: RunSettings
    folder: Path


class RunJob(WorkerJob):
    """Simulate the scenario once, or replay it if the source is a stored run."""


@dataclass(frozen=True)
class StudyJob(WorkerJob):
    """Answer the question with many runs of the scenario."""

    question: Question
