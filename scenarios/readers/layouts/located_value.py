"""A value in another tool's JSON or YAML file, which knows its place and checks its own type."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError, KeyPath
from agvsim.scenarios.text.document import key_name

_LARGEST = 1e12
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(slots=True)
class Item:
    """A key that is missing and one that is null are alike."""

    value: Any
    source: Path
    path: KeyPath = ()

    def __bool__(self) -> bool:
        return self.value not in (None, "", [], {})

    def __getitem__(self, key: str | int) -> Item:
        if isinstance(key, str):
            value = self._as(dict, "keys with values").get(key)
        else:
            values = self._as(list, "a list")
            value = values[key] if key < len(values) else None
        return Item(value, self.source, (*self.path, key))

    def __iter__(self) -> Iterator[Item]:
        for index, value in enumerate(self._as(list, "a list") if self else ()):
            yield Item(value, self.source, (*self.path, index))

    def entries(self) -> dict[str, Item]:
        pairs = self._as(dict, "keys with values").items() if self else ()
        return {str(key): Item(it, self.source, (*self.path, str(key))) for key, it in pairs}

    def first(self, *keys: str) -> Item:
        """Of a key's names in several versions of a format, the one that is there."""
        return self[next((key for key in keys if self[key]), keys[0])]

    def text(self, default: str | None = None) -> str:
        if not self and default is not None:
            return default
        if isinstance(self.value, str | int | float):
            text = " ".join(unicodedata.normalize("NFC", str(self.value)).split())
            if default is not None:  # only a description, so it is tidied and never refused
                return "".join(filter(str.isprintable, text))[:150]
            if 0 < len(text) <= 200 and text.isprintable():
                return text
        raise self._wrong("a name of up to 200 printable letters")

    def number(self, default: float | None = None, *, least: float = -_LARGEST) -> float:
        if not self and default is not None:
            return default
        try:
            if least <= (number := float(str(self.value))) <= _LARGEST:
                return number
        except ValueError:
            pass
        raise self._wrong("a number" if least == -_LARGEST else f"a number of {least:g} or more")

    def whole(self, default: int | None = None) -> int:
        if (number := self.number(default, least=0)) % 1:
            raise self._wrong("a whole number")
        return int(number)

    def flag(self) -> bool:
        if (flag := _FLAGS.get(str(self.value).lower() if self else "false")) is None:
            raise self._wrong("true or false")
        return flag

    def error(self, cause: str) -> InputError:
        place = f", {key_name(self.path)}" if self.path else ""
        return InputError(f"{self.source}{place}: {cause}")

    def _as(self, kind: type, wanted: str) -> Any:
        if self.value is None:
            return kind()
        if not isinstance(self.value, kind):
            raise self._wrong(wanted)
        return self.value

    def _wrong(self, wanted: str) -> InputError:
        shown = {dict: "keys with values", list: "a list", type(None): "nothing"}
        found = shown.get(type(self.value)) or repr(self.value)[:60]
        return self.error(f"found {found}. Give {wanted}.")
