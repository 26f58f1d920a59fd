"""Turn each run of a plan's rows into the open hours that its shifts must cover.

Shifts start and end by the clock. When the clocks go back, whoever works the interval that ends then also
works the whole second pass through the hour, and is paid for it. The hour that they skip in spring is open
with nobody needed, so that shifts can span it.

Any other repeated starts are another team's. But an hour a day or less of them is too little for shifts of
its own, so those rows are covered by the first team's shifts, at the greater of the two needs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.shifts.wording import periods_text, time_of_day
from xlqueue.planning.wording import long_day
from xlqueue.rostering.placing import OpenHours
from xlqueue.timeline.clock_changes import may_skip_hour_at
from xlqueue.timeline.days import DayLabel, day_label
from xlqueue.timeline.timeline import Run, Timeline, whole_seconds
from xlqueue.units import DAYS_A_WEEK, SECONDS_A_DAY, SECONDS_A_WEEK, SECONDS_AN_HOUR, WEEKDAYS


@dataclass(frozen=True)
class QueueHours:
    """The open hours for which one roster is chosen: all of a queue's, unless some of its starts repeat."""

    run: Run
    #: In seconds from the midnight before the run's first row.
    hours: OpenHours
    #: The open rows of the file.
    rows: Ints
    #: For each of `rows`, its interval of `hours`. As the clocks go back several rows share an interval,
    #: and as they go forward an interval has no row.
    interval: Ints
    #: For each of `rows`, its start in real seconds. Only rows that merely repeat a start share one.
    real_start: Floats
    #: Marks the intervals that come twice, because the clocks go back.
    comes_twice: Bools

    @property
    def queue(self) -> int:
        """Return the index of the queue."""
        return self.run.queue

    def highest(self, values: Floats) -> Floats:
        """Return the highest value among each open interval's rows, or 0 if it has none.

        `values` has an entry for every row of the file.
        """
        highest = np.zeros(len(self.hours))
        np.fmax.at(highest, self.interval, values[self.rows])
        return highest

    def sums(self, values: Floats | Bools) -> Floats:
        """Return each interval's sum, with NaN as 0, given a value for every row of the file."""
        return sum_by(self.interval, np.nan_to_num(values[self.rows]))

    @property
    def intervals_given_twice(self) -> Ints:
        """Return the indices of the open intervals that have two rows, although the clocks do not go back."""
        return self.interval[1:][np.diff(self.real_start) == 0]

    def agent_hours(self, agents: Floats, hours: Floats) -> float:
        """Return the sum of agents × hours over this queue's open rows, given both for every row of the file.

        Of two rows at one real time, only the one with more agents counts.
        """
        _, first_at_time, time_index = np.unique(self.real_start, return_index=True, return_inverse=True)
        most_agents = np.zeros(len(first_at_time))
        np.fmax.at(most_agents, time_index, agents[self.rows])
        return float(most_agents @ hours[self.rows[first_at_time]])

    def day(self, number: int) -> DayLabel:
        """Return the day that is `number` days after the first: a date, or else "Day 2", "Tue" or ""."""
        first_date, first_weekday = _first_day(self.run)
        if first_date:
            return day_label(first_date + timedelta(int(number)), -1)
        return WEEKDAYS[(first_weekday + number) % DAYS_A_WEEK] if first_weekday >= 0 else ""

    def day_name(self, number: int) -> str:
        """Name the day that is `number` days after the first, as "Mon 2 Mar 2026", "Mon" or ""."""
        return long_day(self.day(number))

    def moment(self, seconds: int) -> datetime | str:
        """Return the date and time at `seconds` after the midnight that begins the first day.

        With no real date, return text such as "Day 2 08:00", "Tue 08:00" or "08:00".
        """
        day = self.day(seconds // SECONDS_A_DAY)
        if isinstance(day, date):
            return datetime.combine(day, time()) + timedelta(seconds=int(seconds % SECONDS_A_DAY))
        return f"{day} {time_of_day(seconds)}".strip()

    def periods(self, intervals: Ints | Bools) -> str:
        """Write some open intervals as stretches of time, such as "07:00 to 08:00 on Mon 2 Mar 2026".

        They are chosen by index or by a mask, and those that adjoin are joined.
        """
        return periods_text(self.hours.start[intervals], self.hours.end[intervals], self.day_name)


def hours_of_queues(plan: Plan) -> Iterator[QueueHours]:
    """Yield the open hours of each queue that has a planned row whose calls are not blank.

    Gaps and blank calls are closed. A row that could not be planned is open, if it has a place in time. Rows
    that repeat a queue's starts for over an hour a day, or without dates, are yielded apart, as another
    team's. Raise FileError if rows overlap.
    """
    intervals = plan.intervals
    runs = intervals.timeline.take(plan.planned | _can_be_placed(plan)).runs()
    for run in runs:
        run.refuse_overlaps("A roster")
    is_planned_and_open = plan.planned & ~intervals.blank
    for _, of_queue in groupby(runs, key=lambda run: run.queue):
        for run in _with_brief_repeats_merged(list(of_queue), intervals.timeline):
            if is_planned_and_open[run.rows].any():
                yield _queue_hours(run, is_open=~intervals.blank[run.rows])


def _with_brief_repeats_merged(runs: list[Run], file_timeline: Timeline) -> list[Run]:
    """Merge a queue's two runs into one if the second comes to an hour or less for each of its days.

    A run is rows in order of time, and the second has those that repeat starts of the first. `runs` comes
    back unchanged unless there are exactly two, with times of day, and the second has dates.
    """
    if len(runs) != 2 or not all(run.has_time.all() for run in runs):
        return runs
    first, repeats = runs
    days = repeats.timeline.days
    if not days.has_date.all() or repeats.timeline.seconds.sum() > SECONDS_AN_HOUR * len(days):
        return runs
    both = file_timeline.take(np.append(first.rows, repeats.rows))
    in_order = both.take(both.in_order())
    return [Run(in_order, in_order.has_time, team=0)]


def _can_be_placed(plan: Plan) -> Bools:
    """Mark the rows that could not be planned, but whose place in time is clear.

    Such a row has a length and a time of day, and has a date and a weekday just where some planned row does.
    No planned row of its queue has the same start.
    """
    intervals = plan.intervals
    timeline = intervals.timeline
    has_place = ~plan.planned & timeline.has_time & (timeline.seconds > 0)
    if not has_place.any():
        return has_place
    parts_given = (~np.isnat(intervals.date), intervals.weekday >= 0, timeline.has_time)
    is_like_the_others = _matches_a_planned_row(plan, parts_given)
    queue_and_start = (timeline.queue, timeline.day, intervals.time, timeline.is_second_pass)
    is_taken = _matches_a_planned_row(plan, queue_and_start)
    return has_place & is_like_the_others & ~is_taken


def _matches_a_planned_row(plan: Plan, columns: Sequence[NDArray[Any]]) -> Bools:
    """Mark the rows of a file that have the same values, in all the given columns, as some planned row."""
    _, combination = np.unique(np.column_stack(columns), axis=0, return_inverse=True)
    return np.isin(combination, combination[plan.planned])


def _queue_hours(run: Run, is_open: Bools) -> QueueHours:
    """Return the intervals that shifts must cover for `run`, one queue's rows in order of time.

    `is_open` marks its rows that count, and each is mapped to its interval. Times are seconds by the clock
    from the first midnight. An hour that repeats as the clocks go back joins the interval before it as extra
    paid time, and an hour that they skip gets intervals with no rows.
    """
    clock_start = np.rint(run.timeline.clock_start).astype(np.int64)
    clock_start -= clock_start[0] // SECONDS_A_DAY * SECONDS_A_DAY
    # The second pass through an hour joins the last interval of the first pass.
    row_start = np.maximum.accumulate(clock_start)
    start, first_row, interval = np.unique(row_start[is_open], return_index=True, return_inverse=True)
    row_seconds = run.timeline.seconds[is_open]
    end = start + whole_seconds(row_seconds[first_row])
    # Starts are whole seconds, so rounding alone can make a gap or an overlap of one.
    end[:-1] = np.where(np.abs(start[1:] - end[:-1]) <= 1, start[1:], end[:-1])

    first_date, _ = _first_day(run)
    if first_date:
        start, end = _with_skipped_hours(start, end, first_date)
        interval = np.searchsorted(start, row_start[is_open])

    is_extra = run.timeline.is_second_pass[is_open]
    # The row that gives an interval its length is paid for already.
    is_extra[first_row] = False
    extra_seconds = sum_by(interval[is_extra], row_seconds[is_extra], len(start)) if is_extra.any() else None

    starts_or_ends_closed = start[0] > row_start[0] or start[-1] < row_start[-1]
    wraps_round = not starts_or_ends_closed and _leads_into_itself(run, start, end)
    return QueueHours(
        run=run,
        hours=OpenHours(start, end, wraps_round, extra_seconds),
        rows=run.rows[is_open],
        interval=interval,
        real_start=run.start[is_open],
        comes_twice=np.isin(start, clock_start[run.timeline.is_second_pass]),
    )


def _first_day(run: Run) -> tuple[date | None, int]:
    """Return the date, or None, and the weekday (0 for Monday, -1 if unknown) of the rows' first day."""
    days = run.timeline.days
    return days.dates[0].item(), int(days.weekdays[0])


def _leads_into_itself(run: Run, start: Ints, end: Ints) -> bool:
    """Tell whether open intervals span a whole number of days, so that the last can lead into the first.

    They must span whole weeks instead if they have a gap of a day or more, or last over a day with only
    weekdays for dates. `start` and `end` are the intervals' times in seconds.
    """
    first_date, first_weekday = _first_day(run)
    span = end[-1] - start[0]
    has_closed_day = (start[1:] - end[:-1] >= SECONDS_A_DAY).any()
    is_by_weekday = not first_date and first_weekday >= 0 and span > SECONDS_A_DAY
    # Days that the file leaves out, such as a weekend, would come between its end and its start.
    cycle = SECONDS_A_WEEK if has_closed_day or is_by_weekday else SECONDS_A_DAY
    return bool(span % cycle == 0)


def _with_skipped_hours(start: Ints, end: Ints, first_date: date) -> tuple[Ints, Ints]:
    """Return the intervals' starts and ends, with further intervals in each hour that the clocks skip.

    Times are seconds from the midnight that begins `first_date`. Such an hour is a gap of exactly one hour
    early on a Sunday in spring, with no like gap a day or a week away.
    """
    midnight = datetime.combine(first_date, time())
    hour_gaps = set(end[:-1][start[1:] - end[:-1] == SECONDS_AN_HOUR].tolist())
    skipped_starts = []
    for gap in hour_gaps:
        # An hour that is also missing a day or a week away is one in which the centre always closes.
        neighbours = {gap - SECONDS_A_DAY, gap + SECONDS_A_DAY, gap - SECONDS_A_WEEK, gap + SECONDS_A_WEEK}
        if may_skip_hour_at(midnight + timedelta(seconds=gap)) and not neighbours & hour_gaps:
            length_before = (end - start)[end == gap][0]
            skipped_starts.append(np.arange(gap, gap + SECONDS_AN_HOUR, length_before))
    if not skipped_starts:
        return start, end
    all_starts = np.union1d(start, np.concatenate(skipped_starts))
    all_ends = np.roll(all_starts, -1)
    all_ends[np.searchsorted(all_starts, start)] = end
    return all_starts, all_ends
