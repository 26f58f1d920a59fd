"""Put 95% confidence intervals on simulated measures, by the jackknife over independent batches.

A batch is a stretch of one long run (the method of batch means), or a group of days (independent
replications). Most measures are ratios of totals, and the mean of the batches' own ratios would be biased.
So the estimate θ comes from the totals of all n batches, and its standard error from the delete-one
jackknife:

    SE² = (n − 1) / n · Σᵢ (θᵢ − θ̄)²

Here θᵢ is the measure from the totals of all batches but the i-th, and θ̄ is the mean of the θᵢ.
In this package, a measure's "jackknife values" are an array with the n + 1 rows θ, θ₁, …, θₙ.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.steady.solution import SHARES
from xlqueue.simulation.tally import Sums

#: The rule of three: what a run never saw may still happen 3 times in an average run, at 95% confidence.
RULE_OF_THREE = 3

#: A 95% interval leaves 2.5% on each side.
_UPPER_QUANTILE = 0.975
# How fast an estimate's variance grows with its distance from its bound. A share's grows in proportion,
# as a count's does. Means and variances grow faster, since a few long spells of queueing decide them.
_GROWTH_OF_SHARE = 1
_GROWTH_OF_MEAN = 2
_GROWTH_OF_VARIANCE = 5
#: Keeps a measure that has no spread, and lies on its bound, from giving 0 / 0.
_TINY = 1e-300


class Estimate(NamedTuple):
    """A simulated figure. The true one lies within `half_width` of `value`, with 95% confidence."""

    value: float
    half_width: float


def jackknife_sums(batches: Sums) -> Sums:
    """Turn each named total's n rows, one for each batch, into the n + 1 rows that the jackknife needs.

    Row 0 is the sum over all the batches, and row i the sum over all but the i-th.
    """
    sums = {}
    for name, by_batch in batches.items():
        total = by_batch.sum(axis=0)
        sums[name] = np.concatenate(([total], total - by_batch))
    return sums


def standard_error(jackknife_values: Floats) -> Floats:
    """Return the delete-one jackknife's standard error of a measure, for each column.

    Row 0 is the estimate from all batches, and is ignored. Each later row is the estimate with one batch left
    out.
    """
    leave_one_out = jackknife_values[1:]
    batch_count = len(leave_one_out)
    return np.sqrt((batch_count - 1) * leave_one_out.var(axis=0))


def half_width(jackknife_values: Floats, name: str) -> Floats:
    """Return the 95% half-width of the named measure: Student's, widened near the measure's bound.

    A run that sees too few of a rare event also sees too little spread. A score interval, like Wilson's for
    a proportion, allows for that by letting the variance grow with the distance from the bound. The form
    is derived here. The half-width h solves h² = w² (1 + g h / d), so

        h = w (k + √(1 + k²)),  with  k = g w / (2 d)

    Here w is Student's half-width, g the growth of the variance, and d the estimate's distance from 0, or
    from 1 if it is a share that is nearer to 1. d counts as at least w / 4, which keeps h finite.
    """
    estimate = jackknife_values[0]
    batch_count = len(jackknife_values) - 1
    t_quantile = float(special.stdtrit(batch_count - 1, _UPPER_QUANTILE))
    student_width = t_quantile * standard_error(jackknife_values)

    if name in SHARES:
        distance = np.minimum(estimate, 1 - estimate)
        growth = _GROWTH_OF_SHARE
    else:
        distance = estimate
        growth = _GROWTH_OF_VARIANCE if name.endswith("_var") else _GROWTH_OF_MEAN
    skew = growth * student_width / np.maximum(2 * distance, student_width / 2 + _TINY)
    return student_width * (skew + np.hypot(1, skew))
