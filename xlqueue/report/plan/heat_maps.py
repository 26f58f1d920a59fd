"""Describe a plan's heat maps: a row for each day and a column for each time, for all queues and for each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.wording import queue_name
from xlqueue.report.columns import Columns, Values, declared_columns
from xlqueue.report.sheets import HeatMapSheet
from xlqueue.timeline.days import clock_text

MOST_TIMES = 288
#: Times are rounded down to so many seconds where there are more of them than that.
COARSE_SECONDS = 900
MOST_QUEUES = 50
MOST_CELLS = 2_000_000


def heat_map_sheets(plan_totals: PlanTotals) -> Iterator[HeatMapSheet]:
    """Yield the sheet Heat map, of agents needed by day and time, and with a roster the sheet Over and under.

    Each has a grid for all queues together and, if there are several, one for each of the largest that fit.
    Nothing is yielded if a planned row has no time of day, or if one grid would exceed `MOST_CELLS` cells.
    """
    plan = plan_totals.plan
    timeline = plan_totals.timeline
    if not timeline.has_time.all():
        return
    times, time_index = _time_columns(plan_totals)
    blocks_that_fit = MOST_CELLS // (len(timeline.days) * len(times))
    if not blocks_that_fit:
        return
    shown_queues = []
    if len(plan.intervals.queues) > 1:
        # The first block is that of all the queues together.
        shown_queues = plan_totals.largest_queues(min(MOST_QUEUES, blocks_that_fit - 1))
    grid = _DayByTimeGrid(plan_totals, times, time_index, shown_queues)

    title = "Agents needed on the phones, before breaks and absence are added"
    yield grid.sheet("Heat map", title, plan.agents, is_signed=False)
    if plan.roster:
        title = "The roster against the agents to schedule: red is short, blue is over"
        yield grid.sheet("Over and under", title, plan.over_under, is_signed=True)


def _time_columns(plan_totals: PlanTotals) -> tuple[Ints, Ints]:
    """Return the sorted times of a heat map's columns, and each planned row's position among them.

    The times are the input's distinct starts, in seconds after midnight. If there are more than `MOST_TIMES`,
    they are rounded down to multiples of `COARSE_SECONDS`.
    """
    starts = plan_totals.plan.intervals.time.astype(np.intp)
    if len(np.unique(starts)) > MOST_TIMES:
        starts = starts // COARSE_SECONDS * COARSE_SECONDS
    # A time at which no row could be planned keeps its column, so that the gap shows.
    times = np.unique(starts[starts >= 0])
    return times, np.searchsorted(times, starts[plan_totals.timeline.rows])


@dataclass(frozen=True)
class _DayByTimeGrid:
    """The rows and columns that a plan's heat maps share. Each block of days ends with a blank row."""

    plan_totals: PlanTotals
    #: Each column's time, in seconds after midnight.
    times: Ints
    #: The column of each planned row.
    time_index: Ints
    #: The queues that have a block of their own, after that of all the queues together.
    shown_queues: list[int]

    def sheet(self, name: str, title: str, values: Floats, *, is_signed: bool) -> HeatMapSheet:
        """Return a sheet that shows `values`, one for each row of the input, as heat maps by day and time.

        The first grid sums all the queues, and each shown queue then has its own. `name` is the sheet's. With
        `is_signed`, the values are differences, coloured red under zero and blue over it.
        """
        timeline = self.plan_totals.timeline
        values = values[timeline.rows]
        together = timeline.slots.sum_under_way(np.nan_to_num(values))
        together[np.isnan(values)] = np.nan
        blocks = [self._block(together, np.ones(len(timeline), dtype=bool))]
        blocks += [self._block(values, timeline.queue == queue) for queue in self.shown_queues]

        note = ""
        queue_count = len(self.plan_totals.plan.intervals.queues)
        if queue_count > max(len(self.shown_queues), 1):
            note = f"The {len(self.shown_queues)} largest queues have rows of their own."
        times = [clock_text(time) for time in self.times.tolist()]
        return HeatMapSheet(name, title, note, self._row_labels(), times, blocks, is_signed)

    def _block(self, values: Floats, is_chosen: Bools) -> Floats:
        """Return an array of days by times that holds the highest of the chosen values in each cell, or NaN.

        `values` and the mask `is_chosen` have an entry for each planned row. Only days with a chosen row are
        included, and a last row of NaN parts this grid from the next.
        """
        days, day_index = np.unique(self.plan_totals.timeline.day[is_chosen], return_inverse=True)
        block = np.full((len(days) + 1, len(self.times)), np.nan)
        np.fmax.at(block, (day_index, self.time_index[is_chosen]), values[is_chosen])
        return block

    def _row_labels(self) -> Columns:
        """Return the columns "queue" and "day" that label the rows of a heat map's grids, one under another.

        "All queues" comes first, then each shown queue, and each ends with a blank row. The column "queue" is
        left out if the plan has only one.
        """
        timeline = self.plan_totals.timeline
        queues = self.plan_totals.plan.intervals.queues
        blocks = [("All queues", timeline)]
        for queue in self.shown_queues:
            blocks.append((queue_name(queues[queue]), timeline.take(timeline.queue == queue)))
        queue_labels = []
        day_labels = []
        for name, rows in blocks:
            queue_labels += [name] * len(rows.days) + [""]
            day_labels += [*rows.days.labels(), ""]
        labels: dict[str, Values] = {"queue": queue_labels, "day": day_labels}
        if len(queues) == 1:
            del labels["queue"]
        return declared_columns(labels)
