"""The text of a table, which spreadsheets often save in a code page without saying which."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.text.files import marked_encoding

_CODE_PAGES = (
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("gb18030", "cp932", "cp949", "cp950", "cp850", "cp866", "mac_roman", "iso8859-2"),
)
_FOREIGN_WORD = re.compile(r"[^\s,;|\"]{0,20}[^\x00-\x7f][^\s,;|\"]{0,20}")
_SAMPLE = 1_000_000  # bytes


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("agvsim-western", _as_western)


def table_text(
    content: bytes, path: Path, encoding: str | None, key: str, known: Iterable[str] | None
) -> tuple[str, list[str]]:
    """The text, and notices. `known` are the names that the table must refer to, if any."""
    marked, notices = marked_encoding(content), []
    # A byte-order mark is surer than an option that was meant for another file.
    stated = encoding if marked == "utf-8-sig" and content[:3] != codecs.BOM_UTF8 else None
    try:
        text = content.decode(stated or marked)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        refusal = InputError(
            f"{path}, line {line}: this is not {stated or 'UTF-8'} text. Save the file as UTF-8, "
            f"or name its code page, as in --set {key}.encoding=cp1251."
        )
        if stated or marked != "utf-8-sig":
            raise refusal from None
        name, text = _guessed(content, known or ())
        words = _FOREIGN_WORD.findall(text, max(0, error.start - 1000), error.start + 10_000)
        # A wrong guess at known names fails to match them. New names have no such check.
        if known is None and re.search(r"[^\x00-\x7f]{3}|\ufffd", " ".join(words)):
            raise refusal from None
        example = f", which gives {words[0]!r}" if words else ""
        notices.append(
            f"{path.name} is not UTF-8. Read it as {name}{example}; `{key}.encoding` changes that."
        )
    except (LookupError, ValueError):
        raise InputError(
            f"{path}: the encoding {encoding!r} is unknown. Give one like cp1252, cp1251 or gbk."
        ) from None
    # Fixed-width exports pad with NUL, and DOS programs end with Ctrl-Z.
    text = text.replace("\0", "").rstrip("\x1a").replace("\ufeff", "")
    return unicodedata.normalize("NFC", text), notices


def _guessed(content: bytes, known: Iterable[str]) -> tuple[str, str]:
    """The code page that spells most of the known names; Western European if none does."""
    names = [name.casefold() for name in known if not name.isascii()][:200]
    sample = content[:_SAMPLE]

    def score(text: str) -> int:
        folded = text.casefold()
        return sum(len(name) for name in names if name in folded)

    if names:
        western = score(sample.decode("utf-8", "agvsim-western"))
        scores = {page: score(sample.decode(page, "replace")) for page in _CODE_PAGES}
        for page in sorted(scores, key=lambda page: -scores[page]):
            if scores[page] > western:
                with suppress(UnicodeDecodeError):
                    return page, content.decode(page)
    return "cp1252", content.decode("utf-8-sig", "agvsim-western")
