"""Put the intervals of several queues on one clock, so as to add up what is under way at the same time."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Slots:
    """The slots that each interval covers. A slot is a moment at which some interval of any queue starts.

    Slots are numbered from 0 in order of time. The intervals of one queue never share a slot, so an hour
    that comes twice does not double a peak.
    """

    #: The slot in which each interval starts.
    first: Ints
    #: The first slot that the interval no longer covers.
    stop: Ints
    #: Whether an earlier interval of the same queue has the same start.
    is_repeat: Bools

    @classmethod
    def of(cls, queue: Ints, start: Ints, end: Ints) -> Self:
        """Number the intervals' distinct starts in order of time, and find which each interval covers.

        The arguments give each interval's queue, and its start and end in whole seconds. An interval is cut
        short at its queue's next start, and a start that one queue repeats is numbered again for each repeat.
        """
        order = np.lexsort((start, queue))
        next_is_same_queue = np.diff(queue[order]) == 0
        is_repeat = np.append(False, next_is_same_queue & (np.diff(start[order]) == 0))
        turn = count_repeats(is_repeat)

        # Each second is split into ticks, and a queue's intervals with one start take a tick each.
        ticks_a_second = turn.max() + 1
        start_tick = start[order] * ticks_a_second + turn
        end_tick = end[order] * ticks_a_second
        cut_at_next_start = np.minimum(end_tick[:-1], start_tick[1:])
        end_tick[:-1] = np.where(next_is_same_queue, cut_at_next_start, end_tick[:-1])

        tick_of_slot = np.unique(start_tick)
        unsorted = np.argsort(order)
        return cls(
            first=np.searchsorted(tick_of_slot, start_tick)[unsorted],
            stop=np.searchsorted(tick_of_slot, end_tick)[unsorted],
            is_repeat=is_repeat[unsorted],
        )

    @property
    def count(self) -> int:
        """Count the moments at which any interval starts. A start that one queue repeats counts each time."""
        return int(self.first.max()) + 1

    def sum_under_way(self, values: Floats, groups: Ints | None = None) -> Floats:
        """Return, for each interval, the sum of `values` over the intervals that are under way as it starts.

        With `groups`, which has a number for each interval, only those of the same group are added.
        """
        # Each group gets a stretch of slots of its own, so that one running total serves them all.
        offset = 0 if groups is None else groups * (self.stop.max() + 1)
        slot_of_change = np.concatenate((offset + self.first, offset + self.stop))
        changes = np.concatenate((values, -values))
        _, rank = np.unique(slot_of_change, return_inverse=True)
        running_total = np.cumsum(np.bincount(rank, changes), dtype=float)
        return running_total[rank[: len(values)]].round(6)


def count_repeats(is_repeat: Bools) -> Ints:
    """Return, for each entry, how many consecutive true entries end at it, or 0 where it is false.

    For example, [False, True, True, False] gives [0, 1, 2, 0]. The first entry always gives 0.
    """
    position = np.arange(len(is_repeat))
    last_unmarked = np.maximum.accumulate(np.where(is_repeat, 0, position))
    return position - last_unmarked
