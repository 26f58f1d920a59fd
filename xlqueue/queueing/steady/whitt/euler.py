"""The EULER algorithm of Abate and Whitt (1995), with as many terms as the distribution needs."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.deadline import check_deadline

Complexes = NDArray[np.complex128]
#: E[exp(−zW)] at each z, with a row for each of several W.
Transform = Callable[[Complexes], Complexes]

# The trapezoidal rule errs by exp(-_DAMPING), and magnifies rounding by exp(_DAMPING / 2).
_DAMPING = 22.0
_AVERAGED = 14
_BINOMIAL = np.array([math.comb(_AVERAGED, k) / 2**_AVERAGED for k in range(_AVERAGED + 1)])
_FIRST_TERMS, _MORE_TERMS, _MOST_TERMS = 32, 16, 4096
_TOLERANCE = 3e-9
# Euler's sum, and the two before it, as weights on the latest partial sums.
_LATEST_SUMS = np.stack([np.pad(_BINOMIAL, (2 - age, age)) for age in range(3)], axis=1)


def invert_cdf(transform: Transform, seconds: float) -> Floats:
    """P(W ≤ t) for each W, at one t above 0."""
    order, terms = np.arange(_FIRST_TERMS), []
    while True:
        check_deadline()
        nodes = (_DAMPING / 2 + 1j * math.pi * order).astype(np.complex128)
        weights = math.exp(_DAMPING / 2) * np.where(order, (-1.0) ** order, 0.5) / nodes
        terms.append((weights * transform(nodes / seconds)).real)
        sums = np.hstack(terms).cumsum(axis=1)[:, -len(_LATEST_SUMS) :] @ _LATEST_SUMS
        if np.abs(sums - sums[:, :1]).max() < _TOLERANCE or order[-1] >= _MOST_TERMS:
            return sums[:, 0]
        order = order[-1] + 1 + np.arange(_MORE_TERMS)
