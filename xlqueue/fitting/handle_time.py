"""The mean and the shape of handle times."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.errors import OutOfRangeError
from xlqueue.fitting.columns import absurd_above, as_durations
from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.distributions import SCV_RANGE, Fixed, Gamma, Law, Lognormal

_FEW_CALLS = 100
_MOST_COMPARED = 50_000
_NO_SPREAD = 1e-3


@dataclass(frozen=True)
class HandleTimeFit:
    #: The calls that count: those with a handle time above 0 that is not absurd.
    calls: int
    mean: float
    #: The law of handle time over its mean, for the option aht_shape.
    shape: Law
    #: The absurd handle times that were left out, the longest first.
    outliers: tuple[float, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def fit_handle_time(handle_times: ArrayLike) -> HandleTimeFit:
    """Estimate the mean and the shape of handle times.

    Parameters
    ----------
    handle_times
        Those of the answered calls: seconds, or timedeltas. Zeros and absurd outliers are left out.

    Returns
    -------
    A fit, with the `mean` in seconds for `aht`, and the `shape` for `aht_shape`.

    Examples
    --------
    >>> fit_handle_time([120, 240, 360]).mean
    240.0
    """
    logged = as_durations("handle_times", handle_times)
    timed = np.sort(logged[logged > 0])
    if len(timed) < 2:
        raise OutOfRangeError(
            "Fewer than two calls have a handle time above 0. Give the answered calls' times."
        )
    limit = absurd_above(timed)
    kept, outliers = timed[timed <= limit], timed[timed > limit][::-1]
    warnings, notes = [], []
    if len(outliers):
        warnings.append(
            f"Handle times over {limit:,.0f} s were left out as absurd outliers: {len(outliers):,}, "
            f"the longest {outliers[0]:,.0f} s. With them the mean would be {timed.mean():,.1f} s."
        )
    if len(kept) < _FEW_CALLS:
        warnings.append(f"Only {len(kept)} handle times count, so their mean and shape are rough.")
    if len(timed) < len(logged):
        notes.append(
            f"Answered calls with no handle time were left out of its mean: {len(logged) - len(timed):,}."
        )
    mean = float(kept.mean())
    return HandleTimeFit(
        len(kept), mean, _shape(kept / mean), tuple(outliers.tolist()), tuple(warnings), tuple(notes)
    )


def _shape(ordered: Floats) -> Law:
    """The nearer of the two families, each with the log's own variance, since that is what a queue feels."""
    scv = min(float(f"{ordered.var():.3g}"), SCV_RANGE[1])
    if scv < _NO_SPREAD:
        return Fixed(1.0)
    longer = 1 - (np.arange(len(ordered)) + 0.5) / len(ordered)
    thinned = slice(None, None, 1 + len(ordered) // _MOST_COMPARED)
    ordered, longer = ordered[thinned], longer[thinned]
    laws: tuple[Law, ...] = Lognormal(1.0, scv), Gamma(1.0, scv)
    return min(laws, key=lambda law: float(np.square(law.survival(ordered) - longer).sum()))
