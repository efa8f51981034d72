"""Which cluster a node belongs to: by its label, or else by its distances to other stops."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from agvsim.dispatch.batch import distances
from agvsim.dispatch.protocol import Request, Vehicle
from agvsim.dispatch.routing.problem import Matrix

MOST_NODES_GROUPED = 300  # later ones join the cluster of their nearest
REGROUP_AT_GROWTH = 1.2
LEAST_CONTRAST = 2  # of the gaps between clusters to those within them


def clusters_by_distance(distance: Matrix) -> list[int]:
    """Single linkage, cut where Otsu's rule best parts the short links from the long."""
    from scipy.cluster.hierarchy import fcluster, linkage

    size = len(distance)
    if size < 3:
        return [0] * size
    tree = linkage(((distance + distance.T) / 2)[np.triu_indices(size, 1)], "single")
    links = tree[:, 2][tree[:, 2] > 0]
    logs, short = np.log(links), np.arange(1, len(links))
    sums = np.cumsum(logs)[:-1]
    contrast = (logs.sum() - sums) / (len(links) - short) - sums / short
    if short.size:
        cut = np.argmax(short * (len(links) - short) * contrast**2)
        if contrast[cut] >= np.log(LEAST_CONTRAST):
            return [int(number) for number in fcluster(tree, links[cut], "distance")]
    return [0] * size


class Grouping:
    """Sorts stops into clusters: by their `cluster` label, or else by how near they are.

    It remembers the unlabelled stops of earlier batches, since one batch shows too few.
    """

    def __init__(self) -> None:
        self._found: dict[str, int] = {}
        self._grouped = 0

    def of(self, request: Request, vehicle: Vehicle, nodes: Iterable[str]) -> dict[str, str | int]:
        labels = {node: request.roads.cluster(node) for node in nodes}
        found = self._found
        new = [node for node, label in labels.items() if label is None and node not in found]
        known = [*found, *new][:MOST_NODES_GROUPED]
        if len(known) > REGROUP_AT_GROWTH * self._grouped:
            numbers = clusters_by_distance(distances(request, vehicle, known))
            found.update(zip(known, numbers, strict=True))
            self._grouped = len(known)
        for node in new:
            if node not in found:
                grouped = known[: self._grouped]
                found[node] = found[min(grouped, key=lambda o: request.distance(vehicle, o, node))]
        return {node: label or found[node] for node, label in labels.items()}
