"""One run of a study, inside a worker process."""

from __future__ import annotations

import json
import zlib
from contextlib import ExitStack
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from agvsim.dispatch.protocol import PlannerError
from agvsim.dispatch.registry import describe_failure
from agvsim.scenarios.errors import InputError
from agvsim.scenarios.loading.load import Scenario, build_scenario
from agvsim.scenarios.text.document import Document
from agvsim.sim.run import planner_for, run_scenario
from agvsim.sim.study.execution.child_process import Parent
from agvsim.sim.study.execution.planner_bundle import Parcel, unpacked, unpickled
from agvsim.sim.study.execution.randomness import Observed
from agvsim.sim.study.execution.run_record import Record, record_of
from agvsim.sim.study.execution.variants import RunInput


def perform(run_input: RunInput, seed: int, scratch: Path) -> Record:
    try:
        with ExitStack() as stack:
            scenario = _scenario(run_input.scenario)
            policy = scenario.spec.policy
            if isinstance(run_input.planner, Parcel):
                file = stack.enter_context(unpacked(run_input.planner, scratch))
                name = f"{file}:{policy.name.rpartition(':')[2]}"
                policy = policy.model_copy(update={"name": name})
            spec = scenario.spec.model_copy(update={"seed": seed, "policy": policy})
            scenario = replace(scenario, spec=spec)
            if isinstance(run_input.planner, bytes):
                planner = Observed(stack.enter_context(unpickled(run_input.planner, scratch)))
            else:
                planner = Observed(planner_for(scenario))
            return record_of(run_scenario(scenario, planner), planner.drew, run_input.criteria)
    except (PlannerError, InputError) as error:
        return Record(str(error))
    except Exception as error:
        return Record(f"The run stopped with {describe_failure(error)}")


@lru_cache(4)
def _scenario(packed: bytes) -> Scenario:
    data = json.loads(zlib.decompress(packed))
    return build_scenario(Document(data, data["name"]))


def work(job: tuple[RunInput, int], parent: Parent) -> None:
    parent.send(perform(*job, parent.scratch))
