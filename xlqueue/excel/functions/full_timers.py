"""The formula that turns a period's volume into a head count."""
# mypy: allow-untyped-decorators

from dataclasses import replace

import numpy as np
import xlwings as xw

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.excel.catalog import Answer, Cells, worksheet_function
from xlqueue.excel.cells import Grid, check_size
from xlqueue.excel.formula import Formula
from xlqueue.inputs.declarations import MAX_CALLS
from xlqueue.inputs.kinds import Number, Whole
from xlqueue.numerics.arrays import Floats
from xlqueue.planning.demand import questions
from xlqueue.planning.demand.batches import solve_rows
from xlqueue.units import MINUTES_A_DAY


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
    formula = Formula("CC_FTE", {name: cells for name, cells in locals().items() if name != "profile"})
    grid, periods, shares = formula.grid, formula.demand, _read_profile(profile)
    reason = (
        f"A day of {len(shares):,} such intervals is longer than 24 hours. Check minutes and the profile."
    )
    grid.fail(len(shares) * periods["minutes"] > MINUTES_A_DAY * (1 + 1e-9), OutOfRangeError(reason))
    check_size(grid.size * shares.size)
    # The axes are the interval, the kind of day and the period, so that each day runs down a column.
    period, share = np.tile(np.arange(grid.size), shares.size), np.repeat(shares, grid.size)
    rows = replace(periods.take(period), grid_height=len(shares))
    rows = rows.with_own(calls=rows["calls"] / rows["days"] * share)
    found, problems = solve_rows(rows, questions.staff, grid.live[period] & ~np.isnan(share))
    grid.refuse({int(period[row]): reason for row, reason in problems.items()})
    agents_a_day = np.nan_to_num(found["scheduled"]).reshape(-1, grid.size).sum(axis=0) / shares.shape[1]
    return formula.result(agents_a_day * periods["minutes"] / 60 * periods["days"] / periods["paid_hours"])


def _read_profile(profile: Cells) -> Floats:
    """Each interval's share of an average day's calls, with NaN for closed hours and no closed days."""
    grid = Grid("CC_FTE", {"profile": profile})
    if grid.size == 1:
        values = grid.numbers("profile", Whole(1, MINUTES_A_DAY))
    else:
        values = grid.numbers("profile", Number(0, MAX_CALLS), np.nan)
    for error, _ in grid.failures():
        raise error
    if grid.size == 1:
        return np.full((int(values[0]), 1), 1 / values[0])
    if grid.height == 1:
        raise UnreadableError(
            "profile is one row, but its intervals run down a column. For one day, wrap it in TRANSPOSE()."
        )
    volumes = values.reshape(grid.height, grid.width)
    volumes = volumes[:, np.nansum(volumes, axis=0) > 0]
    if not volumes.size:
        raise OutOfRangeError("profile has no calls. Give each interval's relative volume.")
    # A range is often selected past the ends of its day.
    filled = np.flatnonzero(~np.isnan(volumes).all(axis=1))
    volumes = volumes[filled[0] : filled[-1] + 1]
    return volumes / np.nansum(volumes) * volumes.shape[1]
