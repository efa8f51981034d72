"""Any scenario or layout that agvsim reads, as a draft for the editor."""

from __future__ import annotations

import json
import re
from contextlib import suppress

from agvsim.scenarios.checks.assumptions import with_notes
from agvsim.scenarios.errors import Fault, InputError
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.format.validation import validated
from agvsim.scenarios.loading.load import build_scenario, open_document
from agvsim.scenarios.loading.uploads import arranged
from agvsim.scenarios.text.document import Document
from agvsim.ui.server.messages.editing import Data
from agvsim.ui.server.messages.jobs import Source
from agvsim.ui.server.worker.page_words import while_reading
from agvsim.ui.set_options import overrides


def opened(source: Source) -> Data:
    """With what its layout's reader assumed, and the options that would change that."""
    if source.original is not None:
        return {"scenario": json.loads(source.original), "notices": [], "choices": []}
    changes = overrides(list(source.options), uploads=None if source.trusted else source.files)
    named = source.scenario
    document = open_document(*((named, changes) if named else arranged(source.files, changes)))
    told = [it.replace("--two-way passing", "`layout.two_way: passing`") for it in document.notices]
    return {
        "scenario": _draft(document),
        "notices": list(map(while_reading, told)),
        "choices": re.findall(r"`layout\.(\w+)", " ".join(told)),
    }


def _draft(document: Document) -> Data:
    """One that cannot run is opened too if it has the format's shape, to be mended there."""
    is_read_whole = document.refusal is None
    try:
        return build_scenario(document).given.written(defaults=False)
    except InputError:
        with suppress(Fault):
            if is_read_whole:
                given = with_notes(validated(Spec, document.data), document.notices)
                return given.written(defaults=False)
        raise
