"""Largest free transfer. A visit is free if it lowers the bound on what is left by one."""

from __future__ import annotations

import numpy as np

from agvsim.dispatch.cluster.problem import Cluster, Drive, Route


def largest_free_transfer(cluster: Cluster) -> Route:
    """Ties go to the node that needs the most to be free, and then to the nearest."""
    return _greedy(cluster, criteria=3)


def nearest_large_transfer(cluster: Cluster) -> Route:
    """Ties go to the nearest node at once."""
    return _greedy(cluster, criteria=2)


def nearest_free_transfer(cluster: Cluster) -> Route:
    """A few more visits for much less travel."""
    return _greedy(cluster, criteria=1)


def _greedy(cluster: Cluster, criteria: int) -> Route:
    drive = Drive(cluster)
    left = np.array(drive.left, np.int64)
    is_source = np.array(cluster.amounts) > 0
    to_be_free = (left - 1) % cluster.capacity + 1
    while True:
        movable = np.minimum(left, np.where(is_source, drive.room, drive.load))
        nodes = np.flatnonzero(movable)
        if not nodes.size:
            return drive.route
        for merit in (movable >= to_be_free, movable, to_be_free)[:criteria]:
            merits = merit[nodes]
            nodes = nodes[merits == merits.max()]
        node = drive.nearest(nodes.tolist())
        drive.visit(node)
        left[node] = drive.left[node]
        to_be_free[node] = (drive.left[node] - 1) % cluster.capacity + 1
