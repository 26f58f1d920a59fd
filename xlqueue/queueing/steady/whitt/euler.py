"""Invert a Laplace transform by the EULER algorithm of Abate and Whitt (1995).

If W has the transform w(z) = E[exp(−zW)], its distribution function has the transform w(z)/z. The
trapezoidal rule turns the inversion integral of that into an alternating series:

    P(W ≤ t) ≈ exp(A/2) Σ (−1)ᵏ Re[w(u_k / t) / u_k],  where u_k = A/2 + iπk,  for k = 0, 1, …

The first term counts half. The series converges slowly, so Euler summation takes a binomial average of its
last few partial sums. Terms are added here until that average settles.

A is _DAMPING. Section 8 of Whitt, "Engineering Solution of a Basic Call-Center Model", uses this algorithm.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.deadline import check_deadline

Complexes = NDArray[np.complex128]
#: A function that gives E[exp(−zW)], with a row for each of several W and a column for each z.
Transform = Callable[[Complexes], Complexes]

# This is A. The trapezoidal rule errs by exp(−A), and magnifies rounding by exp(A/2).
_DAMPING = 22.0
# The series starts with this many terms, and grows by this many at a time, up to about this many.
_FIRST_TERMS = 32
_MORE_TERMS = 16
_MOST_TERMS = 4096
# The series has settled when its last three Euler sums agree to within this.
_TOLERANCE = 3e-9

# An Euler sum averages one more partial sum than this.
_EULER_ORDER = 14
_BINOMIAL_WEIGHTS = np.array([math.comb(_EULER_ORDER, k) / 2**_EULER_ORDER for k in range(_EULER_ORDER + 1)])
# Each column weights the latest partial sums to give one Euler sum: the newest, and then the two before it.
_EULER_WEIGHTS = np.column_stack(
    [
        np.pad(_BINOMIAL_WEIGHTS, (2, 0)),
        np.pad(_BINOMIAL_WEIGHTS, (1, 1)),
        np.pad(_BINOMIAL_WEIGHTS, (0, 2)),
    ]
)


def invert_cdf(transform: Transform, seconds: float) -> Floats:
    """Return P(W ≤ `seconds`) for each W whose Laplace transform is given. `seconds` must be above 0.

    `transform` gives E[exp(−zW)] with a row for each W and a column for each z. The EULER algorithm adds
    terms until its sums agree to _TOLERANCE, or else returns its latest sum after about _MOST_TERMS.
    """
    k = np.arange(_FIRST_TERMS)
    blocks_of_terms = []
    while True:
        check_deadline()
        nodes = (_DAMPING / 2 + 1j * math.pi * k).astype(np.complex128)
        signs = np.where(k == 0, 0.5, (-1.0) ** k)
        weights = math.exp(_DAMPING / 2) * signs / nodes
        blocks_of_terms.append((weights * transform(nodes / seconds)).real)

        partial_sums = np.hstack(blocks_of_terms).cumsum(axis=1)
        euler_sums = partial_sums[:, -len(_EULER_WEIGHTS) :] @ _EULER_WEIGHTS
        newest = euler_sums[:, 0]
        has_settled = np.abs(euler_sums - newest[:, None]).max() < _TOLERANCE
        if has_settled or k[-1] >= _MOST_TERMS:
            return newest
        k = k[-1] + 1 + np.arange(_MORE_TERMS)
