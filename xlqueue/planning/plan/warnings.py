"""Gather the warnings about a plan, and the reasons why some of its rows are not planned."""

from collections.abc import Iterator
from itertools import islice

from xlqueue.inputs.words import counted
from xlqueue.messages import AnyMessage, with_place
from xlqueue.planning.demand.advice import Adviser
from xlqueue.planning.plan.plan import Plan

MOST_PROBLEMS = 5


def warnings_about(plan: Plan) -> list[AnyMessage]:
    """All of them, the file's own included. Those that most affect the totals come first."""
    unplanned = (
        f"{counted(len(plan.problems), 'row')} of {len(plan.intervals):,} could not be planned, "
        "so the totals are too low. Each is in the output with its reason."
    )
    advice = Adviser(plan, plan.intervals.queues).warnings()
    return [*[unplanned] * bool(plan.problems), *plan.file_warnings, *advice]


def first_problems(plan: Plan) -> Iterator[AnyMessage]:
    """The reasons of the first few rows that are not planned, each with its place."""
    intervals = plan.intervals
    for row, reason in islice(plan.problems.items(), MOST_PROBLEMS):
        place = (
            f"{intervals.queues[intervals.queue_index[row]]} {intervals.start_texts(slice(row, row + 1))[0]}"
        )
        if row in intervals.problems:
            # The reader's reason starts with its cell.
            yield reason
        else:
            yield with_place(place.strip() or f"Interval {row + 1}", reason)
