"""Define the worksheet functions that find the agents, calls or lines that meet some limits."""
# mypy: allow-untyped-decorators

from functools import partial

import numpy as np
import xlwings as xw

from xlqueue.excel.catalog import Answer, Cells, worksheet_function
from xlqueue.excel.cells import PassedError, as_rows
from xlqueue.excel.formula import Formula
from xlqueue.excel.wording import CELL_WORDING
from xlqueue.messages import with_place
from xlqueue.planning.demand import questions


@xw.func
@worksheet_function("360, 30, 240, 0.8, 20, 180, 0.05")
def CC_STAFF(
    calls: Cells,
    minutes: Cells,
    aht: Cells,
    target: Cells,
    within: Cells,
    patience: Cells = None,
    max_abandon: Cells = None,
    max_occupancy: Cells = None,
    shrinkage: Cells = None,
    options: Cells = None,
) -> Answer:
    """Fewest agents that meet every limit given, after shrinkage."""
    return Formula("CC_STAFF", locals()).answer(questions.staff, "scheduled")


@xw.func
@worksheet_function("360, 30, 240, 0.8, 20, 180, 0.05, 0.9, 0.3")
def CC_PLAN(
    calls: Cells,
    minutes: Cells,
    aht: Cells,
    target: Cells,
    within: Cells,
    patience: Cells = None,
    max_abandon: Cells = None,
    max_occupancy: Cells = None,
    shrinkage: Cells = None,
    options: Cells = None,
) -> Answer:
    """A row per interval: agents, scheduled, service level, abandon, ASA, occupancy, the limit that binds."""
    formula = Formula("CC_PLAN", locals())
    grid = formula.grid
    staffing = formula.solve(questions.staff)
    measure_achieved = partial(questions.measures, names=questions.ACHIEVED)
    achieved = formula.solve(measure_achieved, agents=staffing["agents"])
    columns = [
        staffing["agents"],
        staffing["scheduled"],
        *(formula.with_errors_for_infinity(achieved[name]) for name in questions.ACHIEVED),
        staffing["limited_by"],
    ]
    rows = grid.with_errors_and_blanks(np.column_stack(columns))
    # The cells are numbered row by row, but a grid of times by days is listed day by day.
    by_time_and_day = rows.reshape(grid.height, grid.width, -1)
    return as_rows(by_time_and_day.swapaxes(0, 1).reshape(grid.size, -1))


@xw.func
@worksheet_function("360, 30, 240, 0.8, 20, 180, 0.05, 0.9")
def CC_CHECK(
    calls: Cells,
    minutes: Cells,
    aht: Cells,
    target: Cells,
    within: Cells,
    patience: Cells = None,
    max_abandon: Cells = None,
    max_occupancy: Cells = None,
    shrinkage: Cells = None,
    options: Cells = None,
) -> Answer:
    """OK, or warnings about this staffing, such as an input in the wrong unit or a limit of no effect."""
    formula = Formula("CC_CHECK", locals())
    # No other formula needs these, and Excel waits for whatever is imported above.
    from xlqueue.planning.demand.advice import Adviser
    from xlqueue.planning.demand.staffed import staff_rows

    grid = formula.grid
    staffed = staff_rows(formula.demand, grid.live)
    grid.refuse(staffed.problems)
    failures = grid.failures()
    # Our own errors are explained in words, but one that was passed in comes back out as an error.
    passed_errors = [error for error, _ in failures if isinstance(error, PassedError)]
    if passed_errors:
        raise passed_errors[0]
    reasons = [with_place(f"No answer{place}", error.message) for error, place in failures]
    lines = CELL_WORDING.word_all([*reasons, *Adviser(staffed).warnings()])
    if lines:
        return "\n".join(lines)
    return "OK" if grid.live.any() else ""


@xw.func
@worksheet_function("50, 30, 240, 0.8, 20, 180", agents="Agents scheduled, before shrinkage takes its share.")
def CC_CAPACITY(
    agents: Cells,
    minutes: Cells,
    aht: Cells,
    target: Cells,
    within: Cells,
    patience: Cells = None,
    max_abandon: Cells = None,
    max_occupancy: Cells = None,
    shrinkage: Cells = None,
    options: Cells = None,
) -> Answer:
    """Most calls that the agents can take within every limit given: the inverse of CC_STAFF."""
    return Formula("CC_CAPACITY", locals()).answer(questions.capacity, "calls")


@xw.func
@worksheet_function(
    "360, 30, 240, 50, 0.01, 180",
    agents="Agents taking calls. Blank: each call holds a line for aht and nobody waits, as in Erlang B.",
)
def CC_LINES(
    calls: Cells,
    minutes: Cells,
    aht: Cells,
    agents: Cells,
    max_block: Cells,
    patience: Cells = None,
    options: Cells = None,
) -> Answer:
    """Fewest lines, the agents' own included, that keep blocking within the limit."""
    return Formula("CC_LINES", locals(), optional=["agents"]).answer(questions.fewest_lines, "lines")
