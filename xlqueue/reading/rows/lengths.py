"""How long each interval is: from a column, its end, a setting, or the steps between its queue's starts."""

import math
from collections import Counter

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import counted, quoted_list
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
        whose = f" of {quoted_list([name])}" if name else ""
        if np.isnan(minutes[rows]).any():
            by_steps[rows] = _by_steps(records, whose, rows, moment[rows], spacing, surest)
            if (by_steps[rows] == spacing.length).all() and spacing.skipped():
                skips[name] = spacing
        elif len(rows) and minutes[rows].min() == minutes[rows].max():
            _compare(records, whose, minutes[rows[0]], given[rows[0]], spacing)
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
        f"The starts{whose} skip {counted(sum(each.skipped() for each in spacings), 'interval')} of "
        f"{lengths} minutes. If the intervals are longer, give --minutes."
    )


def _why_unknown(starts: Starts, queues: RowQueues) -> str:
    if not starts.is_known.any():
        return (
            "No column was recognised as the start of each interval. Name it with --column start=HEADER, "
            "or give the intervals' length with --minutes. If the rows are totals of weeks or months, spread "
            "them with --profile FILE."
        )
    is_same_day = (np.diff(starts.moment) == 0) & (np.diff(queues.index) == 0)
    if np.isnan(starts.time).all() and 2 * is_same_day.sum() > len(is_same_day):
        return (
            "Each day has several rows, but no column of times. Name one with --column start=HEADER, "
            "or give the length of each row's interval with --minutes."
        )
    if np.isnan(starts.time).all():
        return (
            "It has days but no times, and staffing needs the calls of each part of the day. Spread each "
            "total with --profile FILE, a file of a typical day or week by interval; or export intervals of "
            "15 to 60 minutes. To spread a day's calls evenly, give the minutes that you are open "
            "with --minutes."
        )
    return "The starts are too few or too uneven to show how long an interval is. Give it with --minutes."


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
                f"The end does not fit the start in {counted(len(odd), 'row')}, first at "
                f"{records.place(int(odd[0]), 'start')}. {usual:g} minutes were taken. "
                "If such a row is a total, delete it."
            )
    return lengths


def _compare(records: Records, whose: str, minutes: float, given: float, spacing: Spacing) -> None:
    taken = f"The intervals{whose} were taken as {minutes:g} minutes long"
    if not math.isnan(given) and given != minutes:
        records.remarks.warn(f"{taken}, as the file says, and not the {given:g} that you gave.")
    elif spacing.support > 0 and spacing.length != minutes:
        records.remarks.warn(f"{taken}, though their starts are {spacing.length:g} minutes apart.")


def _by_steps(
    records: Records, whose: str, rows: Ints, moments: Floats, spacing: Spacing, surest: Spacing
) -> Floats:
    remarks, length = records.remarks, spacing.length
    if spacing is not surest and spacing.yields_to(surest):
        if len(spacing.known) and length != surest.length:
            remarks.warn(
                f"The few intervals{whose} were taken as {surest.length:g} minutes, like the others."
            )
        return np.full(len(rows), surest.length)
    lengths, at = spacing.lengths(), np.searchsorted(spacing.moments, moments)
    if lengths.max() > length:
        remarks.warn(
            f"The starts{whose} are {length:g} minutes apart in some stretches and {lengths.max():g} in "
            "others, so each interval lasts until the next. If rows are missing instead, give --minutes."
        )
    if len(early := rows[spacing.too_soon()[at]]):
        records.note(early, f"Starts less than {length:g} minutes after the interval before.")
        first = records.place(int(early[0]), "start")
        remarks.warn(
            f"Some starts{whose} are less than {length:g} minutes apart, first at {first}. Check them."
        )
    return lengths[at]
