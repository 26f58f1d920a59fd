"""Staff work that can wait, such as email. The rows of one workload are its open intervals, in order."""

import numpy as np

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.inputs.declarations import INPUTS, OPTIONS
from xlqueue.numerics.arrays import Floats, is_given
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.back_office import Workload
from xlqueue.queueing.staffing import to_schedule

#: What the column limited_by says of such rows.
DEFERRED = "deferred"
_OPTIONS_THAT_APPLY = ("min_agents", "fractional", "seed", "sample")
#: These inputs describe callers who wait on the line.
FOR_CALLS_ONLY = ("patience", "max_abandon", *(name for name in OPTIONS if name not in _OPTIONS_THAT_APPLY))


def inputs_for_calls(demand: Demand) -> list[str]:
    """List the names of the inputs in `FOR_CALLS_ONLY`, such as patience, that any row has set.

    They describe callers on the line, and mean nothing for work that can wait. A default value is not set.
    """
    names = []
    for name in filter(demand.has, FOR_CALLS_ONLY):
        values = demand[name]
        if (is_given(values) & (values != INPUTS[name].unset)).any():
            names.append(name)
    return names


def refuse_inputs_for_calls(names: list[str], cure: str = "Leave it out.") -> None:
    """Raise UnreadableError, to say that the first of `names` does not apply to work that can wait.

    Do nothing if there are no names.
    """
    if names:
        raise UnreadableError(
            f"{names[0]} does not combine with back-office work, where no item is lost and none waits on a "
            f"line. {cure}"
        )


def workload_of(demand: Demand) -> Workload:
    """Return a demand's rows, in their order, as a workload of items that can wait, such as emails.

    Each row gives its calls as items, its length, its handle time, and its answer time as the deadline.
    """
    return Workload(demand["calls"], demand.seconds, demand["aht"], demand["within"])


def productive_share(demand: Demand) -> Floats:
    """Return the share of their time that each row's agents may work: max_occupancy, or else all of it."""
    return np.nan_to_num(demand["max_occupancy"], nan=1.0)


def level_staffing(demand: Demand) -> tuple[Floats, Floats]:
    """Find the most even staffing over the rows that finishes every item of work by its deadline.

    Return each row's agents at work, and the agents to schedule so that those are left after shrinkage. Both
    allow for max_occupancy and min_agents, and are whole unless the option fractional is on. Raise
    OutOfRangeError if a max_occupancy is 0.
    """
    share = productive_share(demand)
    if not share.all():
        raise OutOfRangeError("No work gets done at an occupancy of 0. Give a max_occupancy above 0.")
    unrounded = np.fmax(workload_of(demand).level_agents() / share, demand["min_agents"])
    fractional = demand["fractional"].astype(bool)
    agents = to_schedule(unrounded, 0.0, fractional)
    return agents, to_schedule(agents, demand["shrinkage"], fractional)
