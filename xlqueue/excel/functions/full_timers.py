"""Define the worksheet function that turns the calls of a period, such as a month, into a head count."""
# mypy: allow-untyped-decorators

from dataclasses import replace

import numpy as np
import xlwings as xw

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.excel.catalog import Answer, Cells, worksheet_function
from xlqueue.excel.cells import check_size
from xlqueue.excel.formula import Formula
from xlqueue.excel.grid import Grid
from xlqueue.inputs.declarations import MAX_CALLS
from xlqueue.inputs.kinds import Number, Whole
from xlqueue.numerics.arrays import Floats
from xlqueue.planning.demand import questions
from xlqueue.planning.demand.batches import solve_rows
from xlqueue.units import MINUTES_A_DAY, MINUTES_AN_HOUR

#: The minutes in a day, with a margin for lengths that were rounded.
_LONGEST_DAY = MINUTES_A_DAY * (1 + 1e-9)


@xw.func
@worksheet_function(
    "27355, 21, 24, 30, 302.3, 0.8, 20, 147, 180",
    calls="Calls in the whole period, such as a month.",
    profile="Relative volumes by interval, down a column, with a column for each kind of day. Or the number "
    "of intervals in a flat day, which gives a floor.",
)
def CC_FTE(
    calls: Cells,
    days: Cells,
    profile: Cells,
    minutes: Cells,
    aht: Cells,
    target: Cells,
    within: Cells,
    paid_hours: Cells,
    patience: Cells = None,
    max_abandon: Cells = None,
    max_occupancy: Cells = None,
    shrinkage: Cells = None,
    options: Cells = None,
) -> Answer:
    """Full-timers for a period: the hours that staff every interval of the profile, over one's paid hours."""
    # Each cell of the result is one period. They all share the profile, so that is not broadcast.
    formula = Formula("CC_FTE", {name: cells for name, cells in locals().items() if name != "profile"})
    periods = formula.demand
    shares = _read_profile(profile)
    intervals_a_day = len(shares)
    formula.grid.fail(
        intervals_a_day * periods["minutes"] > _LONGEST_DAY,
        OutOfRangeError(
            f"A day of {intervals_a_day:,} such intervals is longer than 24 hours. "
            "Check minutes and the profile."
        ),
    )
    hours_a_day = _agent_intervals_a_day(formula, shares) * periods["minutes"] / MINUTES_AN_HOUR
    return formula.result(hours_a_day * periods["days"] / periods["paid_hours"])


def _agent_intervals_a_day(formula: Formula, shares: Floats) -> Floats:
    """Return, for each period of a formula, the agents to schedule summed over an average day's intervals.

    A period, such as a month, is one cell of the result. `shares` has each interval's share of an average
    day's calls, with a column for each kind of day and NaN where it is closed. A period gets an error in the
    formula's grid if any of its intervals has no answer.
    """
    grid = formula.grid
    intervals_a_day, kinds_of_day = shares.shape
    check_size(grid.size * shares.size)
    # There is a row for each interval, kind of day and period, nested in that order. The rows are thus the
    # cells of a grid in which each day runs down a column, as carry_over needs.
    period_of_row = np.tile(np.arange(grid.size), shares.size)
    share_of_row = np.repeat(shares, grid.size)
    rows = replace(formula.demand.take(period_of_row), grid_height=intervals_a_day)
    rows = rows.with_own(calls=rows["calls"] / rows["days"] * share_of_row)
    is_wanted = grid.live[period_of_row] & ~np.isnan(share_of_row)
    staffing, problems = solve_rows(rows, questions.staff, is_wanted)
    grid.refuse({int(period_of_row[row]): reason for row, reason in problems.items()})
    agents_by_period = np.nan_to_num(staffing["scheduled"]).reshape(-1, grid.size)
    return agents_by_period.sum(axis=0) / kinds_of_day


def _read_profile(profile: Cells) -> Floats:
    """Return each interval's calls as a share of an average day's, with NaN where the centre is closed.

    There is a row for each interval and a column for each kind of day, without columns that have no calls or
    blank rows at either end. A `profile` of one cell is the number of intervals in a flat day. Raise for a
    bad cell, for a single row of several cells, or if there are no calls.
    """
    grid = Grid("CC_FTE", {"profile": profile})
    if grid.size == 1:
        intervals_a_day = grid.numbers("profile", Whole(1, MINUTES_A_DAY))[0]
        _raise_first_error(grid)
        return np.full((int(intervals_a_day), 1), 1 / intervals_a_day)
    volumes = grid.numbers("profile", Number(0, MAX_CALLS), default=np.nan)
    _raise_first_error(grid)
    if grid.height == 1:
        raise UnreadableError(
            "profile is one row, but its intervals run down a column. For one day, wrap it in TRANSPOSE()."
        )
    volumes = _without_closed_days_and_ends(volumes.reshape(grid.height, grid.width))
    _, kinds_of_day = volumes.shape
    return volumes / np.nansum(volumes) * kinds_of_day


def _raise_first_error(grid: Grid) -> None:
    """Raise the error of a grid's first bad cell, if it has one."""
    failures = grid.failures()
    if failures:
        error, _ = failures[0]
        raise error


def _without_closed_days_and_ends(volumes: Floats) -> Floats:
    """Return call volumes, by interval and day, without the days that have none or the all-NaN end rows.

    Rows of NaN between others stay. Raise an OutOfRangeError if no day has calls.
    """
    open_days = volumes[:, np.nansum(volumes, axis=0) > 0]
    if not open_days.size:
        raise OutOfRangeError("profile has no calls. Give each interval's relative volume.")
    # A range is often selected past the ends of its day.
    filled_rows = np.flatnonzero(~np.isnan(open_days).all(axis=1))
    return open_days[filled_rows[0] : filled_rows[-1] + 1]
