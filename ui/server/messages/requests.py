"""What requests may hold."""

from __future__ import annotations

from typing import Annotated, Any, TypeVar

from pydantic import Base64Bytes, BaseModel, ConfigDict, Field

from agvsim.scenarios.format.spec import MOST_VEHICLES, Traffic

MOST_EDITS = 500
MOST_FILES = 100

Seconds = Annotated[float, Field(ge=0, le=1e9)]
Speed = Annotated[float, Field(gt=0, le=1e9)]


class Body(BaseModel):
    """A request's body. Unknown keys are refused, and docstrings go into /openapi.json."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )


Part = TypeVar("Part", bound=Body)


class AddedOrder(Body):
    """An order of one unit, beside the scenario's own demand."""

    source: str = Field(alias="from")
    target: str = Field(alias="to")
    time: Seconds = 0


class ClosedLane(Body):
    """A closure of the lane between two nodes. Without an `end` it is permanent."""

    lane: tuple[str, str]
    start: Seconds = 0
    end: Seconds | None = None


class RunSettings(Body):
    """How a run departs from its scenario."""

    policy: str | None = None
    """A name from `agvsim list`."""
    seed: int | None = Field(default=None, ge=0)
    vehicles: int | None = Field(default=None, ge=1, le=MOST_VEHICLES)
    fleet_counts: tuple[Annotated[int, Field(ge=0, le=MOST_VEHICLES)], ...] | None = None
    """The vehicles of each fleet, in the scenario's order. `vehicles` keeps these proportions."""
    demand: float | None = Field(default=None, gt=0, le=1000)
    """The scenario's `demand.scale`: 1.3 gives 30% more orders."""
    traffic: Traffic | None = None
    add_orders: tuple[AddedOrder, ...] = Field(default=(), max_length=MOST_EDITS)
    close_lanes: tuple[ClosedLane, ...] = Field(default=(), max_length=MOST_EDITS)


class Chosen(RunSettings):
    """A scenario, and the changes to it."""

    scenario: str | dict[str, Any] | None = None
    """A built-in scenario's name, a scenario, or the name of one of `files`."""
    files: dict[str, Base64Bytes] = Field(default_factory=dict, max_length=MOST_FILES)
    """By name, in Base64: a scenario or layout and the files it needs, or a run's files."""
    like: str | None = None
    """A run's id, in place of `scenario`. Its scenario is used, without that run's changes."""
    project: str | None = None
    """The name of one of the editor's projects. `scenario` is then a file in it."""
    options: tuple[str, ...] = Field(default=(), max_length=MOST_EDITS)
    """Each like `orders.date_order=dmy`, as for `--set`."""

    def settings(self) -> RunSettings:
        return self.only(RunSettings)

    def only(self, part: type[Part]) -> Part:
        return part.model_construct(**{key: getattr(self, key) for key in part.model_fields})


class NewRun(Chosen):
    """A run to start, and how its playback begins."""

    speed: Speed | None = None
    """Simulated seconds per second. Null is flat out."""
    playing: bool = True
    beside: str | None = None
    """A run's id. The new run joins its clock, and `speed` and `playing` are ignored."""


class Question(Body):
    """What a study is to find out: a fleet size if there are `targets`, or else the best policy."""

    policies: tuple[str, ...] | None = Field(default=None, max_length=50)
    targets: tuple[str, ...] = Field(default=(), max_length=20)
    max_vehicles: int | None = None
    replications: int | None = Field(default=None, ge=2, le=200)
    max_replications: int | None = Field(default=None, ge=2, le=2000)
    keep_proportions: bool = False
    extras: bool = True


class NewStudy(Chosen, Question):
    """A study to start: the scenario, and the question about it."""


class ClockChange(Body):
    """What is left out stays as it is."""

    playing: bool = True
    speed: Speed | None = None
    time: Seconds = 0
    step: float = Field(default=0, ge=-1e9, le=1e9)
    """Pause, and move by this many seconds."""
