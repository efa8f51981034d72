"""The curves as which an openTCS model draws its paths."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

import numpy as np

from agvsim.scenarios.readers.layouts.opentcs_xml import MILLIMETRES, figure

_USUAL_SCALE = 50.0  # millimetres to a pixel
_STEPS = 32  # to a curve


class Curves:
    """Control points are in the editor's pixels, whose y axis points down."""

    def __init__(self, root: Element) -> None:
        layout = next(root.iter("visualLayout"), Element("visualLayout"))
        self._scale = [(figure(layout, f"scale{it}") or _USUAL_SCALE) / MILLIMETRES for it in "XY"]
        shapes = root.iter("modelLayoutElement")  # before schema 0.0.4
        self._shapes = {it.get("visualizedObjectName"): it for it in shapes}

    def line(self, path: Element, start: complex, end: complex) -> Sequence[complex]:
        """In metres, from `start` to `end`."""
        kind, pixels = self._stated(path)
        controls = [complex(x * self._scale[0], -y * self._scale[1]) for x, y in pixels]
        points = [start, *controls, end]
        if not np.isfinite(points).all() or max(map(abs, points)) > 1e7:
            return start, end
        if kind == "POLYPATH":
            return points
        if kind == "BEZIER" and len(controls) in (1, 2):
            return _bezier(points)
        if kind == "BEZIER_3" and len(controls) == 5:  # two curves, which meet at the third
            return _bezier(points[:4]) + _bezier(points[3:])[1:]
        return start, end

    def _stated(self, path: Element) -> tuple[str | None, list[tuple[float, float]]]:
        if (shape := path.find("pathLayout")) is not None:
            points = [(figure(it, "x"), figure(it, "y")) for it in shape.findall("controlPoint")]
            return shape.get("connectionType"), points
        shape = self._shapes.get(path.get("name"), Element("none"))
        stated = {it.get("name"): it.get("value", "") for it in shape.findall("property")}
        pairs = (it.split(",") for it in stated.get("CONTROL_POINTS", "").split(";"))
        try:
            return stated.get("CONN_TYPE"), [(float(x), float(y)) for x, y in pairs]
        except ValueError:
            return None, []


def _bezier(controls: Sequence[complex]) -> list[complex]:
    """By de Casteljau's rule."""
    share = np.linspace(0, 1, _STEPS + 1)
    points = np.array(controls)[:, None]
    while len(points) > 1:
        points = (1 - share) * points[:-1] + share * points[1:]
    return list(map(complex, points[0]))
