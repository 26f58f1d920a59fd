"""Reduce the Kaplan-Meier estimate of patience to a curve of few enough points to type in a formula."""

import math
from collections.abc import Sequence
from decimal import ROUND_UP, Context

import numpy as np

from xlqueue.fitting.columns import round_to_significant
from xlqueue.fitting.steps import Step
from xlqueue.fitting.waits import Waits
from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.distributions import Curve

# Text inside an Excel formula may have 255 characters, which is enough for this many points.
_MOST_POINTS = 15
# Times have this many significant digits, except beside a step, where they are in tenths of a second.
# Shares have at least this many decimals.
_TIME_DIGITS = 3
_SHARE_DECIMALS = 4
# A curve cannot reach 0, so no share is below this.
_LEAST_SHARE = 1e-4
# The seconds at which a planner expects to find a point.
_ROUND_TIMES = np.array([10.0, 20.0, 30.0, 60.0, 120.0, 300.0, 600.0])
# No point is added for a gap in the share below this, however small the standard error is.
_CLOSE_ENOUGH = 0.001
# The last hazard goes on for ever, so it must rest on this many hang-ups, or else on this many calls.
_FEWEST_TAIL_HANG_UPS = 10
_FEWEST_TAIL_CALLS = 100
# The curve ends at a wait that this many calls reached, or a tenth of the calls in a small log.
_FEWEST_CALLS_AT_END = 10


def compact_curve(waits: Waits, steps: Sequence[Step]) -> Curve:
    """Return a curve through a few points of the Kaplan-Meier estimate of patience.

    It starts with points at round times, on each side of each of `steps`, where hang-ups pile up, and at the
    end of the evidence. Points are then added one by one where the curve strays furthest from the estimate,
    until it has `_MOST_POINTS`, or at every candidate time it is within a standard error or `_CLOSE_ENOUGH`,
    whichever is greater.
    """
    step_spans = [_span_around(step) for step in steps]
    end = _end_time(waits, step_spans)
    candidates = _candidate_times(waits, step_spans, end)
    estimate = waits.survival(candidates)
    allowed_gaps = np.maximum(waits.standard_error(candidates), _CLOSE_ENOUGH)

    round_times = np.intersect1d(candidates, _ROUND_TIMES)
    times = np.union1d(round_times, [*np.ravel(step_spans), end])
    while True:
        curve = _curve_through(waits, times)
        relative_gaps = np.abs(curve.survival(candidates) - estimate) / allowed_gaps
        if len(times) >= _MOST_POINTS or relative_gaps.max(initial=0.0) <= 1:
            return curve
        times = np.union1d(times, candidates[relative_gaps.argmax()])


def _span_around(step: Step) -> tuple[float, float]:
    """Return two times in seconds, at whole tenths, that enclose a pile of hang-ups.

    They are the last tenth before `step.first`, its shortest wait, and the first at or after `step.last`, its
    longest.
    """
    before = math.ceil(step.first * 10 - 1) / 10
    return before, _round_up_to_tenth(step.last)


def _round_up_to_tenth(seconds: float) -> float:
    """Round a time up to a whole tenth of a second."""
    return math.ceil(seconds * 10) / 10


def _end_time(waits: Waits, step_spans: list[tuple[float, float]]) -> float:
    """Return the time of the last point of a fitted curve of patience, in seconds, rounded up.

    It is the longest wait that _FEWEST_CALLS_AT_END calls reached, or a tenth of the calls if that is fewer,
    but no earlier than the median hang-up. `step_spans` has the times around each pile of hang-ups. If the
    time is not after them all, it is the longest wait or the last span's end, whichever is later.
    """
    enough_calls = min(_FEWEST_CALLS_AT_END, waits.call_count / 10)
    longest_reached = waits.seconds[waits.at_risk >= enough_calls][-1]
    median_hang_up = waits.seconds[np.searchsorted(waits.abandoned.cumsum(), waits.abandoned.sum() / 2)]
    last_wait = float(max(longest_reached, median_hang_up))
    # The time is rounded up, so that a hang-up at that very wait still counts.
    end = float(Context(prec=_TIME_DIGITS, rounding=ROUND_UP).create_decimal(repr(last_wait)))

    if step_spans:
        _, end_of_steps = step_spans[-1]
        if end <= end_of_steps:
            # The rate of a step must not go on for ever, if any call outlasted it.
            return _round_up_to_tenth(max(waits.seconds[-1], end_of_steps))
    return end


def _candidate_times(waits: Waits, step_spans: list[tuple[float, float]], end: float) -> Floats:
    """Return the seconds, in rising order, at which a fitted curve of patience may have further points.

    They are the rounded waits and some round times, before `end` and outside `step_spans`, the times around
    each pile of hang-ups. Each must have enough evidence after it: _FEWEST_TAIL_HANG_UPS hang-ups up to `end`
    (or half of all, if fewer), or _FEWEST_TAIL_CALLS calls still waiting.
    """
    times = np.union1d(round_to_significant(waits.seconds, _TIME_DIGITS), _ROUND_TIMES)
    times = times[times < end]

    # Any of these may become the start of the last piece, whose rate must rest on enough evidence.
    later_hang_ups = waits.abandoned_by(np.array([end])) - waits.abandoned_by(times)
    enough_hang_ups = min(_FEWEST_TAIL_HANG_UPS, math.ceil(waits.abandoned.sum() / 2))
    times = times[(later_hang_ups >= enough_hang_ups) | (waits.waiting_after(times) >= _FEWEST_TAIL_CALLS)]

    for before, after in step_spans:
        times = times[(times < before) | (times > after)]
    return times


def _curve_through(waits: Waits, times: Floats) -> Curve:
    """Return the curve that meets the Kaplan-Meier estimate at these times, and then goes on falling.

    Its shares still waiting are rounded, and are first raised to at least _LEAST_SHARE. If the last two are
    equal, the last is lowered by half a hang-up.
    """
    shares = np.maximum(waits.survival(times), _LEAST_SHARE)
    if len(times) > 1 and shares[-1] == shares[-2]:
        # No log shows that some callers wait for ever, so a level tail is given half a hang-up.
        calls_in_tail = max(waits.waiting_after(times)[-2], 1)
        shares[-1] *= 1 - 0.5 / calls_in_tail
    return Curve(times=tuple(times.tolist()), shares=_round_shares(shares))


def _round_shares(shares: Floats) -> tuple[float, ...]:
    """Round a curve's shares to four decimals, or to as many more as show its last fall to two digits."""
    last_fall = -np.diff(shares, prepend=1.0)[-1]
    decimals = max(_SHARE_DECIMALS, 1 - math.floor(math.log10(last_fall)))
    return tuple(np.round(shares, decimals).tolist())
