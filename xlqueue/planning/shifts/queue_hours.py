"""A queue's open hours, from the rows of its plan."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.shifts.wording import periods_text, time_of_day
from xlqueue.planning.simulation_order import refuse_overlaps, sequences
from xlqueue.planning.wording import long_day
from xlqueue.reading.intervals import Intervals, day_of
from xlqueue.rostering.placing import OpenHours
from xlqueue.units import SECONDS_A_DAY, SECONDS_A_WEEK, SECONDS_AN_HOUR, SUNDAY, WEEKDAYS

#: North of the equator, and then south.
_SPRING_MONTHS = (3, 4, 9, 10)


@dataclass(frozen=True)
class QueueHours:
    """The hours for which one roster is chosen: all of a queue's, unless its starts come round again."""

    queue: int
    hours: OpenHours
    #: The open rows of the file, and for each its interval of `hours`. Two share one as the clocks go back,
    #: and an interval has none as they go forward.
    rows: Ints
    interval: Ints
    #: The date or the weekday of the midnight from which `hours` counts; None if the file gives neither.
    first_day: date | int | None

    def highest(self, of_all_rows: Floats) -> Floats:
        """For each interval; 0 where its rows have no value."""
        highest = np.zeros(len(self.hours))
        np.fmax.at(highest, self.interval, of_all_rows[self.rows])
        return highest

    def sums(self, of_all_rows: Floats | Bools) -> Floats:
        return sum_by(self.interval, np.nan_to_num(of_all_rows[self.rows]))

    def day(self, number: int) -> date | str:
        if isinstance(self.first_day, date):
            return day_of(self.first_day + timedelta(int(number)), -1)
        return "" if self.first_day is None else WEEKDAYS[(self.first_day + number) % 7]

    def day_name(self, number: int) -> str:
        return long_day(self.day(number))

    def moment(self, seconds: int) -> datetime | str:
        """As much as is known: a date and time, "Tue 08:00" or "08:00"."""
        day = self.day(seconds // SECONDS_A_DAY)
        if isinstance(day, date):
            return datetime.combine(day, time()) + timedelta(seconds=int(seconds % SECONDS_A_DAY))
        return f"{day} {time_of_day(seconds)}".strip()

    def periods(self, intervals: Ints | Bools) -> str:
        return periods_text(self.hours.start[intervals], self.hours.end[intervals], self.day_name)


def hours_of_queues(plan: Plan) -> Iterator[QueueHours]:
    """Gaps and blank calls are closed hours. A row that could not be planned is open, if it can be placed."""
    intervals = plan.intervals
    of_queue: dict[int, list[tuple[Ints, Floats]]] = {}
    for rows, starts in sequences(intervals, plan.planned | _placeable(plan)):
        refuse_overlaps(intervals, rows, starts, "A roster")
        of_queue.setdefault(int(intervals.queue_index[rows[0]]), []).append((rows, starts))
    for (rows, starts), *others in of_queue.values():
        if len(others) == 1 and _is_clock_change(intervals, others[0][0]):
            again, again_starts = others.pop()
            rows, starts = np.append(rows, again), np.append(starts, again_starts)
        for each in ((rows, starts), *others):
            if (plan.planned & ~intervals.blank)[each[0]].any():
                yield _queue_hours(intervals, *each)


def _placeable(plan: Plan) -> Bools:
    """The rows that are not planned, but have a length and a start of their own, like the others'."""
    intervals = plan.intervals
    placeable = ~plan.planned & (intervals.time >= 0) & (intervals.minutes > 0)
    if not placeable.any():
        return placeable
    known = np.isnat(intervals.date) + 2 * (intervals.weekday < 0) + 4 * (intervals.time < 0)
    starts = list(zip(intervals.queue_index.tolist(), intervals.start_texts(), strict=True))
    taken = {starts[row] for row in np.flatnonzero(plan.planned)}
    return placeable & np.isin(known, known[plan.planned]) & np.array([each not in taken for each in starts])


def _is_clock_change(intervals: Intervals, repeated: Ints) -> bool:
    """Whether the starts that come twice are an hour of each date at most."""
    dates = intervals.date[repeated]
    return not np.isnat(dates).any() and intervals.minutes[repeated].sum() <= 60 * len(np.unique(dates))


def _queue_hours(intervals: Intervals, rows: Ints, starts: Floats) -> QueueHours:
    seconds = np.rint(starts).astype(np.int64)
    seconds -= seconds[0] // SECONDS_A_DAY * SECONDS_A_DAY
    first_date, weekday = intervals.date[rows[0]].item(), int(intervals.weekday[rows[0]])
    is_open = ~intervals.blank[rows]
    start, firsts, interval = np.unique(seconds[is_open], return_index=True, return_inverse=True)
    end = start + np.maximum(np.rint(60 * intervals.minutes[rows[is_open][firsts]]), 1).astype(np.int64)
    # Starts are whole seconds, so rounding alone can make a gap or an overlap of one.
    end[:-1] = np.where(np.abs(start[1:] - end[:-1]) <= 1, start[1:], end[:-1])
    if first_date:
        start, end, interval = _with_skipped_hours(start, end, interval, first_date)
    span = end[-1] - start[0]
    # Days that the file leaves out, such as a weekend, would come between its end and its start.
    has_closed_days = (start[1:] - end[:-1] >= SECONDS_A_DAY).any() or (
        not first_date and weekday >= 0 and span > SECONDS_A_DAY
    )
    ends_open = start[0] == seconds[0] and start[-1] == seconds.max()
    repeats = ends_open and span % (SECONDS_A_WEEK if has_closed_days else SECONDS_A_DAY) == 0
    first_day = first_date or (weekday if weekday >= 0 else None)
    queue = int(intervals.queue_index[rows[0]])
    return QueueHours(queue, OpenHours(start, end, bool(repeats)), rows[is_open], interval, first_day)


def _with_skipped_hours(start: Ints, end: Ints, interval: Ints, first_date: date) -> tuple[Ints, Ints, Ints]:
    """The hour that the clocks skip in spring is open, with nobody needed, so that shifts can span it."""
    gaps = end[:-1][start[1:] - end[:-1] == SECONDS_AN_HOUR].tolist()
    skipped = [
        np.arange(gap, gap + SECONDS_AN_HOUR, (end - start)[end == gap][0])
        for gap in gaps
        if (day := first_date + timedelta(seconds=gap)).weekday() == SUNDAY
        and day.month in _SPRING_MONTHS
        and gap % SECONDS_A_DAY <= 3 * SECONDS_AN_HOUR
        and not {gap - SECONDS_A_DAY, gap + SECONDS_A_DAY, gap - SECONDS_A_WEEK, gap + SECONDS_A_WEEK}
        & set(gaps)
    ]
    if not skipped:
        return start, end, interval
    starts = np.union1d(start, np.concatenate(skipped))
    ends, places = np.roll(starts, -1), np.searchsorted(starts, start)
    ends[places] = end
    return starts, ends, places[interval]
