"""Lay out the intervals that a log's calls fall in, and add up amounts by interval."""

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.reading.formats.limits import MAX_ROWS, check_limit


class IntervalTally:
    """The intervals from each queue's first call of a day to its last, in order of queue, day and time.

    A slot is an interval's number within its day, from 0 at midnight.
    """

    def __init__(self, call_queues: Ints, call_days: Ints, call_slots: Ints) -> None:
        """Lay out the intervals from each queue's first call of a day to its last, empty ones included.

        Each call has its queue's number, its day since 1970 and its slot, which is its interval's number
        within the day. This sets `queue`, `day` and `slot` for each interval, sorted in that order, and
        `interval_of_call`. Raise FileError if there are more than `MAX_ROWS` intervals.
        """
        # A run is the intervals of one queue on one day. Its key is one number that sorts by both.
        day_count = int(call_days.max()) + 1
        run_keys, call_runs = np.unique(call_queues * day_count + call_days, return_inverse=True)
        first_slots = np.full(len(run_keys), call_slots.max())
        last_slots = np.zeros(len(run_keys), dtype=np.intp)
        np.minimum.at(first_slots, call_runs, call_slots)
        np.maximum.at(last_slots, call_runs, call_slots)
        run_sizes = last_slots - first_slots + 1
        check_limit(int(run_sizes.sum()), MAX_ROWS, "intervals")
        # Adding its run's offset to a slot gives the interval's position among all the intervals.
        run_starts = np.cumsum(run_sizes) - run_sizes
        offsets = run_starts - first_slots

        #: The queue, the day and the slot of each interval.
        self.queue, self.day = np.divmod(np.repeat(run_keys, run_sizes), day_count)
        self.slot = np.arange(run_sizes.sum()) - np.repeat(offsets, run_sizes)
        #: The position of each call's interval.
        self.interval_of_call = offsets[call_runs] + call_slots

    def __len__(self) -> int:
        return len(self.queue)

    def total(self, amounts: Floats | Bools | float = 1.0) -> Floats:
        """Add up an amount for each call by interval, or count each interval's calls if none is given."""
        return sum_by(self.interval_of_call, amounts, len(self))
