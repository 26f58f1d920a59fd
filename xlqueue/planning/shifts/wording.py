"""Hours and shifts as they stand in a sentence, for files and formulas alike."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from xlqueue.inputs.words import quoted_value
from xlqueue.numerics.arrays import Ints
from xlqueue.planning.wording import clock_text, joined_with_and
from xlqueue.rostering.placing import OpenHours
from xlqueue.rostering.roster import NoCoverError, Roster
from xlqueue.rostering.shift import Shift
from xlqueue.units import SECONDS_A_DAY

#: Gives the name of a day from its number, or "" where it has none.
DayName = Callable[[int], str]


def time_of_day(seconds: int) -> str:
    return clock_text(seconds % SECONDS_A_DAY)


def periods_text(starts: Ints, ends: Ints, day_name: DayName) -> str:
    """Such as "07:00 to 08:00 on Mon 2 Mar and Tue 3 Mar; 20:00 to 21:00 on Mon 2 Mar"."""
    breaks = starts[1:] > ends[:-1]
    days: dict[str, list[str]] = {}
    for start, end in zip(starts[np.append(True, breaks)], ends[np.append(breaks, True)], strict=True):
        if end - start >= SECONDS_A_DAY:
            first, last = (
                f"{day_name(each // SECONDS_A_DAY)} {time_of_day(each)}".strip() for each in (start, end)
            )
            days["the whole day" if first == last else f"{first} to {last}"] = [""]
        else:
            days.setdefault(f"{time_of_day(start)} to {time_of_day(end)}", []).append(
                day_name(start // SECONDS_A_DAY)
            )
    texts = [f"{times} on {joined_with_and(names)}" if names[0] else times for times, names in days.items()]
    return "; ".join(texts[:6]) + f"; and {len(texts) - 6:,} more" * (len(texts) > 6)


def why_no_cover(error: NoCoverError, hours: OpenHours, shifts: Sequence[Shift], day_name: DayName) -> str:
    starts, ends = hours.start[error.intervals], hours.end[error.intervals]
    when = periods_text(starts, ends, day_name)
    if error.capped:
        return (
            f"Too few shifts are allowed: the nearest that a roster can come leaves agents short at {when}. "
            "Raise a shift's most, or add a shift that has none."
        )
    cure = "Add a shorter shift, or widen a shift's starts or after."
    length = int((ends - starts).max())
    if length > max(shift.length for shift in shifts):
        cure = "These intervals are longer than any shift: use intervals of an hour or less."
    elif any(shift.length % length for shift in shifts):
        cure = (
            f"A shift covers only whole intervals: add one that lasts a multiple of {length / 60:g} minutes."
        )
    elif any(shift.most == 0 for shift in shifts):
        cure += " One with most=0 is never used."
    return (
        f"No shift can cover {when}. A shift starts on an interval and lies within open hours, "
        f"and gaps and blanks are closed. {cure}"
    )


def part_intervals(roster: Roster, hours: OpenHours, shifts: Sequence[Shift]) -> Iterator[str]:
    """A warning for the shifts that work only part of some interval."""
    spans, before = hours.spans(roster.placed), np.append(0, np.cumsum(np.tile(hours.end - hours.start, 2)))
    counted = np.diff(before[spans], axis=0)[::2].sum(axis=0) / 3600
    for kind in np.unique(roster.placed.kind[counted < roster.placed.paid_hours - 1e-9]):
        yield (
            f"The shift {quoted_value(shifts[kind].name)} or its break ends part-way through an interval. "
            "An agent counts only in intervals worked in full, so shorter intervals may give a cheaper "
            "roster."
        )


def distance_from_best(cost: float, bound: float) -> str:
    gap = cost - bound
    return f"{gap:,.6g} ({gap / cost:.2%})" if gap >= 1e-4 * cost else f"{gap:,.6g} (under 0.01%)"
