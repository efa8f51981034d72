"""Collects what a file says about its stations, chargers and parking places."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from agvsim.scenarios.errors import listing
from agvsim.scenarios.readers.layouts.imported import Imported
from agvsim.scenarios.readers.layouts.roles import Role, kind_for

_TOLD = {
    Role.PICK: "picking up",
    Role.DROP: "dropping",
    Role.CHARGE: "charging",
    Role.PARK: "parking",
}


class Places:
    """A reader marks nodes with roles and names its stations, and then calls `write`."""

    def __init__(self, nodes: Mapping[str, dict[str, Any]]) -> None:
        self._nodes = nodes
        self._roles: dict[str, Role] = {}
        self._stations: dict[str, dict[str, Role]] = {}
        self._other_names: list[tuple[str, str]] = []

    def mark(self, node: str, roles: Role) -> None:
        if roles:
            self._roles[node] = self.roles(node) | roles

    def roles(self, node: str) -> Role:
        return self._roles.get(node, Role.NONE)

    def add_access(self, station: str, node: str, roles: Role, other_name: str = "") -> None:
        """Vehicles serve `station` from `node`. Logs may use either of the station's names."""
        access = self._stations.setdefault(station, {})
        access[node] = access.get(node, Role.NONE) | roles
        self.mark(node, roles)
        if other_name:
            self._other_names.append((other_name, station))

    def write(self, imported: Imported) -> None:
        """Gives the nodes their kinds, and `imported` the stations, which need its `layout`."""
        for name, node in self._nodes.items():
            if roles := self._roles.get(name):
                node.setdefault("kind", kind_for(roles))
                imported.pickups += [name] if roles & Role.PICK else []
                imported.drops += [name] if roles & Role.DROP else []
        meant, stations, clashes = {}, [], []
        for name, access in self._stations.items():
            station = _station(access)
            own, nodes = name, station["nodes"]
            if name in self._nodes and nodes != [name]:
                own = f"station {name}"[:200]
                clashes.append(name)
            if len(nodes) > 1:
                stations.append({"id": own, **station})
            meant[name] = own if len(nodes) > 1 else nodes[0]
            imported.aliases.append((own, meant[name]))
        imported.aliases += [(other, meant[name]) for other, name in self._other_names]
        if stations:
            imported.layout["stations"] = stations
            shown = listing([f"{it['id']} ({listing(it['nodes'], most=3)})" for it in stations], 3)
            imported.notices.append(
                f"An order for a station with several nodes takes the quickest of them: {shown}."
            )
        if clashes:
            imported.notices.append(
                f"These stations have the name of a node: {listing(clashes)}. In orders, "
                f"{clashes[0]!r} means the node, and 'station {clashes[0]}' the station."
            )


def _station(access: dict[str, Role]) -> dict[str, Any]:
    """If some of its nodes are marked for loads, the others do not serve orders."""
    nodes = [node for node, roles in access.items() if roles & Role.HANDLE] or list(access)
    station = {"nodes": nodes}
    for key, role in ("pick", Role.PICK), ("drop", Role.DROP):
        if (able := [node for node in nodes if access[node] & role]) and able != nodes:
            station[key] = able
    return station


def words_as_read(noun: str, roles: Mapping[str, Role]) -> list[str]:
    """A notice of what a file's free-text operations were taken to mean."""
    groups = {told: [it for it in roles if roles[it] & role] for role, told in _TOLD.items()}
    groups["none of these"] = [it for it in roles if not roles[it]]
    parts = [f"{listing(list(map(repr, it)), 4)} as {told}" for told, it in groups.items() if it]
    return [f"Read the {noun} {'; '.join(parts)}."] if parts else []
