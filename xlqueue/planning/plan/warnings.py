"""Gather the warnings about a plan, and the reasons why some of its rows are not planned."""

from collections.abc import Iterator
from itertools import islice

from xlqueue.inputs.words import counted
from xlqueue.messages import AnyMessage, with_place
from xlqueue.planning.demand.advice import Adviser
from xlqueue.planning.plan.plan import Plan

MOST_PROBLEMS = 5


def plan_warnings(plan: Plan) -> list[AnyMessage]:
    """List every warning about a plan.

    A count of any unplanned rows comes first, then the warnings about its file, then those about its inputs
    and service.
    """
    warnings: list[AnyMessage] = []
    if plan.problems:
        warnings.append(
            f"{counted(len(plan.problems), 'row')} of {len(plan.intervals):,} could not be planned, "
            "so the totals are too low. Each is in the output with its reason."
        )
    return [*warnings, *plan.file_warnings, *Adviser(plan, plan.intervals.queues).warnings()]


def first_problems(plan: Plan) -> Iterator[AnyMessage]:
    """Yield the reason why each of the first `MOST_PROBLEMS` unplanned rows is not planned.

    Each begins with the row's cell, or else its queue and start, or else its number.
    """
    intervals = plan.intervals
    for row, reason in islice(plan.problems.items(), MOST_PROBLEMS):
        if row in intervals.problems:
            # The reader's reason starts with its cell.
            yield reason
        else:
            (start,) = intervals.start_texts(slice(row, row + 1))
            place = f"{intervals.queue_of(row)} {start}".strip()
            yield with_place(place or f"Interval {row + 1}", reason)
