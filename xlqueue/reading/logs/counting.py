"""A log with a row for each call, counted into intervals."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from xlqueue.errors import FileError, XlqueueError
from xlqueue.fitting import fit_patience
from xlqueue.fitting.columns import absurd_above
from xlqueue.inputs.distribution_text import format_distribution
from xlqueue.inputs.words import counted, plain_text, quoted_list
from xlqueue.messages import AnyMessage, Fix, JobName, Message
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.reading.formats.limits import MAX_ROWS, check_limit
from xlqueue.reading.formats.progress import reached
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import GIVEN_AHT_NOT_USED, Hints
from xlqueue.reading.intervals import Intervals
from xlqueue.reading.logs.arrivals import check_references, read_arrivals
from xlqueue.reading.logs.calls import CallQueues, Calls
from xlqueue.reading.logs.finding import find_log_to_plan
from xlqueue.reading.logs.timings import RivalColumnsError
from xlqueue.reading.logs.vocabulary import CallOutcome
from xlqueue.units import SECONDS_A_DAY, UNIX_EPOCH_WEEKDAY

USUAL_MINUTES = 30.0
_LOG_ROLES = ("calls", "start", "date", "queue", "aht")
_CHANCE = 0.01
_COLUMNS_TO_ADD = Fix.column("aht", "Talk+Hold+Wrap", is_example=True)


def count_log(sheets: list[Sheet], hints: Hints) -> Intervals | None:
    """The intervals of a log, or None if the file is not one. Raises FileError where a log is not clear."""
    calls = find_log_to_plan(sheets, hints)
    if calls is None:
        return None
    named = hints.columns_on(calls.table.sheet.name)
    for role, header in named.items():
        if header and role not in _LOG_ROLES:
            raise FileError(
                Message(
                    "It is a log with a row for each call, so {fix} does not apply.",
                    "Leave that out.",
                    fix=Fix.column(role),
                )
            )
    day, clock, rows = read_arrivals(calls, named)
    check_references(calls, np.nan_to_num(day) * 24 + clock // 3600, rows, insists="calls" in named)
    reached(0.9)
    queues = calls.queues(rows, lambda header: Fix.column("queue", header))
    minutes = _by_queue(queues, hints.queue_minutes, hints.minutes or USUAL_MINUTES)
    for length in minutes[SECONDS_A_DAY % np.round(minutes * 60, 6) != 0]:
        raise FileError(
            Message(
                "A day cannot be cut into intervals of {length:g} minutes.",
                "Give {fix}, 30 or 60.",
                length=length,
                fix=Fix("minutes", 15),
            )
        )
    is_dated = not np.isnan(day).all()
    places = _IntervalPositions(
        queues.index, np.nan_to_num(day[rows]), clock[rows] // (minutes * 60)[queues.index]
    )
    aht = _handle_times(calls, rows, queues, places, hints)
    findings, size = calls.findings, len(places.queue)
    lengths = " or ".join(f"{length:g}" for length in np.unique(minutes))
    counts = (
        f"{counted(int(rows.sum()), 'call')} were counted into {counted(size, 'interval')} "
        f"of {lengths} minutes"
    )
    how_counted: AnyMessage = f"{counts}."
    if not hints.minutes:
        how_counted = Message("{counts}; {fix} sets another length.", counts=counts, fix=Fix("minutes"))
    understood = [calls.describe(), how_counted, *findings.notes]
    warnings = [*findings.problems, *findings.warnings]
    if not hints.has_patience:
        warnings += _patience_advice(calls, queues)
    return Intervals(
        queues=queues.names,
        queue_index=places.queue,
        date=places.day.astype("datetime64[D]") if is_dated else np.full(size, "NaT", "datetime64[D]"),
        weekday=((places.day + UNIX_EPOCH_WEEKDAY) % 7 if is_dated else np.full(size, -1)).astype(np.int8),
        time=np.round(places.slot * minutes[places.queue] * 60).astype(np.int32),
        columns={
            "calls": places.total(np.ones(len(queues.index))),
            "aht": aht,
            "minutes": minutes[places.queue],
        },
        blank=np.zeros(size, dtype=bool),
        notes=np.full(size, "", dtype=object),
        problems={},
        others={},
        understood=tuple(understood),
        warnings=tuple(warnings),
    )


def _by_queue(queues: CallQueues, own: Mapping[str, float], general: float | None) -> Floats:
    named = {plain_text(name): value for name, value in own.items()}
    return np.array([named.get(plain_text(name), general) for name in queues.names], dtype=float)


class _IntervalPositions:
    """The intervals from each queue's first call of a day to its last, and the interval of each call."""

    def __init__(self, queue: Ints, day: Floats, slot: Floats) -> None:
        days, slots = day.astype(np.intp), slot.astype(np.intp)
        span = int(days.max()) + 1
        keys, group = np.unique(queue * span + days, return_inverse=True)
        first, last = np.full(len(keys), slots.max()), np.zeros(len(keys), dtype=np.intp)
        np.minimum.at(first, group, slots)
        np.maximum.at(last, group, slots)
        sizes = last - first + 1
        check_limit(int(sizes.sum()), MAX_ROWS, "intervals")
        offsets = np.cumsum(sizes) - sizes - first
        self.queue, self.day = np.divmod(np.repeat(keys, sizes), span)
        self.slot = np.arange(sizes.sum()) - np.repeat(offsets, sizes)
        self.of_call = offsets[group] + slots

    def total(self, amounts: Floats | Bools) -> Floats:
        return sum_by(self.of_call, amounts, len(self.queue))


def _handle_times(
    calls: Calls, rows: Bools, queues: CallQueues, places: _IntervalPositions, hints: Hints
) -> Floats:
    """Each interval's mean where the intervals truly differ, and otherwise the queue's."""
    given, warnings = _by_queue(queues, hints.queue_aht, hints.aht), calls.findings.warnings
    said = len(warnings), len(calls.findings.sources)
    try:
        seconds = _checked_handle_times(calls, rows)
    except FileError as error:
        if calls.layout.handle or (np.isnan(given).any() and not hints.wanted.calls_are_relative):
            raise
        del warnings[said[0] :], calls.findings.sources[said[1] :]
        if calls.roles.first("handle", "talk", "length") and calls.layout.handle != "":
            warnings.append(
                Message(
                    "The handle time given was used, and not the log's. {reason}",
                    reason=error.message.without_cure(),
                )
            )
        return given[places.queue]
    if not np.isnan(given).all():
        warnings.append(GIVEN_AHT_NOT_USED)
    with np.errstate(invalid="ignore"):
        means = np.bincount(queues.index, seconds) / np.bincount(queues.index, seconds > 0)
        own = places.total(seconds) / places.total(seconds > 0)
    overall = seconds[seconds > 0].mean()
    if lacking := [queues.names[at] for at in np.flatnonzero(np.isnan(means) & np.isnan(given))]:
        warnings.append(f"No call of {quoted_list(lacking)} has a handle time, so the log's mean was used.")
    differs = _differ_beyond_chance(seconds, own[places.of_call], means, queues.index, places)
    calls.findings.notes.append(
        f"The mean handle time is {overall:,.0f} s. "
        + (
            "Where a queue's intervals differ beyond chance, each has the mean of its own calls."
            if differs.any()
            else "Intervals differ from it only by chance, so each has its queue's mean."
        )
    )
    stand_ins = np.where(np.isnan(means), np.nan_to_num(given, nan=overall), means)
    return np.where(differs[places.queue] & ~np.isnan(own), own, stand_ins[places.queue])


def _differ_beyond_chance(
    seconds: Floats, own: Floats, means: Floats, queue: Ints, places: _IntervalPositions
) -> Bools:
    """For each queue, Fisher's test of whether its intervals have different mean handle times."""
    timed = seconds > 0
    within, between = (
        np.bincount(queue[timed], np.square(gaps[timed]), len(means))
        for gaps in (seconds - own, own - means[queue])
    )
    groups = np.bincount(places.queue, places.total(timed) > 0)
    spare = np.bincount(queue, timed) - groups
    with np.errstate(invalid="ignore", divide="ignore"):
        return special.fdtrc(groups - 1, spare, between / (groups - 1) / (within / spare)) < _CHANCE


def _checked_handle_times(calls: Calls, rows: Bools) -> Floats:
    try:
        seconds = calls.handle_times()
    except RivalColumnsError as rivals:
        raise FileError(
            Message(
                "{reason}",
                "Name the columns that add up to the handle time, as in {fix}.",
                reason=rivals.message,
                fix=_COLUMNS_TO_ADD,
            )
        ) from None
    if seconds is None or not (seconds := seconds[rows]).any():
        raise FileError(
            Message(
                "It is a log with a row for each call, but no column was recognised as the handle time.",
                "Give its mean in seconds, as in {aht}, or name the columns to add, as in {columns}. "
                "The columns are {names}.",
                aht=Fix("aht", 300, is_example=True),
                columns=_COLUMNS_TO_ADD,
                names=quoted_list(list(calls.table.headers), 40),
            )
        )
    if calls.timings.unit_question:
        raise FileError(calls.timings.unit_question)
    limit = absurd_above(seconds[seconds > 0])
    if (absurd := seconds > limit).any():
        calls.findings.warnings.append(
            f"Handle times over {limit:,.0f} s were left out of the means as absurd: {absurd.sum():,}, "
            f"the longest {seconds.max():,.0f} s."
        )
    return np.where(absurd, 0.0, seconds)


def _patience_advice(calls: Calls, queues: CallQueues) -> list[Message]:
    """Offer the log's own patience as a setting to give, or say why it has none to offer."""
    if not (calls.outcomes == CallOutcome.ABANDONED).any():
        return []
    warnings = calls.findings.warnings
    said = len(warnings)
    try:
        waits = calls.waits
        kept = ~np.isnan(waits)
        fit = fit_patience(waits[kept], calls.outcomes[kept] == CallOutcome.ABANDONED)
    except XlqueueError as error:
        return [
            Message(
                "The log gives no patience as it stands. {reason}",
                "{fit} says more.",
                reason=error.message.without_cure(),
                fit=JobName("fit"),
            )
        ]
    if calls.timings.unit_question or calls.layout.aht_unit not in (None, "s"):
        return [
            Message(
                "To find the log's own patience, run {fit} on it.",
                "If need be, give it {fix}.",
                fit=JobName("fit"),
                fix=Fix("wait_unit"),
            )
        ]
    patience = Fix("patience", format_distribution(fit.curve))
    # These end with no full stop, which would be copied with the setting.
    if len(queues.names) > 1:
        offer = Message(
            "To plan with the patience of all the queues together ({fit} gives each its own), add {fix}",
            fit=JobName("fit"),
            fix=patience,
        )
    else:
        offer = Message("To plan with the patience of this log, add {fix}", fix=patience)
    doubts = (*warnings[said:], *fit.warnings)
    return [offer, *(Message("Of that patience: {doubt}", doubt=doubt) for doubt in doubts)]
