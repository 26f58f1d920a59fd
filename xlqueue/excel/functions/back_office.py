"""Define the worksheet functions for work other than calls: blended agents' jobs, and work that can wait."""
# mypy: allow-untyped-decorators

from collections.abc import Callable

import numpy as np
import xlwings as xw

from xlqueue.errors import UnreadableError
from xlqueue.excel import status
from xlqueue.excel.catalog import Answer, Cells, worksheet_function
from xlqueue.excel.formula import Formula
from xlqueue.numerics.arrays import Floats
from xlqueue.planning.demand import back_office
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.other_work import other_work


@xw.func
@worksheet_function('120, 30, 180, 16, 120, "reserve=2"')
def CC_OTHER_WORK(
    calls: Cells, minutes: Cells, aht: Cells, agents: Cells, patience: Cells = None, options: Cells = None
) -> Answer:
    """Jobs of other work that blended agents finish in the interval. Set the option reserve."""
    formula = Formula("CC_OTHER_WORK", locals())
    formula.grid.fail(
        np.isnan(formula.demand["reserve"]),
        UnreadableError('There is no reserve, so no other work is done. Give the option, as in "reserve=2".'),
    )
    formula.grid.fail(
        np.isnan(formula.demand["aht"]),
        UnreadableError("aht is missing. Give it even with no calls, since other work takes that long too."),
    )
    return formula.answer(other_work, "other_work")


@xw.func
@worksheet_function(
    '{40;120;60;20}, 60, 900, "2 h"',
    within='The time in which an item must be finished, in open hours, such as "24 h".',
)
def CC_BACKOFFICE(
    items: Cells,
    minutes: Cells,
    aht: Cells,
    within: Cells,
    max_occupancy: Cells = None,
    shrinkage: Cells = None,
    options: Cells = None,
) -> Answer:
    """The most level agents that finish every item in time, for open intervals that repeat in this order."""
    return _answer_in_sequence("CC_BACKOFFICE", locals(), _agents_to_schedule)


def _agents_to_schedule(intervals: Demand) -> Floats:
    """Return the agents to schedule in each interval, as level as can be, to finish every item in time.

    Raise if an input that is only for calls is given. Record a warning for CC_STATUS if the deadline `within`
    is above 0 but shorter than one item takes.
    """
    back_office.refuse_inputs_for_calls(back_office.inputs_for_calls(intervals))
    within = intervals["within"]
    is_too_short = (within > 0) & (within < intervals["aht"])
    if is_too_short.any():
        status.warn(
            "CC_BACKOFFICE",
            f"within is {within[is_too_short][0]:g} s, less than one item takes. "
            'A bare number is seconds: for hours, give such as "24 h".',
        )
    _, scheduled = back_office.level_staffing(intervals)
    return scheduled


@xw.func
@worksheet_function("{40;120;60;20}, 60, 900, 15", agents="Agents at work on the items. May be fractional.")
def CC_BACKLOG(items: Cells, minutes: Cells, aht: Cells, agents: Cells, opening: Cells = None) -> Answer:
    """Items waiting at the end of each interval, when they are worked in order of arrival."""
    return _answer_in_sequence("CC_BACKLOG", locals() | {"options": None}, _items_waiting)


def _items_waiting(intervals: Demand) -> Floats:
    """Return the items that the given agents leave waiting at the end of each interval.

    The backlog starts at the input `opening`. Raise if that differs between intervals, or if it is not 0 and
    no interval has a handle time.
    """
    opening = intervals["opening"][0]
    if (intervals["opening"] != opening).any():
        raise UnreadableError("opening is a range. Give one number: the items waiting before the first row.")
    if opening and np.isnan(intervals["aht"]).all():
        raise UnreadableError("aht is missing, so the opening items have no length. Fill it in.")
    return back_office.workload_of(intervals).backlog(intervals["agents"], opening)


def _answer_in_sequence(
    function: str, arguments: dict[str, object], work_out: Callable[[Demand], Floats]
) -> Answer:
    """Return the result of a formula whose cells are intervals that follow one another, column by column.

    `work_out` gets the intervals that are not blank, in order of time, and returns a number for each. If any
    interval has an error then all get one. `function` is the worksheet function's name, and `arguments` has
    its arguments by name.
    """
    formula = Formula(function, arguments | {"patience": None}, optional=["opening"])
    grid = formula.grid
    failures = grid.failures()
    if failures:
        # Work passes from each interval to the next, so one error spoils them all.
        first_error, _ = failures[0]
        grid.fail(grid.live, first_error)
    in_order_of_time = np.arange(grid.size).reshape(grid.height, grid.width).T.ravel()
    open_cells = in_order_of_time[grid.live[in_order_of_time]]
    values = np.zeros(grid.size)
    if len(open_cells):
        # A demand counts any kind of work as calls.
        demand = formula.demand.with_own(calls=formula.demand["items"])
        values[open_cells] = work_out(demand.take(open_cells))
    return formula.result(values)
