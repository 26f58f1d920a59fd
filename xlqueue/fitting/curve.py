"""The Kaplan-Meier estimate as a curve of few enough points to type in a formula."""

import math
from collections.abc import Sequence
from decimal import ROUND_UP, Context

import numpy as np

from xlqueue.fitting.columns import significant
from xlqueue.fitting.steps import Step
from xlqueue.fitting.waits import Waits
from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.distributions import Curve

#: Text inside an Excel formula may have 255 characters.
MAX_POINTS = 15
_ROUND_TIMES = np.array([10.0, 20.0, 30.0, 60.0, 120.0, 300.0, 600.0])
_CLOSE_ENOUGH = 0.001
# The last hazard goes on for ever, so it must rest on this many hang-ups, or else on this many calls.
_TAIL_ABANDONS, _TAIL_CALLS = 10, 100
_LEAST_AT_RISK = 10
_LEAST_SHARE = 1e-4


def compact_curve(waits: Waits, steps: Sequence[Step] = ()) -> Curve:
    """Points on the estimate: at round times, around each step, and wherever the curve strays furthest."""
    edges = [(math.ceil(step.first * 10 - 1) / 10, math.ceil(step.last * 10) / 10) for step in steps]
    end = _end(waits)
    if edges and end <= edges[-1][1]:
        # The rate of a step must not go on for ever, if any call outlasted it.
        end = math.ceil(max(waits.seconds[-1], edges[-1][1]) * 10) / 10
    candidates = np.union1d(np.unique(significant(waits.seconds, 3)), _ROUND_TIMES)
    candidates = candidates[candidates < end]
    later_abandons = waits.abandoned_by(np.array([end])) - waits.abandoned_by(candidates)
    enough = min(_TAIL_ABANDONS, math.ceil(waits.abandoned.sum() / 2))
    candidates = candidates[(later_abandons >= enough) | (waits.waiting_after(candidates) >= _TAIL_CALLS)]
    for before, after in edges:
        candidates = candidates[(candidates < before) | (candidates > after)]

    times = np.union1d(np.intersect1d(candidates, _ROUND_TIMES), [*np.ravel(edges), end])
    estimate = waits.survival(candidates)
    noise = np.maximum(waits.standard_error(candidates), _CLOSE_ENOUGH)
    while True:
        curve = _through(waits, times)
        strays = np.abs(curve.survival(candidates) - estimate) / noise
        if len(times) == MAX_POINTS or strays.max(initial=0.0) <= 1:
            return curve
        times = np.union1d(times, candidates[strays.argmax()])


def _end(waits: Waits) -> float:
    """The longest wait that enough calls reached, but none before half the hang-ups."""
    reached = waits.seconds[waits.at_risk >= min(_LEAST_AT_RISK, waits.at_risk[0] / 10)][-1]
    halfway = waits.seconds[np.searchsorted(waits.abandoned.cumsum(), waits.abandoned.sum() / 2)]
    last = float(max(reached, halfway))
    # Rounded up to three digits, so that a hang-up at that very wait still counts.
    return float(Context(3, ROUND_UP).create_decimal(repr(last)))


def _through(waits: Waits, times: Floats) -> Curve:
    shares = np.maximum(waits.survival(times), _LEAST_SHARE)
    if len(times) > 1 and shares[-1] == shares[-2]:
        # No log shows that some callers wait for ever, so a level tail is given half a hang-up.
        shares[-1] *= 1 - 0.5 / max(waits.waiting_after(times)[-2], 1)
    return Curve(tuple(times.tolist()), _rounded(shares))


def _rounded(shares: Floats) -> tuple[float, ...]:
    """To four decimals, or as many more as show the last fall to two digits."""
    last_fall = -np.diff(shares, prepend=1.0)[-1]
    return tuple(np.round(shares, max(4, 1 - math.floor(math.log10(last_fall)))).tolist())
