"""Estimate how much service level a plan would lose to the carry-over that it leaves out.

This only decides on a warning, so a long plan is judged by a sample of its days and queues.
"""

from typing import NamedTuple

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.outcome import Outcome, outcome_of
from xlqueue.planning.demand.staffed import Staffed
from xlqueue.planning.demand.steps import steps_of
from xlqueue.queueing.varying.carry_over.offered import Steps
from xlqueue.timeline.timeline import Timeline
from xlqueue.units import SECONDS_A_DAY, SECONDS_AN_HOUR

#: A sample has about this many intervals, or a third as many with a forecast error or retries.
SAMPLE_INTERVALS = 1500
SAMPLE_QUEUES = 20
#: A sampled day is reached through the intervals of this many seconds before it.
_LEAD_IN_SECONDS = 3 * SECONDS_AN_HOUR


class ServiceLevelFall(NamedTuple):
    """A service level with each interval taken alone, and the same with carry-over."""

    alone: float
    carried: float

    @property
    def size(self) -> float:
        """Return the service level that carry-over takes away, as a fraction."""
        return self.alone - self.carried


class CarryOverCost(NamedTuple):
    """The greatest falls in service level that carry-over causes, among the days that were examined."""

    worst_day: ServiceLevelFall
    worst_interval: ServiceLevelFall
    days: int
    #: Whether some days or queues were not examined.
    is_sample: bool


class _SampledDays(NamedTuple):
    """Some whole days, each with the intervals that lead into it."""

    steps: Steps
    #: A number for each step's day, or -1 for a step that only leads in.
    day: Ints
    has_all_days: bool


def cost_of_carry_over(staffed: Staffed, among: Bools) -> CarryOverCost | None:
    """Find how far the service level falls once calls spill into later intervals, with the plan's agents.

    Return the level without and with carry-over for the worst day and the worst interval, the days examined,
    and whether they are only a sample. Only the rows that `among` marks count, less those with carry_over or
    a reserve. Return None if none of them has calls, or the rows have no order in time.
    """
    demand = staffed.demand
    among = among & ~demand.carries_over & np.isnan(demand["reserve"])
    if not (demand.has_order and among.any()):
        return None
    queues = np.unique(demand.options_index[among])
    is_sampled = among & np.isin(demand.options_index, _evenly_spaced(queues, SAMPLE_QUEUES))
    is_slow = (demand["forecast_error"] + demand["retry"])[is_sampled].any()
    size = SAMPLE_INTERVALS // 3 if is_slow else SAMPLE_INTERVALS
    sample = _sample_days(steps_of(demand, is_sampled), demand.timeline, size)

    alone = _outcome_of_steps(staffed, sample.steps, carry_over=False)
    carried = _outcome_of_steps(staffed, sample.steps, carry_over=True)
    levels = np.array([alone.service_level, carried.service_level])
    counts = (sample.day >= 0) & (carried.judged > 0) & ~np.isnan(levels).any(axis=0)
    if not counts.any():
        return None
    by_interval = levels[:, counts]
    calls = carried.judged[counts]
    day_numbers, day = np.unique(sample.day[counts], return_inverse=True)
    calls_in_time = np.array([np.bincount(day, calls * level) for level in by_interval])
    return CarryOverCost(
        worst_day=_greatest_fall(calls_in_time / np.bincount(day, calls)),
        # An interval with a mere fraction of a call must not be the worst.
        worst_interval=_greatest_fall(by_interval * (calls >= 1)),
        days=len(day_numbers),
        is_sample=not sample.has_all_days or len(queues) > SAMPLE_QUEUES,
    )


def _outcome_of_steps(staffed: Staffed, steps: Steps, carry_over: bool) -> Outcome:
    """Return what the plan's agents achieve in each of `steps`, which are rows of it in order of time.

    The exact method is used. `carry_over` says whether calls spill into later intervals, whatever the rows'
    own options say.
    """
    by_step = staffed.demand.take(steps.rows)
    options = [{**given, "method": "exact", "carry_over": carry_over} for given in by_step.options]
    timeline = Timeline.of_runs(np.cumsum(steps.starts_empty), steps.start, steps.seconds)
    trial = Demand(by_step.own, options, by_step.options_index, timeline)
    return outcome_of(trial, staffed.agents[steps.rows], np.ones(len(steps), dtype=bool))


def _sample_days(steps: Steps, timeline: Timeline, size: int) -> _SampledDays:
    """Choose evenly spaced whole days, at least one, of about `size` intervals in all from `steps`.

    Return their intervals with those of the `_LEAD_IN_SECONDS` before each day, a day's number for each
    interval (-1 if it only leads in), and whether every day was chosen. `timeline` is that of all the
    demand's rows.
    """
    date = (steps.start - timeline.clock_lag[steps.rows]) // SECONDS_A_DAY
    day = np.cumsum(steps.starts_empty | (date != np.roll(date, 1)))
    all_days = np.unique(day[~steps.is_warm_up])
    chosen_days = _evenly_spaced(all_days, max(size * len(all_days) // len(steps), 1))
    is_chosen = np.isin(day, chosen_days) & ~steps.is_warm_up

    chosen_steps = np.flatnonzero(is_chosen)
    next_chosen = chosen_steps.take(np.searchsorted(chosen_steps, np.arange(len(steps))), mode="clip")
    run = np.cumsum(steps.starts_empty)
    seconds_ahead = steps.start[next_chosen] - steps.start
    ends_within_lead_in = (seconds_ahead >= 0) & (seconds_ahead - steps.seconds < _LEAD_IN_SECONDS)
    is_kept = (run == run[next_chosen]) & ends_within_lead_in
    kept = steps.take(is_kept)
    return _SampledDays(kept, np.where(is_chosen, day, -1)[is_kept], len(chosen_days) == len(all_days))


def _evenly_spaced(items: Ints, most: int) -> Ints:
    """Choose at most `most` of the items, evenly spaced among them."""
    positions = (np.arange(most) + 0.5) * len(items) / most
    return items[np.unique(positions.astype(np.intp))]


def _greatest_fall(levels: Floats) -> ServiceLevelFall:
    """Return the pair of service levels, without and with carry-over, that falls most.

    `levels` has the levels without in row 0 and those with in row 1, and a column for each day or interval.
    """
    alone, carried = levels[:, np.argmax(levels[0] - levels[1])].tolist()
    return ServiceLevelFall(alone, carried)
