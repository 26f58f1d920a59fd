"""Set a time limit that long calculations check as they go, so that no formula can hang Excel."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from xlqueue.errors import OutOfRangeError
from xlqueue.messages import JobName, Message

#: When the calculation in progress must stop, by `time.monotonic`. Each thread has its own.
_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


class OutOfTimeError(OutOfRangeError):
    """The calculation was stopped at its time limit."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Give the code in a `with` block this many seconds, after which `check_deadline` raises an error."""
    token = _deadline.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def check_deadline() -> None:
    """Raise `OutOfTimeError` if the enclosing `time_limit` has run out. With no limit, do nothing."""
    if time.monotonic() > _deadline.get():
        raise OutOfTimeError(
            Message(
                "This formula ran out of time.",
                "Split its range over several formulas, or use {plan}.",
                plan=JobName("plan"),
            )
        )
