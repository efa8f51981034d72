"""What the server asks of a worker."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from agvsim.ui.server.messages.requests import Body, Question, RunSettings

# The files that a worker leaves in its job's folder.
ORIGINAL = "original.json"
SCENARIO = "scenario.yaml"
ARCHIVE = "run.zip"
KEPT, ANSWER = "files", "answer.json"  # a project's study: its folder, and what the page shows
VARIANTS = "variants"  # in that folder, as they were when they were studied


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
    project: str = ""  # the editor's, if it is from one
    variant: str = ""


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
    variants: tuple[str, ...] = ()
    """Of a project's study: those of the source's files that it is about."""


@dataclass(frozen=True)
class Errand:
    """A short job of the editor, with one answer and no files left behind."""

    asked: Body | Source
    stored: bytes = b""
    """The project's file that it needs: a picture, or the variant to compare with."""
