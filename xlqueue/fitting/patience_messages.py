"""Word what a fit of patience tells the user: its warnings, its notes, and why a log cannot be fitted.

They are plain text, because `fit_patience` hands them straight to a Python caller.
"""

from scipy import special

from xlqueue.fitting.families import FAMILIES, exponential_mean
from xlqueue.fitting.steps import Step
from xlqueue.fitting.waits import Waits
from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.distributions import Curve
from xlqueue.units import SECONDS_AN_HOUR

# With fewer hang-ups than this, the user is warned that every fit is rough.
_FEW_HANG_UPS = 100


def list_warnings(waits: Waits, steps: list[Step], absurd_waits: Floats) -> list[str]:
    """List the reasons to distrust a fit of patience, as sentences for the user.

    They are each of `steps`, where hang-ups pile on one wait; fewer than _FEW_HANG_UPS hang-ups; no answered
    call; any `absurd_waits`, the outliers in seconds; and a median wait of over an hour.
    """
    hang_ups = int(waits.abandoned.sum())
    warnings = [_warn_of_step(step, hang_ups) for step in steps]
    if hang_ups < _FEW_HANG_UPS:
        warnings.append(_warn_of_few_hang_ups(exponential_mean(waits), hang_ups))
    if not waits.answered.any():
        warnings.append(
            "Every call that waited hung up. "
            "Give the answered calls too, or patience will seem shorter than it is."
        )
    if len(absurd_waits):
        warnings.append(
            f"Waits far longer than the rest: {len(absurd_waits):,}, "
            f"the longest {absurd_waits.max():,.0f} s. "
            "They were kept, and sway the families far more than the curve. Remove them if they are faults."
        )
    if waits.quantile(0.5) > SECONDS_AN_HOUR:
        warnings.append("Most waits are over an hour. Check that they are not milliseconds or times of day.")
    return warnings


def _warn_of_step(step: Step, hang_ups: int) -> str:
    """Return the warning that many hang-ups fall at one wait or short range of waits, as a time-out's would.

    It gives their number out of the log's `hang_ups`, and the seconds at which they fall.
    """
    counts = f"{step.abandoned:,} of {hang_ups:,}"
    if step.first == step.last:
        finding = f"{counts} hang-ups fall at exactly {step.first:g} s, as a time-out's would."
    else:
        finding = f"{counts} hang-ups fall at {step.first:g} to {step.last:g} s, as a time-out's would."
    return (
        f"{finding} The curve keeps that step, and no family can. "
        "If the phone system ends or moves those calls, the curve holds only while it does so."
    )


def _warn_of_few_hang_ups(mean_patience: float, hang_ups: int) -> str:
    """Return the warning that a log has few hang-ups, with a 95% range for the exponential fit's mean.

    `mean_patience` is that mean, in seconds. The warning also names any families that need more hang-ups to
    be fitted.
    """
    # The time waited until n hang-ups, over the true mean, has the gamma law of shape n.
    seconds_waited = mean_patience * hang_ups
    low, high = seconds_waited / special.gammaincinv(hang_ups, (0.975, 0.025))
    warning = (
        f"Only {hang_ups} of the calls that waited hung up. With so few, every fit is rough: "
        f"an exponential mean could be from {low:,.0f} to {high:,.0f} s (95%). Use a longer log."
    )
    not_fitted = [name for name, family in FAMILIES.items() if hang_ups < family.fewest_hang_ups]
    if not_fitted:
        warning += f" There are too few to fit {', '.join(not_fitted)}."
    return warning


def list_notes(waits: Waits, curve: Curve, instant_hang_ups: int) -> list[str]:
    """List remarks on a log's hang-ups with no wait, its rounding, and where its fitted curve ends.

    They are sentences for the user. The first comes only if there are `instant_hang_ups`, the second only if
    the waits are rounded, and the last always.
    """
    notes = []
    if instant_hang_ups:
        notes.append(
            f"Hang-ups with no wait were left out: {instant_hang_ups:,}. "
            "Such callers have usually left in the voice menu. "
            "If yours left on hearing that there was a queue, "
            f"use the option balk={waits.instant_share:.1%} as well."
        )
    if waits.step:
        notes.append(
            f"Waits are rounded to {waits.step:g} s. The families allow for that, "
            "and the curve counts a call answered at the time of a hang-up as still waiting."
        )
    notes.append(
        f"The log says little of waits over {curve.times[-1]:,g} s, "
        f"when {curve.shares[-1]:.0%} of callers would still be waiting. "
        "Beyond that the curve keeps its last rate of hanging up. "
        "A family's mean rests on such unseen waits, so fits that staff alike can have very different means."
    )
    return notes


def explain_no_fit(waits: Floats, instant_hang_ups: int) -> str:
    """Return the message that says why a log in which nobody hung up after a wait cannot be fitted.

    Either no call waited, or several hang-ups all have a wait of 0, or else it gives a likely least mean
    patience by the rule of three. `waits` has every call's seconds, and `instant_hang_ups` counts the
    hang-ups with no wait.
    """
    if not waits.any():
        return "No call waited, so the log says nothing of patience. Use a log of a busier period."
    if instant_hang_ups > 1:
        return (
            f"All {instant_hang_ups:,} hang-ups have a wait of 0, so patience cannot be fitted. "
            "Either they left in the voice menu, or the log times only answered calls. "
            "Give each abandoned call's time in the queue."
        )
    # By the rule of three, a rate that gave no event in a time T is under 3/T with 95% confidence.
    least_mean = waits.sum() / 3
    return (
        "No call hung up after waiting, so patience cannot be fitted: "
        f"an exponential mean is likely to be over {least_mean:,.0f} s. "
        "Use a longer log, or plan with no patience."
    )
