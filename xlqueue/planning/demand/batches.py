"""Answer a question for every row of a demand, so that a row with no answer never spoils the others."""

from collections.abc import Callable, Mapping
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.numerics.deadline import OutOfTimeError
from xlqueue.planning.demand.carry_over import CarryOver
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.chat_and_blending import conflicts
from xlqueue.queueing.staffing.limits import Problems

#: Rows solved at once: enough to hide the cost of a call, and few enough for a progress bar to move.
BATCH_ROWS = 20_000
# With no bar to move, only memory limits a batch.
_MOST_ROWS = 120_000
#: After this many rounds of staffing with carry-over, agents are only added, so that it must end.
_FREE_ROUNDS = 40


class Answer(NamedTuple):
    """Named results with an entry for each row, and why the rows that have none have none."""

    columns: Mapping[str, NDArray[Any]]
    problems: Problems


#: It is asked of rows that share their model.
Question = Callable[[Demand], Answer]


class _Columns(dict[str, NDArray[Any]]):
    """Results that are NaN, or "" for text, until they are filled in."""

    def __init__(self, size: int) -> None:
        self._size = size

    def __missing__(self, name: str) -> NDArray[Any]:
        return np.full(self._size, np.nan)

    def fill(self, rows: Ints, columns: Mapping[str, NDArray[Any]]) -> None:
        for name, values in columns.items():
            if name not in self and len(rows) == self._size:
                self[name] = np.empty(self._size, object if values.dtype == object else float)
            elif name not in self:
                self[name] = np.full(self._size, "", object) if values.dtype == object else self[name]
            self[name][rows] = values


def solve_rows(
    demand: Demand,
    question: Question,
    wanted: Bools | None = None,
    advance: Callable[[int], None] | None = None,
    stop_at_a_problem: bool = False,
    overtime: bool = False,
) -> Answer:
    """`advance` is told each time how many more rows are done.

    With carry_over, each row depends on the agents before it. They are the demand's own column "agents",
    or else the question must be `questions.staff`. `overtime` is that of a simulation.
    """
    wanted = np.ones(len(demand), dtype=bool) if wanted is None else wanted.copy()
    refused = demand.refusals(wanted)
    if refused:
        wanted[list(refused)] = False
    if not (demand.has("carry_over") and demand.carries_over[wanted].any()):
        found = _solve_batches(demand, question, wanted, advance, stop_at_a_problem)
    elif "agents" in demand.own:
        carried = CarryOver(demand, wanted, overtime).after(demand["agents"])
        found = _solve_batches(carried, question, wanted, advance, stop_at_a_problem)
    else:
        found = _staff_in_rounds(CarryOver(demand, wanted), question, wanted, advance)
    return Answer(found.columns, dict(sorted((refused | found.problems).items())))


def _staff_in_rounds(
    carry_over: CarryOver, staff: Question, wanted: Bools, advance: Callable[[int], None] | None
) -> Answer:
    """Staff every row, and then again those to which the new agents hand something else."""
    columns, problems = _Columns(len(wanted)), Problems()
    agents, stale = carry_over.rough_agents(), wanted
    for round_number in count():
        demand, moved = carry_over.for_staffing(agents, columns["leeway"])
        if round_number and not (stale := moved).any():
            break
        found = _solve_batches(demand, staff, stale, None if round_number else advance)
        problems |= found.problems
        if round_number >= _FREE_ROUNDS:
            stale &= ~(found.columns["agents"] < agents)
        rows = np.flatnonzero(stale)
        columns.fill(rows, {name: found.columns[name][rows] for name in {*found.columns, *columns}})
        agents = columns["agents"]
    return Answer(columns, problems)


def _solve_batches(
    demand: Demand,
    question: Question,
    wanted: Bools,
    advance: Callable[[int], None] | None,
    stop_at_a_problem: bool = False,
) -> Answer:
    columns, problems = _Columns(len(demand)), Problems()
    step = BATCH_ROWS if advance else _MOST_ROWS
    pending = [rows[at : at + step] for rows in demand.batches(wanted) for at in range(0, len(rows), step)]
    pending.reverse()
    while pending and not (problems and stop_at_a_problem):
        rows = pending.pop()
        batch = demand if len(rows) == len(demand) else demand.take(rows)
        if clashing := conflicts(batch.queue):
            problems |= {int(rows[row]): reason for row, reason in clashing.items()}
            pending += [np.delete(rows, list(clashing))] * (len(clashing) < len(rows))
            continue
        try:
            answer = question(batch)
        except OutOfTimeError:
            raise
        except OutOfRangeError as error:
            # The solver refuses a whole set for one row's sake, so the set is halved until that row is alone.
            if len(rows) > 1:
                pending += np.array_split(rows, 2)[::-1]
                continue
            answer = Answer({}, {0: error.message})
        columns.fill(rows, answer.columns)
        problems |= {int(rows[row]): reason for row, reason in answer.problems.items()}
        if advance:
            advance(len(rows))
    return Answer(columns, problems)
