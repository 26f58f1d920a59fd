"""Spread totals for days, weeks or months over intervals, by the pattern of a file of history: a profile."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import FileError
from xlqueue.inputs.declarations import BY_ROW
from xlqueue.inputs.words import counted, plain_text
from xlqueue.messages import AnyMessage, Fix, Message, as_message, with_place
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.planning.demand.demand import ROSTERED
from xlqueue.planning.plan.pattern import AVERAGE_DAY, CallPattern
from xlqueue.planning.wording import joined_with_and, queue_name
from xlqueue.reading.formats.limits import MAX_ROWS, check_limit
from xlqueue.reading.intervals import Intervals
from xlqueue.timeline.days import WORKING_DAYS
from xlqueue.units import DAYS_A_WEEK, MINUTES_A_DAY, WEEKDAYS

FLAT_IS_A_FLOOR = (
    "The profile is flat, so take this as a floor: real calls have peaks, which shifts cannot follow exactly."
)
#: The columns that would change the staffing if they were the totals', and that a profile does not pass on.
_NOT_PASSED_ON = [name for name in BY_ROW if name not in ("calls", "aht", "minutes")]


class _SpreadRows(NamedTuple):
    """The intervals that some totals were spread over, with an entry for each."""

    #: The row of the totals that it comes from.
    source: Ints
    #: The days since that total began.
    day: Ints
    #: 0 for Monday, and seconds after midnight. Each is -1 where unknown.
    weekday: Ints
    time: Ints
    minutes: Floats
    calls: Floats
    #: The profile's handle time, in seconds.
    aht: Floats


def spread(totals: Intervals, profile: Intervals, profile_name: str) -> Intervals:
    """Return the intervals that result from sharing out totals of calls for days, weeks or months.

    `profile` is a file of past intervals, which gives the shares by weekday and time of day, and any handle
    time that the totals lack. `profile_name` is what the result's remarks call it. Raise FileError if that
    gives no row or too many, or if neither file has a handle time.
    """
    warnings = list(_about_the_profile(totals, profile))
    patterns = _patterns(totals, profile, warnings)
    rows = _spread_all(totals, patterns, warnings)
    if totals.has(ROSTERED).any():
        warnings.append("The roster was not used: a total for a day or more does not say who works when.")
    columns = _columns(totals, rows)
    if any(pattern.is_flat for pattern in patterns):
        warnings.append(FLAT_IS_A_FLOOR)

    source = rows.source
    understood = [*totals.understood, *(with_place("Profile", remark) for remark in profile.understood)]
    done = f"{profile_name} spread {counted(len(totals), 'total')} over {counted(len(source), 'interval')}."
    if np.isnan(totals.aht[source]).any():
        understood.append(f"{done} It gave only the shares by weekday and time, and the handle times.")
    else:
        understood.append(f"{done} It gave only the shares by weekday and time.")
    return replace(
        totals,
        queue_index=totals.queue_index[source],
        date=totals.date[source] + rows.day.astype("timedelta64[D]"),
        weekday=rows.weekday.astype(np.int8),
        time=rows.time.astype(np.int32),
        columns=columns,
        blank=totals.blank[source],
        notes=totals.notes[source],
        problems={int(np.searchsorted(source, row)): problem for row, problem in totals.problems.items()},
        others={header: cells.take(source) for header, cells in totals.others.items()},
        understood=tuple(understood),
        warnings=tuple(dict.fromkeys((*totals.warnings, *warnings))),
    )


def without_cures_for_totals(remark: AnyMessage) -> Message:
    """Return a remark on a profile's file, without any advice to set a column, sheet, range or profile.

    A profile is the history by which totals are spread, and those settings would act on the totals' file.
    """
    return as_message(remark).without_cures_that_need(_acts_on_totals)


def _acts_on_totals(fix: Fix) -> bool:
    """Tell whether a fix names a column, a sheet, a range or a profile.

    These settings apply to the file of totals, so they cannot cure a problem in the profile's own file.
    """
    return fix.is_column or fix.setting in ("sheet", "range", "profile")


def _about_the_profile(totals: Intervals, profile: Intervals) -> Iterator[AnyMessage]:
    """Yield warnings about `profile`, the file of past intervals by which `totals` are spread.

    They are those from reading it, one for the input columns that only it has, which are not used, and one
    for its rows that could not be read.
    """
    for warning in profile.warnings:
        yield with_place("In the profile", without_cures_for_totals(warning))
    unused = [name for name in _NOT_PASSED_ON if profile.has(name).any() and not totals.has(name).any()]
    if unused:
        yield (
            f"The profile gives only the pattern, so its {joined_with_and(unused)} did not apply. "
            "Give any that should as a setting, or as a column of the totals."
        )
    if profile.problems:
        yield Message(
            "Rows of the profile were left out: {count:,}. The first is {first}",
            count=len(profile.problems),
            first=next(iter(profile.problems.values())).message,
        )


def _patterns(totals: Intervals, profile: Intervals, warnings: list[AnyMessage]) -> list[CallPattern]:
    """Return, for each queue of the totals, the profile's mean calls and handle time by weekday and time.

    They are those of the profile's queue of the same name, or else of all its queues together, for which a
    warning is added to `warnings` if it has several. Raise FileError if those rows have no calls.
    """
    index_of_name = {plain_text(name): index for index, name in enumerate(profile.queues)}
    unmatched = [queue_name(name) for name in totals.queues if name and plain_text(name) not in index_of_name]
    if unmatched and len(profile.queues) > 1:
        warnings.append(
            f"The profile has no queue {joined_with_and(unmatched)}, so all its queues together were used."
        )
    matches = [index_of_name.get(plain_text(name)) for name in totals.queues]
    readable = profile.readable
    patterns = {}
    for index in dict.fromkeys(matches):
        rows = np.flatnonzero(readable if index is None else readable & (profile.queue_index == index))
        if not profile.calls[rows].sum() > 0:
            raise FileError("The profile has no calls for one of the queues. Use a busier period.")
        patterns[index] = CallPattern.of(profile, rows)
    return [patterns[index] for index in matches]


def _spread_all(totals: Intervals, patterns: list[CallPattern], warnings: list[AnyMessage]) -> _SpreadRows:
    """Share out every total over intervals by its queue's entry of `patterns`, and return them all in order.

    Any warnings are added to `warnings`. Raise FileError if there are no intervals, or over `MAX_ROWS`.
    """
    parts = []
    size = 0
    for row in range(len(totals)):
        part = _spread_one(totals, row, patterns[totals.queue_index[row]], warnings)
        parts.append(part)
        size += len(part.source)
        check_limit(size, MAX_ROWS, "intervals once it is spread")
    if not size:
        raise FileError(
            "The totals are blank, or have no calls and the profile is closed on their days. Check them."
        )
    return _SpreadRows(*(np.concatenate(field) for field in zip(*parts, strict=True)))


def _spread_one(totals: Intervals, row: int, pattern: CallPattern, warnings: list[AnyMessage]) -> _SpreadRows:
    """Share out the calls of one row of totals over its days' open intervals, in proportion to `pattern`.

    Return each interval's source row, day, weekday, time, minutes, calls and handle time. A total that could
    not be read stays one row with NaN calls, and a blank week or month gives no rows. Any warnings are added
    to `warnings`.
    """
    first_weekday = int(totals.weekday[row])
    if row in totals.problems:
        unknown = np.array([np.nan])
        return _SpreadRows(
            source=np.array([row]),
            day=np.array([0]),
            weekday=np.array([first_weekday]),
            time=np.array([-1]),
            minutes=unknown,
            calls=unknown,
            aht=unknown,
        )
    day_count = max(round(totals.minutes[row] / MINUTES_A_DAY), 1)
    if totals.blank[row] and day_count > 1:
        warnings.append("A week or month with blank calls was left out, so that it does not lower the FTE.")
        day_count = 0
    weekdays = np.full(day_count, -1)
    if first_weekday >= 0:
        weekdays = (first_weekday + np.arange(day_count)) % DAYS_A_WEEK
    pattern_rows = _pattern_rows(weekdays, pattern, totals.calls[row] > 0, warnings)
    day, column = np.nonzero(~np.isnan(pattern.calls[pattern_rows]))
    weights = pattern.calls[pattern_rows[day], column]
    return _SpreadRows(
        source=np.full(len(day), row),
        day=day,
        weekday=weekdays[day],
        time=pattern.times[column],
        minutes=pattern.minutes[column],
        calls=totals.calls[row] * weights / (weights.sum() or 1.0),
        aht=pattern.aht[pattern_rows[day], column],
    )


def _pattern_rows(weekdays: Ints, pattern: CallPattern, has_calls: bool, warnings: list[AnyMessage]) -> Ints:
    """Return the row of `pattern` to use for each day of one total: its weekday, or else `AVERAGE_DAY`.

    The average day is used throughout if a weekday is unknown (-1), the pattern has under two weekdays, or
    the total is for one day, `has_calls`, and falls on a weekday that the pattern lacks. A doubtful choice
    adds a warning to `warnings`.
    """
    known = pattern.weekdays
    average_days = np.full(len(weekdays), AVERAGE_DAY)
    if len(known) < 2 or (weekdays < 0).any():
        if len(weekdays) > 1:
            warnings.append(
                "The profile does not tell weekdays apart, so the calls were spread evenly over all seven. "
                "If the centre closes on some, use a profile of a whole week."
            )
        return average_days
    if len(weekdays) == 1 and has_calls and weekdays[0] not in known:
        warnings.append(f"The profile has no {WEEKDAYS[weekdays[0]]}, so its average day stood in.")
        return average_days
    if len(weekdays) > 1 and len(known) < WORKING_DAYS:
        warnings.append(
            f"The profile has only {joined_with_and([WEEKDAYS[day] for day in known])}, so all calls were "
            "put on those days. If the centre opens on others, use a profile of a whole week."
        )
    return weekdays


def _columns(totals: Intervals, rows: _SpreadRows) -> dict[str, NDArray[Any]]:
    """Return the input columns, by name, of the intervals `rows` over which the totals were spread.

    Each has its own calls and minutes, and its total's other inputs except the roster. The profile's handle
    time stands in where the total has none. Raise FileError if an interval with calls still lacks one.
    """
    columns = {name: values[rows.source] for name, values in totals.columns.items() if name != ROSTERED}
    columns["calls"] = rows.calls
    columns["minutes"] = rows.minutes
    columns["aht"] = np.where(np.isnan(columns["aht"]), rows.aht, columns["aht"])
    if (np.isnan(columns["aht"]) & (rows.calls > 0)).any():
        raise FileError(
            Message(
                "Both the totals and the profile lack a handle time.",
                "Give it: {fix}.",
                fix=Fix("aht", 300, is_example=True),
            )
        )
    return columns
