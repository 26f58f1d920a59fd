"""Formulas for work other than calls: what blended agents get done, and work that can wait."""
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
    for name, reason in (
        ("reserve", 'There is no reserve, so no other work is done. Give the option, as in "reserve=2".'),
        ("aht", "aht is missing. Give it even with no calls, since other work takes that long too."),
    ):
        formula.grid.fail(np.isnan(formula.demand[name]), UnreadableError(reason))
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

    def scheduled(rows: Demand) -> Floats:
        back_office.refuse_inputs_for_calls(back_office.inputs_for_calls(rows))
        if (short := (rows["within"] > 0) & (rows["within"] < rows["aht"])).any():
            status.record(
                f"CC_BACKOFFICE warns: within is {rows['within'][short][0]:g} s, less than one item takes. "
                'A bare number is seconds: for hours, give such as "24 h".'
            )
        return back_office.level_staffing(rows)[1]

    given = {"items": items, "minutes": minutes, "aht": aht, "within": within}
    given |= {"max_occupancy": max_occupancy, "shrinkage": shrinkage, "options": options}
    return _in_sequence("CC_BACKOFFICE", given, scheduled)


@xw.func
@worksheet_function("{40;120;60;20}, 60, 900, 15", agents="Agents at work on the items. May be fractional.")
def CC_BACKLOG(items: Cells, minutes: Cells, aht: Cells, agents: Cells, opening: Cells = None) -> Answer:
    """Items waiting at the end of each interval, when they are worked in order of arrival."""
    return _in_sequence("CC_BACKLOG", locals() | {"options": None}, _backlog)


def _backlog(rows: Demand) -> Floats:
    opening = rows["opening"]
    if (opening != opening[0]).any():
        raise UnreadableError("opening is a range. Give one number: the items waiting before the first row.")
    if opening[0] and np.isnan(rows["aht"]).all():
        raise UnreadableError("aht is missing, so the opening items have no length. Fill it in.")
    return back_office.workload_of(rows).backlog(rows["agents"], opening[0])


def _in_sequence(function: str, arguments: dict[str, object], work_out: Callable[[Demand], Floats]) -> Answer:
    """The cells follow one another, column by column. Each depends on the others, so one error spoils all."""
    formula = Formula(function, arguments | {"patience": None}, optional=["opening"])
    grid, demand, values = formula.grid, formula.demand, np.zeros(formula.grid.size)
    for error, _ in grid.failures()[:1]:
        grid.fail(grid.live, error)
    cells = np.arange(grid.size).reshape(grid.height, grid.width).T.ravel()
    if len(cells := cells[grid.live[cells]]):
        values[cells] = work_out(demand.with_own(calls=demand["items"]).take(cells))
    return formula.result(values)
