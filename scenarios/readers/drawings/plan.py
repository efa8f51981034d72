"""A picture that knows where it lies."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from PIL import Image

from agvsim.scenarios.readers.drawings.pictures import address_of, fitted

# The greys of a plan that agvsim draws itself.
FLOOR, DETAIL, UNKNOWN, KEPT_OUT, WALL = 255, 215, 170, 110, 0


@dataclass(frozen=True)
class Plan:
    """A picture with its lower left corner at `x`, `y`, which is `width` metres wide."""

    picture: Image.Image
    x: float
    y: float
    width: float
    only_obstacles: bool = False  # all that is darker than DETAIL is in a vehicle's way

    @property
    def pixel(self) -> float:
        """Its side in metres."""
        return self.width / self.picture.width

    def as_floor_plan(self) -> dict[str, Any]:
        exact = self.only_obstacles
        image = address_of(fitted(self.picture, only_obstacles=exact), only_obstacles=exact)
        place = {"x": self.x, "y": self.y, "width": self.width}
        return {"image": image} | {key: round(value, 6) for key, value in place.items()}
