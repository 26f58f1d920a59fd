"""A call log in, and what a planner needs from it out."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from xlqueue.errors import XlqueueError
from xlqueue.fitting import HandleTimeFit, PatienceFit, fit_handle_time, fit_patience
from xlqueue.inputs.words import quoted_list
from xlqueue.messages import AnyMessage, Message, with_place
from xlqueue.numerics.arrays import Bools
from xlqueue.reading.logs.call_log import CallLog


@dataclass(frozen=True)
class QueueFit:
    name: str
    #: Those with a wait, even of 0.
    calls: int
    #: Each is None where the queue has too little to fit.
    patience: PatienceFit | None
    handle_time: HandleTimeFit | None
    warnings: tuple[AnyMessage, ...]
    notes: tuple[AnyMessage, ...]


@dataclass(frozen=True)
class LogFit(QueueFit):
    """All the calls together. Its warnings and notes are the log's too."""

    patience: PatienceFit
    #: Whether every cell of the log could be read.
    is_whole: bool
    #: Each queue apart, the busiest first. Empty unless there are several.
    queues: tuple[QueueFit, ...]

    @property
    def queue_warnings(self) -> list[Message]:
        """Each of the queues' warnings once, with the queues that it is about."""
        names: dict[AnyMessage, list[str]] = {}
        for queue in self.queues:
            for warning in queue.warnings:
                names.setdefault(warning, []).append(queue.name)
        return [with_place(quoted_list(queues), warning) for warning, queues in names.items()]


def fit_log(log: CallLog, advance: Callable[[int], None] = lambda _: None) -> LogFit:
    """`advance` is told of each queue that is done."""
    whole = _fit(log, "", np.ones(len(log.waits), dtype=bool))
    if whole.patience is None:
        raise XlqueueError(whole.warnings[0])
    queues = []
    for index, name in enumerate(log.queues if len(log.queues) > 1 else ()):
        queues.append(_fit(log, name, log.queue_index == index))
        advance(1)
    whole = replace(
        whole, warnings=(*log.problems, *log.warnings, *whole.warnings), notes=log.notes + whole.notes
    )
    busiest_first = sorted(queues, key=lambda queue: -queue.calls)
    return LogFit(**vars(whole), is_whole=not log.problems, queues=tuple(busiest_first))


def _fit(log: CallLog, name: str, rows: Bools) -> QueueFit:
    timed = rows & ~np.isnan(log.waits)
    patience = handle_time = None
    warnings: list[AnyMessage] = []
    notes: list[AnyMessage] = []
    try:
        patience = fit_patience(log.waits[timed], log.abandoned[timed])
        # The families are the slow part, so they are fitted while progress is shown.
        _ = patience.fits
        warnings += patience.warnings
        notes += patience.notes
    except XlqueueError as error:
        warnings.append(error.message)
    if log.handle_times is not None:
        try:
            handle_time = fit_handle_time(log.handle_times[rows & ~np.isnan(log.handle_times)])
            warnings += handle_time.warnings
            notes += handle_time.notes
        except XlqueueError as error:
            warnings.append(error.message)
    return QueueFit(name, int(timed.sum()), patience, handle_time, tuple(warnings), tuple(notes))
