"""Fractional agents by Newton's method, together with the rate of retries that goes with them."""

from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing.limits import judged_measures, margins_of, take_bounds
from xlqueue.queueing.steady.dispatch import most_attempts_each

_ROUNDS = 8
# Trials lie this many square roots of the agents to each side. A chord between them is right to 1e-10.
_REACH = 5e-6


def fractional_agents(
    queue: Queue, bounds: dict[str, Floats], guess: Floats, attempts_each: Floats, least: Floats, most: Floats
) -> tuple[Floats, Ints]:
    """The agents that just meet the bounds, and the bound that binds. NaN where the steps lead nowhere.

    An answer lies between two close trials, of which one failed and one passed.
    """
    found, binding = np.full(len(queue), np.nan), np.zeros(len(queue), np.intp)
    rows, agents, log_attempts = np.arange(len(queue)), guess, np.log(attempts_each)
    most_log_attempts = np.log(most_attempts_each(queue.model.retry))
    for _ in range(_ROUNDS):
        going = (agents > least[rows]) & (agents < most[rows])
        rows, agents, log_attempts = rows[going], agents[going], log_attempts[going]
        if not len(rows):
            break
        check_deadline()
        scale = np.minimum(agents, np.sqrt(agents))
        reach = _REACH * scale
        margins, shifts = _either_side(
            queue.take(rows), take_bounds(bounds, rows), agents, reach, log_attempts
        )
        longest = np.maximum(0.9 * scale, 0.1 * agents) / reach
        below, above = margins[:-1, 0], margins[:-1, 1]
        with np.errstate(all="ignore"):
            # Where each margin reaches 0, from −1 at the lower trial to 1 at the upper.
            roots = np.where(
                above > below, (below + above) / (below - above), np.where(below > 0, -np.inf, np.nan)
            )
            root = np.where(margins[-1, 0] > 0, roots.max(axis=0), np.nan)
            root = np.where(np.isfinite(root), np.clip(root, -longest, 3 * longest), np.nan)
            shift = shifts.mean(axis=0) + root * (shifts[1] - shifts[0]) / 2
        done = (np.abs(root) <= 1) & (np.abs(shift) <= reach / agents)
        agents, log_attempts = agents + root * reach, np.clip(log_attempts + shift, 0.0, most_log_attempts)
        found[rows[done]], binding[rows[done]] = agents[done], roots[:, done].argmax(axis=0)
        agents[done | np.isnan(log_attempts)] = np.nan
    return found, binding


def _either_side(
    queue: Queue, bounds: dict[str, Floats], agents: Floats, reach: Floats, log_attempts: Floats
) -> tuple[Floats, Floats]:
    """The margins at the two trials, on the axes (bound, trial, interval), and the log attempts each lacks.

    Retries are not searched for. A third trial with more attempts shows what the right number would change.
    """
    retry = 0.0 if queue.is_mixed else queue.model.retry
    count, step = 3 if retry else 2, reach / agents
    rows = np.tile(np.arange(len(queue)), count)
    trials, bounds = queue.take(rows), take_bounds(bounds, rows)
    names = judged_measures(queue, bounds)
    if retry:
        logs = np.concatenate((log_attempts, log_attempts, log_attempts + step))
        trials = replace(
            trials, arrival_rate=trials.arrival_rate * np.exp(logs), model=replace(queue.model, retry=0.0)
        )
        names.append("lost")
    values = measure(trials, (agents + reach * np.array([[-1], [1], [-1]])[:count]).ravel(), names)
    margins = margins_of(values, bounds).reshape(-1, count, len(queue))
    if not retry:
        return margins, np.zeros((2, len(queue)))
    with np.errstate(all="ignore"):
        excess = (logs + np.log1p(-retry * values["lost"])).reshape(count, -1)
        steps = excess[:2] / (excess[0] - excess[2])
        change = np.nan_to_num(margins[:, 2:] - margins[:, :1], nan=0.0)
        return margins[:, :2] + change * steps, steps * step
