"""Any scenario or layout that agvsim reads, as a draft for the editor."""

from __future__ import annotations

import json
from contextlib import suppress

from agvsim.scenarios.errors import Fault, InputError
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.format.validation import validated
from agvsim.scenarios.loading.load import build_scenario, open_document
from agvsim.scenarios.loading.uploads import arranged
from agvsim.ui.server.messages.editing import Data
from agvsim.ui.server.messages.jobs import Source
from agvsim.ui.set_options import overrides


def draft_of(source: Source) -> Data:
    """One that cannot run is opened too if it has the format's shape, to be mended there."""
    if source.original is not None:
        original: Data = json.loads(source.original)
        return original
    changes = overrides(list(source.options), uploads=None if source.trusted else source.files)
    named = source.scenario
    document = open_document(*((named, changes) if named else arranged(source.files, changes)))
    is_read_whole = document.refusal is None
    try:
        return build_scenario(document).given.written(defaults=False)
    except InputError:
        with suppress(Fault):
            if is_read_whole:
                return validated(Spec, document.data).written(defaults=False)
        raise
