"""Estimates and their confidence intervals, from independent runs."""

from typing import NamedTuple

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.steady.solution import SHARES
from xlqueue.simulation.tally import Sums


class Estimate(NamedTuple):
    """A simulated figure. The true one lies within `half_width` of `value`, with 95% confidence."""

    value: float
    half_width: float


def leave_each_out(runs: Sums) -> Sums:
    """From a row of totals for each run: a row for all of them, then one for all but each in turn."""
    totals = {name: each.sum(axis=0) for name, each in runs.items()}
    return {name: np.concatenate(([totals[name]], totals[name] - each)) for name, each in runs.items()}


def standard_error(values: Floats) -> Floats:
    """The jackknife's, from a measure of the rows of `leave_each_out`. It suits ratios and variances."""
    return np.sqrt((len(values) - 2) * values[1:].var(axis=0))


def quantile_95(runs: int) -> float:
    """The standard errors in a 95% half-width: Student's t."""
    return float(special.stdtrit(runs - 1, 0.975))


def half_width(values: Floats, name: str) -> Floats:
    """The 95% half-width of a measure of the rows of `leave_each_out`, widened near the measure's bound.

    A run that sees too few of a rare event also sees too little spread. A score interval allows for
    that, by letting the variance grow with the distance from the bound. It grows faster for means and
    for variances, which a few long spells of queueing decide.
    """
    width = quantile_95(len(values) - 1) * standard_error(values)
    distance = np.minimum(values[0], 1 - values[0]) if name in SHARES else values[0]
    growth = 1 if name in SHARES else 5 if name.endswith("_var") else 2
    skew = growth * width / np.maximum(2 * distance, width / 2 + 1e-300)
    return width * (skew + np.hypot(1, skew))
