"""The keys that name another file, each with the options for reading it."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from agvsim.scenarios.format.base import Part
from agvsim.scenarios.format.spec import Name, TwoWay
from agvsim.scenarios.units import Duration


class NamedFile(Part):
    """A file that the scenario names in place of listing its contents."""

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


class DemandFile(NamedFile):
    """A table of demand in a CSV file or a workbook, and how to read it."""

    sheet: Name | None = None
    """The sheet of a workbook."""
    columns: dict[str, Name | None] = Field(default_factory=dict)
    """The header of each key that has an unusual one; null to ignore a key."""
    skip_bad_rows: bool = False


class OrderFile(DemandFile):
    """An order log: a table with one row for each order."""

    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    time_unit: Literal["ms", "s", "min", "h", "d"] | None = None
    """Of times that are bare numbers. Spreadsheet dates count in d."""
    start: Name | None = None
    """The date or time at which the run's clock starts."""


class FlowFile(DemandFile):
    """A from-to chart: a table of how much moves between each pair of places."""

    per: Duration | None = None
    """The period that the chart's figures cover. Default: 1h."""
