"""Staff work that can wait, such as email, and follow its backlog.

The work is taken as a fluid, measured in seconds of one agent's time, and is done in order of arrival.
Time runs only while the centre is open. The intervals repeat, and one pass through them is a cycle.

Plot the work done against time. It must stay under the work that has arrived, and over the work that is
due. The most level staffing is the slope of a string pulled taut between those two lines: it has the least
peak, and the least of every convex cost. The backlog under any staffing follows Lindley's recursion.

An edge is a boundary between intervals: edge i is the start of interval i. An interval's items can be
worked from its start, and are due at the last edge that is at most `within` after its end.

With A the seconds of work arrived by an edge, D those due by it and X those done, the string keeps D ≤ X ≤ A
at every edge. An interval's agents are the rise in X over its length in seconds. `numerics/taut_string.py`
finds the string.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.taut_string import taut_string

# Sums of work are exact to this share of their total.
_ROUNDING = 1e-12
# A backlog or a shortfall that is less than this share of the work is taken as none.
_NEGLIGIBLE_WORK = 1e-9
# These seconds keep a deadline that falls on an edge from being rounded to just before it.
_DEADLINE_SLACK = 1e-6


@dataclass(frozen=True)
class Workload:
    """One queue's open intervals in order of time, as arrays with an entry for each.

    The last interval leads into the first.
    """

    #: The items that arrive.
    items: Floats
    #: The interval's length.
    seconds: Floats
    #: The seconds of work in one item. It may be NaN where no items arrive.
    aht: Floats
    #: The open seconds after the interval's end within which its items are due.
    within: Floats

    @cached_property
    def _work(self) -> Floats:
        """Return the seconds of work that arrive in each interval."""
        return np.where(self.items > 0, self.items * self.aht, 0.0)

    @cached_property
    def _deadlines(self) -> tuple[Ints, Ints]:
        """Return two arrays that say when each interval's items are due: cycles later, and edge.

        A cycle is one pass through the intervals, and edge i is the start of interval i. The deadline is the
        last edge that is at most `within` seconds after the interval's end.
        """
        edge_times = _running_total(self.seconds)
        cycles_later, time = np.divmod(edge_times[1:] + self.within + _DEADLINE_SLACK, edge_times[-1])
        edge = np.searchsorted(edge_times, time, side="right") - 1
        return cycles_later.astype(np.intp), edge

    def level_agents(self) -> Floats:
        """Return the fractional busy agents in each interval that finish all work in time, most evenly.

        The intervals repeat without end. No other staffing that meets the deadlines has a lower peak.
        """
        times = _running_total(self.seconds)
        arrived = _running_total(self._work)
        due = self._work_due(arrived)
        cycle_seconds = times[-1]
        cycle_work = arrived[-1]

        # The string touches the arrivals where they are furthest behind their mean. So it is tied there,
        # and followed for one cycle.
        lead_over_mean = arrived - cycle_work * times / cycle_seconds
        first_edge = int(lead_over_mean[:-1].argmin())
        cycles_later, edges = np.divmod(first_edge + np.arange(len(times)), len(self.items))
        times = times[edges] + cycles_later * cycle_seconds
        ceiling = arrived[edges] + cycles_later * cycle_work
        floor = np.minimum(due[edges] + cycles_later * cycle_work, ceiling)
        floor[-1] = ceiling[-1]

        corners = taut_string(times.tolist(), floor.tolist(), ceiling.tolist())
        corner_times, work_done = np.array(corners).T
        slopes = np.diff(work_done) / np.diff(corner_times)
        slopes[np.diff(work_done) <= _ROUNDING * cycle_work] = 0.0
        segment_of_interval = np.searchsorted(corner_times, times[:-1], side="right") - 1
        return np.roll(slopes[segment_of_interval], first_edge)

    def _work_due(self, arrived: Floats) -> Floats:
        """Return the total seconds of work that must be done by each interval's start.

        `arrived` is the running total of work, from 0 before the first interval to the sum after the last.
        Totals count from the start of this pass through the intervals, so earlier passes lie below zero.
        """
        cycle_work = arrived[-1]
        cycles_later, edge = self._deadlines
        total_at_deadline = np.where(self._work > 0, arrived[1:] - cycles_later * cycle_work, -np.inf)
        due = np.full(len(self.items), -np.inf)
        np.maximum.at(due, edge, total_at_deadline)
        due_in_previous_cycle = due.max() - cycle_work
        return np.maximum(np.maximum.accumulate(due), due_in_previous_cycle)

    def steady_work_left(self, agents: Floats) -> Floats:
        """Return the seconds of work waiting at each interval's end, once the repeating intervals settle.

        All are inf if, over one pass through the intervals, the agents can do less work than arrives.
        """
        net_work = self._work - agents * self.seconds
        if net_work.sum() > _NEGLIGIBLE_WORK * self._work.sum():
            return np.full(len(net_work), np.inf)
        # The steady backlog empties at some time in a cycle, so one cycle from empty ends as they all do.
        first_cycle = _work_left(net_work, opening_work=0.0)
        return _work_left(net_work, opening_work=first_cycle[-1])

    def backlog(self, agents: Floats, opening: float) -> Floats:
        """Return the items waiting at each interval's end, in one pass that starts with `opening` items.

        Items are done in order of arrival, and the counts may be fractional. The opening items take the first
        AHT that is given.
        """
        opening_work = 0.0
        if opening:
            first_with_aht = np.isfinite(self.aht).argmax()
            opening_work = opening * self.aht[first_with_aht]
        # The opening items count as an interval before the first, so the real intervals end at edge 2 on.
        work_arrived = _running_total(np.append(opening_work, self._work))
        items_arrived = _running_total(np.append(opening, self.items))
        work_done = work_arrived[2:] - _work_left(self._work - agents * self.seconds, opening_work)
        items_done = np.interp(work_done, work_arrived, items_arrived)
        return np.maximum(items_arrived[2:] - items_done, 0.0).round(9)

    def waiting(self, work_left: Floats) -> tuple[Floats, Floats]:
        """Return the items waiting at the end of each interval, and the oldest one's age in open seconds.

        `work_left` is the seconds of work waiting at each end, from `steady_work_left`. Both results are 0
        where that is negligible. Open seconds leave out the time for which the centre is closed.
        """
        arrived = _running_total(self._work)
        cycle_work = arrived[-1]
        has_backlog = work_left > _NEGLIGIBLE_WORK * cycle_work / len(arrived)
        # The oldest item lies just past the work that is done, which may be in an earlier cycle.
        work_done = arrived[1:] - work_left * has_backlog + _ROUNDING * cycle_work
        cycle_of_oldest, work_before_oldest = np.divmod(work_done, cycle_work or 1.0)

        def since_oldest(amounts: Floats) -> Floats:
            """Total `amounts` from the oldest waiting item's arrival to each interval's end.

            `amounts` has an entry for each interval, spread evenly over it. The total is 0 where nothing
            waits.
            """
            totals = _running_total(amounts)
            total_before_oldest = np.interp(work_before_oldest, arrived, totals)
            return np.where(has_backlog, totals[1:] - cycle_of_oldest * totals[-1] - total_before_oldest, 0)

        return since_oldest(self.items).round(6), since_oldest(self.seconds).round(3)

    def share_in_time(self, work_left: Floats) -> Floats:
        """Return the share of each interval's items that are finished when due, or 1 where it has none.

        `work_left` is the seconds of work waiting at each interval's end, from `steady_work_left`.
        """
        arrived = _running_total(self._work)
        cycles_later, edge = self._deadlines
        left_at_start = np.roll(work_left, 1)
        done_by_deadline = arrived[edge] - left_at_start[edge] + cycles_later * arrived[-1]
        share = (done_by_deadline - arrived[:-1]) / np.where(self._work > 0, self._work, np.nan)
        return np.nan_to_num(share.clip(0.0, 1.0).round(6), nan=1.0)

    def busy_share(self, agents: Floats, work_left: Floats) -> Floats:
        """Return the share of each interval for which its agents have work, or 0 where it has no agents.

        `work_left` is the seconds of work waiting at each interval's end, from `steady_work_left`.
        """
        work_done = np.roll(work_left, 1) + self._work - work_left
        agent_seconds = np.where(agents > 0, agents * self.seconds, np.inf)
        return np.clip(work_done / agent_seconds, 0.0, 1.0)


def _running_total(amounts: Floats) -> Floats:
    """Return the cumulative sums of `amounts` with a 0 in front, so one more entry than it has."""
    return np.append(0.0, np.cumsum(amounts))


def _work_left(net_work: Floats, opening_work: float) -> Floats:
    """Return the seconds of work waiting at the end of each interval, starting from `opening_work`.

    `net_work` is the work that arrives in each interval less what could be done. The result W follows
    Lindley's recursion, Wₙ = max(Wₙ₋₁ + netₙ, 0).
    """
    balance = opening_work + np.cumsum(net_work)
    lowest_balance = np.minimum(np.minimum.accumulate(balance), 0.0)
    return balance - lowest_balance
