"""The keys that name another file, each with the options for reading it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, JsonValue, WrapValidator

from agvsim.scenarios.format.base import Part
from agvsim.scenarios.format.common import Name, Names
from agvsim.scenarios.format.spec import Coordinate, Node, TwoWay
from agvsim.scenarios.units import Duration


def _listed(value: object) -> object:
    return ["" if it is None else it for it in (value if isinstance(value, list) else [value])]


CellValues = Annotated[
    tuple[str, ...],
    BeforeValidator(_listed, json_schema_input_type=str | float | list[str | float | None] | None),
]

_UNIT_WORDS = {
    "mm": "millimetre millimetres millimeter millimeters",
    "cm": "centimetre centimetres centimeter centimeters",
    "m": "metre metres meter meters",
    "in": "inch inches",
    "ft": "foot feet",
}


def _unit(value: object) -> object:
    word = str(value).strip().lower()
    return next((it for it, words in _UNIT_WORDS.items() if word in (it, *words.split())), value)


def _point(value: object) -> object:
    parts = value.strip("() ").split(",") if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise ValueError("a point is its x and its y, in metres. Write it like [12, 4.5].")
    return parts


def _scale(value: object) -> object:
    return value.replace(" ", "").removeprefix("1:") if isinstance(value, str) else value


def _or_file(value: object, as_nodes: Callable[[object], object]) -> object:
    """Unlike a union, this leaves a fault in a node at the node's own key."""
    return value if isinstance(value, str) else as_nodes(value)


DrawingUnit = Annotated[Literal["mm", "cm", "m", "in", "ft"], BeforeValidator(_unit)]
Point = Annotated[tuple[Coordinate, Coordinate], BeforeValidator(_point)]
Scale = Annotated[
    float, Field(ge=1, le=1e5), BeforeValidator(_scale, json_schema_input_type=float | str)
]
NodesOrFile = Annotated[
    tuple[Node, ...], WrapValidator(_or_file, json_schema_input_type=tuple[Node, ...] | str)
]


class NamedFile(Part):
    """A file that a scenario names, and how its text and numbers are written."""

    file: str
    """Relative to the scenario."""
    encoding: str | None = None
    """A table's code page, such as cp1250 or gbk."""
    decimal: Literal["point", "comma"] | None = None
    """A table's decimal mark. The other one then marks thousands."""


class LayoutFile(NamedFile):
    """A layout in another program's format, and how to read it."""

    two_way: TwoWay = "single"
    """What two opposite arcs become."""
    vehicle_type: Name | None = None
    """LIF: read only the edges of this vehicle type."""
    graph: int | None = Field(default=None, ge=0)
    """Open-RMF: the graph's index. Default: 0."""
    fleet_config: str | None = None
    """Open-RMF: a fleet's config file."""
    door_time: Duration | None = None
    """Open-RMF and LIF: for a door, or a lift's door, to open. Default: 5 s."""
    level_time: Duration | None = None
    """Open-RMF and LIF: for a lift to pass one level. Default: 4 s, or 1 s a metre of height."""
    cell_size: float | None = Field(default=None, gt=0, le=1000)
    """Grids: in metres. Default: 1."""
    names: str | None = None
    """Grids: a table of name, x, y and kind that names cells."""
    lanes: str | None = None
    """Tables: the lane table, if it is a file of its own."""
    route_layers: Names | None = None
    """DXF: the layers whose lines are the lanes."""
    wall_layers: Names | None = None
    """DXF: the layers whose lines are obstacles, between which lanes are found."""
    unit: DrawingUnit | None = None
    """DXF: what it was drawn in. Default: the file's own unit, if that gives a likely size."""
    keepout: str | None = None
    """ROS maps: a keep-out mask, as its YAML file or its image."""
    plan_width: float | None = Field(default=None, gt=0, le=1e5)
    """Pictures: the metres from the left edge to the right."""
    scale: Scale | None = None
    """PDF: the scale of the sheet, such as 1:100."""
    page: int | None = Field(default=None, ge=1)
    """PDF: the page to read. Default: 1."""
    vehicle_width: float | None = Field(default=None, ge=0.05, le=100)
    """Found lanes: in metres. Default: the widest fleet's `width`, or 0.6."""
    clearance: float | None = Field(default=None, ge=0, le=100)
    """Found lanes: the metres to keep free on each side of a vehicle. Default: 0.1."""
    inside: Point | None = None
    """Found lanes: a point [x, y] on the floor that should get them."""
    parking: int | None = Field(default=None, ge=0, le=5000)
    """Found lanes: the places to park. Default: one for each vehicle, and at least 6."""
    places: NodesOrFile | None = None
    """Drawings: the stations, chargers and parking places to attach, or a table of them."""


class DemandFile(NamedFile):
    """What order logs and from-to charts have in common: which sheet, columns and rows to read."""

    sheet: Names | None = None
    """The sheet of a workbook. For a log, several make one log."""
    columns: dict[str, Name | None] = Field(default_factory=dict)
    """The header of each key that has an unusual one; null to ignore a key."""
    only: dict[str, CellValues] = Field(default_factory=dict)
    """Keep only the rows that have, under each of these titles, one of its values."""
    skip: dict[str, CellValues] = Field(default_factory=dict)
    """Leave out the rows that have, under one of these titles, one of its values."""
    hidden_rows: Literal["read", "skip"] | None = None
    """Default: skip those that a workbook's filter hides, and read the others."""
    fill_down: Names | None = None
    """The titles of columns in which an empty cell repeats the one above it."""
    skip_bad_rows: bool = False


class OrderFile(DemandFile):
    """An order log, and how to read its times, quantities and priorities."""

    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    time_unit: Literal["ms", "s", "min", "h", "d", "hhmm", "hhmmss", "h.mm"] | None = None
    """Of times that are bare numbers. Spreadsheet dates count in d; 605 in hhmm is 06:05."""
    start: Name | None = None
    """The date or time at which the run's clock starts."""
    per_load: Annotated[int, Field(ge=1)] | Literal["row"] | None = None
    """Where the quantity counts pieces: how many make one load, or `row` for one load a row."""
    priorities: Names | None = None
    """The values in the priority column, the most urgent first."""


class FlowFile(DemandFile):
    """A from-to chart, and how to read its figures."""

    per: Duration | None = None
    """The period that the chart's figures cover. Default: what its titles say, or else 1h."""
    rows: Literal["from", "to"] | None = None
    """What the rows of a matrix are. Default: what its labels say, or else `from`."""


class ProductionFile(DemandFile):
    """A table of machines or of supplies."""

    time_unit: Literal["s", "min", "h"] | None = None
    """Of times that are bare numbers, where the title names no unit."""


class RoutingFile(ProductionFile):
    """A table with a row for each step of each product."""

    release: dict[Name, dict[str, JsonValue]] = Field(default_factory=dict)
    """For each product to be made, its `rate`, `wip` or other keys, if the table lacks them."""
