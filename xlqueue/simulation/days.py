"""Intervals that follow one another, so that the queue and the calls in progress carry over."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.deadline import check_deadline
from xlqueue.progress import Advance
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing.limits import Limits, counting_blocked
from xlqueue.queueing.steady.solution import ratio
from xlqueue.queueing.varying.forecast_error import volume_factors
from xlqueue.simulation.multitasking import Duty, MultitaskingSwitchboard, is_multitasking
from xlqueue.simulation.switchboard import CHUNK, Switchboard, draw_patience, draw_relative_handle_times
from xlqueue.simulation.tally import Sums, Tally, contributions

#: Days are totalled in this many groups at most, so that memory does not grow with their number.
MOST_GROUPS = 40
#: Fewer groups have more days each, over which to spread the range of volumes.
MOST_GROUPS_WITH_ERROR = 12
#: The mean number of attempts by each caller is capped here.
MOST_ATTEMPTS = 20.0
# A forecast that runs round the clock starts from its own last hours, or handle times if those are longer.
_WARM_UP_SECONDS, _WARM_UP_AHTS = 4 * 3600.0, 20
_DAY = 86_400


@dataclass(frozen=True)
class Scenario:
    """One queue's intervals in order of time, in seconds. They may have gaps, but do not overlap."""

    queue: Queue
    start: Floats
    seconds: Floats
    #: Whether the first interval takes over from the last.
    round_the_clock: bool = False
    #: Whether agents finish their last call on top of the roster's number, and not within it.
    overtime: bool = False

    def __len__(self) -> int:
        return len(self.start)

    @property
    def span(self) -> float:
        return float(self.start[-1] + self.seconds[-1] - self.start[0])

    @cached_property
    def joins_next(self) -> Bools:
        """Whether another interval starts as each one ends."""
        return np.append(self.start[1:] - (self.start + self.seconds)[:-1] < 1e-3, False)

    @property
    def most_attempts(self) -> float:
        """How often each caller would call if no call were ever answered."""
        return 1 / max(1 - self.queue.model.retry, 1 / MOST_ATTEMPTS)

    @cached_property
    def course(self) -> tuple[Ints, Floats]:
        """The rows that one simulated day passes through and their starts: any warm-up, then every row."""
        rows, starts = np.arange(len(self)), self.start
        if self.round_the_clock:
            warm_up = max(_WARM_UP_SECONDS, _WARM_UP_AHTS * self.queue.aht.max())
            last = np.flatnonzero(starts + self.seconds > starts[0] + self.span - warm_up)
            rows, starts = np.append(last, rows), np.append(starts[last] - self.span, starts)
        return rows, starts - starts[0]

    @cached_property
    def date_of_step(self) -> Ints:
        """The date on which each step of the course starts, counted from the first."""
        starts = self.course[1]
        return np.unique((starts - starts[-1] + self.start[-1] + 1e-3) // _DAY, return_inverse=True)[1]

    @cached_property
    def calls_by(self) -> Floats:
        """The mean number of calls drawn before each step of the course, and in all."""
        calls = self.queue.arrival_rate * self.seconds * self.most_attempts
        return np.append(0.0, np.cumsum(calls[self.course[0]]))

    @cached_property
    def effort(self) -> int:
        """The work of one day, counted in calls. The day itself and each change of shift cost a little."""
        shift_changes = 3 + self.queue.load[self.course[0]] / 5
        return int(250 + self.calls_by[-1] + shift_changes.sum())


def simulate_days(
    forecast: Scenario,
    agents: Floats,
    limits: Limits,
    days: int,
    seed: tuple[int, ...],
    advance: Advance | None,
) -> Sums:
    """Totals with a row for each group of days, and a column for the interval in which the calls arrived.

    A day is one pass through the forecast. Its callers depend on the seed alone, so that two rosters
    can be compared on the same calls.
    """
    is_uncertain = forecast.queue.forecast_error.any()
    groups = min(days, MOST_GROUPS_WITH_ERROR if is_uncertain else MOST_GROUPS)
    sums: Sums = defaultdict(lambda: np.zeros((groups, len(forecast))))
    retries, verdicts = _Retries(forecast, agents), _DailyVerdicts(forecast, limits)
    for day in range(days):
        turn, group = divmod(day, groups)
        rng, calls_by = np.random.default_rng([*seed, day]), forecast.calls_by
        if is_uncertain:
            # The days of a group take the slices of the range of volumes in turn, which steadies its mean.
            slices, dates = len(range(group, days, groups)), forecast.date_of_step
            first = np.random.default_rng([*seed, group, 1]).integers(slices, size=dates[-1] + 1)
            levels = ((first + turn) % slices + rng.random(len(first))) / slices
            factors = volume_factors(forecast.queue.forecast_error[forecast.course[0]], levels[dates])
            calls_by = np.append(0.0, np.cumsum(np.diff(calls_by) * factors))
        totals = _one_day(forecast, agents, calls_by, retries.share_drawn_that_call(), rng)
        retries.learn(totals)
        for name, total in (totals | verdicts.of(totals)).items():
            sums[name][group] += total
        if advance:
            advance(forecast.effort)
    return dict(sums)


def _one_day(
    forecast: Scenario, agents: Floats, calls_by: Floats, calling: Floats, rng: np.random.Generator
) -> Sums:
    """The totals of each interval."""
    queue, model = forecast.queue, forecast.queue.model
    rows, starts = forecast.course
    warm_up = len(rows) - len(forecast)
    switchboard, room = _open_the_day(forecast, agents, rng)
    totals: Sums = defaultdict(lambda: np.zeros(len(forecast)))
    for step, arrivals in _arrivals(forecast, calls_by, rng):
        check_deadline()
        row = rows[step]
        handle_times = queue.aht[row] * draw_relative_handle_times(model.aht_shape, rng, len(row))
        patience = _patience(queue, row, rng)
        if model.retry:
            kept = rng.random(len(row)) < calling[row]
            step, row = step[kept], row[kept]
            arrivals, handle_times, patience = arrivals[kept], handle_times[kept], patience[kept]
        fates = switchboard.offer(arrivals, handle_times, patience, room[row])
        counted = slice(np.searchsorted(step, warm_up), None)
        first = int(row[counted].min(initial=len(forecast) - 1))
        for name, part in contributions(fates, queue.within[row], model.short_abandon).items():
            total = np.bincount(row[counted] - first, part[counted])
            totals[name][first : first + len(total)] += total
    totals["other_work"] = np.zeros(len(forecast))
    if isinstance(switchboard, MultitaskingSwitchboard):
        ends = starts[warm_up:] + forecast.seconds
        switchboard.run_until(ends[-1])
        # Jobs that end after closing time count in the last open interval.
        totals["other_work"] += np.histogram(switchboard.jobs_ended, np.append(starts[warm_up:], ends[-1]))[0]
    return dict(totals)


def _open_the_day(forecast: Scenario, agents: Floats, rng: np.random.Generator) -> tuple[Switchboard, Floats]:
    """The day's agents, and each interval's places to wait."""
    queue, luck = forecast.queue, rng.random()
    # 10.3 agents are 11 on three days in ten, and 10 on the others.
    on_duty = np.floor(agents + luck)
    rows, starts = forecast.course
    if forecast.round_the_clock:
        rows = np.append(rows, np.arange(len(forecast)))
        starts = np.append(starts, starts[-len(forecast) :] + forecast.span)
    if is_multitasking(queue):
        on_duty = np.minimum(on_duty, np.floor(queue.lines / queue.concurrency))
        duties = _duties(forecast, rows, starts, on_duty, np.floor(queue.reserve + rng.random()))
        switchboard = MultitaskingSwitchboard(duties, queue.model, rng.spawn(1)[0], forecast.overtime)
        return switchboard, queue.room(on_duty * queue.concurrency)
    if (queue.concurrency % 1).any():
        luck = rng.random()
    places = np.floor(np.minimum(on_duty * queue.concurrency, queue.lines) + luck)
    # At closing time, those on duty stay to clear the queue.
    is_open = ((places > 0) | (queue.arrival_rate > 0))[rows]
    starts, counts = starts[is_open], places[rows][is_open].astype(int)
    changes = np.diff(counts, prepend=0) != 0
    roster = zip(starts[changes].tolist(), counts[changes].tolist(), strict=True)
    return Switchboard([], roster, rng.spawn(1)[0] if forecast.overtime else None), queue.room(places)


def _duties(
    forecast: Scenario, rows: Ints, starts: Floats, on_duty: Floats, reserve: Floats
) -> Iterator[Duty]:
    """At closing time, those on duty stay to clear the queue, but start no more other work."""
    queue, ends = forecast.queue, starts + forecast.seconds[rows]
    is_open = ((on_duty > 0) | (queue.arrival_rate > 0))[rows]
    rows, starts, ends = rows[is_open], starts[is_open], ends[is_open]
    closes = np.append(starts[1:], np.inf)[: len(rows)] - ends > 1e-3
    reserve = np.nan_to_num(reserve, nan=np.inf)
    for row, start, end, is_last in zip(rows.tolist(), starts.tolist(), ends.tolist(), closes, strict=True):
        yield Duty(start, int(on_duty[row]), float(reserve[row]), float(queue.aht[row]))
        if is_last:
            yield Duty(end, int(on_duty[row]))


def _arrivals(
    forecast: Scenario, calls_by: Floats, rng: np.random.Generator
) -> Iterator[tuple[Ints, Floats]]:
    """Chunks of calls, as steps of the course and times: a Poisson process of rate 1, on a bent clock."""
    rows, starts = forecast.course
    reached = 0.0
    while reached <= calls_by[-1]:
        left = calls_by[-1] - reached
        marks = reached + np.cumsum(rng.standard_exponential(min(CHUNK, int(left + 4 * math.sqrt(left)) + 4)))
        reached = marks[-1]
        marks = marks[marks < calls_by[-1]]
        step = np.searchsorted(calls_by, marks, side="right") - 1
        elapsed = (marks - calls_by[step]) / (calls_by[step + 1] - calls_by[step])
        yield step, starts[step] + elapsed * forecast.seconds[rows[step]]


def _patience(queue: Queue, rows: Ints, rng: np.random.Generator) -> Floats:
    patience, law_index = np.empty(len(rows)), queue.law_index[rows]
    for index in np.flatnonzero(np.bincount(law_index)):
        chosen = law_index == index
        patience[chosen] = draw_patience(queue.laws[index], queue.model.balk, rng, int(chosen.sum()))
    return patience * queue.patience_scale[rows]


class _DailyVerdicts:
    """Whether each date as a whole meets its target, which is weighted by the calls forecast."""

    def __init__(self, forecast: Scenario, limits: Limits) -> None:
        self._queue, size = forecast.queue, len(forecast)
        self._firsts = np.unique(forecast.date_of_step[-size:], return_index=True)[1]
        calls = forecast.queue.arrival_rate * forecast.seconds
        target = np.nan_to_num(limits.get("target", 0.0))
        self._targets = ratio(*(np.add.reduceat(each, self._firsts) for each in (calls * target, calls)))
        self._max_block = np.full(size, limits.get("max_block", np.nan))[self._firsts]

    def of(self, totals: Sums) -> Sums:
        """Counts, which stand in the first interval of each date."""
        by_date = {name: np.add.reduceat(total, self._firsts) for name, total in totals.items()}
        tally = Tally(self._queue, self._targets, by_date)
        found = {"service_level": tally.service_level, "p_block": tally.p_block}
        has_calls = sum(by_date[name] for name in ("blocked", "answered", "balked", "reneged")) > 0
        dates, met = np.zeros((2, len(self._queue)))
        dates[self._firsts] = has_calls
        met[self._firsts] = has_calls & (
            counting_blocked(found, self._max_block)["service_level"] >= self._targets
        )
        return {"dates": dates, "dates_met": met}


class _Retries:
    """Retries swell the calls of the interval that lost them, as in the formulas.

    The share lost is that of the days simulated so far, with the formulas' as a first day. Calls are
    drawn at the highest rate that retries could reach and then thinned, so that rosters share them.
    """

    def __init__(self, forecast: Scenario, agents: Floats) -> None:
        queue = forecast.queue
        self._retry, self._most = queue.model.retry, forecast.most_attempts
        first_attempts = queue.arrival_rate * forecast.seconds
        self._attempts, self._retried = first_attempts.copy(), np.zeros(len(forecast))
        if self._retry:
            attempts = measure(queue, agents, ["attempts"])["attempts"] * forecast.seconds
            self._attempts = np.minimum(attempts, first_attempts * self._most)
            self._retried = self._attempts - first_attempts

    def learn(self, totals: Sums) -> None:
        lost = totals["blocked"] + totals["balked"] + totals["reneged"]
        self._attempts += lost + totals["answered"]
        self._retried += self._retry * lost

    def share_drawn_that_call(self) -> Floats:
        return 1 / np.maximum(self._most * (1 - ratio(self._retried, self._attempts)), 1.0)
