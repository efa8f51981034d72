"""openTCS plant models, schema versions 0.0.2 to 7.0.0."""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree

from scenarios.errors import InputError, counted, listing, suggest
from scenarios.files import marked_encoding
from scenarios.readers.imported import Arc, Imported, lanes_from

MILLIMETRES = 1000.0
NEWEST_MAJOR_VERSION = 7
_OLD_AXES = "xPosition", "yPosition"  # before schema 6.0.0


def read(content: bytes, path: Path, two_way: str) -> Imported | None:
    opening = content[:1024].decode(marked_encoding(content), errors="ignore")
    if not opening.lstrip().startswith("<"):
        return None
    model = _Model(_parse(content, path), path)
    layout = {"nodes": model.nodes(), "lanes": lanes_from(model.arcs(), two_way, model.notices)}
    return Imported(model.name, layout, model.fleets(), model.notices + model.unsimulated())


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
        if closed:
            self.notices.append(
                f"Left out paths that are locked or have no speed: {listing(closed)}."
            )
        return arcs

    def fleets(self) -> list[dict[str, Any]]:
        """One fleet for each speed and length."""
        starts: dict[tuple[float, float], list[str | None]] = {}
        for vehicle in self._root.findall("vehicle"):
            box = vehicle.find("boundingBox")
            length = self._size(vehicle if box is None else box, "length", 0) or 1.0
            speed = self._size(vehicle, "maxVelocity", 0) or 1.0
            start = vehicle.find("property[@name='loopback:initialPosition']")
            point = None if start is None else start.get("value")
            starts.setdefault((speed, length), []).append(point if point in self._points else None)
        fleets = []
        for number, ((speed, length), points) in enumerate(starts.items(), 1):
            name = "agv" if len(starts) == 1 else f"type{number}"
            fleet = {"name": name, "count": len(points), "speed": speed, "length": length}
            fleets.append(fleet | {"start": points} if all(points) else fleet)
        return fleets

    def unsimulated(self) -> list[str]:
        parts = [
            counted(number, noun)
            for tag, noun in (("block", "block"), ("path/peripheralOperation", "door operation"))
            if (number := len(self._root.findall(tag)))
        ]
        if self._root.find("vehicle") is not None:
            parts.append("the vehicles' energy levels")
        return [f"Not simulated: {', '.join(parts)}."] if parts else []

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
