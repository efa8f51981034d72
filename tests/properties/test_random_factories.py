import pytest

import agvsim
from tests.support.factory_invariants import check_factory
from tests.support.plants import files_of
from tests.support.random_factories import load_factory


@pytest.mark.parametrize("seed", [*range(8), 173, 294, 1732])
def test_with_all_features_no_part_is_lost_and_no_buffer_overflows(seed):
    check_factory(load_factory(seed))


@pytest.mark.parametrize("seed", range(100, 102))
def test_a_stored_factory_gives_the_same_bytes_and_passes_the_auditor(seed, auditor, tmp_path):
    agvsim.run(load_factory(seed)).save(tmp_path / "first")
    agvsim.run(tmp_path / "first" / "scenario.json").save(tmp_path / "second")
    agvsim.read_run(tmp_path / "first").save(tmp_path / "reread")
    assert files_of(tmp_path / "first") == files_of(tmp_path / "second")
    assert files_of(tmp_path / "first") == files_of(tmp_path / "reread")
    assert auditor(tmp_path / "first") == []
