"""Offer a planner the patience of their own log, as a setting to give."""

import numpy as np

from xlqueue.errors import XlqueueError
from xlqueue.fitting import fit_patience
from xlqueue.inputs.distribution_text import format_distribution
from xlqueue.messages import Fix, JobName, Message
from xlqueue.reading.logs.calls import Calls


def patience_advice(calls: Calls, queue_count: int) -> list[Message]:
    """Fit a patience to a log, and return a message that offers it as a setting, then any doubts about it.

    The list is empty if no call hung up. It has just one message, which points to the fit job, if the fit
    fails or the waits may not be in seconds. `queue_count` only changes the wording.
    """
    if not calls.abandoned.any():
        return []
    warning_count = len(calls.remarks.warnings)
    try:
        waits = calls.read_waits()
        has_wait = ~np.isnan(waits)
        fit = fit_patience(waits[has_wait], calls.abandoned[has_wait])
    except XlqueueError as error:
        return [
            Message(
                "The log gives no patience as it stands. {reason}",
                "{fit} says more.",
                reason=error.message.without_cure(),
                fit=JobName("fit"),
            )
        ]
    # If the handle times are not in seconds then the waits may not be, and only a fit takes their unit.
    if calls.unit_question or calls.hints.aht_unit not in (None, "s"):
        return [
            Message(
                "To find the log's own patience, run {fit} on it.",
                "If need be, give it {fix}.",
                fit=JobName("fit"),
                fix=Fix("wait_unit"),
            )
        ]
    offer = _offer(Fix("patience", format_distribution(fit.curve)), queue_count)
    doubts = (*calls.remarks.warnings[warning_count:], *fit.warnings)
    return [offer, *(Message("Of that patience: {doubt}", doubt=doubt) for doubt in doubts)]


def _offer(patience: Fix, queue_count: int) -> Message:
    """Return the message that tells the user to add the setting `patience`, fitted from their log.

    With several queues, it says that the patience is of all together. It ends with no full stop, which would
    be copied with the setting.
    """
    if queue_count > 1:
        return Message(
            "To plan with the patience of all the queues together ({fit} gives each its own), add {fix}",
            fit=JobName("fit"),
            fix=patience,
        )
    return Message("To plan with the patience of this log, add {fix}", fix=patience)
