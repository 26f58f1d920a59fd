"""The order in time of a grid's cells. `simulation_order.py` has that of a file's rows."""

from collections.abc import Callable
from functools import partial

import numpy as np

from xlqueue.numerics.arrays import Bools
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.varying.carry_over.offered import Steps


def grid_days(height: int) -> Callable[[Demand, Bools], Steps] | None:
    """For a demand numbered row by row, in which each column is a day. A single row has no order."""
    return partial(_down_the_columns, height) if height > 1 else None


def _down_the_columns(height: int, demand: Demand, wanted: Bools) -> Steps:
    """A cell that is not wanted is a closed interval, or if it has no length, the end of a day."""
    rows = np.arange(len(demand)).reshape(height, -1).T
    seconds = 60 * demand["minutes"][rows]
    starts_empty = np.roll(np.isnan(seconds), 1, axis=1) | (np.arange(height) == 0)
    seconds = np.nan_to_num(seconds)
    start, is_warm_up = np.cumsum(seconds, axis=1) - seconds, np.zeros(rows.size, dtype=bool)
    steps = Steps(rows.ravel(), start.ravel(), seconds.ravel(), starts_empty.ravel(), is_warm_up)
    return steps.take(wanted[steps.rows])
