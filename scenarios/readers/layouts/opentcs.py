"""openTCS plant models, schema versions 0.0.2 to 7.0.0."""

from __future__ import annotations

import math
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from agvsim.scenarios.errors import InputError, counted, listing, suggest
from agvsim.scenarios.readers.layouts.imported import (
    Format,
    Imported,
    ImportedArc,
    lanes_from,
    simplified,
)
from agvsim.scenarios.readers.layouts.opentcs_curves import Curves
from agvsim.scenarios.readers.layouts.opentcs_envelopes import envelope_zones
from agvsim.scenarios.readers.layouts.opentcs_ignored import ignored
from agvsim.scenarios.readers.layouts.opentcs_vehicles import ModelVehicles
from agvsim.scenarios.readers.layouts.opentcs_xml import MILLIMETRES, ModelFile, property_of
from agvsim.scenarios.readers.layouts.places import Places, words_as_read
from agvsim.scenarios.readers.layouts.roles import Role, roles_in
from agvsim.scenarios.text.files import marked_encoding

NEWEST_MAJOR_VERSION = 7
_OLD_AXES = "xPosition", "yPosition"  # before schema 6.0.0
_DRAWING_TOLERANCE = 500.0  # millimetres
_IDLE_OPERATIONS = "NOP", "MOVE"  # openTCS allows them anywhere


def read(content: bytes, path: Path, two_way: str) -> Imported | None:
    opening = content[:1024].decode(marked_encoding(content), errors="ignore")
    if not opening.lstrip().startswith("<"):
        return None
    model = ModelFile(content, path)
    imported = Imported(model.root.get("name") or path.stem, {})
    course = _Course(model, imported.notices)
    places = course.places()
    vehicles = ModelVehicles(model, course.nodes, imported.notices)
    arcs = course.arcs(vehicles.reverse_speeds)
    top_speed = max((fleet["speed"] for fleet in vehicles.fleets), default=1.0)
    lanes = lanes_from(arcs, two_way, imported.notices, top_speed)
    imported.layout = {"nodes": list(course.nodes.values()), "lanes": lanes}
    zones = course.blocks() + course.envelopes()
    if zones := zones + (course.shared_tracks(lanes) if two_way == "single" else []):
        imported.layout["zones"] = zones
    places.write(imported)
    imported.fleets = vehicles.fleets
    imported.notices += ignored(model.root)
    return imported


class _Course:
    """The points, paths, locations and blocks."""

    def __init__(self, model: ModelFile, notices: list[str]) -> None:
        self._model, self._root, self._notices = model, model.root, notices
        self._links: list[tuple[str, str]] = []  # each location, with each of its points
        self._ends: dict[str, list[str]] = {}  # of each path that can be driven
        self._reversed_by_some: list[str] = []
        self._points: dict[str, Element] = {}
        for point in self._root.findall("point"):
            if self._points.setdefault(model.text(point, "name"), point) is not point:
                raise model.error(point, "duplicate name: an earlier point has it. Rename one.")
        if not self._points:
            cause = "the model has no points. Draw a course in openTCS first."
            raise InputError(f"{model.path}: {cause}")
        version = self._root.get("version", "")
        if (major := version.partition(".")[0]).isdecimal() and int(major) > NEWEST_MAJOR_VERSION:
            notices.append(f"Read openTCS schema {version} as if it were 7.0.0.")
        self._at = self._positions()
        self._drawn = self._at
        with suppress(InputError):  # a flaw in the drawing is not worth a refusal
            self._drawn = self._drawn_positions()
        self._curves = Curves(self._root)
        self.nodes: dict[str, dict[str, Any]] = {
            name: {"id": name, "x": x / MILLIMETRES, "y": y / MILLIMETRES}
            for name, (x, y) in self._at.items()
        }

    def _positions(self) -> dict[str, tuple[float, float]]:
        positions, number = {}, self._model.number
        for name, point in self._points.items():
            x, y = ("positionX", "positionY") if "positionX" in point.attrib else _OLD_AXES
            positions[name] = number(point, x), number(point, y)
        if len(set(positions.values())) > 1:
            return positions
        # A model that was only ever drawn has all its points at one position.
        return positions | self._drawn_positions()

    def _drawn_positions(self) -> dict[str, tuple[float, float]]:
        drawn, number = {}, self._model.number
        for name, point in self._points.items():
            for shape in point.findall("pointLayout"):
                for x, y in _OLD_AXES, ("positionX", "positionY"):
                    if x in shape.attrib:
                        drawn[name] = number(shape, x), number(shape, y)
        for shape in self._root.iter("modelLayoutElement"):
            name = shape.get("visualizedObjectName", "")
            axes = [shape.find(f"property[@name='POSITION_{axis}']") for axis in "XY"]
            if name in self._points and axes[0] is not None and axes[1] is not None:
                drawn[name] = number(axes[0], "value"), number(axes[1], "value")
        return drawn

    def places(self) -> Places:
        places, declared = Places(self.nodes), self._declared_operations()
        for name, it in self._points.items():
            places.mark(name, Role.PARK if it.get("type") == "PARK_POSITION" else Role.NONE)
        types = {it.get("name"): it for it in self._root.findall("locationType")}
        unused, met = [], dict[str, Role]()
        for location in self._root.findall("location"):
            name = self._model.text(location, "name")
            kind = types.get(location.get("type"), Element("locationType"))
            is_device = (
                not _operations(kind) and kind.find("allowedPeripheralOperation") is not None
            )
            links = [] if _is_locked(location) else location.findall("link")
            if not links:
                unused.append(name)
            for link in links:
                point = self._point(link.get("point", ""), location)
                self._links.append((name, point))
                operations = _operations(link) or _operations(kind)
                roles = Role.STATION if operations or not is_device else Role.NONE
                for operation in (it for it in operations if it not in _IDLE_OPERATIONS):
                    met[operation] = declared.get(operation) or roles_in(operation)
                    roles |= met[operation]
                if roles & Role.HANDLE and not places.roles(point) & Role.HANDLE:
                    self.nodes[point]["label"] = name
                self.nodes[point].setdefault("label", name)
                places.add_access(name, point, roles)
        self._notices += words_as_read("operations", met)
        if unused:
            self._notices.append(f"Left out unlinked or locked locations: {listing(unused)}.")
        return places

    def _declared_operations(self) -> dict[str, Role]:
        """The vehicles may say which operations load and unload them."""
        roles = {"loopback:loadOperation": Role.PICK, "loopback:unloadOperation": Role.DROP}
        vehicles = self._root.findall("vehicle")
        return {property_of(it, key) or "": role for it in vehicles for key, role in roles.items()}

    def arcs(self, reverse_speeds: dict[str, float]) -> list[ImportedArc]:
        """`reverse_speeds` are those of the model's fleets."""
        model, arcs, closed, short = self._model, [], [], []
        able = tuple(fleet for fleet, speed in reverse_speeds.items() if speed)
        slowest = min(
            filter(None, reverse_speeds.values()), default=0 if reverse_speeds else math.inf
        )
        fleets = able if 0 < len(able) < len(reverse_speeds) else None
        slowed = 0
        for path in self._root.findall("path"):
            source = self._point(model.text(path, "sourcePoint"), path)
            target = self._point(model.text(path, "destinationPoint"), path)
            name = path.get("name") or f"{source} --- {target}"
            straight = math.dist(self._at[source], self._at[target])
            length = model.size(path, "length", straight)
            line = self._line(path, source, target)
            ahead = ImportedArc(source, target, length, model.size(path, "maxVelocity"), line=line)
            limit = model.size(path, "maxReverseVelocity", 0)
            back = ImportedArc(target, source, length, min(limit, slowest), fleets, line=line[::-1])
            if _is_locked(path) or not (ahead.speed or back.speed):
                closed.append(name)
                continue
            arcs += [arc for arc in (ahead, back) if arc.speed]
            slowed += back.speed < limit or bool(fleets and limit)
            if 2 * length * MILLIMETRES < straight:
                short.append(name)
            if source != target:
                self._ends[name] = [source, target]
                self._reversed_by_some += [name] if fleets and ahead.speed and back.speed else []
        if slowed:
            self._notices.append(_reversing_notice(counted(slowed, "path"), reverse_speeds))
        if closed:
            self._notices.append(
                f"Left out paths that are locked or have no speed: {listing(closed)}."
            )
        if short:
            self._notices.append(
                "Took the stated length of paths whose points are over twice as far apart: "
                f"{listing(short, most=3)}. If it is wrong, recalculate the lengths in openTCS."
            )
        return arcs

    def _line(self, path: Element, source: str, target: str) -> tuple[complex, ...]:
        """A curve says nothing about the floor if its ends are drawn away from their positions."""
        start, end = (complex(*self._at[it]) / MILLIMETRES for it in (source, target))
        shifts = (
            math.dist(self._at[it], self._drawn.get(it, self._at[it])) for it in (source, target)
        )
        if max(shifts) > _DRAWING_TOLERANCE:
            return start, end
        return simplified(self._curves.line(path, start, end))

    def envelopes(self) -> list[dict[str, Any]]:
        if zones := envelope_zones(self._model, self._ends):
            self._notices.append(
                f"Made {counted(len(zones), 'zone')} for one vehicle where envelopes overlap."
            )
        return zones

    def blocks(self) -> list[dict[str, Any]]:
        """A zone for each. Members that were left out of the layout are left out here."""
        tags = "point", "path", "location"
        known = dict.fromkeys(it.get("name", "") for tag in tags for it in self._root.findall(tag))
        zones, directional = [], []
        for block in self._root.findall("block"):
            name = self._model.text(block, "name")
            members = [member.get("name", "") for member in block.findall("member")]
            if (odd := next((it for it in members if it not in known), None)) is not None:
                raise self._model.error(block, f"unknown member {odd!r}. {suggest(odd, known)}")
            nodes = [it for it in members if it in self._points]
            nodes += [point for location, point in self._links if location in members]
            lanes = [self._ends[it] for it in members if it in self._ends]
            if nodes or lanes:
                zones.append({"id": name, "nodes": list(dict.fromkeys(nodes)), "lanes": lanes})
                if block.get("type") == "SAME_DIRECTION_ONLY":
                    directional.append(name)
        if directional:
            self._notices.append(
                f"Same-direction blocks admit one vehicle at a time: {listing(directional)}."
            )
        return zones

    def shared_tracks(self, lanes: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """A path on which only some fleets reverse is two one-way lanes, so it needs a zone."""
        one_way = {(it["from"], it["to"]) for it in lanes if it["type"] == "one-way"}
        paths = [it for it in self._reversed_by_some if tuple(self._ends[it]) in one_way]
        return [{"id": name, "lanes": [self._ends[name]]} for name in dict.fromkeys(paths)]

    def _point(self, name: str, element: Element) -> str:
        if name not in self._points:
            cause = f"unknown point {name!r}. {suggest(name, self._points)}"
            raise self._model.error(element, cause)
        return name


def _reversing_notice(paths: str, speeds: dict[str, float]) -> str:
    unable = [fleet for fleet, speed in speeds.items() if not speed]
    if len(unable) == len(speeds):
        return f"The model's vehicles cannot reverse, so none drives backwards on {paths}."
    limits = set(filter(None, speeds.values()))
    parts = [f"{listing(unable)} cannot drive them backwards"] if unable else []
    if min(limits) < math.inf:
        whose = ", the lowest of the vehicles' reverse speeds" if len(limits) > 1 else ""
        parts.append(f"vehicles drive them backwards at {min(limits):g} m/s at most{whose}")
    return f"The vehicles' reverse speed limits {paths}: {'; '.join(parts)}."


def _operations(element: Element) -> list[str]:
    return [it.get("name", "") for it in element.findall("allowedOperation")]


def _is_locked(element: Element) -> bool:
    return element.get("locked", "").strip().lower() in ("true", "1")


FORMAT = Format(
    "openTCS",
    "an openTCS model",
    lambda it, _: read(it.content, it.path, it.options.two_way),
    knows_opening=lambda text: text.lstrip().startswith("<") and not text.lstrip().startswith("<<"),
)
