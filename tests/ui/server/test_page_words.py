"""The page has controls where the command line has flags and keys."""

import pytest

from agvsim.ui.server.worker.page_words import in_page_words


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("Assumed 8 h; `duration` changes that.", "Assumed 8 h; “Duration” changes that."),
        ("Took them as per hour; `flows.per` changes that.", "Took them as per hour."),
        ("A cell is 1 m (`layout.cell_size` changes that).", "A cell is 1 m."),
        ("Unclear. Read it as dmy; `orders.date_order` settles it.", "Unclear. Read it as dmy."),
        ("Read graph 0. `layout.graph` picks another: 1 and 2.", "Read graph 0."),
        ("No date. For one day: --set orders.start=00:00. Check it.", "No date. Check it."),
        ("Or set `add_bays: true`.", "Or set “Add parking bays: on”."),
        ("Try --set warmup=5min, unless", "Try “Warm-up: 5min” in the editor, unless"),
        ("The lane a -- b, and dock--east.", "The lane a -- b, and dock--east."),
    ],
)
def test_a_notice_names_fields_and_drops_what_can_no_longer_be_done(written, shown):
    assert in_page_words(written) == shown
