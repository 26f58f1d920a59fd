"""Find the modified offered load: the mean number of calls in progress, were there an agent for every one.

This is the mean number in the infinite-server queue Mt/G/∞. Calls that arrive at a steady load L from
time u to time v add

    L × (H((t − u) / AHT) − H((t − v) / AHT))

at time t. H(x) = E[min(T, x)] is the limited mean of a handle time T measured in AHTs, and is 0 for x < 0.

See also "Carry-over" in docs/model.md.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.distributions import Exponential, Law

_SLICE_COUNT = 6
#: Slices grow at least as this power of their number, however short the interval.
_LEAST_POWER = 1.5
#: An interval's calls are followed until this share of their load is left, or until one of the next two.
_NEGLIGIBLE_SHARE = 1e-7
_MOST_HANDLE_TIMES = 100.0
_MOST_INTERVALS = 2000
#: The calls of this many steps are followed at once, which keeps the working arrays small.
_STEPS_AT_ONCE = 4000


@dataclass(frozen=True)
class Steps:
    """Intervals in order of time, as arrays with an entry for each. A run starts empty, and may have gaps."""

    #: The row that each step stands for. A warm-up passes through rows that come again.
    rows: Ints
    #: When each step starts, in seconds.
    start: Floats
    #: How long each step is.
    seconds: Floats
    #: Whether the step begins a run, so that no callers are handed to it.
    starts_empty: Bools
    #: Whether the step only builds up the callers for later steps, and gives its row no answer.
    is_warm_up: Bools

    def __len__(self) -> int:
        """Count the intervals, including those that only warm the queue up."""
        return len(self.rows)

    @classmethod
    def joined(cls, parts: Sequence["Steps"]) -> "Steps":
        """Return one `Steps` that has the intervals of all the `parts`, one part after another."""
        return cls(
            rows=np.concatenate([part.rows for part in parts]),
            start=np.concatenate([part.start for part in parts]),
            seconds=np.concatenate([part.seconds for part in parts]),
            starts_empty=np.concatenate([part.starts_empty for part in parts]),
            is_warm_up=np.concatenate([part.is_warm_up for part in parts]),
        )

    def take(self, steps: Ints | Bools) -> "Steps":
        """Return only the intervals that `steps` picks, by position or by mask.

        A run is a stretch of intervals that hand callers on to each other. The first one kept from each run
        is marked as starting empty, and those left out within a run become a gap in time.
        """
        run = np.cumsum(self.starts_empty)[steps]
        return Steps(
            rows=self.rows[steps],
            start=self.start[steps],
            seconds=self.seconds[steps],
            starts_empty=np.diff(run, prepend=-1) != 0,
            is_warm_up=self.is_warm_up[steps],
        )


def slice_edges(seconds: Floats, aht: Floats) -> Floats:
    """Return the times that cut each interval into _SLICE_COUNT slices, as shares of its length from 0 to 1.

    The axes are (edge, interval), and `seconds` is each interval's length. Most changes soon after an
    interval starts, so the slices grow, and the first is at most half an AHT.
    """
    power = np.maximum(np.log(2 * seconds / aht) / math.log(_SLICE_COUNT), _LEAST_POWER)
    even_edges = np.linspace(0.0, 1.0, _SLICE_COUNT + 1)
    return even_edges[:, None] ** power


def offered_load(steps: Steps, edges: Floats, load: Floats, aht: Floats, shape: Law | None) -> Floats:
    """Return the mean calls in progress with unlimited agents, in Erlangs, on the axes (edge, step).

    `steps` are intervals in order of time, and `edges` are times in each, as shares of its length. Calls from
    earlier steps count, back to the last that starts empty. `load` is each step's own arrival rate times its
    AHT. `shape` is the distribution of handle time over its mean, and None is exponential.
    """
    shape = shape or Exponential(1.0)
    horizon = np.minimum(_longest_call(shape), _MOST_INTERVALS * steps.seconds / aht)
    edge_times = steps.start + edges * steps.seconds
    run_goes_on = np.append(~steps.starts_empty[1:], False)

    def share_built_up(source: Ints, seconds: Floats) -> Floats:
        """Return the share of its steady load that each `source` interval builds up in `seconds` of arrivals.

        That is E[min(T, seconds / AHT)] for a handle time T of mean 1. It is 0 for a negative time, and 1
        from the `horizon` on.
        """
        handle_times = (seconds / aht[source]).clip(0.0, np.inf)
        return np.where(handle_times < horizon[source], shape.limited_mean(handle_times), 1.0)

    offered = np.zeros(edges.shape)
    busy = np.flatnonzero(load > 0)
    for source in np.array_split(busy, len(busy) // _STEPS_AT_ONCE + 1):
        # Each pass adds the calls of every source step to one target step: itself, then the next, and so on.
        target = source
        while len(source):
            check_deadline()
            since_start = edge_times.take(target, axis=1) - steps.start[source]
            from_start = share_built_up(source, since_start)
            from_end = share_built_up(source, since_start - steps.seconds[source])
            in_progress = load[source] * (from_start - from_end)
            for total, added in zip(offered, in_progress, strict=True):
                total[target] += added
            reaches_next = run_goes_on[target] & (from_end[-1] < 1)
            source = source[reaches_next]
            target = target[reaches_next] + 1
    return np.maximum(offered, 0.0)


def _longest_call(shape: Law) -> float:
    """Return the time, in AHTs, after which the calls still in progress make up a negligible load.

    That is the first time on a geometric grid from 1 at which under _NEGLIGIBLE_SHARE of the load is left, or
    else _MOST_HANDLE_TIMES. `shape` is the distribution of handle time over its mean.
    """
    lengths = np.geomspace(1.0, _MOST_HANDLE_TIMES, 40)
    is_long_enough = shape.limited_mean(lengths) > 1 - _NEGLIGIBLE_SHARE
    return float(lengths[is_long_enough].min(initial=_MOST_HANDLE_TIMES))
