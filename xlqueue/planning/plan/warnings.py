"""Gather the warnings about a plan."""

from xlqueue.inputs.words import counted
from xlqueue.messages import AnyMessage
from xlqueue.planning.demand.advice import Adviser
from xlqueue.planning.plan.plan import Plan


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
