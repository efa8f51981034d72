"""A step's times, once the controller has said what it has to wait for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from agvsim.sim.ticks import TICK, ticks
from agvsim.sim.traffic.curve import Standstill
from agvsim.sim.traffic.drive import Drive, Leader, speed_after_wait
from agvsim.sim.traffic.kinematics import Kinematics
from agvsim.sim.traffic.steps.step import Step

Wait = tuple[float, float, Standstill]  # metres along the lane, until when, and why
_DOWN: Final = Standstill("down", "")


def enter_lane(
    step: Step, previous: Step, allowed: float, kinematics: Kinematics, now: float
) -> None:
    """Set when, and how fast, the vehicle leaves the node before: no sooner than is `allowed`."""
    turn = step.turn
    enter = unhindered = previous.ready + turn
    if allowed > enter:
        enter = allowed
    if now > enter:
        enter = now
    step.enter, step.lane_wait = enter, enter - unhindered
    speed = previous.curve.exit_speed
    if speed > previous.top_speed:
        speed = previous.top_speed
    if speed and (stood := enter - turn - previous.arrive):
        speed = speed_after_wait(speed, stood, kinematics.deceleration)
    step.entry_speed = speed


def drive_lane(
    step: Step, kinematics: Kinematics, now: float, leader: Leader | None, waits: Sequence[Wait]
) -> list[float]:
    """Set the curve and the arrival. Returns when the vehicle gets to each of the `waits`.

    What it has driven of the lane so far stays as it was.
    """
    enter, curve = step.enter, kinematics.curve(step, step.entry_speed)
    is_plain = leader is None and (
        enter >= now or (step.stalled_until <= now and step.curve.pieces == curve.pieces)
    )
    reached = []
    for metres, until, _ in waits if is_plain else ():
        reached.append(enter + curve.reaches(metres))
        is_plain = is_plain and until <= reached[-1]
    if not is_plain:
        drive, reached = Drive(kinematics.course(step, step.entry_speed), leader), []
        if enter < now:
            drive.resume(step.curve, now - enter)
            if step.stalled_until > now:
                drive.break_down(step.stalled_until - enter, _DOWN)
        for metres, until, cause in waits:
            drive.go_to(metres)
            reached.append(enter + ticks(drive.time))
            drive.wait(until - enter, cause)
        curve = drive.finish()
    arrive, planned = enter + curve.seconds, step.arrive
    step.curve, step.arrive = curve, arrive if arrive > now else now + TICK
    if step.on_earlier and arrive < planned:
        step.on_earlier()
    return reached
