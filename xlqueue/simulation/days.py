"""Describe the intervals that a simulated day passes through, and the calls that they expect."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.queueing.model import Queue
from xlqueue.units import SECONDS_A_DAY, SECONDS_AN_HOUR

#: The mean number of attempts by each caller is capped here, since a retry of 100% would have no end.
MOST_ATTEMPTS = 20.0
#: Times that differ by fewer seconds than this differ only by rounding.
TIME_TOLERANCE = 1e-3

# A scenario that runs round the clock warms up on its own last hours, or handle times if those are longer.
_WARM_UP_SECONDS = 4 * SECONDS_AN_HOUR
_WARM_UP_AHTS = 20

# What a simulation spends besides its calls, counted in calls. A change of shift sorts the agents on duty,
# so its cost grows with the load.
_EFFORT_A_DAY = 250
_EFFORT_A_SHIFT_CHANGE = 3
_ERLANGS_FOR_ONE_CALL_OF_EFFORT = 5


class Course(NamedTuple):
    """The steps of one simulated day: the intervals of any warm-up, and then every interval."""

    #: The scenario's interval that each step plays.
    rows: Ints
    #: When each step starts, in seconds from the start of the first.
    starts: Floats


@dataclass(frozen=True)
class Scenario:
    """One queue's intervals in order of time. They may have gaps, but do not overlap.

    A simulated "day" is one pass through all the intervals, however many dates they span.
    """

    queue: Queue
    #: When each interval starts, in seconds from a midnight.
    start: Floats
    #: The length of each interval.
    seconds: Floats
    #: Whether the first interval takes over from the last.
    round_the_clock: bool = False
    #: Whether agents finish their last call on top of the roster's number, and not within it.
    overtime: bool = False
    #: The seconds by which the clocks have gone back before each interval. `start` is in real time.
    clock_lag: Floats | float = 0.0

    def __len__(self) -> int:
        return len(self.start)

    @property
    def span(self) -> float:
        """Return the seconds from the start of the first interval to the end of the last."""
        return float(self.start[-1] + self.seconds[-1] - self.start[0])

    @cached_property
    def joins_next(self) -> Bools:
        """Tell for each interval whether another starts as it ends. The last is always False."""
        ends = self.start + self.seconds
        gaps = self.start[1:] - ends[:-1]
        return np.append(gaps < TIME_TOLERANCE, False)

    @property
    def most_attempts(self) -> float:
        """Return how often a caller would call, on average, if no call were ever answered.

        That is 1 / (1 − the share who retry), capped at MOST_ATTEMPTS.
        """
        return 1 / max(1 - self.queue.model.retry, 1 / MOST_ATTEMPTS)

    @cached_property
    def course(self) -> Course:
        """Return the intervals that one simulated day plays, in order: their indices, and their start times.

        The times are seconds from the first one played. If the scenario runs round the clock, its last
        intervals are also played first, as a warm-up of _WARM_UP_SECONDS or of _WARM_UP_AHTS times the
        longest handle time, whichever is longer.
        """
        rows = np.arange(len(self))
        starts = self.start
        if self.round_the_clock:
            warm_up_seconds = max(_WARM_UP_SECONDS, _WARM_UP_AHTS * self.queue.aht.max())
            warm_up_from = starts[0] + self.span - warm_up_seconds
            warm_up_rows = np.flatnonzero(starts + self.seconds > warm_up_from)
            rows = np.append(warm_up_rows, rows)
            starts = np.append(starts[warm_up_rows] - self.span, starts)
        return Course(rows, starts - starts[0])

    @property
    def warm_up_steps(self) -> int:
        """Count the intervals that a simulated day plays first, only to warm up: 0 unless round the clock."""
        return len(self.course.rows) - len(self)

    @cached_property
    def date_of_step(self) -> Ints:
        """Return the date on which each interval played starts, numbering the distinct dates from 0.

        Any warm-up intervals come first. Dates go by the local clock.
        """
        starts = self.course.starts
        from_midnight = starts - starts[-1] + self.start[-1]
        clock_lag = np.pad(np.broadcast_to(self.clock_lag, len(self)), (self.warm_up_steps, 0))
        dates = (from_midnight - clock_lag + TIME_TOLERANCE) // SECONDS_A_DAY
        _, date_numbers = np.unique(dates, return_inverse=True)
        return date_numbers

    @cached_property
    def cumulative_calls(self) -> Floats:
        """Return the mean number of calls to draw before each interval played, from 0, and lastly in all.

        Any warm-up intervals come first. With retries this counts every attempt that callers could make. The
        simulation thins them.
        """
        calls = self.queue.arrival_rate * self.seconds * self.most_attempts
        return np.append(0.0, np.cumsum(calls[self.course.rows]))

    @cached_property
    def effort(self) -> int:
        """Return the work of simulating one day, as the number of calls that would take as long.

        It adds up the calls drawn, a fixed overhead, and a cost for each interval that grows with its load.
        """
        loads = self.queue.load[self.course.rows]
        shift_changes = _EFFORT_A_SHIFT_CHANGE + loads / _ERLANGS_FOR_ONE_CALL_OF_EFFORT
        return int(_EFFORT_A_DAY + self.cumulative_calls[-1] + shift_changes.sum())
