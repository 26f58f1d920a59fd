"""Define the worksheet function that chooses shifts to cover the agents required in each interval."""
# mypy: allow-untyped-decorators

import datetime as dt
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import xlwings as xw

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.excel import status
from xlqueue.excel.catalog import Answer, Cells, worksheet_function
from xlqueue.excel.cells import Range, raise_if_error
from xlqueue.excel.grid import Grid
from xlqueue.inputs.declarations import INPUTS
from xlqueue.inputs.durations import stated_seconds
from xlqueue.inputs.shift_text import parse_shifts, parse_time_of_day
from xlqueue.inputs.words import is_blank, quoted_value
from xlqueue.messages import AnyMessage, JobName, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.rostering.shift import Shift
from xlqueue.units import EXCEL_EPOCH, SECONDS_A_DAY, SECONDS_A_MINUTE

# The search for shifts is slow to load, so the functions that need it import it themselves.
if TYPE_CHECKING:
    from xlqueue.rostering.placing import OpenHours
    from xlqueue.rostering.roster import Roster

#: After so many seconds the search settles for its best roster. Its solver, HiGHS, can overrun, so this is
#: well inside a formula's time limit.
SEARCH_SECONDS = 20.0
#: A bare number is a date only between these two, which are Excel's days for 1927 and for after 9999.
#: A number such as 7 or 700 was hardly meant as a date in the early 1900s.
_EARLIEST_DATE = 10_000
_LATEST_DATE = 3_000_000


@xw.func
@worksheet_function(
    '{5;14;14;5}, 60, {"4h";"2h"}, "08:00"',
    required="Agents to schedule in each interval, in order, with a column for each day. A blank is closed.",
    shifts='A cell for each kind of shift, such as "8.5h; break=30min; after=3h-5h; starts=07:00-12:00".',
    first_start="The time, or date and time, at which the first interval starts. Blank: midnight.",
)
def CC_SHIFTS(required: Cells, minutes: Cells, shifts: Cells, first_start: Cells = None) -> Answer:
    """The cheapest shifts that cover the agents required: a row of start, end, break start and agents for
    each. Format the first three columns as times. Leave a break given here out of shrinkage."""
    shift_texts = [cell for cell in _checked_cells(shifts, "shifts") if not is_blank(cell)]
    kinds = parse_shifts(shift_texts)
    first_day, first_time = divmod(_read_first_start(first_start), SECONDS_A_DAY)
    need, seconds = _read_intervals(required, minutes)
    hours, need_while_open = _open_hours(need, seconds, first_time)
    roster = _cheapest_roster(hours, need_while_open, kinds)
    for warning in _warnings(roster, hours, kinds):
        status.warn("CC_SHIFTS", warning)
    return _rows_of_shifts(roster, first_day)


def _checked_cells(argument: object, name: str) -> Sequence[object]:
    """Return an argument's cells, row by row. Raise, with its `name`, if any holds an Excel error."""
    cells = Range.of(argument, name).cells
    for cell in cells:
        raise_if_error(cell, name)
    return cells


def _read_first_start(first_start: Cells) -> int:
    """Return when the first interval starts, in whole seconds from Excel's day 0. A blank gives 0.

    A time with no date falls on day 0, and text must be such a time. Raise for a range, an Excel error, or a
    value that is no time or date.
    """
    cells = _checked_cells(first_start, "first_start")
    if len(cells) > 1:
        raise UnreadableError("first_start is a range. Give one cell: the start of the first interval.")
    cell = cells[0]
    if is_blank(cell):
        return 0
    if isinstance(cell, str):
        return parse_time_of_day(cell, "first_start")
    seconds = _seconds_from_day_zero(cell)
    if seconds is None:
        raise UnreadableError(
            f'first_start is {quoted_value(cell)}. Give a time such as "07:00", or a date and time.'
        )
    return round(seconds)


def _seconds_from_day_zero(cell: object) -> float | None:
    """Return the seconds from Excel's day 0 to a time, a date, or Excel's number for one. Else give None.

    A length of time gives its own seconds. A bare number counts days, but only if it is from 0 to under 1, or
    between `_EARLIEST_DATE` and `_LATEST_DATE`.
    """
    seconds = stated_seconds(cell)
    if seconds is not None:
        return seconds
    if isinstance(cell, dt.datetime):
        return (cell.replace(tzinfo=None) - EXCEL_EPOCH).total_seconds()
    if isinstance(cell, dt.date):
        return (cell - EXCEL_EPOCH.date()).total_seconds()
    if isinstance(cell, bool) or not isinstance(cell, float | int):
        return None
    is_time_of_day = 0 <= cell < 1
    is_date = _EARLIEST_DATE < cell < _LATEST_DATE
    return cell * SECONDS_A_DAY if is_time_of_day or is_date else None


def _read_intervals(required: Cells, minutes: Cells) -> tuple[Floats, Floats]:
    """Return the agents that each interval needs, with NaN where it is blank, and its length in seconds.

    Both have a row for each interval and a column for each day, and the lengths are whole. A range of one row
    is taken as one day. Raise for the first bad cell, or if `minutes` reaches beyond `required`.
    """
    grid = Grid("CC_SHIFTS", {"required": required, "minutes": minutes})
    if grid.size > len(Range.of(required, "required").cells):
        raise UnreadableError(
            "minutes has more cells than required. Give one length, or one for each interval."
        )
    need = grid.numbers("required", INPUTS["agents"].number, default=math.nan)
    seconds = SECONDS_A_MINUTE * grid.numbers("minutes", INPUTS["minutes"].number)
    failures = grid.failures()
    if failures:
        error, place = failures[0]
        if place:
            error.message = Message("{reason} It is{place}.", reason=error.message, place=place)
        raise error
    shape = (grid.height, grid.width) if grid.height > 1 else (grid.width, 1)
    return need.reshape(shape), _rounded_without_drift(seconds.reshape(shape))


def _rounded_without_drift(seconds: Floats) -> Floats:
    """Round lengths to the whole seconds that a roster needs, so that errors do not add up down a column."""
    running_totals = np.rint(np.cumsum(seconds, axis=0))
    return np.diff(running_totals, axis=0, prepend=0)


def _open_hours(need: Floats, seconds: Floats, first_time: int) -> tuple["OpenHours", Floats]:
    """Return the open intervals' starts and ends in order of time, and the agents that each needs.

    `need`, which is NaN where closed, and the lengths `seconds` have a row for each interval and a column for
    each day. Every day starts `first_time` seconds after midnight. The hours repeat if they span whole days
    and both ends are open. Raise if none is open, or if one of several days lasts over 24 hours.
    """
    from xlqueue.rostering.placing import OpenHours
    from xlqueue.timeline.timeline import Timeline

    _, day_count = seconds.shape
    if day_count > 1 and seconds.sum(axis=0).max() > SECONDS_A_DAY:
        raise OutOfRangeError("Each column of required is a day, but lasts over 24 hours. Check minutes.")
    timeline = Timeline.of_grid(seconds, first_time)
    order = timeline.in_order()
    need_in_order = need.ravel()[order]
    is_open = ~np.isnan(need_in_order)
    if not is_open.any():
        raise UnreadableError("required is blank. Select the agents needed in each interval.")
    open_cells = order[is_open]
    start = timeline.clock_start[open_cells].astype(np.int64)
    end = start + timeline.seconds[open_cells].astype(np.int64)
    # A centre that is open at both ends of whole days runs round the clock, so a shift may wrap.
    spans_whole_days = (end[-1] - start[0]) % SECONDS_A_DAY == 0
    wraps_round = bool(is_open[0] and is_open[-1] and spans_whole_days)
    return OpenHours(start, end, wraps_round=wraps_round), need_in_order[is_open]


def _cheapest_roster(hours: "OpenHours", need: Floats, kinds: Sequence[Shift]) -> "Roster":
    """Return the cheapest roster of these kinds of shift that a search finds in about `SEARCH_SECONDS`.

    `need` is the agents required in each open interval. If no roster covers it, raise an OutOfRangeError that
    says why.
    """
    from xlqueue.planning.shifts import wording
    from xlqueue.rostering.roster import Budget, NoCoverError, choose_shifts

    def day_name(number: int) -> str:
        """Return "day 1" for `number` 0, and so on, or "" if the open hours end by the first day's end."""
        return f"day {number + 1}" if hours.end[-1] > SECONDS_A_DAY else ""

    try:
        return choose_shifts(hours, need, kinds, Budget(SEARCH_SECONDS, len(hours)))
    except NoCoverError as error:
        raise OutOfRangeError(wording.why_no_cover(error, hours, kinds, day_name)) from None


def _warnings(roster: "Roster", hours: "OpenHours", kinds: Sequence[Shift]) -> list[AnyMessage]:
    """List warnings of shifts that work only part of an interval, and of a roster not proven cheapest."""
    from xlqueue.planning.shifts import wording

    warnings: list[AnyMessage] = list(wording.part_interval_warnings(roster, hours, kinds))
    if roster.bound < roster.cost:
        warnings.append(
            Message(
                "The cost is {cost:,.10g}, and the proven bound {bound:,.10g}: a roster may cost {gap} less.",
                "{shifts} can search longer.",
                cost=roster.cost,
                bound=roster.bound,
                gap=wording.distance_from_best(roster.cost, roster.bound),
                shifts=JobName("shifts"),
            )
        )
    return warnings


def _rows_of_shifts(roster: "Roster", first_day: int) -> list[list[float | str]]:
    """Return a row for each shift of a roster: its start, its end, its break's start or "", and its agents.

    The times are Excel's, in days. `first_day` is Excel's number for the roster's first date, or else 0. A
    roster with no shifts gives one row of three blanks and 0.
    """

    def excel_time(seconds: int) -> float:
        """Convert seconds from the roster's first midnight to Excel's date and time."""
        return float(first_day + seconds / SECONDS_A_DAY)

    placed = roster.placed
    rows: list[list[float | str]] = []
    for shift, agents in enumerate(roster.agents.tolist()):
        has_break = placed.break_end[shift] > placed.break_start[shift]
        break_start = excel_time(placed.break_start[shift]) if has_break else ""
        rows.append([excel_time(placed.start[shift]), excel_time(placed.end[shift]), break_start, agents])
    # A formula cannot give an empty table.
    return rows or [["", "", "", 0.0]]
