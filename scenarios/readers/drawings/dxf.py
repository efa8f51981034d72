"""The lines of a DXF drawing, layer by layer."""

from __future__ import annotations

import io
import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.entities.insert import Insert
from ezdxf.entities.polygon import DXFPolygon
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.path import Path as Curve
from ezdxf.path import from_hatch, make_path
from numpy.typing import NDArray

from agvsim.scenarios.errors import InputError, counted, listing
from agvsim.scenarios.limits import DEEPEST_NESTING, MOST_DRAWN

Line = NDArray[np.complex128]  # its points, each x + iy

_CURVES = {
    "ARC",
    "CIRCLE",
    "ELLIPSE",
    "SPLINE",
    "LWPOLYLINE",
    "POLYLINE",
    "SOLID",
    "TRACE",
    "3DFACE",
}
_CURVE_ERROR = 0.001  # of a curve's size: an arc's length is then right to 0.05%
_STRAY = 20  # times as far from the middle as nearly all other lines

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # it logs each repair that it makes


@dataclass
class CadDrawing:
    """A drawing's model space in its own unit, with blocks unpacked and curves made of chords."""

    layers: dict[str, list[Line]]  # only those that have lines
    hidden: set[str]  # the layers that are frozen or switched off
    unit_code: int  # the header's $INSUNITS
    notices: list[str] = field(default_factory=list)

    @property
    def shown(self) -> list[str]:
        return [name for name in self.layers if name not in self.hidden] or list(self.layers)

    def lines(self, layers: Iterable[str]) -> list[Line]:
        return [line for name in layers for line in self.layers[name]]

    def drop_strays(self, layers: list[str]) -> None:
        """A mark at the origin, far from the building, would shrink that to a dot."""
        lines = self.lines(layers)
        firsts = np.array([line[0] for line in lines])
        middle = complex(np.median(firsts.real), np.median(firsts.imag))
        reaches = np.array([np.abs(line - middle).max() for line in lines])
        sizes = np.array([np.abs(line - line[0]).max() for line in lines])
        limit = _STRAY * max(np.percentile(reaches, 90, method="lower"), sizes.max())
        if strays := {id(line) for line, far in zip(lines, reaches, strict=True) if far > limit}:
            for name in layers:
                self.layers[name] = [it for it in self.layers[name] if id(it) not in strays]
            self.notices.append(f"Left out {counted(len(strays), 'line')} far from all the rest.")


def extent(lines: list[Line]) -> tuple[complex, complex]:
    """The lower left corner, and the width and height."""
    points = np.concatenate(lines)
    corner = complex(points.real.min(), points.imag.min())
    return corner, complex(points.real.max(), points.imag.max()) - corner


def read_dxf(content: bytes, name: str) -> CadDrawing:
    try:
        if content.startswith(b"AutoCAD Binary DXF"):
            document = Drawing.load(binary_tags_loader(content))
        else:
            document, _ = recover.read(io.BytesIO(_plain(content, name)))
        walk = _Walk(name)
        walk.add(document.modelspace(), "0", 0)
        off = {it.dxf.name.casefold() for it in document.layers if it.is_frozen() or it.is_off()}
        unit_code = int(document.header.get("$INSUNITS", 0))
    except InputError:
        raise
    except Exception as error:  # ezdxf lets errors of many kinds through
        cause = " ".join(str(error).split())[:100].rstrip(".") or "unreadable"
        raise InputError(f"{name}: is a damaged DXF file ({cause}). Export it again.") from None
    if b"$INSUNITS" not in content:  # ezdxf fills in metres
        unit_code = 0
    notices = []
    if walk.external:
        notices.append(
            f"Left out the drawings that {name} only refers to: {listing(sorted(walk.external))}. "
            "To include them, bind them in the CAD program."
        )
    if walk.unread:
        kinds = listing([f"{count} {kind}" for kind, count in walk.unread.items()])
        notices.append(f"Left out what agvsim cannot draw: {kinds}. Explode these into lines.")
    if not walk.layers:
        cause = "has no lines in its model space. Export the model, not a sheet."
        raise InputError(" ".join([f"{name}: {cause}", *notices]))
    layers = dict(sorted(walk.layers.items(), key=lambda layer: -len(layer[1])))
    return CadDrawing(layers, {it for it in layers if it.casefold() in off}, unit_code, notices)


def _plain(content: bytes, name: str) -> bytes:
    """Without what a text editor may add. ezdxf would read half a file without a word."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        content = content.decode("utf-16").encode()
    content = content.removeprefix(b"\xef\xbb\xbf").lstrip()
    if b"\n" not in content:
        content = content.replace(b"\r", b"\n")
    if b"EOF" not in content[-1000:].upper():
        raise InputError(f"{name}: this DXF file is cut short. Export or copy it again.")
    return content


class _Walk:
    """Gathers the lines of entities, and of the blocks among them."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.layers: defaultdict[str, list[Line]] = defaultdict(list)
        self.external: set[str] = set()
        self.unread: Counter[str] = Counter()
        self._spelling: dict[str, str] = {}  # CAD programs ignore the case of a layer's name
        self._seen = 0

    def add(self, entities: Iterable[Any], block_layer: str, depth: int) -> None:
        for entity in entities:
            self._seen += 1
            if self._seen > MOST_DRAWN or depth > DEEPEST_NESTING:
                raise InputError(
                    f"{self.name}: its blocks contain themselves, or it has over "
                    f"{counted(MOST_DRAWN, 'object')}. Export only the layers that you need."
                )
            if not entity.dxf.is_supported("layer") or entity.dxf.get("invisible"):
                continue
            layer = block_layer if entity.dxf.layer == "0" else entity.dxf.layer
            layer = self._spelling.setdefault(layer.casefold(), layer)
            if isinstance(entity, Insert):
                self._add_block(entity, layer, depth)
            elif entity.dxftype() == "MLINE":
                self.add(entity.virtual_entities(), layer, depth + 1)
            else:
                for line in self._lines(entity):
                    if len(line) > 1 and np.abs(line).max() < 1e12 and (line != line[0]).any():
                        self.layers[layer].append(line)

    def _add_block(self, insert: Insert, layer: str, depth: int) -> None:
        block = insert.block()
        if block is None or (block.block_record.is_xref and not len(block)):
            self.external.add(insert.dxf.name)
        elif insert.mcount > 1:
            self.add(insert.multi_insert(), layer, depth + 1)
        else:
            self.add(insert.virtual_entities(), layer, depth + 1)

    def _lines(self, entity: Any) -> Iterator[Line]:
        kind = entity.dxftype()
        if kind == "LINE":
            yield np.array([complex(end.x, end.y) for end in (entity.dxf.start, entity.dxf.end)])
        elif isinstance(entity, DXFPolygon):
            for outline in from_hatch(entity):
                yield from map(_chords, outline.sub_paths())
        elif kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh):
            self.unread["MESH"] += 1
        elif kind in _CURVES:
            yield _chords(make_path(entity, segments=4))
        elif kind in ("3DSOLID", "REGION", "BODY", "MESH", "ACAD_PROXY_ENTITY"):
            self.unread[kind] += 1


def _chords(curve: Curve) -> Line:
    points = np.array([complex(it.x, it.y) for it in curve.control_vertices()], complex)
    if curve.has_curves and 0 < (size := np.abs(points - points[0]).max()) < 1e12:
        chords = curve.flattening(_CURVE_ERROR * size, segments=4)
        return np.array([complex(it.x, it.y) for it in chords])
    return points
