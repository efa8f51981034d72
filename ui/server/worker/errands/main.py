"""Hands each errand to its module. The libraries for drawings load only when one needs them."""

from __future__ import annotations

from agvsim.ui.server.messages.editing import Data, DemandTable, Draft, DrawingFiles, LanesWanted
from agvsim.ui.server.messages.jobs import Errand, Source
from agvsim.ui.server.worker.errands import demand, forms, opening, problems


def answer(errand: Errand) -> Data:
    match asked := errand.asked:
        case Draft():
            return problems.check(asked.scenario, errand.stored)
        case Source():
            return opening.opened(asked)
        case DemandTable():
            return demand.read_demand(asked)
        case DrawingFiles():
            from agvsim.ui.server.worker.errands.drawings import background

            return background(asked)
        case LanesWanted():
            from agvsim.ui.server.worker.errands.drawings import lanes

            return lanes(asked, errand.stored)
    return forms.forms()
