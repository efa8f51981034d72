"""How far along its moves each vehicle has got at one moment."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from agvsim.sim.playback.chunks import NO_LANE
from agvsim.sim.playback.recording import Recording, Track
from agvsim.sim.trace.profile import metres_at, read_profile

MOVING_STATES = frozenset(("driving_empty", "driving_loaded", "parking", "to_charger"))

_knots = lru_cache(4096)(read_profile)


@dataclass(slots=True)
class Progress:
    track: Track
    move: int  # the last one begun, or -1
    share: float  # of that move
    arrived: bool
    room: float = 0.0  # only of an estimate: the share of the lane that it takes in a queue

    @property
    def travelled(self) -> float:
        """The metres that its front has driven."""
        marks = self.track.marks
        if self.arrived:
            return marks[self.move + 1]
        return marks[self.move] + self.share * (marks[self.move + 1] - marks[self.move])


def fleet_progress(recording: Recording, time: float) -> list[Progress]:
    fleet = [progress(recording, track, time) for track in recording.tracks.values()]
    if recording.floor["vehicles_block"] and any(it.room for it in fleet):
        _queue_up(fleet, time)
    return fleet


def progress(recording: Recording, track: Track, time: float) -> Progress:
    moves = track.moves
    move = bisect_right(moves.depart, time) - 1
    if move < 0 or time >= moves.arrive[move]:
        return Progress(track, move, 1.0, True)
    seconds, length = time - moves.depart[move], moves.length[move]
    if moves.lane[move] != NO_LANE and length:
        if profile := moves.profile[move]:
            share = metres_at(_knots(profile), seconds) / length
            return Progress(track, move, min(1.0, max(0.0, share)), False)
        if estimate := _estimate(recording, track, move, time):
            return estimate
    return Progress(track, move, seconds / (moves.arrive[move] - moves.depart[move]), False)


def _estimate(recording: Recording, track: Track, move: int, time: float) -> Progress | None:
    """A folder without profiles has only the states to say when a vehicle stood in a lane."""
    depart, arrive, states = track.moves.depart[move], track.moves.arrive[move], track.states
    driving = driven = held = last_hold = 0.0
    for row in range(max(0, track.state_at(depart)), len(states.start)):
        start, end = max(depart, states.start[row]), min(arrive, states.end[row])
        if start >= arrive:
            break
        if recording.words[states.state[row]] in MOVING_STATES:
            driving += end - start
            driven += max(0.0, min(end, time) - start)
            last_hold = 0.0
        else:
            held += end - start
            last_hold += end - start
    if driving <= 0 or held <= 0:
        return None
    # It waits short of the node, which another vehicle has, and rolls on as that one leaves.
    length, facts = track.moves.length[move], track.facts
    room = min(0.9, min(facts["length"], last_hold * facts["speed"]) / length)
    share = max((1 - room) * driven / driving, _least_share(track, move, time))
    return Progress(track, move, share, False, room)


def _least_share(track: Track, move: int, time: float) -> float:
    """From any farther back it could not arrive when it does."""
    metres_left: float = (track.moves.arrive[move] - time) * track.facts["speed"]
    return max(0.0, 1 - metres_left / track.moves.length[move])


def _queue_up(fleet: list[Progress], time: float) -> None:
    """Those estimated to wait at the end of one lane stand behind each other."""
    queues = defaultdict(list)
    for it in fleet:
        if not it.arrived:
            queues[it.track.moves.source[it.move], it.track.moves.target[it.move]].append(it)
    for queue in queues.values():
        queue.sort(key=lambda it: it.track.moves.arrive[it.move])
        for ahead, behind in pairwise(queue):
            if behind.room:
                least = _least_share(behind.track, behind.move, time)
                behind.share = min(behind.share, max(least, ahead.share - behind.room))
