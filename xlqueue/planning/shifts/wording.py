"""Write open hours and shifts as they stand in a sentence, for files and formulas alike."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from xlqueue.inputs.words import quoted_value
from xlqueue.numerics.arrays import Ints
from xlqueue.planning.wording import joined_with_and
from xlqueue.rostering.placing import OpenHours
from xlqueue.rostering.roster import NoCoverError, Roster
from xlqueue.rostering.shift import Shift
from xlqueue.timeline.days import clock_text
from xlqueue.units import SECONDS_A_DAY, SECONDS_A_MINUTE, SECONDS_AN_HOUR

#: A function that names a day, given how many days it is after the first. It gives "" for no name.
DayName = Callable[[int], str]

_MOST_PERIODS = 6


def time_of_day(seconds: int) -> str:
    """Return the time on the clock, such as "08:30", at so many seconds after any midnight."""
    return clock_text(seconds % SECONDS_A_DAY)


def periods_text(starts: Ints, ends: Ints, day_name: DayName) -> str:
    """Join adjoining intervals into stretches of time, and write up to `_MOST_PERIODS` of their times.

    An example is "07:00 to 08:00 on Mon 2 Mar and Tue 3 Mar; 20:00 to 21:00 on Mon 2 Mar", and any more are
    counted. Times are seconds from the first midnight, and `day_name` names a day by its number from 0.
    """
    has_gap_after = starts[1:] > ends[:-1]
    stretch_starts = starts[np.append(True, has_gap_after)]
    stretch_ends = ends[np.append(has_gap_after, True)]
    days_by_times: dict[str, list[str]] = {}
    for start, end in zip(stretch_starts, stretch_ends, strict=True):
        if end - start < SECONDS_A_DAY:
            times = f"{time_of_day(start)} to {time_of_day(end)}"
            days_by_times.setdefault(times, []).append(day_name(start // SECONDS_A_DAY))
        else:
            days_by_times[_long_stretch_text(start, end, day_name)] = [""]
    texts = []
    for times, days in days_by_times.items():
        texts.append(f"{times} on {joined_with_and(days)}" if days[0] else times)
    if len(texts) > _MOST_PERIODS:
        texts[_MOST_PERIODS:] = [f"and {len(texts) - _MOST_PERIODS:,} more"]
    return "; ".join(texts)


def _long_stretch_text(start: int, end: int, day_name: DayName) -> str:
    """Write a stretch of a day or more as "Mon 08:00 to Wed 17:00".

    If both ends read alike, it is "the whole day". Times are seconds from the first midnight, and `day_name`
    names a day by its number from 0.
    """
    first = f"{day_name(start // SECONDS_A_DAY)} {time_of_day(start)}".strip()
    last = f"{day_name(end // SECONDS_A_DAY)} {time_of_day(end)}".strip()
    return "the whole day" if first == last else f"{first} to {last}"


def why_no_cover(error: NoCoverError, hours: OpenHours, shifts: Sequence[Shift], day_name: DayName) -> str:
    """Say which hours the given shifts cannot cover, and how to change the shifts so that they can."""
    starts = hours.start[error.intervals]
    ends = hours.end[error.intervals]
    when = periods_text(starts, ends, day_name)
    if error.capped:
        return (
            f"Too few shifts are allowed: the nearest that a roster can come leaves agents short at {when}. "
            "Raise a shift's most, or add a shift that has none."
        )
    longest_interval = int((ends - starts).max())
    cure = "Add a shorter shift, or widen a shift's starts or after."
    if longest_interval > max(shift.length for shift in shifts):
        cure = "These intervals are longer than any shift: use intervals of an hour or less."
    elif any(shift.length % longest_interval for shift in shifts):
        minutes = longest_interval / SECONDS_A_MINUTE
        cure = f"A shift covers only whole intervals: add one that lasts a multiple of {minutes:g} minutes."
    elif any(shift.most == 0 for shift in shifts):
        cure += " One with most=0 is never used."
    return (
        f"No shift can cover {when}. A shift starts on an interval and lies within open hours, "
        f"and gaps and blanks are closed. {cure}"
    )


def part_interval_warnings(roster: Roster, hours: OpenHours, shifts: Sequence[Shift]) -> Iterator[str]:
    """Yield a warning for each kind of shift in a roster that works only part of some interval.

    Such time is paid, but counts for no cover.
    """
    seconds_before = np.append(0, np.cumsum(np.tile(hours.end - hours.start, 2)))
    first, before_break, after_break, last = seconds_before[hours.spans(roster.placed)]
    hours_that_count = ((before_break - first) + (last - after_break)) / SECONDS_AN_HOUR
    wastes_time = hours_that_count < roster.placed.hours_by_the_clock - 1e-9
    for kind in np.unique(roster.placed.kind[wastes_time]):
        yield (
            f"The shift {quoted_value(shifts[kind].name)} or its break ends part-way through an interval. "
            "An agent counts only in intervals worked in full, so shorter intervals may give a cheaper "
            "roster."
        )


def distance_from_best(cost: float, bound: float) -> str:
    """Write a roster's cost less the lower bound on it, and that gap's share of the cost, as "12 (0.35%)".

    A smaller share than 0.01% is written "under 0.01%".
    """
    gap = cost - bound
    if gap < 1e-4 * cost:
        return f"{gap:,.6g} (under 0.01%)"
    return f"{gap:,.6g} ({gap / cost:.2%})"
