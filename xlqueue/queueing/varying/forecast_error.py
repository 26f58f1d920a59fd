"""Measures when the true arrival rate is the forecast times a gamma factor of mean 1.

The integral runs over the factor's cube root, which is nearly normal. Service can go from good to bad
within a tiny part of its range, so each interval's panels are halved wherever they are rough.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.dispatch import never_leaving
from xlqueue.queueing.steady.quadrature import RULE, UNIT_NODES
from xlqueue.queueing.varying.averaging import Measures, Mixture, SteadySolver
from xlqueue.queueing.varying.interpolation import interpolate_measures

#: A smaller error changes no measure, and its gamma law would be lost in rounding.
LEAST_ERROR = 1e-7
#: Standard deviations of the cube root. Beyond them lies under 1e-7 of the chance.
_REACH = 5.5
# This bounds the last two Legendre coefficients on a panel. The integral's own error is far smaller.
_TOLERANCE = 2e-4
_MOST_HALVINGS = 24
_LEAST_FACTOR = 1e-9
_ROWS_AT_ONCE = 128
#: The measures that an endless queue makes infinite.
_UNBOUNDED = ("asa", "wait_served_mean", "wait_served_var", "queue_mean", "queue_var", "system_mean")


def _root_range(error: Floats) -> tuple[Floats, Floats]:
    middle, reach = 1 - error**2 / 9, _REACH * error / 3
    return np.maximum(middle - reach, np.cbrt(_LEAST_FACTOR)), middle + reach


def has_endless_days(queue: Queue) -> Bools:
    """Where so many callers never hang up that some days swamp any number of agents."""
    highest = _root_range(queue.forecast_error)[1] ** 3
    can_swamp = (never_leaving(queue) * highest > 1) & (queue.forecast_error >= LEAST_ERROR)
    return can_swamp & (queue.arrival_rate > 0) & (not queue.model.has_line_limit)


def kinds_of_day(error: Floats, load: Floats) -> tuple[Floats, Floats]:
    """For a factor that intervals share: a row of factors for each kind of day, and the chance of each.

    The kinds are evenly spaced in the factor's normal score, more closely where the error outweighs chance.
    """
    if not (error >= LEAST_ERROR).any():
        return np.ones((1, len(error))), np.ones(1)
    sharpness = (error * np.sqrt(load)).max()
    scores = np.linspace(-4.0, 4.0, 17 if sharpness < 2.5 else 33 if sharpness < 5 else 65)
    chances, (errors, which) = special.softmax(-(scores**2) / 2), np.unique(error, return_inverse=True)
    factors = volume_factors(errors, special.ndtr(scores)[:, None])
    return (factors / (chances @ factors))[:, which], chances


def volume_factors(forecast_error: ArrayLike, levels: Floats) -> Floats:
    """The factors that so large a share of days stays under. Their mean over all levels is 1."""
    shape = 1 / np.maximum(np.square(forecast_error), 1e-12)
    factors = np.maximum(special.gammaincinv(shape, levels) / shape, _LEAST_FACTOR)
    return np.where(np.equal(forecast_error, 0), 1.0, factors)


def over_forecast_error(steady: SteadySolver, queue: Queue, agents: Floats, names: Sequence[str]) -> Measures:
    """For intervals that have calls and a forecast error."""
    mixture = Mixture(names, queue.model)
    integrate, rows = partial(_integrate, steady, mixture), np.arange(len(queue))
    values = interpolate_measures(integrate, queue, agents, rows, queue.load, {})
    found = dict(zip(mixture.names, values, strict=True))
    for name in found.keys() & _UNBOUNDED:
        found[name][has_endless_days(queue)] = np.inf
    return found


def _integrate(steady: SteadySolver, mixture: Mixture, queue: Queue, agents: Floats) -> Floats:
    sums = np.empty((2 * len(mixture.names), len(queue)))
    # The solver is quickest for intervals of like size.
    for rows in np.array_split(np.argsort(agents), len(queue) // _ROWS_AT_ONCE + 1):
        sums[:, rows] = _sums(steady, mixture, queue.take(rows), agents[rows])
    return mixture.to_measures(sums)


def _first_panels(queue: Queue, agents: Floats) -> tuple[Ints, Floats, Floats]:
    """Each panel's row, start and end. They meet where the load fills every place, which may be a corner."""
    low, high = _root_range(queue.forecast_error)
    filling = queue.load * np.where(has_endless_days(queue), never_leaving(queue), 1.0)
    full = np.cbrt(queue.places(agents) / filling)
    edges = np.sort([low, (low + high) / 2, np.clip(full, low, high), high], axis=0)
    panel, row = np.nonzero(np.diff(edges, axis=0))
    return row, edges[panel, row], edges[panel + 1, row]


def _sums(steady: SteadySolver, mixture: Mixture, queue: Queue, agents: Floats) -> Floats:
    row, start, end = _first_panels(queue, agents)
    count = len(mixture.names)
    sums, endless = np.zeros((2, 2 * count, len(queue)))
    always_endless = np.isin(mixture.names * 2, _UNBOUNDED)[:, None] & has_endless_days(queue)
    for halvings in range(_MOST_HALVINGS + 1):
        check_deadline()
        root = start[:, None] + (end - start)[:, None] * UNIT_NODES
        nodes = np.repeat(row, len(UNIT_NODES))
        days = queue.take(nodes)
        days = replace(days, arrival_rate=days.arrival_rate * root.ravel() ** 3)
        values = mixture.to_sums(steady(days, agents[nodes], mixture.needed)).reshape(2 * count, *root.shape)
        endless += _by_row(np.isinf(values).sum(axis=2), row, len(queue))
        values[((endless > 0) | always_endless)[:, row]] = 0.0
        terms = (values * _density(root, queue.forecast_error[row, None])) @ RULE.T * (end - start)[:, None]
        totals, counts = np.split(sums + _by_row(terms[..., 0], row, len(queue)), 2)
        # A mean is held to its own size, down to a floor that keeps the panels from chasing rounding.
        scale = np.vstack((totals + 1e-3 * counts, counts))[:, row] + 1e-12
        rough = (np.abs(terms[..., 1:]).max(axis=2) > _TOLERANCE * scale).any(axis=0)
        rough &= halvings < _MOST_HALVINGS
        sums += _by_row(terms[:, ~rough, 0], row[~rough], len(queue))
        if not rough.any():
            break
        middle = (start + end)[rough] / 2
        row, start, end = (
            np.tile(row[rough], 2),
            np.append(start[rough], middle),
            np.append(middle, end[rough]),
        )
    return np.where(endless > 0, np.inf, sums)


def _by_row(values: Floats, row: Ints, size: int) -> Floats:
    return np.array([np.bincount(row, each, size) for each in values])


def _density(root: Floats, error: Floats) -> Floats:
    """The density of the factor's cube root, to within a constant that is close to 1."""
    log_factor = 3 * np.log(root)
    return np.exp((log_factor - np.expm1(log_factor)) / error**2) * 3 / (root * error * np.sqrt(2 * np.pi))
