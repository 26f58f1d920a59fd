"""How variable a law of handle time looks from a given time scale. Times are in mean handle times."""

import math
from functools import lru_cache

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.special_functions import safe_log
from xlqueue.queueing.distributions import Exponential, Gamma, Hyperexponential, Law, Weibull

_STEP = 0.02
# The table spans the rates e^−22 to e^22, and the kernel the products of rate and time e^−40 to e^4.
_LOG_RATES = _STEP * np.arange(-1100, 1101)
_LOG_PRODUCTS = _STEP * np.arange(-2000, 201)
# The table is halved by cubics this often, so that its corners do not show in nine digits of staffing.
_HALVINGS = 4
_FINE_LOG_RATES = np.linspace(_LOG_RATES[0], _LOG_RATES[-1], (len(_LOG_RATES) - 1) * 2**_HALVINGS + 1)


def is_exponential(shape: Law) -> bool:
    """Whether the law is exponential, under any of its names. A lognormal of scv 1 is not."""
    nests_it = isinstance(shape, Exponential | Gamma | Weibull | Hyperexponential)
    return nests_it and math.isclose(shape.scv, 1.0, rel_tol=1e-12)


def variability(shape: Law, rate: Floats) -> Floats:
    """Z(θ) = 1/(1 − E[e^(−θT)]) − 1/θ: the noise in a queue that forgets at rate θ, over the exponential's.

    It is (1 + I)/2, with I the index of dispersion of one busy agent's completions over a span of
    about 1/θ. It runs from (1 + scv)/2 at θ = 0 to 1 at θ = ∞.
    """
    return np.interp(safe_log(rate), _FINE_LOG_RATES, _table(shape), left=(1 + shape.scv) / 2)


@lru_cache(maxsize=64)
def _table(shape: Law) -> Floats:
    """Z = ∫e^(−θx)(1 − H) / θ∫e^(−θx)H, with H(x) = E[min(T, x)], which no small θ makes cancel.

    On a logarithmic grid each of the two transforms is a correlation with one fixed kernel.
    """
    first = _LOG_PRODUCTS[0] - _LOG_RATES[-1]
    done = shape.limited_mean(np.exp(first + _STEP * np.arange(len(_LOG_RATES) + len(_LOG_PRODUCTS) - 1)))
    # H ends on 1 only to within rounding, which long times would multiply.
    left = done[-1] - done
    kernel = np.exp(_LOG_PRODUCTS - np.exp(_LOG_PRODUCTS))
    table = (np.correlate(left, kernel) / np.correlate(done, kernel))[::-1] / np.exp(_LOG_RATES)
    for _ in range(_HALVINGS):
        middles = np.correlate(np.pad(table, 1, mode="edge"), np.array([-1, 9, 9, -1]) / 16)
        table = np.insert(table, np.arange(1, len(table)), middles)
    return table
