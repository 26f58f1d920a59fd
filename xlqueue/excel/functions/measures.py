"""Formulas for what a given number of agents achieves."""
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
    return _table("CC_MEASURES", Formula("CC_MEASURES", locals()), questions.measures, [""])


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
    if (sample := formula.demand.shared("sample") or 0) > MAX_SAMPLE_IN_A_CELL:
        raise OutOfRangeError(f"sample is {sample:,}. In a cell, give {MAX_SAMPLE_IN_A_CELL:,} at most.")
    return _table("CC_SIMULATE", formula, questions.simulate, ["", " half_width"])


def _table(function: str, formula: Formula, question: Question, endings: list[str]) -> Answer:
    """For a single interval, a row for each measure: its name, then its column with each ending."""
    if formula.grid.size > 1:
        raise UnreadableError(
            f"{function} takes one interval. Give single cells, or use CC_PLAN or CC_SL for a range."
        )
    found = formula.solve(question)
    if not formula.grid.live[0]:
        return formula.grid.filled(np.zeros(1))[0]

    def cell(column: str) -> float | str:
        value = float(found[column][0])
        return explain(function, formula.why_infinite(0)) if math.isinf(value) else value

    return [[name, *(cell(name + ending) for ending in endings)] for name in MEASURES]
