"""Find fractional agents by Newton's method, together with the rate of retries that goes with them.

There are two unknowns: the agents s, and the attempts k for each first attempt. They must solve

    the least margin at (s, k) = 0,
    log k + log(1 − retry × share lost at (s, k)) = 0.

Searching for k at every trial of s would put one search inside another. Instead each round makes three
trials: at a little below s, at a little above s, and at the lower again with a little more k. Their
differences give the derivatives, and both unknowns step at once. With no retries k is 1, and two trials do.
"""

from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing.limits import Bounds, judged_measures, margins_of, take_bounds
from xlqueue.queueing.steady.dispatch import most_attempts_each

_MOST_ROUNDS = 8
#: Trials lie this many square roots of the agents to each side. A chord between them is right to 1e-10.
_TRIAL_OFFSET = 5e-6


def fractional_agents(
    queue: Queue, bounds: Bounds, guess: Floats, attempts_each: Floats, least: Floats, most: Floats
) -> tuple[Floats, Ints]:
    """Return the fractional agents that just meet the bounds, and the index of the bound that binds.

    Newton's method starts from `guess` agents, and from `attempts_each` attempts per call with retries. The
    agents are NaN, and the index 0, where it does not converge in _MOST_ROUNDS, meets an unstable queue, or
    steps outside `least` to `most`.
    """
    found = np.full(len(queue), np.nan)
    binding = np.zeros(len(queue), np.intp)
    most_log_attempts = np.log(most_attempts_each(queue.model.retry))
    # These three hold only the intervals that are still being searched.
    rows = np.arange(len(queue))
    agents = guess
    log_attempts = np.log(attempts_each)
    for _ in range(_MOST_ROUNDS):
        is_open = (agents > least[rows]) & (agents < most[rows])
        rows = rows[is_open]
        agents = agents[is_open]
        log_attempts = log_attempts[is_open]
        if not len(rows):
            break
        check_deadline()
        # Service changes over about √s agents, or over about s where that is less.
        scale = np.minimum(agents, np.sqrt(agents))
        offset = _TRIAL_OFFSET * scale
        margins, log_attempts_lacking = _try_either_side(
            queue.take(rows), take_bounds(bounds, rows), agents, offset, log_attempts
        )
        # Steps in the agents are measured in offsets, so the lower trial is at −1 and the upper at 1.
        longest_step_down = np.maximum(0.9 * scale, 0.1 * agents) / offset
        with np.errstate(all="ignore"):
            roots = _roots_of_chords(lower=margins[:-1, 0], upper=margins[:-1, 1])
            is_stable = margins[-1, 0] > 0
            step = np.where(is_stable, roots.max(axis=0), np.nan)
            step = np.where(
                np.isfinite(step), np.clip(step, -longest_step_down, 3 * longest_step_down), np.nan
            )
            at_lower, at_upper = log_attempts_lacking
            log_attempts_step = log_attempts_lacking.mean(axis=0) + step * (at_upper - at_lower) / 2
        is_done = (np.abs(step) <= 1) & (np.abs(log_attempts_step) <= offset / agents)
        agents = agents + step * offset
        log_attempts = np.clip(log_attempts + log_attempts_step, 0.0, most_log_attempts)
        found[rows[is_done]] = agents[is_done]
        binding[rows[is_done]] = roots[:, is_done].argmax(axis=0)
        # NaN takes an interval out of the next round.
        agents[is_done | np.isnan(log_attempts)] = np.nan
    return found, binding


def _roots_of_chords(lower: Floats, upper: Floats) -> Floats:
    """Return the x at which each line through (−1, `lower`) and (1, `upper`) rises through 0.

    A line that does not rise gives −inf if `lower` is above 0, since that limit asks for no agents, and else
    NaN.
    """
    if_not_rising = np.where(lower > 0, -np.inf, np.nan)
    return np.where(upper > lower, (lower + upper) / (lower - upper), if_not_rising)


def _try_either_side(
    queue: Queue, bounds: Bounds, agents: Floats, offset: Floats, log_attempts: Floats
) -> tuple[Floats, Floats]:
    """Try `offset` fewer and more agents, and return their margins and corrections to `log_attempts`.

    A margin is how far inside a bound a trial is, and is negative if it is broken. The margins have the axes
    (bound, trial, interval), with stability as a last bound, and are as they would be after the correction.

    `log_attempts` is the log of the attempts per call, retries included. The amounts to add to it have the
    axes (trial, interval), and are 0 with no retries, or with a forecast error or carry-over.
    """
    size = len(queue)
    lower = agents - offset
    upper = agents + offset
    names = judged_measures(queue, bounds)
    # Where the load varies, each load has its own rate of retries, so `measure` must find them all.
    if queue.is_mixed or not queue.model.retry:
        rows = np.tile(np.arange(size), 2)
        values = measure(queue.take(rows), np.concatenate((lower, upper)), names)
        margins = margins_of(values, take_bounds(bounds, rows))
        return margins.reshape(-1, 2, size), np.zeros((2, size))

    rows = np.tile(np.arange(size), 3)
    log_offset = offset / agents
    trial_log_attempts = np.concatenate((log_attempts, log_attempts, log_attempts + log_offset))
    trials = queue.take(rows)
    attempt_rate = trials.arrival_rate * np.exp(trial_log_attempts)
    trials = replace(trials, arrival_rate=attempt_rate, model=replace(queue.model, retry=0.0))
    values = measure(trials, np.concatenate((lower, upper, lower)), [*names, "lost"])
    margins = margins_of(values, take_bounds(bounds, rows)).reshape(-1, 3, size)
    with np.errstate(all="ignore"):
        residuals = (trial_log_attempts + np.log1p(-queue.model.retry * values["lost"])).reshape(3, size)
        # The third trial less the first shows what one `log_offset` does to the residual and to the margins.
        offsets_lacking = residuals[:2] / (residuals[0] - residuals[2])
        margin_change = np.nan_to_num(margins[:, 2:] - margins[:, :1], nan=0.0)
        return margins[:, :2] + margin_change * offsets_lacking, offsets_lacking * log_offset
