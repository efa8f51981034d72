"""Positions for the nodes of a layout that gives only lengths."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

NOTICE = "The file has no coordinates, so nodes are drawn where their distances suggest."
_LANDMARKS = 30


def positions(
    names: Sequence[str], lanes: Iterable[tuple[str, str, float]]
) -> dict[str, tuple[float, float]]:
    """Landmark multidimensional scaling (de Silva and Tenenbaum) of the shortest distances."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    index = {name: at for at, name in enumerate(names)}
    lengths = {(index[a], index[b]): min(max(length, 1e-3), 1e6) for a, b, length in lanes}
    ends = np.array(list(lengths), dtype=np.int32).reshape(-1, 2)
    graph = csr_array((list(lengths.values()), (ends[:, 0], ends[:, 1])), shape=(len(names),) * 2)
    marks = np.unique(np.linspace(0, len(names) - 1, _LANDMARKS).astype(int))
    far = dijkstra(graph, directed=False, indices=marks)
    squares = np.where(np.isfinite(far), far, 1.2 * far[np.isfinite(far)].max()) ** 2
    among = squares[:, marks]
    centred = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = np.zeros((2, len(names)))
    for axis, at in enumerate(np.argsort(-values)[:2]):
        if values[at] > 1e-9 * values.max():
            vector = vectors[:, at] * np.sign(vectors[np.abs(vectors[:, at]).argmax(), at])
            points[axis] = vector @ (among.mean(axis=1)[:, None] - squares) / 2 / values[at] ** 0.5
    # The leaves of one branch land on one spot, so they are fanned out a little.
    turns = 2.4 * np.arange(len(names))
    points += (
        0.15 * np.median(list(lengths.values()) or 1) * np.array([np.cos(turns), np.sin(turns)])
    )
    return {
        name: (round(x, 2), round(y, 2)) for name, x, y in zip(names, *points.tolist(), strict=True)
    }
