"""A time limit that long calculations check as they go, so that no formula can hang Excel."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from xlqueue.errors import OutOfRangeError
from xlqueue.messages import JobName, Message

_ends_at: ContextVar[float] = ContextVar("ends_at", default=math.inf)


class OutOfTimeError(OutOfRangeError):
    """The calculation was stopped at its time limit."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    token = _ends_at.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _ends_at.reset(token)


def check_deadline() -> None:
    if time.monotonic() > _ends_at.get():
        raise OutOfTimeError(
            Message(
                "This formula ran out of time.",
                "Split its range over several formulas, or use {plan}.",
                plan=JobName("plan"),
            )
        )
