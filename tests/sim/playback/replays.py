from agvsim.sim.playback.chunks import Packer
from agvsim.sim.playback.recording import Recording
from agvsim.sim.playback.static_scene import describe
from agvsim.sim.results.result import measured_of


def replay(result):
    measured = measured_of(result)
    recording = Recording(describe(measured.spec, measured.trace.vehicles))
    recording.extend(Packer(measured.spec).pack_rest(measured.trace))
    recording.whole = True
    return recording
