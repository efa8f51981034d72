"""A vertex of an Open-RMF map that lies on a lane."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from agvsim.scenarios.readers.layouts.located_value import Item
from agvsim.scenarios.readers.layouts.rmf_scale import parameter


@dataclass
class Vertex:
    """`at` is in metres. `id` is its node's, which is `name` unless that is empty or shared."""

    level: str
    index: int
    name: str
    at: complex
    params: Item
    id: str = ""

    def text(self, key: str) -> str:
        return parameter(self.params, key).text("")

    def node(self, level: int) -> dict[str, Any]:
        node = {"id": self.id, "x": round(self.at.real, 4), "y": round(self.at.imag, 4)}
        return node | {"level": level} if level else node
