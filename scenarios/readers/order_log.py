"""Orders in a CSV file whose header uses the keys of an order."""

from __future__ import annotations

import csv
import io
from dataclasses import dataclass, field
from pathlib import Path

from scenarios.errors import InputError, KeyPath, listing
from scenarios.files import decode
from scenarios.spec import Order

COLUMNS = [key.alias or name for name, key in Order.model_fields.items()]


@dataclass
class OrderLog:
    path: Path
    orders: list[dict[str, str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def place(self, below: KeyPath) -> str:
        line = [f"line {self.lines[int(below[0])]}"] if below else []
        return ", ".join([str(self.path), *line, *(f"column {key}" for key in below[1:2])])


def read_order_log(content: bytes, path: Path) -> OrderLog:
    text = decode(content, path)
    separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    try:
        rows = [(reader.line_num, row) for row in reader if any(cell.strip() for cell in row)]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Check the quotes.") from None
    if not rows:
        raise InputError(f"{path}: empty. Give a header such as time,from,to and a row per order.")
    line, header = rows[0][0], [cell.strip().lower() for cell in rows[0][1]]
    known = [name for name in header if name in COLUMNS]
    if "time" not in known or not {"from", "to"} & set(known) or len(set(known)) < len(known):
        raise InputError(
            f"{path}, line {line}: the header is {listing(header)}. "
            "Name the columns time, from and to, once each."
        )
    log = OrderLog(path)
    if ignored := [name for name in header if name and name not in COLUMNS]:
        log.notices.append(f"Ignored these columns of {path.name}: {listing(ignored, most=20)}.")
    for line, row in rows[1:]:
        if len(row) < len(header) or any(cell.strip() for cell in row[len(header) :]):
            raise InputError(
                f"{path}, line {line}: {len(row)} cells under {len(header)} columns. "
                "Give each column one cell, and quote names that hold the separator."
            )
        cells = zip(header, map(str.strip, row), strict=False)
        order = {name: cell for name, cell in cells if cell and name in COLUMNS}
        log.orders.append({"time": ""} | order)  # an empty time is a fault, not time 0
        log.lines.append(line)
    return log
