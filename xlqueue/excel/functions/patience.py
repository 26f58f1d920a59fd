"""Define the worksheet functions that describe callers' patience, or estimate it from their calls."""
# mypy: allow-untyped-decorators

import math

import numpy as np
import xlwings as xw

from xlqueue.errors import OutOfRangeError
from xlqueue.excel import columns, status
from xlqueue.excel.catalog import Answer, Cells, worksheet_function
from xlqueue.excel.cells import only_cell
from xlqueue.excel.grid import Grid
from xlqueue.inputs.distribution_text import describe, family_named, format_distribution
from xlqueue.inputs.kinds import SMALL_SHARE, Duration
from xlqueue.inputs.words import is_blank

#: CC_PATIENCE divides by no smaller share than this, so that its answer cannot overflow.
_SMALLEST_SHARE = 1e-300


@xw.func
@worksheet_function(
    '"lognormal", 180, 220',
    kind="exponential, lognormal, gamma, erlang, weibull, hyperexponential, uniform or fixed.",
    mean="Mean in seconds.",
    sd="Standard deviation in seconds. Leave it out for exponential and fixed.",
)
def CC_DIST(kind: Cells, mean: Cells, sd: Cells = None) -> Answer:
    """Distribution text for a patience argument, written rightly whatever your decimal separator."""
    grid = Grid("CC_DIST", locals())
    grid.leave_blank_with("mean")
    codes, families = grid.objects("kind", lambda cell: family_named(str(cell)), required=True)
    means = grid.numbers("mean", Duration())
    sds = grid.numbers("sd", Duration(), default=math.nan)

    def distribution_text(cell: int) -> str:
        """Return the text of the distribution with the family, mean and sd of the result's cell `cell`."""
        # Only a cell with an error has no family, and such a cell is not asked for.
        family = families[codes[cell]] or ""
        return describe(family, means[cell], sds[cell])

    return grid.result(grid.answer_one_by_one(distribution_text))


@xw.func
@worksheet_function(
    "{10;60;300}, {0.96;0.82;0.52}",
    seconds="Times in seconds, rising.",
    share_still_waiting="For each time, the share of callers who are still willing to wait.",
)
def CC_CURVE(seconds: Cells, share_still_waiting: Cells) -> Answer:
    """Distribution text for a patience curve that you give point by point."""
    return format_distribution(columns.read_curve(seconds, share_still_waiting))


@xw.func
@worksheet_function(
    '{5;12;20;31;45;60;75;90;140;200}, {0;1;0;0;1;0;0;1;0;1}, "exponential"',
    waits="Each call's wait, whether it was answered or not: seconds or Excel times.",
    abandoned="For each call, TRUE or 1 if it hung up, and FALSE or 0 if it was answered.",
    kind="curve (the default), best, exponential, weibull, lognormal, gamma or hyperexponential.",
)
def CC_FIT(waits: Cells, abandoned: Cells, kind: Cells = None) -> Answer:
    """Distribution text for your callers' patience, fitted to a log of calls."""
    from xlqueue.fitting import fit_patience

    kind_cell = only_cell(kind, "kind", if_range="kind is a range. Give one kind, such as curve or weibull.")
    family = "curve" if is_blank(kind_cell) else str(kind_cell).strip().lower()
    wait_seconds, was_abandoned = columns.read_calls(waits, abandoned)
    fit = fit_patience(wait_seconds, was_abandoned)
    for warning in fit.warnings:
        status.warn("CC_FIT", warning)
    return format_distribution(fit.law(family))


@xw.func
@worksheet_function(
    "0.05, 12",
    abandon="Share of offered calls that abandoned, such as 5%.",
    mean_wait="Mean wait in seconds of all offered calls, answered and abandoned together.",
)
def CC_PATIENCE(abandon: Cells, mean_wait: Cells) -> Answer:
    """Mean patience in seconds, taken as exponential, from two figures of an interval report."""
    grid = Grid("CC_PATIENCE", locals())
    grid.leave_blank_with("abandon")
    shares = grid.numbers("abandon", SMALL_SHARE)
    waits = grid.numbers("mean_wait", Duration())
    reason = (
        "With no abandons or no waiting, a report says nothing of patience. Use a longer or busier period."
    )
    grid.fail((shares == 0) | (waits == 0), OutOfRangeError(reason))
    # With exponential patience, the share that abandons is the mean wait over the mean patience.
    divisors = np.where(grid.live, np.maximum(shares, _SMALLEST_SHARE), 1.0)
    return grid.result(waits / divisors)
