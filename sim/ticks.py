"""Times are multiples of one tick, so their sums are exact and "the same instant" is `==`."""

from typing import Final

TICK: Final = 2.0**-20  # about a microsecond
_SHIFT: Final = 2.0**32  # floats of this size are one tick apart
_WHOLE: Final = 1.5 * 2.0**52  # and of this size, one apart


def ticks(seconds: float) -> float:
    """The nearest multiple of a tick."""
    return seconds + _SHIFT - _SHIFT


def recorded(seconds: float) -> float:
    """A time as the trace and the files have it."""
    return (seconds * 1000 + _WHOLE - _WHOLE) / 1000  # five times as quick as `round`
