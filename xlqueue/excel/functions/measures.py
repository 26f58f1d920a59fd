"""Define the worksheet functions that measure what a given number of agents achieves."""
# mypy: allow-untyped-decorators

import math

import numpy as np
import xlwings as xw

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.excel.catalog import Answer, Cells, worksheet_function
from xlqueue.excel.cells import explain
from xlqueue.excel.formula import Formula
from xlqueue.planning.demand import questions
from xlqueue.planning.demand.batches import Question
from xlqueue.queueing.steady.solution import MEASURES

#: The most calls that CC_SIMULATE will simulate, since Excel is frozen until it ends.
MAX_SAMPLE_IN_A_CELL = 20_000_000


@xw.func
@worksheet_function("360, 30, 240, 50, 180")
def CC_PABANDON(
    calls: Cells, minutes: Cells, aht: Cells, agents: Cells, patience: Cells, options: Cells = None
) -> Answer:
    """Share of offered calls that abandon."""
    return Formula("CC_PABANDON", locals()).measured("abandon")


@xw.func
@worksheet_function("360, 30, 240, 50, 20, 180")
def CC_SL(
    calls: Cells,
    minutes: Cells,
    aht: Cells,
    agents: Cells,
    within: Cells,
    patience: Cells = None,
    options: Cells = None,
) -> Answer:
    """Service level: the share of offered calls answered within the given time."""
    return Formula("CC_SL", locals()).measured("service_level")


@xw.func
@worksheet_function("360, 30, 240, 50, 180")
def CC_ASA(
    calls: Cells, minutes: Cells, aht: Cells, agents: Cells, patience: Cells = None, options: Cells = None
) -> Answer:
    """Average speed of answer: the mean wait of answered calls, in seconds."""
    return Formula("CC_ASA", locals()).measured("asa")


@xw.func
@worksheet_function("360, 30, 240, 50, 180")
def CC_PWAIT(
    calls: Cells, minutes: Cells, aht: Cells, agents: Cells, patience: Cells = None, options: Cells = None
) -> Answer:
    """Share of offered calls that find every agent busy."""
    return Formula("CC_PWAIT", locals()).measured("p_wait")


@xw.func
@worksheet_function('360, 30, 240, 50, 180, "lines=56"')
def CC_PBLOCK(
    calls: Cells, minutes: Cells, aht: Cells, agents: Cells, patience: Cells = None, options: Cells = None
) -> Answer:
    """Share of all attempts that find every line busy. Set the option lines or waiting_room."""
    return Formula("CC_PBLOCK", locals()).measured("p_block")


@xw.func
@worksheet_function("360, 30, 240, 50, 180")
def CC_OCCUPANCY(
    calls: Cells, minutes: Cells, aht: Cells, agents: Cells, patience: Cells = None, options: Cells = None
) -> Answer:
    """Share of their time that agents spend on calls."""
    return Formula("CC_OCCUPANCY", locals()).measured("occupancy")


@xw.func
@worksheet_function("360, 30, 240, 50, 180")
def CC_QUEUE(
    calls: Cells, minutes: Cells, aht: Cells, agents: Cells, patience: Cells = None, options: Cells = None
) -> Answer:
    """Mean number of callers waiting."""
    return Formula("CC_QUEUE", locals()).measured("queue_mean")


@xw.func
@worksheet_function("360, 30, 240, 50, 0.95, 180")
def CC_WAIT(
    calls: Cells,
    minutes: Cells,
    aht: Cells,
    agents: Cells,
    share: Cells,
    patience: Cells = None,
    options: Cells = None,
) -> Answer:
    """Seconds within which the given share of answered calls is answered."""
    return Formula("CC_WAIT", locals()).answer(questions.wait_quantile, "wait")


@xw.func
@worksheet_function('360, 30, 240, 50, 20, "lognormal(180, scv=1.5)"')
def CC_MEASURES(
    calls: Cells,
    minutes: Cells,
    aht: Cells,
    agents: Cells,
    within: Cells,
    patience: Cells = None,
    options: Cells = None,
) -> Answer:
    """Every measure of one interval, as rows of name and value."""
    formula = Formula("CC_MEASURES", locals())
    return _table_of_measures("CC_MEASURES", formula, questions.measures, suffixes=[""])


@xw.func
@worksheet_function('360, 30, 240, 50, 20, 180, "aht_shape=lognormal(scv=2); sample=200000"')
def CC_SIMULATE(
    calls: Cells,
    minutes: Cells,
    aht: Cells,
    agents: Cells,
    within: Cells,
    patience: Cells = None,
    options: Cells = None,
) -> Answer:
    """Every measure of one interval by simulation, as rows of name, estimate and 95% half-width."""
    formula = Formula("CC_SIMULATE", locals())
    sample = formula.demand.shared("sample") or 0
    if sample > MAX_SAMPLE_IN_A_CELL:
        raise OutOfRangeError(f"sample is {sample:,}. In a cell, give {MAX_SAMPLE_IN_A_CELL:,} at most.")
    return _table_of_measures("CC_SIMULATE", formula, questions.simulate, suffixes=["", " half_width"])


def _table_of_measures(function: str, formula: Formula, question: Question, suffixes: list[str]) -> Answer:
    """Solve one interval by `question`, and return a row for each measure: its name, and then its figures.

    The figures are the results whose names are the measure's plus each of the `suffixes`, with #NUM! for
    infinity. If the interval is blank or has an error, return only "" or that error. Raise if the formula has
    more than one interval. `function` is its name, for messages.
    """
    grid = formula.grid
    if grid.size > 1:
        raise UnreadableError(
            f"{function} takes one interval. Give single cells, or use CC_PLAN or CC_SL for a range."
        )
    columns = formula.solve(question)
    if not grid.live[0]:
        return grid.with_errors_and_blanks(np.zeros(1))[0]

    def figure(column: str) -> float | str:
        """Return the one interval's result named `column`, or "#NUM!" if it is infinite.

        The cause of an infinite result is recorded for CC_STATUS.
        """
        value = float(columns[column][0])
        return explain(function, formula.why_infinite(0)) if math.isinf(value) else value

    table = []
    for measure in MEASURES:
        figures = [figure(measure + suffix) for suffix in suffixes]
        table.append([measure, *figures])
    return table
