"""A small drawing board for the built-in plants."""

from __future__ import annotations

from itertools import pairwise
from typing import Any


class Floor:
    """Collects the nodes and lanes of a built-in plant, as plain scenario data."""

    def __init__(self) -> None:
        self._nodes: dict[str, dict[str, Any]] = {}
        self._lanes: list[dict[str, Any]] = []
        self._lifts: list[dict[str, Any]] = []

    def node(self, name: str, x: float, y: float, **settings: Any) -> str:
        self._nodes[name] = {"id": name, "x": x, "y": y, **settings}
        return name

    def corridor(self, *nodes: str, **settings: Any) -> None:
        self._lanes += [{"from": a, "to": b, **settings} for a, b in pairwise(nodes)]

    def spur(self, host: str, name: str, dx: float, dy: float, **settings: Any) -> str:
        """A dead end, one vehicle wide, that leaves `host`."""
        origin = self._nodes[host]
        if "level" in origin:
            settings["level"] = origin["level"]
        self.corridor(host, self.node(name, origin["x"] + dx, origin["y"] + dy, **settings))
        return name

    def lift(self, name: str, stops: list[str], **settings: Any) -> None:
        self._lifts.append({"id": name, "stops": stops, **settings})

    def named(self, kind: str) -> list[str]:
        return [name for name, node in self._nodes.items() if node.get("kind") == kind]

    def shift(
        self, name: str, fleet: list[dict[str, Any]], *streams: dict[str, Any]
    ) -> dict[str, Any]:
        """A scenario of eight hours on this floor."""
        layout = {"nodes": list(self._nodes.values()), "lanes": self._lanes}
        return {
            "format": 1,
            "name": name,
            "duration": "8h",
            "warmup": "30min",
            "layout": layout | {"lifts": self._lifts} if self._lifts else layout,
            "fleet": fleet,
            "streams": list(streams),
        }
