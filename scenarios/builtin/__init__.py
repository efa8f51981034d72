"""The built-in plants. The first line of each function's docstring describes it to users."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from agvsim.scenarios.builtin.assembly import assembly
from agvsim.scenarios.builtin.factory import factory
from agvsim.scenarios.builtin.hospital import hospital
from agvsim.scenarios.builtin.hospital_tower import hospital_tower
from agvsim.scenarios.builtin.multi_depot import multi_depot
from agvsim.scenarios.builtin.warehouse import warehouse

BUILT_IN: dict[str, Callable[[], dict[str, Any]]] = {
    "hospital": hospital,
    "hospital-tower": hospital_tower,
    "factory": factory,
    "multi-depot": multi_depot,
    "warehouse": warehouse,
    "assembly": assembly,
}
