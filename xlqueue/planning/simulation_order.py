"""A file's rows, put in the order in which their calls arrive."""

from collections.abc import Iterator

import numpy as np

from xlqueue.errors import FileError
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import split_by
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.varying.carry_over.offered import Steps
from xlqueue.reading.intervals import Intervals
from xlqueue.simulation.days import Scenario
from xlqueue.units import SECONDS_A_DAY


def file_days(intervals: Intervals, demand: Demand, wanted: Bools) -> Steps:
    """The timeline of a simulation, its warm-up included, for carry-over."""
    parts = []
    for rows, starts in sequences(intervals, wanted):
        if demand.carries_over[rows[0]]:
            refuse_overlaps(intervals, rows, starts, "carry_over")
        forecast = scenario_of(demand.take(rows), starts)
        course, times = forecast.course
        step = np.arange(len(course))
        is_warm_up = step < len(course) - len(rows)
        parts.append(
            (rows[course], times - times[-1] + starts[-1], forecast.seconds[course], step == 0, is_warm_up)
        )
    return Steps(*map(np.concatenate, zip(*parts, strict=True)))


def sequences(intervals: Intervals, wanted: Bools) -> Iterator[tuple[Ints, Floats]]:
    """Each queue's rows in order of time, and their starts.

    A start that comes again in one queue may be another day or another team, so the second rows with
    each start make a sequence of their own, and likewise the third.
    """
    for queue_rows in split_by(np.flatnonzero(wanted), intervals.queue_index[wanted]):
        starts = _starts(intervals, queue_rows)
        order = np.argsort(starts, kind="stable")
        repeat = np.arange(len(order)) - np.searchsorted(starts[order], starts[order])
        for places in split_by(order, repeat):
            yield queue_rows[places], starts[places]


def _starts(intervals: Intervals, rows: Ints) -> Floats:
    """In seconds. Rows with no time of day follow one another from midnight, in the order of the file."""
    days, times = intervals.day_numbers(rows), intervals.time[rows].astype(float)
    untimed = np.flatnonzero(times < 0)
    for of_one_day in split_by(untimed, days[untimed]):
        seconds = 60 * intervals.minutes[rows[of_one_day]]
        times[of_one_day] = np.cumsum(seconds) - seconds
    return (days - days.min()) * SECONDS_A_DAY + times


def refuse_overlaps(intervals: Intervals, rows: Ints, starts: Floats, what: str) -> None:
    minutes = intervals.minutes[rows]
    # Starts are whole seconds, so rounding alone can make an overlap of one.
    for place in np.flatnonzero(60 * minutes[:-1] > np.diff(starts) + 1)[:1]:
        first, second = (intervals.start_texts(slice(row, row + 1))[0] for row in rows[place : place + 2])
        raise FileError(
            f"The interval at {first} lasts {minutes[place]:g} minutes, but another starts at {second}. "
            f"{what} needs intervals that follow one another: correct their length, or name each queue."
        )


def scenario_of(in_order: Demand, starts: Floats, overtime: bool = False) -> Scenario:
    seconds = np.minimum(60 * in_order["minutes"], np.diff(starts, append=np.inf))
    # It ends at the time of day at which it begins.
    round_the_clock = round(starts[-1] + seconds[-1] - starts[0]) % SECONDS_A_DAY == 0
    return Scenario(in_order.queue, starts, seconds, round_the_clock, overtime)
