"""How long each interval is: from a column, its end, a setting, or the steps between its queue's starts."""

import math
from collections import Counter

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import counted, quoted_list
from xlqueue.messages import HEADER, Fix, Message, Placeholder
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.reading.hints import Hints
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.layout.words import HOURLY
from xlqueue.reading.rows.records import Records, RowQueues
from xlqueue.reading.rows.starts import Starts
from xlqueue.reading.rows.steps import LONGEST_USUAL, Spacing
from xlqueue.units import MINUTES_A_DAY


def read_lengths(records: Records, starts: Starts, queues: RowQueues, own: Floats, hints: Hints) -> Floats:
    """Minutes. `own` has the lengths from a column, and NaN where there are none."""
    groups, moment = queues.groups(records.is_planned & ~np.isnan(starts.time)), starts.moment
    spacings = [Spacing(moment[rows]) for rows in groups]
    given = queues.by_name(hints.queue_minutes, hints.minutes)
    minutes, sources = np.full(records.size, math.nan), []

    def fill(lengths: Floats, source: str) -> None:
        rows = records.is_planned & np.isnan(minutes) & ~np.isnan(lengths)
        minutes[rows] = lengths[rows]
        if rows.any():
            sources.append(source)

    fill(own, "by their column")
    fill(_by_ends(records, starts, groups, spacings), "by their ends")
    fill(given, "as given")
    skips: dict[str, Spacing] = {}
    by_steps = np.full(records.size, math.nan)
    surest = max(spacings, key=lambda spacing: spacing.support)
    for name, rows, spacing in zip(queues.names, groups, spacings, strict=True):
        if np.isnan(minutes[rows]).any():
            by_steps[rows] = _by_steps(records, name, rows, moment[rows], spacing, surest)
            if (by_steps[rows] == spacing.length).all() and spacing.skipped():
                skips[name] = spacing
        elif len(rows) and minutes[rows].min() == minutes[rows].max():
            _compare(records, name, minutes[rows[0]], given[rows[0]], spacing)
    fill(by_steps, "by the steps between their starts")
    if skips:
        _tell_skips(records, skips)
    if not sources or np.isnan(minutes[records.is_sound]).any():
        raise FileError(_why_unknown(starts, queues))
    lengths = " or ".join(f"{length:g}" for length in np.unique(minutes[~np.isnan(minutes)])[:6])
    records.remarks.say(f"Intervals are {lengths} minutes long, {' or '.join(sources)}.")
    if says(header := records.header("calls"), HOURLY) and lengths != "60":
        records.remarks.warn(
            f'"{header}" was taken as each interval\'s calls, though its header speaks of an hour. '
            "If it is a rate, multiply it by the interval's length in hours."
        )
    return minutes


def _tell_skips(records: Records, skips: dict[str, Spacing]) -> None:
    names, spacings = [name for name in skips if name], skips.values()
    whose = f" of {quoted_list(names, 3)}" if names else ""
    lengths = " or ".join(dict.fromkeys(f"{each.length:g}" for each in spacings))
    are_many = any(len(each.known) - each.support > max(1, len(each.known) / 4) for each in spacings)
    (records.remarks.warn if are_many else records.remarks.say)(
        Message(
            "The starts{whose} skip {skipped} of {lengths} minutes.",
            "If the intervals are longer, give {fix}.",
            whose=whose,
            skipped=counted(sum(spacing.skipped() for spacing in spacings), "interval"),
            lengths=lengths,
            fix=Fix("minutes"),
        )
    )


def _why_unknown(starts: Starts, queues: RowQueues) -> Message:
    if not starts.is_known.any():
        return Message(
            "No column was recognised as the start of each interval.",
            "Name it with {start}, or give the intervals' length with {minutes}. "
            "If the rows are totals of weeks or months, spread them with {profile}.",
            start=Fix.column("start", HEADER),
            minutes=Fix("minutes"),
            profile=Fix("profile", Placeholder("FILE")),
        )
    is_same_day = (np.diff(starts.moment) == 0) & (np.diff(queues.index) == 0)
    if np.isnan(starts.time).all() and 2 * is_same_day.sum() > len(is_same_day):
        return Message(
            "Each day has several rows, but no column of times.",
            "Name one with {start}, or give the length of each row's interval with {minutes}.",
            start=Fix.column("start", HEADER),
            minutes=Fix("minutes"),
        )
    if np.isnan(starts.time).all():
        return Message(
            "It has days but no times, and staffing needs the calls of each part of the day.",
            "Spread each total with {profile}, a file of a typical day or week by interval; "
            "or export intervals of 15 to 60 minutes. "
            "To spread a day's calls evenly, give the minutes that you are open with {minutes}.",
            profile=Fix("profile", Placeholder("FILE")),
            minutes=Fix("minutes"),
        )
    return Message(
        "The starts are too few or too uneven to show how long an interval is.",
        "Give it with {fix}.",
        fix=Fix("minutes"),
    )


def _by_ends(records: Records, starts: Starts, groups: list[Ints], spacings: list[Spacing]) -> Floats:
    if np.isnan(starts.length).all():
        return starts.length
    # An end such as 08:29 or 08:29:59 is the interval's last moment.
    lengths = np.ceil(starts.length - 0.01)
    lengths += lengths % 5 == 4
    is_sound = records.is_sound
    for rows, spacing in zip(groups, spacings, strict=True):
        known = lengths[rows][lengths[rows] > 0]
        usual, count = Counter(known.tolist()).most_common(1)[0] if len(known) else (math.nan, 0)
        overlaps = len(spacing.known) > 0 and usual > spacing.known.max()
        if overlaps or (usual > LONGEST_USUAL and count < 0.3 * len(known)):
            lengths[rows] = math.nan  # The end of the whole report, and not of each interval.
            continue
        is_shifted = np.isin(
            (lengths[rows] - usual) % MINUTES_A_DAY, (60, MINUTES_A_DAY - 60)
        ) & starts.near_clock_change(rows)
        is_backwards = (lengths[rows] == 0) | (lengths[rows] > max(MINUTES_A_DAY / 2, usual))
        lengths[rows[is_shifted | is_backwards]] = usual
        if usual > 0 and len(odd := rows[is_backwards & ~is_shifted & is_sound[rows]]):
            records.note(odd, f"The end does not fit the start, so {usual:g} minutes were taken.")
            records.remarks.warn(
                Message(
                    "The end does not fit the start in {rows}, first at {first}. "
                    "{usual:g} minutes were taken.",
                    "If such a row is a total, delete it.",
                    rows=counted(len(odd), "row"),
                    first=records.place(int(odd[0]), "start"),
                    usual=usual,
                )
            )
    return lengths


def _of_queue(queue: str) -> str:
    """Return the words that say whose intervals are meant, or "" for a queue with no name."""
    return f" of {quoted_list([queue])}" if queue else ""


def _compare(records: Records, queue: str, minutes: float, given: float, spacing: Spacing) -> None:
    if not math.isnan(given) and given != minutes:
        records.remarks.warn(
            Message(
                "The intervals{whose} were taken as {minutes:g} minutes long, "
                "as the file says, and not the {given:g} that you gave.",
                about=[queue],
                whose=_of_queue(queue),
                minutes=minutes,
                given=given,
            )
        )
    elif spacing.support > 0 and spacing.length != minutes:
        records.remarks.warn(
            Message(
                "The intervals{whose} were taken as {minutes:g} minutes long, "
                "though their starts are {step:g} minutes apart.",
                about=[queue],
                whose=_of_queue(queue),
                minutes=minutes,
                step=spacing.length,
            )
        )


def _by_steps(
    records: Records, queue: str, rows: Ints, moments: Floats, spacing: Spacing, surest: Spacing
) -> Floats:
    remarks, length = records.remarks, spacing.length
    if spacing is not surest and spacing.yields_to(surest):
        if len(spacing.known) and length != surest.length:
            remarks.warn(
                Message(
                    "The few intervals{whose} were taken as {minutes:g} minutes, like the others.",
                    about=[queue],
                    whose=_of_queue(queue),
                    minutes=surest.length,
                )
            )
        return np.full(len(rows), surest.length)
    lengths, at = spacing.lengths(), np.searchsorted(spacing.moments, moments)
    if lengths.max() > length:
        remarks.warn(
            Message(
                "The starts{whose} are {shortest:g} minutes apart in some stretches and {longest:g} in "
                "others, so each interval lasts until the next.",
                "If rows are missing instead, give {fix}.",
                about=[queue],
                whose=_of_queue(queue),
                shortest=length,
                longest=lengths.max(),
                fix=Fix("minutes"),
            )
        )
    if len(early := rows[spacing.too_soon()[at]]):
        records.note(early, f"Starts less than {length:g} minutes after the interval before.")
        first = records.place(int(early[0]), "start")
        remarks.warn(
            Message(
                "Some starts{whose} are less than {minutes:g} minutes apart, first at {first}.",
                "Check them.",
                about=[queue],
                whose=_of_queue(queue),
                minutes=length,
                first=first,
            )
        )
    return lengths[at]
