"""Incomplete gamma functions in logarithms, right where SciPy's own underflow."""

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats

_UNDERFLOW = 1e-280
# From this many standard deviations out, the continued fraction needs few terms. Q underflows only at 35.
_FAR_OUT = 6
_FRACTION_DEPTH = 12
# Further out than this, SciPy's series for P can stop short when the shape is large.
_LOWER_FAR_OUT = 4
_LOWER_FRACTION_DEPTH = 36


def safe_log(x: Floats) -> Floats:
    """The logarithm, giving -inf at 0 with no warning."""
    with np.errstate(divide="ignore"):
        return np.log(x)


def log_lower_gamma(shape: Floats | float, x: Floats) -> Floats:
    """log P(shape, x), with P the regularised lower incomplete gamma function."""
    lower = special.gammainc(shape, x)
    result = np.array(safe_log(lower))
    tiny = (lower < _UNDERFLOW) & (x > 0)
    if tiny.any():
        k, y = (array[tiny] for array in np.broadcast_arrays(shape, x))
        result[tiny] = k * np.log(y) - y - special.gammaln(k + 1) + np.log(special.hyp1f1(1, k + 1, y))
    return result


def log_exp_series(terms: Floats | float, x: Floats) -> Floats:
    """log(eˣ Q(terms, x)): for whole `terms`, the log of the first `terms` terms of the series for eˣ."""
    upper = special.gammaincc(terms, x)
    result = np.array(np.log(np.maximum(upper, _UNDERFLOW)) + x)
    tiny = upper < _UNDERFLOW
    if tiny.any():
        k, y = (array[tiny] for array in np.broadcast_arrays(terms, x))
        result[tiny] = k * np.log(y) - special.gammaln(k) - np.log(y - k + 1 + _fraction_from(1, k, y))
    return result


def _fraction_from(level: int, k: Floats, y: Floats) -> Floats:
    """Legendre's continued fraction for Q(k, y), from that level down."""
    tail = np.zeros_like(y)
    for depth in range(_FRACTION_DEPTH, level - 1, -1):
        tail = depth * (k - depth) / (y - k + 2 * depth + 1 + tail)
    return tail


def cut_poisson_moments(rate: Floats, most: Floats) -> tuple[Floats, Floats]:
    """The mean and variance of a Poisson count of this rate, given that it is at most `most`."""
    log_all = log_exp_series(most + 1, rate)
    full = np.exp(special.xlogy(most, rate) - special.gammaln(most + 1) - log_all)
    mean = rate * np.exp(log_exp_series(most, rate) - log_all)
    variance = np.maximum(mean - rate * full * (most - mean), 0.0)
    # Where the count is pressed against its limit that difference is all rounding, so count down instead.
    pressed = rate - most > _FAR_OUT * np.sqrt(rate)
    if pressed.any():
        r, y = (array[pressed] for array in np.broadcast_arrays(most, rate))
        tail = _fraction_from(2, r + 1, y)
        free = r / (y - r + 2 + tail)
        mean[pressed], variance[pressed] = r - free, free * (1 + tail - free)
    return mean, variance


def log_idle_weight(agents: Floats, load: Floats) -> Floats:
    """log E: the weight of all states with a free agent, when state s − 1 weighs 1. s may be fractional."""
    return log_exp_series(agents, load) + special.gammaln(agents) - (agents - 1) * np.log(load)


def log_stretch(start: Floats, length: Floats, load: Floats) -> tuple[Floats, Floats]:
    """Where state n weighs loadⁿ/n!, the log weights of `length` states from `start`, and of the first alone.

    The state after the stretch weighs 1. Neither number need be whole, and `start` may be vast.
    """
    end = start + length
    first = (start + 0.5) * np.log1p(length / start) + length * (np.log(end / load) - 1)
    first += _stirling_error(end) - _stirling_error(start)
    # The stretch is a difference of two tails, and those that point away from the peak cancel least.
    larger, smaller = np.empty((2, len(end)))
    rows = load >= start
    larger[rows] = _log_states_below(end[rows], load[rows])
    smaller[rows] = _log_states_below(start[rows], load[rows]) + first[rows]
    if not rows.all():
        rows = ~rows
        larger[rows] = _log_states_from(start[rows], load[rows]) + first[rows]
        smaller[rows] = _log_states_from(end[rows], load[rows])
    return larger + safe_log(-np.expm1(np.minimum(smaller - larger, 0.0))), first


def _stirling_error(n: Floats) -> Floats:
    """log n! less Stirling's formula for it."""
    inverse, small = 1 / np.maximum(n, 30), n < 30
    square = inverse * inverse
    error = inverse * (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680)))
    n = n[small]
    error[small] = special.gammaln(n + 1) - n * (np.log(n) - 1) - np.log(2 * np.pi * n) / 2
    return error


def _log_poisson(n: Floats, load: Floats) -> Floats:
    """log(e^(−load) loadⁿ/n!), with no large terms that cancel."""
    excess = load - n
    log_ratio = np.where(excess > -n / 2, np.log1p(np.maximum(excess / n, -0.5)), np.log(load / n))
    return n * log_ratio - excess - np.log(2 * np.pi * n) / 2 - _stirling_error(n)


def _log_states_below(n: Floats, load: Floats) -> Floats:
    """The log weight of all states below n, when n weighs 1."""
    upper = special.gammaincc(n, load)
    logs = np.log(np.maximum(upper, _UNDERFLOW)) - _log_poisson(n, load)
    far = (upper < _UNDERFLOW) & (load > n)
    if far.any():
        n, load = n[far], load[far]
        logs[far] = np.log(n / (load - n + 1 + _fraction_from(1, n, load)))
    return logs


def _log_states_from(n: Floats, load: Floats) -> Floats:
    """The log weight of all states from n up, when n weighs 1. The load must be below n."""
    logs, far = np.empty(len(n)), n - load > _LOWER_FAR_OUT * np.sqrt(load)
    logs[~far] = np.log(special.gammainc(n[~far], load[~far])) - _log_poisson(n[~far], load[~far])
    if far.any():
        n, load = n[far], load[far]
        tail = np.zeros_like(n)
        for depth in range(_LOWER_FRACTION_DEPTH, 0, -1):
            tail = depth * load / (n - load + depth + tail)
        logs[far] = np.log(n / (n - load + tail))
    return logs
