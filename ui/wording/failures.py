"""One message for whatever stopped a command or a job of the server."""

from __future__ import annotations

from agvsim.dispatch.protocol import PlannerError
from agvsim.scenarios.errors import InputError


def explain_failure(error: Exception) -> tuple[str, int]:
    """The message and the exit status for a failure."""
    if isinstance(error, InputError):
        return str(error), 2
    if isinstance(error, PlannerError):
        return str(error), 1
    if isinstance(error, OSError):
        return f"{error.filename or 'writing the results'}: {error.strerror or error}.", 1
    return (
        f"a fault in agvsim itself ({type(error).__name__}: {error}). "
        "Set AGVSIM_TRACEBACK=1 to see where, and please report it.",
        1,
    )
