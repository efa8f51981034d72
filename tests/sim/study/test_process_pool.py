"""The pool that studies and the server share. This module is also what its workers do."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from agvsim.sim.study.execution.process_pool import ProcessLost, ProcessPool


def work(job, parent):
    print("chatter that must stay out of the pipe")
    parent.scratch.mkdir(exist_ok=True)
    for step in job:
        if step == "exit":
            os._exit(7)
        if step == "hang":
            time.sleep(600)
        parent.send({"pid": os.getpid(), "scratch": parent.scratch}.get(step, step))


@pytest.fixture
def pool():
    pool = ProcessPool(__name__)
    yield pool
    pool.close()


def ask(worker, *steps):
    worker.give(steps)
    return [worker.receive() for _ in steps]


def test_a_job_streams_its_messages_and_only_a_reusable_worker_is_kept(pool):
    first = pool.take()
    [pid, large] = ask(first, "pid", "x" * 300_000)
    assert len(large) == 300_000
    os.kill(pid, signal.SIGINT)  # as Ctrl-C in a terminal would
    pool.give_back(first, reusable=True)
    assert pool.take() is first
    [scratch] = ask(first, "scratch")
    assert scratch.is_dir()
    pool.give_back(first, reusable=False)
    assert not first.is_alive and not scratch.exists()


def test_a_worker_that_dies_takes_no_other_job_with_it(pool):
    dying, other = pool.take(), pool.take()
    with pytest.raises(ProcessLost) as loss:
        ask(dying, "exit")
    assert (loss.value.status, ask(other, "fine")) == (7, ["fine"])
    pool.give_back(other, reusable=True)
    pool.give_back(dying, reusable=True)
    assert pool.take() is other


def test_closing_ends_a_job_that_another_thread_waits_for(pool):
    worker = pool.take()
    worker.give(["begun", "hang"])
    assert worker.receive() == "begun"
    with ThreadPoolExecutor(1) as threads:
        waiting = threads.submit(worker.receive)
        pool.close()
        assert isinstance(waiting.exception(60), ProcessLost)
    with pytest.raises(ProcessLost):
        pool.take()
