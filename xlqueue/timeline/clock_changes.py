"""Recognise the hour that comes twice when the clocks go back, and the one that they skip in spring.

Files give the time on the wall and no time zone, so a change is known only by its night and its length.
"""

import datetime as dt
from typing import NamedTuple

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import split_into_groups
from xlqueue.timeline.days import Days
from xlqueue.units import MONTHS_A_YEAR, SATURDAY, SECONDS_AN_HOUR, SUNDAY

#: Somewhere in the world, clocks go forward or back in each of these months.
_MONTHS_OF_ANY_CHANGE = (2, 3, 4, 9, 10, 11)
#: Clocks go forward in March and April, or in September and October in the southern hemisphere.
_MONTHS_OF_GOING_FORWARD = (3, 4, 9, 10)
#: Clocks change between these times of the night, in seconds after midnight.
_NIGHT_BEGINS = 23 * SECONDS_AN_HOUR
_NIGHT_ENDS = 4 * SECONDS_AN_HOUR
#: Starts are whole seconds, so rounding alone can lengthen an hour by this many.
_ROUNDING_SECONDS = 1


class RepeatedHours(NamedTuple):
    """Where the clocks go back among some intervals, with an entry for each interval."""

    #: Whether the interval is in the second pass through an hour.
    is_second_pass: Bools
    #: The seconds by which its queue's clock has gone back, up to and including this interval.
    clock_lag: Floats


def near_clock_change(day: Ints, time: Floats) -> Bools:
    """Mark the starts at which clocks might change: from 23:00 to 04:00, on a possible day of a change.

    Such a day is a Saturday or Sunday in `_MONTHS_OF_ANY_CHANGE` (spring and autumn), or has no date. `day`
    has the day numbers of `Days`, and `time` has seconds after midnight, or NaN, which is never marked.
    """
    return _may_have_change(day) & ((time < _NIGHT_ENDS) | (time >= _NIGHT_BEGINS))


def may_skip_hour_at(moment: dt.datetime) -> bool:
    """Tell whether clocks could go forward by an hour at a moment.

    That is up to 03:00 on a Sunday in March, April, September or October.
    """
    is_early = moment.time() <= dt.time(3)
    return is_early and moment.weekday() == SUNDAY and moment.month in _MONTHS_OF_GOING_FORWARD


def find_repeated_hours(queue: Ints, day: Ints, time: Floats, seconds: Floats) -> RepeatedHours:
    """Find the intervals that repeat a start of their queue because the clocks went back.

    Return, for each interval, whether it is such a repeat, and the seconds by which its queue's clock has
    gone back so far. A queue's repeats on one day count only if all are near a clock change and fit into one
    hour without overlapping. Of two intervals with one start, the later row is the repeat. `day` has day
    numbers, `time` has seconds after midnight or NaN, and `seconds` has the lengths.
    """
    found = RepeatedHours(np.zeros(len(day), dtype=bool), np.zeros(len(day)))
    candidates = np.flatnonzero((time >= 0) & (seconds > 0) & _may_have_change(day))
    repeats_by_day = _repeats_by_day(candidates, queue, day, time)
    if not repeats_by_day:
        return found
    rows_of_queue = split_into_groups(np.arange(len(day)), queue, queue.max() + 1)
    for repeats in repeats_by_day:
        first = repeats[0]
        end = (time[repeats] + seconds[repeats]).max()
        span = end - time[first]
        is_one_hour = span <= SECONDS_AN_HOUR + _ROUNDING_SECONDS
        overlaps = seconds[repeats].sum() > span + _ROUNDING_SECONDS * len(repeats)
        if overlaps or not is_one_hour or not near_clock_change(day[repeats], time[repeats]).all():
            continue
        rows = rows_of_queue[queue[first]]
        is_later_that_day = (day[rows] == day[first]) & (time[rows] > time[repeats[-1]])
        later_rows = rows[is_later_that_day | (day[rows] > day[first])]
        found.is_second_pass[repeats] = True
        found.clock_lag[repeats] += round(span)
        found.clock_lag[later_rows] += round(span)
    return found


def _may_have_change(day: Ints) -> Bools:
    """Mark the day numbers that are a weekend in spring or autumn, or that have no date."""
    days = Days(day)
    may_have_change = ~days.has_date
    weekend = np.flatnonzero(days.has_date & (days.weekdays >= SATURDAY))
    months_since_1970 = day[weekend].astype("datetime64[D]").astype("datetime64[M]").astype(int)
    may_have_change[weekend] = np.isin(months_since_1970 % MONTHS_A_YEAR + 1, _MONTHS_OF_ANY_CHANGE)
    return may_have_change


def _repeats_by_day(rows: Ints, queue: Ints, day: Ints, time: Floats) -> list[Ints]:
    """Return those of `rows` that repeat an earlier row's queue and start, split by queue and day."""
    in_order = rows[np.lexsort((time[rows], day[rows], queue[rows]))]
    is_same_day = (np.diff(queue[in_order]) == 0) & (np.diff(day[in_order]) == 0)
    repeats = in_order[1:][is_same_day & (np.diff(time[in_order]) == 0)]
    if not len(repeats):
        return []
    begins_new_day = (np.diff(queue[repeats]) != 0) | (np.diff(day[repeats]) != 0)
    return np.split(repeats, np.flatnonzero(begins_new_day) + 1)
