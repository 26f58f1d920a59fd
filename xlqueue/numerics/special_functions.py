"""Compute incomplete gamma functions and sums of Poisson terms in logarithms, even where SciPy's underflow.

P(k, x) and Q(k, x) = 1 − P(k, x) are the regularised lower and upper incomplete gamma functions. For whole
k, Q(k, x) is the chance that a Poisson count of mean x is below k. So they sum the Poisson terms aⁿ/n!,
which are the relative chances, or weights, of n calls in progress at an offered load of a Erlangs. They
also extend those sums smoothly to fractional n.

`scipy.special` gives the values wherever it is accurate, and series or continued fractions give the far
tails. `scipy.stats` has the Poisson distribution too, but importing it would add 0.5 s to the start of
every worksheet.
"""

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Bools, Floats

# A value of P or Q below this is too near to underflow to be trusted.
_UNDERFLOW = 1e-280
# From this many standard deviations out, Q's continued fraction needs few terms. Q underflows only at 35.
_UPPER_TAIL_DEVIATIONS = 6
_UPPER_FRACTION_DEPTH = 12
# More standard deviations out than this, SciPy's series for P can stop short when the shape is large.
_LOWER_TAIL_DEVIATIONS = 4
_LOWER_FRACTION_DEPTH = 36
# From this n up, four terms of Stirling's series are exact to rounding.
_STIRLING_SERIES_FROM = 30


def safe_log(x: Floats) -> Floats:
    """Return the natural logarithm, with -inf at 0 and no warning."""
    with np.errstate(divide="ignore"):
        return np.log(x)


def log_lower_gamma(shape: Floats | float, x: Floats) -> Floats:
    """Return log P(shape, x), with P the regularised lower incomplete gamma function.

    Where P underflows, this uses Kummer's function: P(k, x) = xᵏ e⁻ˣ ₁F₁(1; k + 1; x) / k!.
    """
    lower = special.gammainc(shape, x)
    result = np.array(safe_log(lower))
    underflows = (lower < _UNDERFLOW) & (x > 0)
    if underflows.any():
        k = _select(shape, underflows)
        x = _select(x, underflows)
        log_first_term = k * np.log(x) - x - special.gammaln(k + 1)
        result[underflows] = log_first_term + np.log(special.hyp1f1(1, k + 1, x))
    return result


def log_exp_series(terms: Floats | float, x: Floats) -> Floats:
    """Return the log of 1 + x + x²/2! + …, the series for eˣ cut off after this many terms.

    That is log(eˣ Q(terms, x)), so `terms` may be fractional or infinite.
    """
    upper = special.gammaincc(terms, x)
    result = np.array(np.log(np.maximum(upper, _UNDERFLOW)) + x)
    underflows = upper < _UNDERFLOW
    if underflows.any():
        k = _select(terms, underflows)
        x = _select(x, underflows)
        denominator = x - k + 1 + _legendre_fraction(k, x, level=1)
        result[underflows] = k * np.log(x) - special.gammaln(k) - np.log(denominator)
    return result


def truncated_poisson_moments(rate: Floats, limit: Floats) -> tuple[Floats, Floats]:
    """Return the mean and variance of a Poisson count of mean `rate`, given that it is at most `limit`.

    With y the rate, r the limit and p the chance that the count is at its limit, the mean is m = y(1 − p)
    and the variance is m − yp(r − m).
    """
    log_total = log_exp_series(limit + 1, rate)
    chance_at_limit = np.exp(special.xlogy(limit, rate) - special.gammaln(limit + 1) - log_total)
    mean = rate * np.exp(log_exp_series(limit, rate) - log_total)
    variance = np.maximum(mean - rate * chance_at_limit * (limit - mean), 0.0)
    # Where the count is pressed against its limit that difference is all rounding, so count down instead.
    # The shortfall from the limit has the mean T₁ and the variance T₁(1 + T₂ − T₁), where T₁ and T₂ are
    # the first two levels of Legendre's fraction for Q(r + 1, y).
    is_pressed = rate - limit > _UPPER_TAIL_DEVIATIONS * np.sqrt(rate)
    if is_pressed.any():
        limit = _select(limit, is_pressed)
        rate = _select(rate, is_pressed)
        second_level = _legendre_fraction(limit + 1, rate, level=2)
        shortfall = limit / (rate - limit + 2 + second_level)
        mean[is_pressed] = limit - shortfall
        variance[is_pressed] = shortfall * (1 + second_level - shortfall)
    return mean, variance


def log_idle_weight(agents: Floats, load: Floats) -> Floats:
    """Return log E, where E is the chance that any agent is idle over the chance that just one is.

    With s agents, which may be fractional, and a load of a Erlangs, E = eᵃ Γ(s) Q(s, a) / aˢ⁻¹. Q is the
    regularised upper incomplete gamma function.
    """
    return log_exp_series(agents, load) + special.gammaln(agents) - (agents - 1) * np.log(load)


def log_range_weights(start: Floats, length: Floats, load: Floats) -> tuple[Floats, Floats]:
    """Return the log weight of the `length` states from `start` up, and that of state `start` alone.

    State n weighs loadⁿ/n!, scaled so that the state after the range, `start` + `length`, weighs 1.
    Neither number need be whole, and `start` may be vast.
    """
    end = start + length
    # This is log(end!/start!) − length × log(load) by Stirling's formula, in which no large terms cancel.
    log_first = (start + 0.5) * np.log1p(length / start) + length * (np.log(end / load) - 1)
    log_first += _stirling_error(end) - _stirling_error(start)

    # The range is a difference of two tails, and those that point away from the peak cancel least.
    log_larger_tail, log_smaller_tail = np.empty((2, len(end)))
    below_peak = load >= start
    log_larger_tail[below_peak] = _log_weight_below(end[below_peak], load[below_peak])
    log_smaller_tail[below_peak] = _log_weight_below(start[below_peak], load[below_peak])
    log_smaller_tail[below_peak] += log_first[below_peak]
    if not below_peak.all():
        above_peak = ~below_peak
        log_larger_tail[above_peak] = _log_weight_from(start[above_peak], load[above_peak])
        log_larger_tail[above_peak] += log_first[above_peak]
        log_smaller_tail[above_peak] = _log_weight_from(end[above_peak], load[above_peak])
    share_in_range = -np.expm1(np.minimum(log_smaller_tail - log_larger_tail, 0.0))
    return log_larger_tail + safe_log(share_in_range), log_first


def _log_weight_below(n: Floats, load: Floats) -> Floats:
    """Return the log of P(X < n) / P(X = n), for a Poisson count X of mean `load`. n may be fractional."""
    upper = special.gammaincc(n, load)
    logs = np.log(np.maximum(upper, _UNDERFLOW)) - _log_poisson(n, load)
    underflows = (upper < _UNDERFLOW) & (load > n)
    if underflows.any():
        n = n[underflows]
        load = load[underflows]
        logs[underflows] = np.log(n / (load - n + 1 + _legendre_fraction(n, load, level=1)))
    return logs


def _log_weight_from(n: Floats, load: Floats) -> Floats:
    """Return the log of P(X ≥ n) / P(X = n), for a Poisson count X whose mean, `load`, is below n.

    Far above a load a, the ratio is the continued fraction n/(n − a + a/(n − a + 1 + 2a/(n − a + 2 + …))).
    """
    logs = np.empty(len(n))
    far = n - load > _LOWER_TAIL_DEVIATIONS * np.sqrt(load)
    near = ~far
    logs[near] = np.log(special.gammainc(n[near], load[near])) - _log_poisson(n[near], load[near])
    if far.any():
        n = n[far]
        load = load[far]
        fraction = np.zeros_like(n)
        for depth in range(_LOWER_FRACTION_DEPTH, 0, -1):
            fraction = depth * load / (n - load + depth + fraction)
        logs[far] = np.log(n / (n - load + fraction))
    return logs


def _legendre_fraction(k: Floats, x: Floats, level: int) -> Floats:
    """Return Legendre's continued fraction for Q(k, x), from this level down. x must be far above k.

    Level j is Tⱼ = j(k − j) / (x − k + 2j + 1 + Tⱼ₊₁), and Γ(k) Q(k, x) = xᵏ e⁻ˣ / (x − k + 1 + T₁).
    """
    fraction = np.zeros_like(x)
    for depth in range(_UPPER_FRACTION_DEPTH, level - 1, -1):
        fraction = depth * (k - depth) / (x - k + 2 * depth + 1 + fraction)
    return fraction


def _log_poisson(n: Floats, load: Floats) -> Floats:
    """Return log(e^(−load) loadⁿ/n!), the log of a Poisson chance, with no large terms that cancel."""
    excess = load - n
    # log1p is the more accurate while the load is above half of n, and the plain logarithm below that.
    log_ratio = np.where(excess > -n / 2, np.log1p(np.maximum(excess / n, -0.5)), np.log(load / n))
    return n * log_ratio - excess - np.log(2 * np.pi * n) / 2 - _stirling_error(n)


def _stirling_error(n: Floats) -> Floats:
    """Return log n! less Stirling's formula for it, which is n(log n − 1) + log(2πn)/2."""
    inverse = 1 / np.maximum(n, _STIRLING_SERIES_FROM)
    square = inverse * inverse
    error = inverse * (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680)))
    is_small = n < _STIRLING_SERIES_FROM
    n = n[is_small]
    error[is_small] = special.gammaln(n + 1) - n * (np.log(n) - 1) - np.log(2 * np.pi * n) / 2
    return error


def _select(values: Floats | float, mask: Bools) -> Floats:
    """Return the values where `mask` is true, after broadcasting them to its shape."""
    return np.broadcast_to(values, mask.shape)[mask]
