"""openTCS plant models, schema versions 0.0.2 to 7.0.0."""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree

from agvsim.scenarios.errors import InputError, counted, listing, suggest
from agvsim.scenarios.readers.layouts.imported import Arc, Format, Imported, lanes_from
from agvsim.scenarios.text.files import marked_encoding

MILLIMETRES = 1000.0
NEWEST_MAJOR_VERSION = 7
# A model has levels in percent, but neither the battery's size nor what drains it.
ASSUMED_BATTERY = {"capacity": 1200, "drive_power": 300, "idle_power": 20, "charge_power": 1500}
_ENERGY_LEVELS = {"Critical": 30, "Good": 90, "FullyRecharged": 95}  # and those of the demo plant
_OLD_AXES = "xPosition", "yPosition"  # before schema 6.0.0


def read(content: bytes, path: Path, two_way: str) -> Imported | None:
    opening = content[:1024].decode(marked_encoding(content), errors="ignore")
    if not opening.lstrip().startswith("<"):
        return None
    model = _Model(_parse(content, path), path)
    layout = {"nodes": model.nodes(), "lanes": lanes_from(model.arcs(), two_way, model.notices)}
    if zones := model.zones():
        layout["zones"] = zones
    return Imported(model.name, layout, model.fleets(), model.notices, model.aliases)


def _parse(content: bytes, path: Path) -> Element:
    encoding = marked_encoding(content)
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", content)
    if declared and not declared[1].lower().startswith(b"utf"):
        encoding = declared[1].decode()
    try:
        # Decoded here, because expat knows no multi-byte code pages, such as GBK.
        root = ElementTree.fromstring(content.decode(encoding).lstrip())
    except (UnicodeDecodeError, LookupError):
        raise InputError(f"{path}: the text cannot be decoded. Save it as UTF-8.") from None
    except DefusedXmlException:
        raise InputError(f"{path}: XML entities are not accepted. Remove the DOCTYPE.") from None
    except ElementTree.ParseError as error:
        raise InputError(
            f"{path}, line {error.position[0]}: not valid XML: {str(error).partition(':')[0]}. "
            "Save the model again from openTCS."
        ) from None
    if root.tag != "model":
        raise InputError(f"{path}: an openTCS model starts with <model>, not with <{root.tag}>.")
    return root


class _Model:
    def __init__(self, root: Element, path: Path) -> None:
        self._root = root
        self._path = path
        self.name = root.get("name") or path.stem
        self.notices: list[str] = []
        self.aliases: list[tuple[str, str]] = []  # each location, with each of its points
        self._ends: dict[str, list[str]] = {}  # of each path that can be driven
        self._points: dict[str, Element] = {}
        for point in root.findall("point"):
            if self._points.setdefault(self._text(point, "name"), point) is not point:
                raise self._error(point, "duplicate name: an earlier point has it. Rename one.")
        if not self._points:
            raise InputError(f"{path}: the model has no points. Draw a course in openTCS first.")
        major = root.get("version", "").partition(".")[0]
        if major.isdecimal() and int(major) > NEWEST_MAJOR_VERSION:
            self.notices.append(f"Read openTCS schema {root.get('version')} as if it were 7.0.0.")

    def nodes(self) -> list[dict[str, Any]]:
        nodes: dict[str, dict[str, Any]] = {}
        for name, (x, y) in self._positions().items():
            nodes[name] = {"id": name, "x": x / MILLIMETRES, "y": y / MILLIMETRES}
            if self._points[name].get("type") == "PARK_POSITION":
                nodes[name]["kind"] = "parking"
        charging = {
            kind.get("name")
            for kind in self._root.findall("locationType")
            for operation in kind.findall("allowedOperation")
            if "charg" in operation.get("name", "").lower()
        }
        unused = []
        for location in self._root.findall("location"):
            name = self._text(location, "name")
            links = [] if _is_locked(location) else location.findall("link")
            if not links:
                unused.append(name)
            for link in links:
                node = nodes[self._point(link.get("point", ""), location)]
                self.aliases.append((name, node["id"]))
                if node.get("kind") != "station":
                    kind = "charger" if location.get("type") in charging else "station"
                    node |= {"kind": kind, "label": name}
        if unused:
            self.notices.append(f"Left out unlinked or locked locations: {listing(unused)}.")
        return list(nodes.values())

    def _positions(self) -> dict[str, tuple[float, float]]:
        positions = {}
        for name, point in self._points.items():
            x, y = ("positionX", "positionY") if "positionX" in point.attrib else _OLD_AXES
            positions[name] = self._number(point, x), self._number(point, y)
        if len(set(positions.values())) > 1:
            return positions
        # A model that was only ever drawn has all its points at one position.
        return positions | self._drawn_positions()

    def _drawn_positions(self) -> dict[str, tuple[float, float]]:
        drawn = {}
        for name, point in self._points.items():
            for shape in point.findall("pointLayout"):
                for x, y in _OLD_AXES, ("positionX", "positionY"):
                    if x in shape.attrib:
                        drawn[name] = self._number(shape, x), self._number(shape, y)
        for shape in self._root.iter("modelLayoutElement"):
            name = shape.get("visualizedObjectName", "")
            axes = [shape.find(f"property[@name='POSITION_{axis}']") for axis in "XY"]
            if name in self._points and axes[0] is not None and axes[1] is not None:
                drawn[name] = self._number(axes[0], "value"), self._number(axes[1], "value")
        return drawn

    def arcs(self) -> list[Arc]:
        arcs, closed, positions = [], [], self._positions()
        for path in self._root.findall("path"):
            source = self._point(self._text(path, "sourcePoint"), path)
            target = self._point(self._text(path, "destinationPoint"), path)
            straight = math.dist(positions[source], positions[target])
            length = self._size(path, "length", straight)
            forward = self._size(path, "maxVelocity")
            backward = self._size(path, "maxReverseVelocity", 0)
            if _is_locked(path) or not (forward or backward):
                closed.append(path.get("name") or f"{source} --- {target}")
                continue
            ways = Arc(source, target, length, forward), Arc(target, source, length, backward)
            arcs += [arc for arc in ways if arc.speed]
            if source != target:
                self._ends[path.get("name", "")] = [source, target]
        if doors := len(self._root.findall("path/peripheralOperation")):
            self.notices.append(
                f"Left out {counted(doors, 'door operation')}, as the model has no times for them. "
                "For a door, give its lane a `delay`."
            )
        if closed:
            self.notices.append(
                f"Left out paths that are locked or have no speed: {listing(closed)}."
            )
        return arcs

    def zones(self) -> list[dict[str, Any]]:
        """One for each block. Members that were left out of the layout are left out here."""
        tags = "point", "path", "location"
        known = dict.fromkeys(it.get("name", "") for tag in tags for it in self._root.findall(tag))
        zones, directional = [], []
        for block in self._root.findall("block"):
            name = self._text(block, "name")
            members = [member.get("name", "") for member in block.findall("member")]
            if (odd := next((it for it in members if it not in known), None)) is not None:
                raise self._error(block, f"unknown member {odd!r}. {suggest(odd, known)}")
            nodes = [it for it in members if it in self._points]
            nodes += [point for location, point in self.aliases if location in members]
            lanes = [self._ends[it] for it in members if it in self._ends]
            if nodes or lanes:
                zones.append({"id": name, "nodes": list(dict.fromkeys(nodes)), "lanes": lanes})
                if block.get("type") == "SAME_DIRECTION_ONLY":
                    directional.append(name)
        if directional:
            self.notices.append(
                f"Same-direction blocks admit one vehicle at a time: {listing(directional)}."
            )
        return zones

    def fleets(self) -> list[dict[str, Any]]:
        """One fleet for each speed, length and set of energy levels."""
        starts: dict[tuple[float, float, tuple[float, ...]], list[str | None]] = {}
        for vehicle in self._root.findall("vehicle"):
            box = vehicle.find("boundingBox")
            length = self._size(vehicle if box is None else box, "length", 0) or 1.0
            speed = self._size(vehicle, "maxVelocity", 0) or 1.0
            start = vehicle.find("property[@name='loopback:initialPosition']")
            point = None if start is None else start.get("value")
            kind = speed, length, self._energy_levels(vehicle)
            starts.setdefault(kind, []).append(point if point in self._points else None)
        fleets = []
        for number, ((speed, length, levels), points) in enumerate(starts.items(), 1):
            name = "agv" if len(starts) == 1 else f"type{number}"
            fleet = {"name": name, "count": len(points), "speed": speed, "length": length}
            if battery := self._battery(name, levels):
                fleet["battery"] = battery
            fleets.append(fleet | {"start": points} if all(points) else fleet)
        if any("battery" in fleet for fleet in fleets):
            self.notices.append(
                "Assumed a battery for the vehicles' energy levels: {capacity} Wh, {drive_power} W "
                "driving, {idle_power} W standing, {charge_power} W charging.".format(
                    **ASSUMED_BATTERY
                )
            )
        return fleets

    def _energy_levels(self, vehicle: Element) -> tuple[float, ...]:
        """In percent, or none if the vehicle states none."""
        usual = {f"energyLevel{name}": level for name, level in _ENERGY_LEVELS.items()}
        stated = {key: self._number(vehicle, key) for key in usual if key in vehicle.attrib}
        for key, level in stated.items():
            if not 0 <= level <= 100:
                raise self._error(vehicle, f"{key} is {level:g}. Give 0 to 100.")
        return tuple((usual | stated).values()) if stated else ()

    def _battery(self, fleet: str, levels: tuple[float, ...]) -> dict[str, float] | None:
        if not levels:
            return None
        critical, good, full = levels
        if full < critical + 1:
            self.notices.append(
                f"The energy levels of {fleet} leave no room to charge: no battery."
            )
            return None
        top_up = max(critical, min(good, full - 1))
        marks = {"charge_below": critical, "top_up_below": top_up, "charge_to": full}
        return ASSUMED_BATTERY | {key: level / 100 for key, level in marks.items()}

    def _error(self, element: Element, cause: str) -> InputError:
        name = f" {element.get('name')!r}" if element.get("name") else ""
        return InputError(f"{self._path}, {element.tag}{name}: {cause}")

    def _text(self, element: Element, attribute: str) -> str:
        if text := element.get(attribute):
            return text
        raise self._error(element, f"the attribute {attribute} is missing. Add it.")

    def _number(self, element: Element, attribute: str) -> float:
        text = self._text(element, attribute)
        if not re.fullmatch(r"\s*[-+]?\d{1,15}(\.\d*)?\s*", text):
            raise self._error(element, f"{attribute} is {text!r}. Give a number.")
        return float(text)

    def _size(self, element: Element, attribute: str, default: float | None = None) -> float:
        """A length or a speed, in metres."""
        if default is not None and attribute not in element.attrib:
            return default / MILLIMETRES
        size = self._number(element, attribute)
        if size < 0:
            raise self._error(element, f"{attribute} is {size:g}. Give 0 or more.")
        return size / MILLIMETRES

    def _point(self, name: str, element: Element) -> str:
        if name not in self._points:
            raise self._error(element, f"unknown point {name!r}. {suggest(name, self._points)}")
        return name


def _is_locked(element: Element) -> bool:
    return element.get("locked", "").strip().lower() in ("true", "1")


FORMAT = Format(
    "openTCS",
    "an openTCS model",
    lambda it, _: read(it.content, it.path, it.options.two_way),
    knows_opening=lambda text: text.lstrip().startswith("<") and not text.lstrip().startswith("<<"),
)
