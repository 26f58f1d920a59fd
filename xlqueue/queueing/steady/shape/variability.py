"""Measure how variable a law of handle time looks on a given time scale.

T is a handle time over its mean, and all times and rates are in mean handle times. While every agent is
busy, a queue is shaken by arrivals and by completions. If it forgets its past at the rate θ, then the
variance from both, over that with exponential handle times, is

    Z(θ) = 1 / (1 − E[e^(−θT)]) − 1/θ

This is (1 + I)/2, with I the index of dispersion of one busy agent's completions over a span of about
1/θ. It runs from (1 + scv)/2 at θ = 0 to 1 at θ = ∞. See "Handle-time shape" in docs/model.md.
"""

import math
from functools import lru_cache

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.special_functions import safe_log
from xlqueue.queueing.distributions import Exponential, Gamma, Hyperexponential, Law, Weibull

# The grids of log θ, log x and log θx all have this spacing.
_LOG_STEP = 0.02
# Z is computed at the rates θ from e^−22 to e^22.
_LOG_RATES = _LOG_STEP * np.arange(-1100, 1101)
# Each integral over time x covers the products θx from e^−40 to e^4.
_LOG_PRODUCTS = _LOG_STEP * np.arange(-2000, 201)
# The table's spacing is halved this often, so that its corners do not show in nine digits of staffing.
_HALVINGS = 4
_FINE_LOG_RATES = np.linspace(_LOG_RATES[0], _LOG_RATES[-1], (len(_LOG_RATES) - 1) * 2**_HALVINGS + 1)
# These weights on four evenly spaced values give the midpoint of the cubic through them.
_CUBIC_MIDPOINT_WEIGHTS = np.array([-1, 9, 9, -1]) / 16


def is_exponential(shape: Law) -> bool:
    """Tell whether a law is exponential, under any family's name. A lognormal with an scv of 1 is not."""
    family_includes_exponential = isinstance(shape, Exponential | Gamma | Weibull | Hyperexponential)
    return family_includes_exponential and math.isclose(shape.scv, 1.0, rel_tol=1e-12)


def variability(shape: Law, rate: Floats) -> Floats:
    """Return Z(θ): how many times as variable handle times of this shape make a queue as exponential ones.

    `shape` is the distribution of a handle time T of mean 1. `rate` is θ, the queue's relaxation rate per
    mean handle time. Z(θ) = 1 / (1 − E[e^(−θT)]) − 1/θ, which runs from (1 + scv)/2 at θ = 0 to 1.
    """
    at_rate_zero = (1 + shape.scv) / 2
    return np.interp(safe_log(rate), _FINE_LOG_RATES, _variability_table(shape), left=at_rate_zero)


@lru_cache(maxsize=64)
def _variability_table(shape: Law) -> Floats:
    """Return Z(θ) = 1 / (1 − E[e^(−θT)]) − 1/θ at each log θ in _FINE_LOG_RATES, for T of this `shape`.

    T is a handle time of mean 1. The two terms nearly cancel when θ is small. This equal form, with
    H(x) = E[min(T, x)], has no such cancellation:

        Z(θ) = ∫ e^(−θx) (1 − H(x)) dx / (θ ∫ e^(−θx) H(x) dx)

    In terms of u = log θx, each integral is a correlation with the kernel exp(u − eᵘ), whatever θ is. So one
    correlation gives the integral at every rate.
    """
    first_log_time = _LOG_PRODUCTS[0] - _LOG_RATES[-1]
    time_count = len(_LOG_RATES) + len(_LOG_PRODUCTS) - 1
    times = np.exp(first_log_time + _LOG_STEP * np.arange(time_count))
    work_done = shape.limited_mean(times)
    # H ends on 1 only to within rounding, which long times would multiply. So its last value stands for 1.
    work_left = work_done[-1] - work_done

    kernel = np.exp(_LOG_PRODUCTS - np.exp(_LOG_PRODUCTS))
    ratio_of_integrals = np.correlate(work_left, kernel) / np.correlate(work_done, kernel)
    # The correlations start from the shortest times, which belong to the highest rate.
    table = ratio_of_integrals[::-1] / np.exp(_LOG_RATES)
    for _ in range(_HALVINGS):
        table = _insert_midpoints(table)
    return table


def _insert_midpoints(table: Floats) -> Floats:
    """Return n evenly spaced values as 2n − 1, with a cubic interpolation between each two neighbours."""
    midpoints = np.correlate(np.pad(table, 1, mode="edge"), _CUBIC_MIDPOINT_WEIGHTS)
    return np.insert(table, np.arange(1, len(table)), midpoints)
