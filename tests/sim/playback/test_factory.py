import pytest

from agvsim.sim.playback.chunks import Packer
from agvsim.sim.playback.factory import factory_frame, overview
from agvsim.sim.playback.observer import Observer
from agvsim.sim.playback.positions import replay
from agvsim.sim.playback.recording import Recording
from agvsim.sim.playback.running_figures import figures
from agvsim.sim.run import run_scenario
from tests.support.random_factories import load_factory


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_live_run_shows_what_its_replay_does_and_ends_on_the_summary(seed):
    scenario, chunks = load_factory(seed), []

    def watch(model):
        observer = Observer(model, Packer(scenario.spec))
        return lambda _: chunks.append(observer.chunk())

    result = run_scenario(scenario, watch=watch)
    whole = replay(result)
    live = Recording(whole.floor)
    for chunk in chunks[:-1]:
        live.extend(chunk)
        time = max(0.0, live.horizon - 0.01)
        assert factory_frame(live, time) == factory_frame(whole, time)
        assert overview(live, (0, time), time) == overview(whole, (0, time), time)
    assert live.horizon > 0
    shown = figures(whole, whole.horizon)
    for key in "parts_per_hour", "stockout_share":
        assert shown[key] == pytest.approx(result.summary[key], abs=1e-5)
