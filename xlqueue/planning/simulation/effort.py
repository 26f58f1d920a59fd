"""Decide how many times to simulate a file, and refuse a job that would take too long."""

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.inputs.declarations import Input, Scope
from xlqueue.inputs.kinds import Whole
from xlqueue.messages import AnyMessage, Fix, Message

#: With no number of days given, there are as many as make this many calls, within the range DEFAULT_DAYS.
DEFAULT_CALLS = 5_000_000
DEFAULT_DAYS = (10, 1000)
FEWEST_DAYS = 2
#: The limits on calls × days. A repair simulates them many times over.
MOST_CALLS = 500_000_000
MOST_CALLS_TO_REPAIR = 50_000_000
MOST_INTERVALS = 100_000

DAYS = Input(
    "days",
    Whole(FEWEST_DAYS, 1_000_000),
    Scope.FILE,
    help="How many times to simulate the whole file.",
    default="enough for a few seconds",
)


def check_interval_count(count: int) -> None:
    """Raise OutOfRangeError if `count` is over `MOST_INTERVALS`, the most that can be simulated."""
    if count > MOST_INTERVALS:
        raise OutOfRangeError(
            f"The file has {count:,} intervals, and a simulation takes {MOST_INTERVALS:,} "
            "at most. Simulate a few typical days, or one queue at a time."
        )


def days_to_simulate(asked: int | None, sample: int, calls_a_day: int, with_repair: bool) -> int:
    """Return how many times to simulate the whole file, each of which costs as much as `calls_a_day` calls.

    It is `asked`, or else enough to make `sample` calls if that is not 0, or else enough for `DEFAULT_CALLS`
    within the range `DEFAULT_DAYS`. Raise OutOfRangeError if the calls come to over `MOST_CALLS`, or
    `with_repair` over the lower `MOST_CALLS_TO_REPAIR`.
    """
    if asked:
        days = asked
    elif sample:
        days = max(round(sample / calls_a_day), FEWEST_DAYS)
    else:
        days = int(np.clip(round(DEFAULT_CALLS / calls_a_day), *DEFAULT_DAYS))
    limit = MOST_CALLS_TO_REPAIR if with_repair else MOST_CALLS
    if days * calls_a_day > limit:
        raise OutOfRangeError(_too_much_work(days, calls_a_day, limit, with_repair))
    return days


def _too_much_work(days: int, calls_a_day: int, limit: int, with_repair: bool) -> Message:
    """Return the message that `days` simulations of `calls_a_day` calls each pass `limit` calls.

    It advises how many days would fit, or a smaller file if under `FEWEST_DAYS` would. `with_repair` adds
    that the limit is the one for the option repair.
    """
    which_limit: AnyMessage = "the limit"
    if with_repair:
        which_limit = Message("the limit with {fix}", fix=Fix("repair", True))
    cure: AnyMessage = "Simulate a smaller part of the file."
    days_that_fit = limit // calls_a_day
    if days_that_fit >= FEWEST_DAYS:
        cure = Message(
            "Give {fix} or fewer, or simulate a smaller part of the file.", fix=Fix("days", days_that_fit)
        )
    return Message(
        "Simulating this file {days:,} times is the work of {calls:,} calls, and {which_limit} is {limit:,}.",
        "{cure}",
        days=days,
        calls=days * calls_a_day,
        which_limit=which_limit,
        limit=limit,
        cure=cure,
    )
