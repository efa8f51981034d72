"""The length and line of a LIF edge's trajectory, which is a NURBS curve."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agvsim.scenarios.readers.layouts.imported import simplified
from agvsim.scenarios.readers.layouts.located_value import Item

END_TOLERANCE = 0.5  # metres between a curve's end and its node
_STEPS = 64  # to a knot span; a quarter circle then comes out 0.003% short
_HIGHEST_DEGREE = 25

Points = NDArray[np.complex128]


class Way(NamedTuple):
    """How an edge runs. `doubt` says what was assumed, with {} for a count of edges."""

    length: float
    line: tuple[complex, ...]
    doubt: str = ""


def straight(start: complex, end: complex, doubt: str = "") -> Way:
    return Way(abs(end - start), (start, end), doubt)


def along(trajectory: Item, start: complex, end: complex) -> Way:
    """Exporters also write curves backwards, or relative to the start node."""
    points, doubt = _sampled(trajectory)
    if not len(points):
        return straight(start, end, "Took the straight line on {} whose trajectory is no curve.")

    def miss(curve: Points) -> float:
        return float(max(abs(curve[0] - start), abs(curve[-1] - end)))

    for curve in min(points, points[::-1], key=miss), points - points[0] + start:
        if miss(curve) <= END_TOLERANCE:
            whole = np.concatenate([[start], curve, [end]])
            # A last step sideways to the node would be a corner, so the curve is pulled there.
            pull = np.linspace(start - curve[0], end - curve[-1], len(curve))
            line = simplified([start, *(curve + pull)[1:-1], end])
            return Way(float(np.abs(np.diff(whole)).sum()), line, doubt)
    return straight(start, end, "Took the straight line on {} whose trajectory misses its nodes.")


def _sampled(trajectory: Item) -> tuple[Points, str]:
    """Points along the curve, or none if it is not one."""
    from scipy.interpolate import BSpline

    controls = list(trajectory["controlPoints"])
    points = np.array([complex(it["x"].number(), it["y"].number()) for it in controls])
    weights = np.array([it["weight"].number(1, least=0) for it in controls])
    knots = np.array([it.number() for it in trajectory["knotVector"]])
    size, doubt = len(points), ""
    if size < 2:
        return points[:0], doubt
    # The degree is optional, and the number of knots gives it away.
    degree = trajectory["degree"].whole(max(1, len(knots) - size - 1))
    is_valid = 1 <= degree < min(size, _HIGHEST_DEGREE) and len(knots) == size + degree + 1
    if not is_valid or np.diff(knots).min() < 0 or knots[degree] == knots[size]:
        degree = max(1, min(degree, size - 1, _HIGHEST_DEGREE))
        knots = np.pad(np.linspace(0, 1, size - degree + 1), degree, "edge")
        doubt = "Assumed evenly spaced knots on {} whose trajectory has an invalid knot vector."
    spans = np.unique(knots[degree : size + 1])
    steps = 1 if degree == 1 else _STEPS
    at = np.concatenate([np.linspace(*span, steps, endpoint=False) for span in pairwise(spans)])
    # A NURBS curve is an ordinary B-spline through weighted points, divided by that of the weights.
    weighted = np.column_stack([points.real * weights, points.imag * weights, weights])
    x, y, weight = BSpline(knots, weighted, degree)(np.append(at, spans[-1])).T
    return ((x + 1j * y) / weight if weight.min() > 1e-12 else points[:0]), doubt
