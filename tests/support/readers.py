"""What the tests of the readers share."""

import io
import re
import zipfile
from itertools import pairwise

import openpyxl

from agvsim.scenarios.loading.load import load_scenario
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.site.partial_layout import counts_of, sketch_of
from agvsim.ui.set_options import overrides
from tests.support.plants import ROOT, chain, fleet, node, plant

FILES = ROOT / "examples" / "files"
NAMES = "A", "B", "Ward 1", "007", "1.10", "Süd", "Склад", "倉庫"


def example(name):
    return (FILES / name).read_text()


def encoded(files):
    return {name: it.encode() if isinstance(it, str) else it for name, it in files.items()}


def load(files, source=None, two_way=None, **settings):
    """The first of `files` is the source. `layout__graph=1` is `--set layout.graph=1`."""
    settings = {key.replace("__", "."): value for key, value in settings.items()}
    changes = Overrides(uploads=encoded(files), settings=settings, two_way=two_way)
    return load_scenario(source or next(iter(files)), changes)


def with_demand(key, content, settings=None, **options):
    """A row of stations with awkward names, and `content` as its log or chart.

    `settings` are options as for `--set`, such as {"columns.time": "Created"}.
    """
    nodes = [node(name, 10 * at) for at, name in enumerate(NAMES)]
    lanes = [{"from": a["id"], "to": b["id"]} for a, b in pairwise(nodes)]
    data = plant([*nodes, node("P", -5)], lanes + chain("P A"), [fleet("v", "P")])
    data |= {key: {"file": "t.csv", **options}} | ({"duration": "8h"} if key == "flows" else {})
    changes = {f"{key}.{path}": value for path, value in (settings or {}).items()}
    return load({"t.csv": content}, data, **changes)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def repacked(content, change, part="sheets/"):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(new := io.BytesIO(), "w") as out,
    ):
        for name in old.namelist():
            out.writestr(name, change(old.read(name)) if part in name else old.read(name))
    return new.getvalue()


def offers(message):
    """Each `--set orders.OPTION=VALUE` of a message, as the command line would take it."""
    flags = re.findall(r'--set (?:"([^"]+)"|(\S*\w))', message)
    settings = [overrides([quoted or plain]).settings.popitem() for quoted, plain in flags]
    return [(path.partition(".")[2], value) for path, value in settings]


def counts(scenario):
    checked = counts_of(scenario.spec.layout)
    assert checked == sketch_of(scenario.to_dict()["layout"]).counts()
    return tuple(checked.values())


def nodes_of(scenario):
    return {it.id: it for it in scenario.spec.layout.nodes}


def lanes_of(scenario):
    return {(it.source, it.target): it for it in scenario.spec.layout.lanes}


def said(scenario):
    return " ".join(scenario.notices)


def without_remarks(scenario):
    """Its data, less what a YAML file gets as comments."""
    data = scenario.to_dict()
    return {key: data[key] for key in data.keys() - {"as_read", "notes"}}
