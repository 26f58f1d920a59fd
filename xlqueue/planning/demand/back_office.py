"""Staffing for work that can wait. The rows of one workload are its open intervals, in order."""

import numpy as np

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.inputs.declarations import INPUTS, OPTIONS
from xlqueue.numerics.arrays import Floats, is_given
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.back_office import Workload
from xlqueue.queueing.staffing import to_schedule

#: What `limited_by` says of such rows.
DEFERRED = "deferred"
_APPLY = ("min_agents", "fractional", "seed", "sample")
#: These describe callers who wait on the line.
FOR_CALLS_ONLY = ("patience", "max_abandon", *(name for name in OPTIONS if name not in _APPLY))


def inputs_for_calls(rows: Demand) -> list[str]:
    """Those that the rows are given, but that mean nothing for work that can wait."""
    given = (name for name in FOR_CALLS_ONLY if rows.has(name))
    return [name for name in given if (is_given(rows[name]) & (rows[name] != INPUTS[name].unset)).any()]


def refuse_inputs_for_calls(names: list[str], cure: str = "Leave it out.") -> None:
    for name in names:
        raise UnreadableError(
            f"{name} does not combine with back-office work, where no item is lost and none waits on a line. "
            + cure
        )


def workload_of(rows: Demand) -> Workload:
    return Workload(rows["calls"], 60 * rows["minutes"], rows["aht"], rows["within"])


def productive_share(rows: Demand) -> Floats:
    return np.nan_to_num(rows["max_occupancy"], nan=1.0)


def level_staffing(rows: Demand) -> tuple[Floats, Floats]:
    """The agents at work, and those to schedule."""
    if not productive_share(rows).all():
        raise OutOfRangeError("No work gets done at an occupancy of 0. Give a max_occupancy above 0.")
    agents = np.fmax(workload_of(rows).level_agents() / productive_share(rows), rows["min_agents"])
    fractional = rows["fractional"].astype(bool)
    agents = to_schedule(agents, 0.0, fractional)
    return agents, to_schedule(agents, rows["shrinkage"], fractional)
