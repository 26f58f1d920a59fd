"""The formula that turns agents by interval into shifts."""
# mypy: allow-untyped-decorators

import datetime as dt
import math

import numpy as np
import xlwings as xw

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.excel import status
from xlqueue.excel.catalog import Answer, Cells, worksheet_function
from xlqueue.excel.cells import Grid, Range, raise_if_error
from xlqueue.excel.wording import CELL_WORDING
from xlqueue.inputs.declarations import INPUTS
from xlqueue.inputs.durations import stated_seconds
from xlqueue.inputs.shift_text import parse_shifts, parse_time_of_day
from xlqueue.inputs.words import is_blank, quoted_value
from xlqueue.messages import AnyMessage, JobName, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.rostering.placing import OpenHours
from xlqueue.units import EXCEL_EPOCH, SECONDS_A_DAY

#: The search then settles for its best roster. HiGHS can overrun, so this is well inside a formula's time.
SEARCH_SECONDS = 20.0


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
    from xlqueue.planning.shifts import wording
    from xlqueue.rostering.roster import Budget, NoCoverError, choose_shifts

    texts = [cell for cell in _cells(shifts, "shifts") if not is_blank(cell)]
    kinds, (day, first) = parse_shifts(texts), divmod(_first_second(first_start), SECONDS_A_DAY)
    hours, need = _open_hours(required, minutes, first)
    try:
        roster = choose_shifts(hours, need, kinds, Budget(SEARCH_SECONDS, len(hours)))
    except NoCoverError as error:
        several = hours.end[-1] > SECONDS_A_DAY
        reason = wording.why_no_cover(
            error, hours, kinds, lambda number: f"day {number + 1}" if several else ""
        )
        raise OutOfRangeError(reason) from None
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
    for warning in warnings:
        status.record(f"CC_SHIFTS warns: {CELL_WORDING.word(warning)}")
    _, *times = roster.placed
    rows = zip(*(day + np.array(times) / SECONDS_A_DAY).tolist(), roster.agents.tolist(), strict=True)
    return [
        [start, end, pause if resume > pause else "", agents] for start, pause, resume, end, agents in rows
    ] or [["", "", "", 0.0]]


def _cells(argument: object, name: str) -> list[object]:
    cells = list(Range.of(argument, name).cells)
    for cell in cells:
        raise_if_error(cell, name)
    return cells


def _first_second(first_start: object) -> int:
    """From Excel's day zero."""
    cell, *others = _cells(first_start, "first_start")
    if others:
        raise UnreadableError("first_start is a range. Give one cell: the start of the first interval.")
    if is_blank(cell):
        return 0
    if isinstance(cell, str):
        return parse_time_of_day(cell, "first_start")
    if (seconds := stated_seconds(cell)) is not None:
        return round(seconds)
    if isinstance(cell, dt.date):
        moment = (
            cell.replace(tzinfo=None)
            if isinstance(cell, dt.datetime)
            else dt.datetime.combine(cell, dt.time())
        )
        return round((moment - EXCEL_EPOCH).total_seconds())
    # A number such as 7 or 700 was hardly meant as a date in the 1900s.
    if (
        isinstance(cell, float | int)
        and not isinstance(cell, bool)
        and (0 <= cell < 1 or 10_000 < cell < 3e6)
    ):
        return round(cell * SECONDS_A_DAY)
    raise UnreadableError(
        f'first_start is {quoted_value(cell)}. Give a time such as "07:00", or a date and time.'
    )


def _open_hours(required: object, minutes: object, first: int) -> tuple[OpenHours, Floats]:
    """The open intervals and their need. The columns of a table are days, which start at the same time."""
    grid = Grid("CC_SHIFTS", {"required": required, "minutes": minutes})
    if grid.size > len(Range.of(required, "required").cells):
        raise UnreadableError(
            "minutes has more cells than required. Give one length, or one for each interval."
        )
    need = grid.numbers("required", INPUTS["agents"].number, math.nan)
    lengths = 60 * grid.numbers("minutes", INPUTS["minutes"].number)
    for error, place in grid.failures()[:1]:
        if place:
            error.message = Message("{reason} It is{place}.", reason=error.message, place=place)
        raise error
    shape = (grid.height, grid.width) if grid.height > 1 else (grid.width, 1)
    edges = np.rint(np.cumsum(np.pad(lengths.reshape(shape), ((1, 0), (0, 0))), axis=0)).astype(np.int64)
    if shape[1] > 1 and edges.max() > SECONDS_A_DAY:
        raise OutOfRangeError("Each column of required is a day, but lasts over 24 hours. Check minutes.")
    edges += first + SECONDS_A_DAY * np.arange(shape[1])
    need = need.reshape(shape).T.ravel()
    if not (is_open := ~np.isnan(need)).any():
        raise UnreadableError("required is blank. Select the agents needed in each interval.")
    start, end = edges[:-1].T.ravel()[is_open], edges[1:].T.ravel()[is_open]
    repeats = is_open[0] and is_open[-1] and (end[-1] - start[0]) % SECONDS_A_DAY == 0
    return OpenHours(start, end, bool(repeats)), need[is_open]
