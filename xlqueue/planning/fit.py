"""Fit patience and handle time to a call log, for all its calls together and for each queue."""

from dataclasses import dataclass, replace

import numpy as np

from xlqueue.errors import XlqueueError
from xlqueue.fitting import HandleTimeFit, PatienceFit, fit_handle_time, fit_patience
from xlqueue.inputs.words import quoted_list
from xlqueue.messages import AnyMessage, Message, with_place
from xlqueue.numerics.arrays import Bools
from xlqueue.progress import Advance, ignore_advance
from xlqueue.reading.logs.call_log import CallLog


@dataclass(frozen=True)
class QueueFit:
    """The patience and the handle time that were fitted to one queue's calls."""

    name: str
    #: The calls whose wait is known, those that waited 0 seconds included.
    calls: int
    #: This and `handle_time` are None where the queue has too little to fit.
    patience: PatienceFit | None
    handle_time: HandleTimeFit | None
    warnings: tuple[AnyMessage, ...]
    notes: tuple[AnyMessage, ...]


@dataclass(frozen=True)
class LogFit(QueueFit):
    """The fit to all of a log's calls together. Its warnings and notes include the reader's."""

    patience: PatienceFit
    #: Whether every cell of the log could be read.
    is_whole: bool
    #: Each queue's own fit, the busiest first. It is empty unless there are several queues.
    queues: tuple[QueueFit, ...]

    @property
    def queue_warnings(self) -> list[Message]:
        """List each distinct warning of the queues once, after the names of the queues that it is about."""
        queues_by_warning: dict[AnyMessage, list[str]] = {}
        for queue in self.queues:
            for warning in queue.warnings:
                queues_by_warning.setdefault(warning, []).append(queue.name)
        return [with_place(quoted_list(names), warning) for warning, names in queues_by_warning.items()]


def fit_log(log: CallLog, advance: Advance = ignore_advance) -> LogFit:
    """Fit patience and handle time to all of a log's calls, and to each queue's if there are several.

    The queues' fits come busiest first, and `advance` is called with 1 after each. Raise XlqueueError if even
    the whole log has too little to fit a patience to.
    """
    whole = _fit_calls(log, "", np.ones(len(log.waits), dtype=bool))
    if whole.patience is None:
        raise XlqueueError(whole.warnings[0])
    queues = []
    if len(log.queues) > 1:
        for index, name in enumerate(log.queues):
            queues.append(_fit_calls(log, name, log.queue_index == index))
            advance(1)
    queues.sort(key=lambda queue: -queue.calls)
    warnings = (*log.problems, *log.warnings, *whole.warnings)
    whole = replace(whole, warnings=warnings, notes=log.notes + whole.notes)
    return LogFit(**vars(whole), is_whole=not log.problems, queues=tuple(queues))


def _fit_calls(log: CallLog, name: str, is_chosen: Bools) -> QueueFit:
    """Return the patience and handle time fitted to the calls that `is_chosen` marks, labelled `name`.

    A fit that fails is None, and its reason is among the result's warnings. The handle time is None too if
    the log has none.
    """
    has_wait = is_chosen & ~np.isnan(log.waits)
    patience = None
    handle_time = None
    warnings: list[AnyMessage] = []
    notes: list[AnyMessage] = []
    try:
        patience = fit_patience(log.waits[has_wait], log.abandoned[has_wait])
        # The families are the slow part, so they are fitted here, while progress is shown.
        _ = patience.fits
        warnings += patience.warnings
        notes += patience.notes
    except XlqueueError as error:
        warnings.append(error.message)
    if log.handle_times is not None:
        try:
            handle_time = fit_handle_time(log.handle_times[is_chosen & ~np.isnan(log.handle_times)])
            warnings += handle_time.warnings
            notes += handle_time.notes
        except XlqueueError as error:
            warnings.append(error.message)
    return QueueFit(name, int(has_wait.sum()), patience, handle_time, tuple(warnings), tuple(notes))
