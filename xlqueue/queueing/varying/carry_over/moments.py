"""An interval's measures, as the mean of steady measures at the loads that it passes through."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.queueing.model import Carried, Queue
from xlqueue.queueing.varying.averaging import Measures, Mixture, Steady
from xlqueue.queueing.varying.carry_over.surplus import TransientIntervals, impatience, most_load, pace
from xlqueue.queueing.varying.interpolation import interpolated

# The most that the load changes within one moment, in deviations of the number present.
_WIDEST_PIECE = 1.5
_MOST_PIECES = 32
_PASSAGES_AT_ONCE = 12_000
_MANY_PASSAGES, _MANY_AGENTS = 1000, 3000


def with_carry_over(steady: Steady, queue: Queue, agents: Floats, names: Sequence[str]) -> Measures:
    """For intervals that have calls and agents."""
    carried, mixture = queue.carried, Mixture(names, queue.model)
    assert carried
    queue = replace(queue, forecast_error=np.zeros(len(queue)), carried=None)
    sums = np.zeros((2 * len(mixture.names), len(queue)))
    evaluate, pairs = partial(_for_each_first_attempt, steady, mixture.needs), carried.surplus.size
    fits = carried.fits.setdefault(tuple(mixture.needs), {})
    precision = np.float32 if _needs_few_digits(carried, agents) else np.float64
    parts = pairs // _PASSAGES_AT_ONCE + 1
    # Every part spans the whole range, so that what is fitted for the first serves the rest.
    for part in (np.arange(first, pairs, parts) for first in range(parts)):
        row, day = np.divmod(part, len(carried.chances))
        days, factor = queue.take(row), carried.factors[day, row]
        places, offered = days.places(agents[row]), carried.offered.take(row, axis=1) * factor
        before, rate = carried.places_before[row], impatience(days, places, offered[-1])
        elapsed = carried.elapsed.take(row, axis=1) * pace(queue.model.aht_shape, rate)
        passage = TransientIntervals(
            offered, elapsed, places, before, rate, most_load(days, places), carried.overtime
        )
        of, load, share = _moments(passage.astype(precision), carried.surplus[day, row].astype(precision))
        # The queue may be long, but within one interval it is never endless.
        if np.isfinite(passage.most_load).any():
            load = np.minimum(load, (passage.most_load * (1 - 1e-7)).astype(precision)[of])
        found = dict(
            zip(mixture.needs, interpolated(evaluate, days, agents[row], of, load, fits), strict=True)
        )
        found["attempts"] *= (days.arrival_rate * factor)[of]
        for total, values in zip(sums, mixture.sums(found), strict=True):
            total += np.bincount(row, np.bincount(of, values * share) * carried.chances[day], len(queue))
    return dict(zip(mixture.names, mixture.measures(sums), strict=True))


def _needs_few_digits(carried: Carried, agents: Floats) -> bool:
    """Whether these are many trials of whole agents in staffing, which single precision makes quicker.

    It would spoil a search among fractions, and the waits in a roster's long backlog.
    """
    is_whole = (agents == np.rint(agents)).all() and agents.max() < _MANY_AGENTS
    return bool(carried.surplus.size >= _MANY_PASSAGES and carried.likely_agents.any() and is_whole)


def _moments(passage: TransientIntervals, surplus: Floats) -> tuple[Ints, Floats, Floats]:
    """Each moment's interval, its load and its share of the time. A slice that changes much has several."""
    edges, shares = passage.present(surplus), np.diff(passage.elapsed, axis=0) / passage.elapsed[-1]
    rise, of = np.diff(edges, axis=0), np.tile(np.arange(len(surplus)), len(shares))
    pieces = np.clip(np.abs(rise) / (_WIDEST_PIECE * np.sqrt(passage.places + 1)), 1, _MOST_PIECES)
    step, shares = rise / pieces, shares / pieces
    moments = [(of, passage.like_queue.load(edges[:-1] + step / 2).ravel(), shares.ravel())]
    cut = np.flatnonzero(pieces > 1)
    counts = np.ceil(pieces.take(cut)).astype(np.intp) - 1
    cut = cut.repeat(counts)
    before = (np.arange(1, len(cut) + 1) - (np.cumsum(counts) - counts).repeat(counts)).astype(rise.dtype)
    # The last piece of a slice is a short one, so that the moments move smoothly with the load.
    length = np.minimum(pieces.take(cut) - before, 1)
    present = edges.take(cut) + (before + length / 2) * step.take(cut)
    moments.append((of[cut], passage.like_queue.take(of[cut]).load(present), shares.take(cut) * length))
    of, load, share = map(np.concatenate, zip(*moments, strict=True))
    return of, load.clip(1e-9, np.inf), share


def _for_each_first_attempt(steady: Steady, names: Sequence[str], queue: Queue, agents: Floats) -> Floats:
    found = steady(queue, agents, names)
    # With no retries it is exactly 1, which needs no series.
    found["attempts"] = found["attempts"] / queue.arrival_rate if queue.model.retry else np.ones(len(queue))
    return np.array([found[name] for name in names])
