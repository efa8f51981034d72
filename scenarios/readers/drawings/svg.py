"""Turns an SVG drawing into pixels, so that no browser ever sees its scripts or its links."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element, ParseError, tostring

import resvg_py
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from PIL import Image

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.readers.drawings.pictures import LONGEST_SIDE, open_picture

_NAMESPACE = "http://www.w3.org/2000/svg"
_SELF_CONTAINED = re.compile(r"\s*(#|data:image/(png|jpe?g|gif|webp)[;,])")


def svg_picture(content: bytes, name: str) -> Image.Image:
    try:
        root = fromstring(content)
        _drop_links(root)
        if not root.tag.startswith("{"):
            root.set("xmlns", _NAMESPACE)
        text = tostring(root, encoding="unicode")
        drawn = resvg_py.svg_to_bytes(
            svg_string=text, width=LONGEST_SIDE, height=LONGEST_SIDE, dpi=96, background="white"
        )
    except DefusedXmlException:
        raise InputError(f"{name}: declares XML entities. Save it as plain SVG.") from None
    except (ParseError, ValueError, LookupError, RecursionError) as error:
        raise InputError(f"{name}: is not valid SVG ({error}). Export it again.") from None
    return open_picture(bytes(drawn), name)


def _drop_links(root: Element) -> None:
    """The renderer would read any file that an image names."""
    for element in root.iter():
        for key, value in list(element.attrib.items()):
            is_link = key.rpartition("}")[2] == "href"
            if is_link and (not _SELF_CONTAINED.match(value) or _is_image_by_name(element, value)):
                del element.attrib[key]


def _is_image_by_name(element: Element, link: str) -> bool:
    return element.tag.lower().endswith("image") and not link.startswith("data:")
