"""The modified offered load: the mean number of calls in progress, were there an agent for every one."""

import math
from dataclasses import dataclass

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.distributions import Exponential, Law

SLICES = 6
# A call is followed until this share of the load is left, for at most so many handle times and intervals.
_NEGLIGIBLE, _MOST_HANDLE_TIMES, _MOST_INTERVALS = 1e-7, 100.0, 2000
_STEPS_AT_ONCE = 4000


@dataclass(frozen=True)
class Steps:
    """Intervals in order of time, in seconds. A run of them starts empty, and may have gaps."""

    #: The row that each step stands for. A warm-up passes through rows that come again.
    rows: Ints
    start: Floats
    seconds: Floats
    starts_empty: Bools
    is_warm_up: Bools

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, steps: Ints | Bools) -> "Steps":
        """What lay between the steps taken becomes a gap."""
        starts_empty = np.diff(np.cumsum(self.starts_empty)[steps], prepend=-1) != 0
        return Steps(
            self.rows[steps], self.start[steps], self.seconds[steps], starts_empty, self.is_warm_up[steps]
        )


def slice_edges(seconds: Floats, aht: Floats) -> Floats:
    """For each interval a column of shares of its length, closest at its start, where most changes."""
    power = np.maximum(np.log(2 * seconds / aht) / math.log(SLICES), 1.5)
    return np.linspace(0.0, 1.0, SLICES + 1)[:, None] ** power


def offered_load(steps: Steps, edges: Floats, load: Floats, aht: Floats, shape: Law | None) -> Floats:
    """The load at each step's edges. `load` is each step's own, in Erlangs.

    Calls that arrive from a to b add load × (H(t − a) − H(t − b)) at t, where H is the limited mean of
    a handle time over the AHT.
    """
    shape = shape or Exponential(1.0)
    lengths = np.geomspace(1.0, _MOST_HANDLE_TIMES, 40)
    lasting = lengths[shape.limited_mean(lengths) > 1 - _NEGLIGIBLE].min(initial=_MOST_HANDLE_TIMES)
    longest = np.minimum(lasting, _MOST_INTERVALS * steps.seconds / aht)
    times, offered = steps.start + edges * steps.seconds, np.zeros(edges.shape)
    goes_on = np.append(~steps.starts_empty[1:], False)

    def built_up(source: Ints, seconds: Floats) -> Floats:
        elapsed = (seconds / aht[source]).clip(0.0, np.inf)
        return np.where(elapsed < longest[source], shape.limited_mean(elapsed), 1.0)

    busy = np.flatnonzero(load > 0)
    for source in np.array_split(busy, len(busy) // _STEPS_AT_ONCE + 1):
        target = source
        while len(source):
            check_deadline()
            since_start = times.take(target, axis=1) - steps.start[source]
            started, ended = (
                built_up(source, each) for each in (since_start, since_start - steps.seconds[source])
            )
            for total, added in zip(offered, load[source] * (started - ended), strict=True):
                total[target] += added
            further = goes_on[target] & (ended[-1] < 1)
            source, target = source[further], target[further] + 1
    return np.maximum(offered, 0.0)
