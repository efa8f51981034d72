"""Gets a study's runs done: from the journal, on local processes, or on a cluster."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from agvsim.scenarios.errors import InputError
from agvsim.sim.study.execution.journal import Journal
from agvsim.sim.study.execution.local_pool import LocalPool, RunPool, local_cores
from agvsim.sim.study.execution.run_record import Record
from agvsim.sim.study.execution.sample import Sample

POLL_SECONDS = 0.1


class Cancelled(Exception):
    """The caller asked the study to stop."""


class Progress(NamedTuple):
    """How far a study has got. `Runner.on_run` is given one after each run."""

    done: int
    planned: int  # grows as the study finds that it needs more
    reused: int  # of those done, the ones that the journal had
    row: dict[str, Any]  # the run that ended, as in runs.csv


def whole(value: Any, flag: str, least: int = 1, most: int = 100_000) -> int:
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{flag}: found {value!r}. Give a whole number, {least} to {most:,}.")
    return int(value)


@dataclass
class Runner:
    """A context manager. The callbacks are called in the thread that runs the study."""

    jobs: int | None = None
    scheduler: str | None = None
    journal: Path | None = None
    on_run: Callable[[Progress], None] = lambda _: None
    on_plan: Callable[[int], None] = lambda _: None
    on_notice: Callable[[str], None] = lambda _: None
    is_cancelled: Callable[[], bool] = lambda: False
    pool: RunPool | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None:
            self.jobs = whole(self.jobs, "--jobs", most=1024)
        self._journal = Journal(self.journal) if self.journal else None
        self._done = self._planned = self.reused = 0

    def __enter__(self) -> Runner:
        return self

    def __exit__(self, *_: object) -> None:
        if self.pool:
            self.pool.close()

    def fill(self, wanted: Mapping[Sample, range]) -> None:
        """Give each sample its runs of those seeds. They go seed by seed, to finish in pairs."""
        missing = [(s, seed) for s, seeds in wanted.items() for seed in seeds if seed not in s.runs]
        missing.sort(key=lambda run: run[1])
        self._planned += len(missing)
        self.on_plan(self._planned)
        ended: SimpleQueue[tuple[Sample, int, Callable[[], Record]]] = SimpleQueue()

        def finished(sample: Sample, seed: int, outcome: Callable[[], Record]) -> None:
            ended.put((sample, seed, outcome))

        for sample, seed in missing:
            if saved := self._journal and self._journal.find(sample.variant.key, seed):
                self.reused += 1
                self._note(sample, seed, saved)
            else:
                self._pool().submit(sample.variant.run_input, seed, partial(finished, sample, seed))
        while self._done < self._planned:
            if self.is_cancelled():
                raise Cancelled
            try:
                sample, seed, outcome = ended.get(timeout=POLL_SECONDS)
            except Empty:
                self._pool().check()
                continue
            record = outcome()
            if self._journal and not record.error:  # a failure may not recur, so it is tried again
                self._journal.add(sample.variant.key, seed, record)
            self._note(sample, seed, record)

    def _note(self, sample: Sample, seed: int, record: Record) -> None:
        sample.runs[seed] = record
        self._done += 1
        self.on_run(Progress(self._done, self._planned, self.reused, sample.row(seed)))

    def _pool(self) -> RunPool:
        if self.pool is None and self.scheduler is not None:
            from agvsim.sim.study.execution.dask_pool import DaskPool

            self.pool = DaskPool(self.scheduler, self.on_notice)
        if self.pool is None:
            self.pool = LocalPool(self.jobs or local_cores())
        return self.pool
