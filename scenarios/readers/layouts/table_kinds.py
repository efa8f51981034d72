"""The column `kind` of a table of nodes."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from agvsim.scenarios.errors import suggest
from agvsim.scenarios.readers.layouts.imported import Imported
from agvsim.scenarios.readers.layouts.places import Places
from agvsim.scenarios.readers.layouts.roles import Role
from agvsim.scenarios.readers.tables.header import bare
from agvsim.scenarios.readers.tables.numbers import shown_cell

_ROLES = {
    word: roles
    for roles, words in {
        Role.NONE: "junction node point waypoint intersection crossing",
        Role.STATION: "station dock workstation depot",
        Role.PICK: "pickup pick load loading source inbound",
        Role.DROP: "delivery dropoff drop unload unloading discharge discharging sink outbound",
        Role.PARK: "parking park",
        Role.CHARGE: "charger charge charging recharge recharging",
    }.items()
    for word in words.split()
}
_PLACE = re.compile(r"(?<=.)(station|point|spot|place|position|dock)$")  # as in "pick-up station"
_AND = re.compile(r"[/,;+&|]|\s(?:and|with)\s", re.IGNORECASE)
_CHOICES = "junction", "station", "pickup", "delivery", "depot", "parking", "charger"


class TableKind(NamedTuple):
    """What a cell says of a node. It stands under the node's `kind` until `apply_kinds`."""

    roles: Role
    name: str | None = None  # the node's kind, where the roles do not tell it


def node_kind(cell: str, unknown: TableKind | None = None) -> TableKind:
    """Of one word or several, as in `station + charger`. A ValueError unless `unknown` is given."""
    words = [it if it in _ROLES else _PLACE.sub("", it) for it in map(bare, _AND.split(cell))]
    if not all(word in _ROLES for word in words):
        if unknown:
            return unknown
        raise ValueError(f"found {shown_cell(cell)}. {suggest(cell, _CHOICES)}")
    roles = Role.NONE
    for word in words:
        roles |= _ROLES[word]
    if roles & Role.STATION:  # a plain station both sends and receives
        roles = roles & ~Role.STATION | (roles & Role.HANDLE or Role.HANDLE)
    if "depot" in words and roles & Role.CHARGE:
        raise ValueError("a depot cannot also be a charger. Give the charger a node of its own.")
    return TableKind(roles, "depot" if "depot" in words else None if roles else "junction")


def apply_kinds(nodes: Mapping[str, dict[str, Any]], imported: Imported) -> None:
    """Turns each node's `TableKind` into its `kind`, and notes where loads start and end."""
    places = Places(nodes)
    for name, node in nodes.items():
        if kind := node.pop("kind", None):
            places.mark(name, kind.roles)
            node |= {"kind": kind.name} if kind.name else {}
    places.write(imported)
