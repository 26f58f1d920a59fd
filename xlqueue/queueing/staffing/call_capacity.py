"""Find the most calls that given agents can take while they meet every limit."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.root_finding import first_passing
from xlqueue.queueing.chat_and_blending import refuse_conflicts
from xlqueue.queueing.model import MAX_LOAD, Queue
from xlqueue.queueing.staffing.limits import (
    ROUNDING_SLACK,
    SAFETY_SHARE,
    Bounds,
    Limits,
    Problems,
    bounds_of,
    margins,
    take_bounds,
)
from xlqueue.queueing.staffing.unmet_limits import impossible_limits

#: The search covers the loads between these, in Erlangs for each call that can be in progress.
_LEAST_LOAD_PER_PLACE = 1e-9
_MOST_LOAD_PER_PLACE = 1000


def capacity(
    queue: Queue, scheduled: Floats, limits: Limits, shrinkage: ArrayLike = 0.0, fractional: bool = False
) -> tuple[Floats, Problems]:
    """Find the highest arrival rate, in calls a second, at which the `scheduled` agents meet every limit.

    Return the rates, and a reason by row for each that is NaN: an impossible limit, a load above MAX_LOAD, or
    too much other work. The rate is 0 where the agents are too few for any calls. The queue's own arrival
    rates are ignored. `shrinkage` is the share of agents off the phones, and what it leaves is rounded down
    unless `fractional`.
    """
    refuse_conflicts(queue)
    agents = _after_shrinkage(scheduled, shrinkage, fractional)
    bounds = bounds_of(limits, len(queue))
    # Limits are checked only where there are calls, and here there may be calls wherever there are agents.
    problems = impossible_limits(replace(queue, arrival_rate=agents), bounds)
    loads = np.zeros(len(queue))
    loads[list(problems)] = np.nan
    is_below_minimum = agents * (1 + ROUNDING_SLACK) < np.asarray(limits.get("min_agents", 0.0))
    staffed = np.flatnonzero((agents > 0) & ~is_below_minimum & (loads == 0))

    found = _highest_load(queue.take(staffed), agents[staffed], take_bounds(bounds, staffed))
    loads[staffed] = np.where(np.isnan(found), 0.0, found) * (1 - SAFETY_SHARE)
    for row in staffed[found > MAX_LOAD].tolist():
        loads[row] = np.nan
        problems[row] = (
            f"These agents meet the limits at any load, or beyond the limit of {MAX_LOAD:,.0f} Erlangs. "
            "Add a limit that more calls would break, such as max_occupancy."
        )
    has_other_work = queue.reserve < agents
    for row in staffed[np.isnan(found) & has_other_work[staffed]].tolist():
        loads[row] = np.nan
        problems[row] = (
            f"With a reserve of {queue.reserve[row]:g}, other work alone keeps these agents too busy to "
            "meet the limits. Raise the reserve, or relax the limits."
        )
    return loads / queue.aht, problems


def _after_shrinkage(scheduled: Floats, shrinkage: ArrayLike, fractional: bool) -> Floats:
    """Return the agents left on the phones, scheduled × (1 − shrinkage).

    Unless `fractional`, that is rounded down wherever shrinkage takes any away.
    """
    agents = scheduled * (1 - np.asarray(shrinkage, dtype=float))
    if fractional:
        return agents
    return np.where(agents < scheduled, np.floor(agents * (1 + ROUNDING_SLACK)), agents)


def _highest_load(queue: Queue, agents: Floats, bounds: Bounds) -> Floats:
    """Return the most Erlangs at which each interval's agents meet the bounds, or NaN if no load does.

    It is inf if the top of the search passes: _MOST_LOAD_PER_PLACE for each call that can be in progress, or
    twice MAX_LOAD if that is less.
    """

    # The search wants a rising function, so it runs over minus the load.
    def worst_margin(rows: Ints, minus_load: Floats) -> Floats:
        """Return how far inside its tightest limit each of `rows` is at −`minus_load` Erlangs.

        The result is 0 or more where every limit is met.
        """
        trial = queue.take(rows)
        trial = replace(trial, arrival_rate=-minus_load / trial.aht)
        return margins(trial, agents[rows], take_bounds(bounds, rows)).min(axis=0)

    places = agents * queue.concurrency
    # This is about s − √s, as square-root staffing has it, but it stays above 0 for a small team.
    usual_load = places**2 / (places + np.sqrt(places))
    first_trials = usual_load[:, None] * (1.0, 0.97)
    least = _LEAST_LOAD_PER_PLACE * places
    most = np.minimum(_MOST_LOAD_PER_PLACE * np.maximum(places, 1.0), 2 * MAX_LOAD)
    load = -first_passing(worst_margin, -first_trials, step=usual_load / 10, low=-most, high=-least)
    return np.where(load >= most, np.inf, load)
