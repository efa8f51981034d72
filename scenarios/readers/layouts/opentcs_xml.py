"""The XML of an openTCS model, and its attributes as checked values."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.text.files import marked_encoding

MILLIMETRES = 1000.0


class ModelFile:
    """A parsed model. Its methods refuse a bad attribute with the element's name."""

    def __init__(self, content: bytes, path: Path) -> None:
        self.path = path
        self.root = _parse(content, path)

    def error(self, element: Element, cause: str) -> InputError:
        name = f" {element.get('name')!r}" if element.get("name") else ""
        return InputError(f"{self.path}, {element.tag}{name}: {cause}")

    def text(self, element: Element, attribute: str) -> str:
        if text := element.get(attribute):
            return text
        raise self.error(element, f"the attribute {attribute} is missing. Add it.")

    def number(self, element: Element, attribute: str) -> float:
        text = self.text(element, attribute)
        if not re.fullmatch(r"\s*[-+]?\d{1,15}(\.\d*)?\s*", text):
            raise self.error(element, f"{attribute} is {text!r}. Give a number.")
        return float(text)

    def size(self, element: Element, attribute: str, default: float | None = None) -> float:
        """A length or a speed, in metres. The default is in millimetres, as the file is."""
        if default is not None and attribute not in element.attrib:
            return default / MILLIMETRES
        size = self.number(element, attribute)
        if size < 0:
            raise self.error(element, f"{attribute} is {size:g}. Give 0 or more.")
        return size / MILLIMETRES


def property_of(element: Element, name: str) -> str | None:
    found = element.find(f"property[@name='{name}']")
    return None if found is None else found.get("value")


def figure(element: Element, attribute: str) -> float:
    """0 if it is missing or no number: what a run can do without is not worth a refusal."""
    with suppress(ValueError):
        return float(element.get(attribute, 0))
    return 0.0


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
