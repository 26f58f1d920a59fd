"""Guess the agents from square-root and fluid rules, as a start for the search.

The rules are rough by design, and their constants set only the search's speed. Here a is the offered load in
Erlangs and s the places: the calls or chats that can be in progress. Square-root staffing has s = a + β√a. It
is the regime of Halfin and Whitt (1981), and (3.1) in Whitt, "Engineering Solution of a Basic Call-Center
Model".
"""

from dataclasses import replace

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing.limits import Bounds
from xlqueue.queueing.steady.dispatch import never_leaving

#: Halfin and Whitt's chance of waiting is close to exp(−1.24β − 0.26β²).
_LINEAR_TERM = 1.24
_SQUARE_TERM = 0.26
#: About two waits in three are shorter than the mean.
_SHARE_BELOW_MEAN_WAIT = 0.65
#: The normal distribution function Φ(x) is close to the logistic function of this many times x.
_LOGISTIC_SCALE = 1.7
#: The service level that is assumed where there is no target.
_USUAL_TARGET = 0.8
_NEWTON_STEPS = 3

#: A table for a normal wait whose mean is z standard deviations short of the answer time, with a row for
#: each z: the share of waits that are in time, and by how many deviations those are early on average.
_SCORE_STEP = 0.25
_SCORES = _SCORE_STEP * np.arange(13)[:, None]
_SHARES_IN_TIME = special.ndtr(_SCORES)
_MEAN_EARLINESS = _SCORES + np.exp(-(_SCORES**2) / 2) / np.sqrt(2 * np.pi) / _SHARES_IN_TIME


def guess_agents(queue: Queue, bounds: Bounds) -> Floats:
    """Guess each interval's fractional agents, as the most that stability or any one bound asks for."""
    if queue.is_mixed:
        target = np.nan_to_num(bounds.get("service_level", np.nan), nan=_USUAL_TARGET).clip(0.05, 0.99)
        queue = replace(queue, arrival_rate=_equivalent_steady_load(queue, target) / queue.aht)
    load = queue.load
    has_line_limit = queue.model.has_line_limit
    # With unlimited lines, the places must outnumber the load of the callers who never leave.
    guesses = [np.zeros(len(queue)) if has_line_limit else load * never_leaving(queue)]
    if "service_level" in bounds:
        target = bounds["service_level"].clip(0.01, 1 - 1e-9)
        places = _places_for_service_level(queue, target, queue.within)
        if has_line_limit and "p_block" not in bounds:
            places = _fewer_for_short_queue(queue, target, places)
        guesses.append(places)
    if "asa" in bounds:
        target = np.full(len(queue), _SHARE_BELOW_MEAN_WAIT)
        guesses.append(_places_for_service_level(queue, target, bounds["asa"]))
    if "abandon" in bounds:
        guesses.append(_places_for_abandons(queue, bounds["abandon"]))
    if "p_block" in bounds and has_line_limit:
        guesses.append(load * (1 - bounds["p_block"]))
    if "occupancy" in bounds:
        guesses.append(load / bounds["occupancy"])
    places = np.fmax.reduce(guesses)
    if queue.model.retry:
        # Each limit fixes the share of attempts that is lost, and some of those come back.
        lost_share = np.clip(1 - places / load, 0.0, 0.99)
        places /= 1 - queue.model.retry * lost_share
    return places / queue.concurrency


def _places_for_service_level(queue: Queue, target: Floats, within: Floats) -> Floats:
    """Guess the agents (or chat places) that answer the share `target` of calls in `within` seconds.

    With no abandons and a + β√a agents for a Erlangs, the share that is late is
    P(wait) × exp(−β√a × within / AHT), whose logarithm is about quadratic in β. Callers who hang up can only
    lower the guess, and not below the load of the calls that must be answered.
    """
    load = queue.load
    root_load = np.sqrt(load)
    linear = _LINEAR_TERM + root_load * within / queue.aht
    beta = (np.sqrt(linear**2 - 4 * _SQUARE_TERM * np.log1p(-target)) - linear) / (2 * _SQUARE_TERM)
    # A small team needs a little more than β√a.
    spare = beta * (root_load + 0.3)
    if queue.laws == (None,):
        return load + spare

    # In a large centre the offered wait is normal, around the time by which 1 − s/a of callers have left.
    staying, density = _patience_at(queue, within)
    # Over that wait, the share who are still there has a standard deviation of about this over √a.
    spread = np.sqrt(density * queue.aht)
    service_levels = _SHARES_IN_TIME * np.minimum(staying + spread / root_load * _MEAN_EARLINESS, 1.0)
    # The score that meets the target is the sum of the parts of the table's steps that lie below the target.
    rises = np.maximum(service_levels[1:] - service_levels[:-1], 1e-12)
    parts_below = ((target - service_levels[:-1]) / rises).clip(0.0, 1.0)
    score = _SCORE_STEP * parts_below.sum(axis=0)
    with_abandons = load * staying + np.hypot(score * spread * root_load, spare / (1 + spread))
    return np.minimum(np.maximum(with_abandons, load * target), load + spare)


def _fewer_for_short_queue(queue: Queue, target: Floats, places: Floats) -> Floats:
    """Return the guessed agents (or chat places) `places`, lowered where only blocking can miss the target.

    About load × target + target / (1 − target) are enough to let in the share `target` of calls. The guess is
    capped at that number wherever so many would clear a full waiting room within the answer time.
    """
    # The target is then missed only by the calls that overflow.
    for_blocking = queue.load * target + target / (1 - target)
    clears_in_time = queue.room(for_blocking) * queue.aht <= queue.within * for_blocking
    return np.where(clears_in_time, np.minimum(places, for_blocking), places)


def _places_for_abandons(queue: Queue, max_abandon: Floats) -> Floats:
    """Guess the agents (or chat places) at which the share `max_abandon` of callers hang up.

    It is 0 where nobody ever hangs up or balks. Otherwise it is a + β√a for a load of a Erlangs, with
    β = 0.85 √log(1 + 0.03/x²) − x and x = max_abandon × √a.
    """
    root_load = np.sqrt(queue.load)
    scaled_loss = np.maximum(max_abandon, 1e-12) * root_load
    # For a large loss this is the fluid rule s = a(1 − loss). For a small one, β grows as in a normal tail.
    beta = 0.85 * np.sqrt(np.log1p(0.03 / scaled_loss**2)) - scaled_loss
    return np.where(never_leaving(queue) < 1, queue.load + beta * root_load, 0.0)


def _patience_at(queue: Queue, seconds: Floats) -> tuple[Floats, Floats]:
    """Return the share of callers still willing to wait after `seconds`, and its fall per second.

    They are the mean and the slope of the survival function between 0.9 and 1.1 times `seconds`, which counts
    as at least 1. Both are multiplied by the share who do not balk. With no patience, survival is 1.
    """
    seconds = np.fmax(seconds, 1.0)
    # A patience may have corners and jumps, so it is read a tenth before and a tenth after.
    survival = np.ones((2, len(queue)))
    for rows, law in queue.by_law():
        if not law:
            continue
        times = (seconds / queue.patience_scale)[rows]
        if (times == times[:1]).all():
            times = times[:1]
        survival[:, rows] = law.survival(times * np.array([[0.9], [1.1]]))
    survival *= 1 - queue.model.balk
    before, after = survival
    return (before + after) / 2, np.abs(before - after) / (0.2 * seconds)


def _equivalent_steady_load(queue: Queue, target: Floats) -> Floats:
    """Return the steady load, in Erlangs, that needs as many agents as each interval's varying load.

    The load varies by forecast error or carry-over, and the need is for the service level `target`. With s
    agents and a load a, that level is taken to be the logistic function of (s − a) / width. The width is the
    standard deviation of the callers present, over _LOGISTIC_SCALE.
    """
    loads, variances, shares = _loads_by_slice(queue)
    # More callers come on busy days.
    loads = loads * (1 + queue.forecast_error**2)
    widths = np.sqrt(loads + variances + (loads * queue.forecast_error) ** 2 + 1e-9) / _LOGISTIC_SCALE
    log_odds = special.logit(target)
    places_by_slice = loads + log_odds * widths
    places = (shares * places_by_slice).sum(axis=0)
    if queue.carried:
        least = places_by_slice.min(axis=0)
        most = places_by_slice.max(axis=0)
        for _ in range(_NEWTON_STEPS):
            levels = (1 + np.tanh((places - loads) / (2 * widths))) / 2
            shortfall = target - (shares * levels).sum(axis=0)
            slope = (shares * levels * (1 - levels) / widths).sum(axis=0) + 1e-9
            places = np.clip(places + shortfall / slope, least, most)
    # This solves s = a + β√a for √a.
    half_beta = log_odds / (2 * _LOGISTIC_SCALE)
    root_load = np.sqrt(np.maximum(places, 0.0) + half_beta**2) - half_beta
    return np.maximum(root_load, 1e-4) ** 2


def _loads_by_slice(queue: Queue) -> tuple[Floats, Floats, Floats]:
    """Return each time slice's mean load in Erlangs, the load's variance, and its share of the interval.

    The axes are (slice, interval), and the load includes the callers left over from earlier intervals.
    Without carry-over, an interval is one slice at its own load, and the variance 0 and the share 1 have the
    shape (1, 1).
    """
    carried = queue.carried
    if not carried:
        return queue.load[None], np.zeros((1, 1)), np.ones((1, 1))
    # The surplus that is handed over is taken to fade at the rate at which calls end.
    at_edges = carried.offered + carried.chances @ carried.surplus * np.exp(-carried.elapsed)
    loads = np.maximum(at_edges[1:] + at_edges[:-1], 0.0) / 2
    # A load that moves evenly from edge to edge has the variance of a uniform law.
    variances = np.diff(at_edges, axis=0) ** 2 / 12
    shares = np.diff(carried.elapsed, axis=0) / carried.elapsed[-1]
    return loads, variances, shares
