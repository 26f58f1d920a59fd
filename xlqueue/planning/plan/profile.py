"""Totals for days, weeks or months, spread over intervals by the pattern of some history."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.declarations import BY_ROW
from xlqueue.inputs.words import counted, plain_text
from xlqueue.messages import AnyMessage, Fix, Message, as_message, with_place
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.planning.wording import joined_with_and, queue_name
from xlqueue.reading.formats.limits import MAX_ROWS, check_limit
from xlqueue.reading.intervals import Intervals
from xlqueue.units import MINUTES_A_DAY, WEEKDAYS

FLAT_IS_A_FLOOR = (
    "The profile is flat, so take this as a floor: real calls have peaks, which shifts cannot follow exactly."
)
_ANY_DAY = 7
_FULL_WEEK = 5
_CHANGE_THE_STAFFING = [name for name in BY_ROW if name not in ("calls", "aht", "minutes")]


@dataclass(frozen=True)
class Pattern:
    """Mean calls and handle times, with a column for each time of day.

    There is a row for each weekday, then one for an average day. NaN calls are closed hours.
    """

    times: Ints
    minutes: Floats
    calls: Floats
    aht: Floats

    @classmethod
    def of(cls, profile: Intervals, rows: Ints) -> Self:
        times, firsts, slot = np.unique(profile.time[rows], return_index=True, return_inverse=True)
        minutes = profile.minutes[rows[firsts]]
        overlap = (np.diff(times) + 1 < 60 * minutes[:-1]).any() or (
            minutes[slot] != profile.minutes[rows]
        ).any()
        if overlap or times[0] < 0:
            raise FileError(
                Message(
                    "The profile needs times of day, and the same intervals on every day, "
                    "which do not overlap.",
                    "If you gave {fix}, leave it out: the plan has the profile's own intervals.",
                    fix=Fix("minutes"),
                )
            )
        calls, aht, weekday = profile.calls[rows], profile.aht[rows], profile.weekday[rows].astype(np.intp)
        days = profile.day_numbers(rows)
        _, first_of_day, day = np.unique(days, return_index=True, return_inverse=True)
        # A holiday with no calls says nothing of its weekday.
        is_open = np.bincount(day, calls) > 0

        def totals(values: Floats) -> Floats:
            table = np.zeros((_ANY_DAY + 1, len(times)))
            np.add.at(table, (weekday, slot), values * (weekday >= 0))
            table[_ANY_DAY] = np.bincount(slot, values)
            return table

        open_days = np.bincount(weekday[first_of_day][is_open] % (_ANY_DAY + 1), minlength=_ANY_DAY + 1)
        open_days[_ANY_DAY] = is_open.sum()
        # History that begins or ends part-way through a day says nothing of the rest of that day.
        days_seen = np.tile(open_days[:, None], len(times))
        if not np.isnat(profile.date[rows]).any():
            for end, unseen in (
                (0, times < times[slot[day == 0].min()]),
                (-1, times > times[slot[day == day.max()].max()]),
            ):
                days_seen[np.ix_([weekday[first_of_day[end]], _ANY_DAY], unseen)] -= is_open[end]
        seen = totals((~profile.blank[rows]).astype(float)) * days_seen > 0
        work, timed = totals(np.nan_to_num(calls * aht)), totals(calls * ~np.isnan(aht))
        with np.errstate(invalid="ignore", divide="ignore"):
            means = np.where(seen, totals(calls) / days_seen, np.nan)
            mean_aht = np.where(timed > 0, work / timed, work[_ANY_DAY].sum() / timed[_ANY_DAY].sum())
        return cls(times.astype(np.intp), minutes, means, mean_aht)

    @property
    def weekdays(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.calls[:_ANY_DAY]).all(axis=1))

    @property
    def is_flat(self) -> bool:
        rates = self.calls[_ANY_DAY] / self.minutes
        return bool(np.nanmax(rates) < 1.001 * np.nanmin(rates[rates > 0]))


def spread(totals: Intervals, profile: Intervals, profile_name: str) -> Intervals:
    """A row for each interval that the profile has on each day of each total."""
    warnings: list[AnyMessage] = [
        with_place("In the profile", without_cures_for_totals(warning)) for warning in profile.warnings
    ]
    if unused := [
        name for name in _CHANGE_THE_STAFFING if profile.has(name).any() and not totals.has(name).any()
    ]:
        warnings.append(
            f"The profile gives only the pattern, so its {joined_with_and(unused)} did not apply. "
            "Give any that should as a setting, or as a column of the totals."
        )
    if profile.problems:
        first = next(iter(profile.problems.values()))
        warnings.append(
            Message(
                "Rows of the profile were left out: {count:,}. The first is {first}",
                count=len(profile.problems),
                first=first.message,
            )
        )
    patterns = _patterns(totals, profile, warnings)
    parts, size = [], 0
    for row in range(len(totals)):
        parts.append(_spread_one(totals, row, patterns[totals.queue_index[row]], warnings))
        size += len(parts[-1]["source"])
        check_limit(size, MAX_ROWS, "intervals once it is spread")
    if not size:
        raise FileError(
            "The totals are blank, or have no calls and the profile is closed on their days. Check them."
        )
    joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    source = joined["source"]
    columns = {name: values[source] for name, values in totals.columns.items() if name != "scheduled"}
    if totals.has("scheduled").any():
        warnings.append("The roster was not used: a total for a day or more does not say who works when.")
    by_profile = np.isnan(columns["aht"])
    columns |= {"calls": joined["calls"], "minutes": joined["minutes"]}
    columns["aht"] = np.where(by_profile, joined["aht"], columns["aht"])
    if (np.isnan(columns["aht"]) & (columns["calls"] > 0)).any():
        raise FileError(
            Message(
                "Both the totals and the profile lack a handle time.",
                "Give it: {fix}.",
                fix=Fix("aht", 300, is_example=True),
            )
        )
    warnings += [FLAT_IS_A_FLOOR] * any(pattern.is_flat for pattern in patterns)
    understood: list[AnyMessage] = [
        *(with_place("Profile", remark) for remark in profile.understood),
        f"{profile_name} spread {counted(len(totals), 'total')} over {counted(len(source), 'interval')}. "
        f"It gave only the shares by weekday and time{', and the handle times' * bool(by_profile.any())}.",
    ]
    return replace(
        totals,
        queue_index=totals.queue_index[source],
        date=totals.date[source] + joined["day"].astype("timedelta64[D]"),
        weekday=joined["weekday"].astype(np.int8),
        time=joined["time"].astype(np.int32),
        columns=columns,
        blank=totals.blank[source],
        notes=totals.notes[source],
        problems={int(np.searchsorted(source, row)): problem for row, problem in totals.problems.items()},
        others={header: cells.take(source) for header, cells in totals.others.items()},
        understood=(*totals.understood, *understood),
        warnings=tuple(dict.fromkeys((*totals.warnings, *warnings))),
    )


def without_cures_for_totals(remark: AnyMessage) -> Message:
    """Return what the reader said of a profile, less any cure that would act on the totals' file."""
    return as_message(remark).without_cures_that_need(_acts_on_totals)


def _acts_on_totals(fix: Fix) -> bool:
    """Tell whether a fix names a column, a sheet, a range or a profile.

    These settings apply to the file of totals, so they cannot cure a problem in the profile's own file.
    """
    return fix.is_column or fix.setting in ("sheet", "range", "profile")


def _patterns(totals: Intervals, profile: Intervals, warnings: list[AnyMessage]) -> list[Pattern]:
    """For each queue, that of the profile's queue of its name, or else that of all the profile's together."""
    usable = profile.readable
    index_of = {plain_text(name): index for index, name in enumerate(profile.queues)}
    unmatched = [queue_name(name) for name in totals.queues if name and plain_text(name) not in index_of]
    if unmatched and len(profile.queues) > 1:
        warnings.append(
            f"The profile has no queue {joined_with_and(unmatched)}, so all its queues together were used."
        )
    patterns: dict[int | None, Pattern] = {}
    for index in (index_of.get(plain_text(name)) for name in totals.queues):
        if index not in patterns:
            rows = np.flatnonzero(usable if index is None else usable & (profile.queue_index == index))
            if not profile.calls[rows].sum() > 0:
                raise FileError("The profile has no calls for one of the queues. Use a busier period.")
            patterns[index] = Pattern.of(profile, rows)
    return [patterns[index_of.get(plain_text(name))] for name in totals.queues]


def _spread_one(
    totals: Intervals, row: int, pattern: Pattern, warnings: list[AnyMessage]
) -> dict[str, np.ndarray]:
    """The intervals of one total. One that could not be read stays a single row, to carry its reason."""
    first_weekday = int(totals.weekday[row])
    if row in totals.problems:
        values = {"source": row, "day": 0, "weekday": first_weekday, "time": -1}
        unknown = dict.fromkeys(("calls", "minutes", "aht"), np.nan)
        return {name: np.array([value]) for name, value in (values | unknown).items()}
    days = np.arange(max(round(totals.minutes[row] / MINUTES_A_DAY), 1))
    if totals.blank[row] and len(days) > 1:
        warnings.append("A week or month with blank calls was left out, so that it does not lower the FTE.")
        days = days[:0]
    weekdays = (first_weekday + days) % 7 if first_weekday >= 0 else np.full(len(days), -1)
    kinds = _kinds_of_day(weekdays, pattern, totals.calls[row] > 0, warnings)
    day, slot = np.nonzero(~np.isnan(pattern.calls[kinds]))
    weights = pattern.calls[kinds[day], slot]
    return {
        "source": np.full(len(day), row),
        "day": day,
        "weekday": weekdays[day],
        "time": pattern.times[slot],
        "minutes": pattern.minutes[slot],
        "calls": totals.calls[row] * weights / (weights.sum() or 1.0),
        "aht": pattern.aht[kinds[day], slot],
    }


def _kinds_of_day(weekdays: Ints, pattern: Pattern, has_calls: bool, warnings: list[AnyMessage]) -> Ints:
    """The pattern's row for each day of a total."""
    known, any_day = pattern.weekdays, np.full(len(weekdays), _ANY_DAY)
    if len(known) < 2 or (weekdays < 0).any():
        if len(weekdays) > 1:
            warnings.append(
                "The profile does not tell weekdays apart, so the calls were spread evenly over all seven. "
                "If the centre closes on some, use a profile of a whole week."
            )
        return any_day
    if len(weekdays) == 1 and has_calls and weekdays[0] not in known:
        warnings.append(f"The profile has no {WEEKDAYS[weekdays[0]]}, so its average day stood in.")
        return any_day
    if len(weekdays) > 1 and len(known) < _FULL_WEEK:
        warnings.append(
            f"The profile has only {joined_with_and([WEEKDAYS[day] for day in known])}, so all calls were "
            "put on those days. If the centre opens on others, use a profile of a whole week."
        )
    return weekdays
