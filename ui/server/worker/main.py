"""What a worker process does with each job. Its last message says `finished` or `failed`."""

from __future__ import annotations

import os
import traceback

from agvsim.sim.study.execution.child_process import Parent
from agvsim.ui.server.messages.jobs import Errand, RunJob, StudyJob
from agvsim.ui.server.worker import run_job
from agvsim.ui.server.worker.page_words import with_controls
from agvsim.ui.wording.failures import explain_failure


def work(job: RunJob | StudyJob | Errand, parent: Parent) -> None:
    def send(kind: str, content: object) -> None:
        parent.send((kind, content))

    try:
        if isinstance(job, Errand):
            from agvsim.ui.server.worker.errands.main import answer

            return send("finished", answer(job))
        if isinstance(job, RunJob):
            run_job.run(job, send)
        else:
            from agvsim.ui.server.worker import study_job  # slow to import, and seldom needed

            study_job.run(job, send)
        send("finished", None)
    except Exception as error:
        if os.environ.get("AGVSIM_TRACEBACK"):
            traceback.print_exc()
        message, status = explain_failure(error)
        send("failed", (with_controls(message), status))
