"""A rough number of agents from square-root and fluid rules. It sets the search's speed, never its answer."""

from dataclasses import replace

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.dispatch import never_leaving

# For a normal wait whose mean is z deviations short of the answer time: the share of waits that are in
# time, and by how many deviations they are on average.
_SCORE_STEP = 0.25
_SCORES = _SCORE_STEP * np.arange(13)[:, None]
_SHARES_BELOW = special.ndtr(_SCORES)
_MEAN_MARGINS = _SCORES + np.exp(-(_SCORES**2) / 2) / np.sqrt(2 * np.pi) / _SHARES_BELOW


def guess_agents(queue: Queue, limits: dict[str, Floats]) -> Floats:
    """`limits` maps a measure's name to its limit in each interval, NaN where there is none."""
    if queue.is_mixed:
        target = np.nan_to_num(limits.get("service_level", np.nan), nan=0.8).clip(0.05, 0.99)
        queue = replace(queue, arrival_rate=_like_steady_load(queue, target) / queue.aht)
    load = queue.load
    guesses = [load * never_leaving(queue) * (not queue.model.has_line_limit)]
    if "service_level" in limits:
        target = limits["service_level"].clip(0.01, 1 - 1e-9)
        places = _for_service_level(queue, target, queue.within)
        if queue.model.has_line_limit and "p_block" not in limits:
            # If even a full room clears in time, the target is missed only by the calls that overflow.
            overflowing = load * target + target / (1 - target)
            in_time = queue.room(overflowing) * queue.aht <= queue.within * overflowing
            places = np.where(in_time, np.minimum(places, overflowing), places)
        guesses.append(places)
    if "asa" in limits:
        # About two waits in three are shorter than the mean.
        guesses.append(_for_service_level(queue, np.full(len(queue), 0.65), limits["asa"]))
    if "abandon" in limits:
        lost = np.maximum(limits["abandon"], 1e-12) * np.sqrt(load)
        safety = 0.85 * np.sqrt(np.log1p(0.03 / lost**2)) - lost
        guesses.append(np.where(never_leaving(queue) < 1, load + safety * np.sqrt(load), 0.0))
    if "p_block" in limits and queue.model.has_line_limit:
        guesses.append(load * (1 - limits["p_block"]))
    if "occupancy" in limits:
        guesses.append(load / limits["occupancy"])
    places = np.fmax.reduce(guesses)
    if queue.model.retry:
        # Each limit fixes the share of attempts that is lost, and some of those come back.
        places /= 1 - queue.model.retry * np.clip(1 - places / load, 0.0, 0.99)
    return places / queue.concurrency


def _like_steady_load(queue: Queue, target: Floats) -> Floats:
    """The steady load that needs as many agents, if service at each load is logistic in the agents."""
    loads, shares, variance = queue.load[None], np.ones((1, 1)), np.zeros((1, 1))
    if carried := queue.carried:
        edges = carried.offered + carried.chances @ carried.surplus * np.exp(-carried.elapsed)
        loads, variance = np.maximum(edges[1:] + edges[:-1], 0.0) / 2, np.diff(edges, axis=0) ** 2 / 12
        shares = np.diff(carried.elapsed, axis=0) / carried.elapsed[-1]
    # More callers come on busy days.
    loads = loads * (1 + queue.forecast_error**2)
    widths = np.sqrt(loads + variance + (loads * queue.forecast_error) ** 2 + 1e-9) / 1.7
    odds = special.logit(target)
    each = loads + odds * widths
    agents = (shares * each).sum(axis=0)
    for _ in range(3 if carried else 0):
        levels = (1 + np.tanh((agents - loads) / (2 * widths))) / 2
        slope = (shares * levels * (1 - levels) / widths).sum(axis=0) + 1e-9
        agents = np.clip(agents + (target - (shares * levels).sum(axis=0)) / slope, each.min(0), each.max(0))
    return np.maximum(np.sqrt(np.maximum(agents, 0.0) + (odds / 3.4) ** 2) - odds / 3.4, 1e-4) ** 2


def _for_service_level(queue: Queue, target: Floats, within: Floats) -> Floats:
    load, root = queue.load, np.sqrt(queue.load)
    # Halfin and Whitt's chance of waiting is close to exp(−1.24β − 0.26β²) at a + β√a agents.
    slope = 1.24 + root * within / queue.aht
    safety = (np.sqrt(slope**2 - 1.04 * np.log1p(-target)) - slope) / 0.52
    spare = safety * (root + 0.3)
    if queue.laws == (None,):
        return load + spare
    # In a large centre the offered wait is normal, around the time by which 1 − s/a of callers have left.
    staying, density = _patience_at(queue, within)
    spread = np.sqrt(density * queue.aht)
    levels = _SHARES_BELOW * np.minimum(staying + spread / root * _MEAN_MARGINS, 1.0)
    below, rise = levels[:-1], np.maximum(levels[1:] - levels[:-1], 1e-12)
    score = _SCORE_STEP * ((target - below) / rise).clip(0.0, 1.0).sum(axis=0)
    fluid = load * staying + np.hypot(score * spread * root, spare / (1 + spread))
    return np.minimum(np.maximum(fluid, load * target), load + spare)


def _patience_at(queue: Queue, seconds: Floats) -> tuple[Floats, Floats]:
    """The share still waiting at about that time, and the rate at which it falls."""
    seconds = np.fmax(seconds, 1.0)
    around = np.ones((2, len(queue)))
    for rows, law in queue.by_law():
        if law:
            times = (seconds / queue.patience_scale)[rows]
            times = times[:1] if (times == times[:1]).all() else times
            around[:, rows] = law.survival(times * np.array([[0.9], [1.1]]))
    around *= 1 - queue.model.balk
    before, after = around
    return (before + after) / 2, np.abs(before - after) / (0.2 * seconds)
