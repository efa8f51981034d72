"""The drive behind another vehicle, against the same rules stepped through in milliseconds."""

import math
import random
from itertools import pairwise

import pytest

from agvsim.sim.traffic.curve import Standstill
from agvsim.sim.traffic.drive import Course, Drive, Leader

BLOCKED = Standstill("blocked", "lane", "other")
STEP = 0.002


def random_course(rng, length):
    acceleration = rng.choice([0.2, 1, math.inf])
    braking = rng.choice([0.3, 2]) if acceleration < math.inf else rng.choice([0.5, math.inf])
    return Course(length, rng.choice([0.5, 1, 2]), 0.0, 0.0, acceleration, braking, 0.0, None)


def metres_at(pieces, time):
    start, metres, speed, acceleration, _ = [it for it in pieces if it[0] <= time][-1]
    return metres + speed * (time - start) + acceleration * (time - start) ** 2 / 2


def stepped(course, ahead, gone):
    time = metres = speed = 0.0
    while course.length - metres > 1e-3:
        safe = math.sqrt(2 * course.deceleration * (course.length - metres))
        speed = min(speed + course.acceleration * STEP, course.limit, safe)
        time += STEP
        if time < gone:
            speed = min(speed, max(0.0, metres_at(ahead, time) - metres) / STEP)
        metres += speed * STEP
        yield time, metres


@pytest.mark.parametrize("seed", range(12))
def test_it_is_as_far_as_the_vehicle_ahead_and_its_own_limits_allow(seed):
    rng = random.Random(seed)
    first = Drive(random_course(rng, 16))
    for metres in sorted(rng.uniform(0, 16) for _ in range(2)):
        first.go_to(metres)
        first.wait(first.time + rng.uniform(20, 30), BLOCKED)
    ahead = first.finish()
    course = random_course(rng, 15)
    curve = Drive(course, Leader(ahead.pieces, BLOCKED)).finish()
    assert all(b[0] >= a[0] and b[1] >= a[1] - 1e-4 for a, b in pairwise(curve.pieces))
    samples = list(stepped(course, ahead.pieces, ahead.seconds))
    for time, metres in samples[::200]:
        assert metres_at(curve.pieces, min(time, curve.seconds)) == pytest.approx(metres, abs=0.03)
    assert curve.seconds == pytest.approx(samples[-1][0], abs=0.15)
