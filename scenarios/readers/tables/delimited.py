"""The rows of a table in text: CSV and its kin, and what database consoles print."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError

HEADER_WITHIN = 100  # rows
SEPARATORS = "\t;,|"

Row = list[str]
Score = Callable[[Row], int]  # how much a row looks like the header that is sought

_DOCUMENTS = "<?xml", "<html", "<!doctype", "<table", "<meta", "%pdf", "mime-version"
_AS_TEXT = re.compile(r'\A="([^"]*)"\Z')
_RULE = re.compile(r"[-+=|:,;\t ]*")
_SPACED_RULE = re.compile(r"^-+(?: +-+)+ *\r?$", re.MULTILINE)
_COUNT_OF_ROWS = re.compile(
    r"\(?\d+ (rows?|row\(s\)|zeilen?|zeile\(n\))( (affected|selected|betroffen|ausgewählt))?\)?\.?"
    r"|\d+ rows? in set.*|(completion time|abschlusszeit): .*|SQL> .*",
    re.IGNORECASE,
)


def text_rows(text: str, path: Path, score: Score) -> tuple[str, Iterator[tuple[int, Row]]]:
    """The separator, and the rows that are not empty, each after its line number."""
    if text.lstrip()[:200].lower().startswith(_DOCUMENTS):
        raise InputError(f"{path}: is a page or a document, not a table. Save it as CSV or xlsx.")
    # Excel's own hint and a code fence are no part of the table. Their lines still count.
    text = re.sub(r'\A"?sep=.?"?(?=[\r\n])', "", text, flags=re.IGNORECASE)
    if "```" in text:
        text = re.sub(r"(?m)^```\w*", "", text)
    opening = text[:100_000]
    separator = max(SEPARATORS, key=lambda separator: _fit(opening, separator, score))
    if (rule := _SPACED_RULE.search(opening)) and not _fit(opening, separator, score)[0]:
        return " ", filter(_has_content, _aligned(text, rule[0]))
    return separator, filter(_has_content, _separated(text, separator, path))


def _has_content(numbered: tuple[int, Row]) -> bool:
    """Consoles and SAP's lists draw rules between the rows, and count the rows below them."""
    joined = "".join(numbered[1]).strip()
    if "---" in joined or "===" in joined:
        return not _RULE.fullmatch(joined)
    return bool(joined) and not (len(numbered[1]) == 1 and _COUNT_OF_ROWS.fullmatch(joined))


def _separated(text: str, separator: str, path: Path) -> Iterator[tuple[int, Row]]:
    reader, line = _reader(text, separator, strict=True), 1
    has_formulas = '="' in text  # ="007" keeps a spreadsheet from dropping the zeros
    try:
        for row in reader:
            yield line, [_AS_TEXT.sub(r"\1", cell) for cell in row] if has_formulas else row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{path}, line {line}: a cell does not end where it should ({error}). "
            "Check the quotes there."
        ) from None


def _aligned(text: str, rule: str) -> Iterator[tuple[int, Row]]:
    """Columns that spaces line up, as wide as the dashes under their titles."""
    starts = [dashes.start() for dashes in islice(re.finditer("-+", rule), 1000)]
    for line, it in enumerate(text.splitlines(), 1):
        if it.strip() and not _COUNT_OF_ROWS.fullmatch(it.strip()):
            it = it.expandtabs()
            yield line, [it[start:end].strip() for start, end in pairwise([*starts, None])]


def _reader(text: str, separator: str, *, strict: bool) -> Any:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(opening: str, separator: str, score: Score) -> tuple[int, int]:
    """The best header that this separator gives, then how many rows it gives one width."""
    rows: list[Row] = []
    with suppress(csv.Error):
        rows += islice(filter(None, _reader(opening, separator, strict=False)), HEADER_WITHIN)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(map(score, rows), default=0), max(widths.values(), default=0)
