"""What carry-over would cost a plan that leaves it out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.outcome import outcome_of
from xlqueue.planning.demand.staffed import Staffed
from xlqueue.queueing.varying.carry_over.offered import Steps
from xlqueue.units import SECONDS_A_DAY

#: A sample has about this many intervals, from at most so many queues. Slower options get a third of it.
SAMPLE_INTERVALS, SAMPLE_QUEUES = 1500, 20
#: Seconds. A sampled day is reached through the intervals of this long before it.
_LEAD_IN = 3 * 3600.0


class Fall(NamedTuple):
    """A service level with each interval taken alone, and with carry-over."""

    alone: float
    carried: float


class Cost(NamedTuple):
    worst_day: Fall
    worst_interval: Fall
    days: int
    is_sample: bool


def cost_of_carry_over(staffed: Staffed, among: Bools) -> Cost | None:
    """None where no rows follow one another without the option."""
    demand = staffed.demand
    among = among & ~demand.carries_over & np.isnan(demand["reserve"])
    if not (demand.days and among.any()):
        return None
    queues = np.flatnonzero(np.bincount(demand.options_index[among]))
    sampled = among & np.isin(demand.options_index, _spread_out(queues, SAMPLE_QUEUES))
    is_slow = (demand["forecast_error"] + demand["retry"])[sampled].any()
    steps, day, has_all_days = _sample(
        demand.days(demand, sampled), SAMPLE_INTERVALS // (3 if is_slow else 1)
    )

    sample, in_turn = demand.take(steps.rows), replace(steps, rows=np.arange(len(steps)))
    in_turn = replace(in_turn, is_warm_up=np.zeros(len(steps), dtype=bool))
    levels = []
    for carry_over in (False, True):
        options = [{**each, "method": "exact", "carry_over": carry_over} for each in sample.options]
        trial = Demand(sample.own, options, sample.options_index, lambda _, wanted: in_turn.take(wanted))
        outcome = outcome_of(trial, staffed.agents[steps.rows], ~in_turn.is_warm_up)
        levels.append(outcome.service_level)
    known = (day >= 0) & (outcome.judged > 0) & ~np.isnan(levels).any(axis=0)
    if not known.any():
        return None
    by_interval, calls = np.array(levels)[:, known], outcome.judged[known]
    day = np.unique(day[known], return_inverse=True)[1]
    by_day = np.array([np.bincount(day, calls * each) for each in by_interval]) / np.bincount(day, calls)
    is_sample = not has_all_days or len(queues) > SAMPLE_QUEUES
    # A fraction of a call is no interval's worth.
    return Cost(_worst(by_day), _worst(by_interval * (calls >= 1)), by_day.shape[1], is_sample)


def _sample(steps: Steps, size: int) -> tuple[Steps, Ints, bool]:
    """Whole days and what leads into them; each step's day, or -1; and whether those are all the days."""
    date = steps.start // SECONDS_A_DAY
    day = np.cumsum(steps.starts_empty | (date != np.roll(date, 1)))
    days = np.unique(day[~steps.is_warm_up])
    chosen = _spread_out(days, max(size * len(days) // len(steps), 1))
    counts = np.isin(day, chosen) & ~steps.is_warm_up
    positions = np.flatnonzero(counts)
    ahead = positions[np.minimum(np.searchsorted(positions, np.arange(len(steps))), len(positions) - 1)]
    run, until = np.cumsum(steps.starts_empty), steps.start[ahead] - steps.start
    taken = (run == run[ahead]) & (until >= 0) & (until - steps.seconds < _LEAD_IN)
    return steps.take(taken), np.where(counts, day, -1)[taken], len(chosen) == len(days)


def _spread_out(items: Ints, most: int) -> Ints:
    return items[np.unique(((np.arange(most) + 0.5) * len(items) / most).astype(np.intp))]


def _worst(levels: Floats) -> Fall:
    return Fall(*levels[:, np.argmax(levels[0] - levels[1])].tolist())
