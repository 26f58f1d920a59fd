"""Estimate the mean and the shape of handle times."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.errors import OutOfRangeError
from xlqueue.fitting.columns import absurd_above, as_durations
from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.distributions import SCV_RANGE, Fixed, Gamma, Law, Lognormal

# With fewer handle times than this, the user is warned that the fit is rough.
_FEW_CALLS = 100
# The families are compared at no more than this many of the handle times, so that a long log stays quick.
_MOST_COMPARED = 50_000
# Handle times with a smaller scv than this are taken to be all the same.
_LEAST_SCV = 1e-3


@dataclass(frozen=True)
class HandleTimeFit:
    """The mean and the shape of a log's handle times, as `fit_handle_time` returns them.

    Attributes
    ----------
    calls
        The number of calls that count: those with a handle time that is above 0 and not absurd.
    mean
        Their mean handle time in seconds, to give as `aht`.
    shape
        The law of handle time over its mean, to give as `aht_shape`. It is fixed, lognormal or gamma.
    outliers
        The absurd handle times that were left out, in seconds, the longest first.
    warnings
        Reasons to distrust the fit.
    notes
        Remarks on how the log was treated.

    Examples
    --------
    >>> fit = fit_handle_time([0, 120, 240, 360, 86_400])
    >>> fit.calls, fit.mean, fit.outliers
    (3, 240.0, (86400.0,))
    """

    calls: int
    mean: float
    shape: Law
    outliers: tuple[float, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def fit_handle_time(handle_times: ArrayLike) -> HandleTimeFit:
    """Estimate the mean and the shape of handle times.

    Parameters
    ----------
    handle_times
        The handle time of each answered call: seconds, or timedeltas. Zeros and absurd outliers are left out.

    Returns
    -------
    A `HandleTimeFit`, with the `mean` in seconds for `aht`, and the `shape` for `aht_shape`.

    Examples
    --------
    >>> fit_handle_time([120, 240, 360]).mean
    240.0
    """
    logged = as_durations("handle_times", handle_times)
    positive = np.sort(logged[logged > 0])
    if len(positive) < 2:
        raise OutOfRangeError(
            "Fewer than two calls have a handle time above 0. Give the answered calls' times."
        )
    limit = absurd_above(positive)
    kept = positive[positive <= limit]
    outliers = positive[positive > limit][::-1]

    warnings = []
    if len(outliers):
        warnings.append(
            f"Handle times over {limit:,.0f} s were left out as absurd outliers: {len(outliers):,}, "
            f"the longest {outliers[0]:,.0f} s. With them the mean would be {positive.mean():,.1f} s."
        )
    if len(kept) < _FEW_CALLS:
        warnings.append(f"Only {len(kept)} handle times count, so their mean and shape are rough.")
    notes = []
    zero_count = len(logged) - len(positive)
    if zero_count:
        notes.append(f"Answered calls with no handle time were left out of its mean: {zero_count:,}.")

    mean = float(kept.mean())
    return HandleTimeFit(
        calls=len(kept),
        mean=mean,
        shape=_fit_shape(kept / mean),
        outliers=tuple(outliers.tolist()),
        warnings=tuple(warnings),
        notes=tuple(notes),
    )


def _fit_shape(times: Floats) -> Law:
    """Return a law for handle times that have been divided by their mean, and sorted in rising order.

    The law has the times' own variance, since that is what a queue feels. It is whichever of lognormal and
    gamma has the survival function nearer to theirs, in least squares, or is fixed if they hardly vary.
    """
    variance_to_three_digits = float(f"{times.var():.3g}")
    scv = min(variance_to_three_digits, SCV_RANGE[1])
    if scv < _LEAST_SCV:
        return Fixed(mean=1.0)
    shares_longer = 1 - (np.arange(len(times)) + 0.5) / len(times)
    stride = 1 + len(times) // _MOST_COMPARED

    def squared_error(law: Law) -> float:
        """Return the sum of the squared gaps between a law's survival function and that of the times."""
        gaps = law.survival(times[::stride]) - shares_longer[::stride]
        return float(np.square(gaps).sum())

    laws: list[Law] = [Lognormal(mean=1.0, scv=scv), Gamma(mean=1.0, scv=scv)]
    return min(laws, key=squared_error)
