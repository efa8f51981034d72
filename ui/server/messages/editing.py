"""What the editor's requests may hold."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import Base64Bytes, Field

from agvsim.ui.server.messages.requests import MOST_EDITS, MOST_FILES, Body, Question

Data = dict[str, Any]
Uploads = Annotated[dict[str, Base64Bytes], Field(max_length=MOST_FILES)]
Options = Annotated[tuple[str, ...], Field(max_length=MOST_EDITS)]


class NewName(Body):
    """It is changed as far as needed to make it a file's name that is still free."""

    name: str = Field(max_length=1000)


class NewVariant(NewName):
    """A variant to add to a project."""

    scenario: Data


class NewProject(NewName):
    """A project to start from its first variant, or from a downloaded project."""

    scenario: Data = Field(default_factory=dict)
    archive: Base64Bytes | None = None


class EditedVariant(Body):
    """A variant as it now is."""

    scenario: Data
    revision: str
    """The one that the edits started from."""


class VariantQuestion(Question):
    """With `targets`, a fleet size for each variant. Otherwise, which variant is best."""

    variants: tuple[str, ...] = Field(min_length=1, max_length=8)


class FormatWanted(Body):
    """Asks for the forms of the scenario format."""


class Draft(Body):
    """A scenario to check, which may have any number of faults."""

    scenario: Data
    variant: str = ""


class DemandTable(Body):
    """A from-to chart or an order log, to be read for a draft."""

    scenario: Data
    name: str = Field(max_length=1000)
    content: Base64Bytes
    options: Options = ()
    """As a message advised them."""
    settings: Data = Field(default_factory=dict)
    """Those from the reader's form."""


class DrawingFiles(Body):
    """A drawing to show under the lanes, and the files that it names."""

    name: str
    files: Uploads
    page: int = Field(1, ge=1)
    wall_layers: tuple[str, ...] = ()
    route_layers: tuple[str, ...] = ()
    unit: str | None = None


class Picture(Body):
    """A picture to keep in a project, as a data: address."""

    image: str


class Place(Body):
    """A node that the lanes must reach."""

    id: str
    x: float
    y: float
    kind: str
    capacity: int = 1


class LanesWanted(Body):
    """A picture of a project, where it lies, and the vehicle for which to find lanes on it."""

    image: str
    x: float
    y: float
    width: float = Field(gt=0)
    vehicle_width: float = Field(gt=0, le=100)
    clearance: float = Field(ge=0, le=100)
    stations: tuple[Place, ...] = Field(max_length=2000)
    parking: int = Field(ge=0, le=5000)
