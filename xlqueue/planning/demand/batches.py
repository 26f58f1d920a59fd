"""Answer a question for every row of a demand, so that a row with no answer never spoils the others."""

from collections.abc import Callable, Mapping
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.numerics.deadline import OutOfTimeError
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.refusals import refusals
from xlqueue.progress import Advance
from xlqueue.queueing.chat_and_blending import conflicts
from xlqueue.queueing.staffing.limits import Problems

if TYPE_CHECKING:
    from xlqueue.planning.demand.carry_over import CarryOver

#: Rows solved at once: enough to hide the cost of a call, and few enough for a progress bar to move.
BATCH_ROWS = 20_000
#: With no bar to move, only memory limits a batch.
_MOST_ROWS = 120_000
#: After this many rounds of staffing with carry-over, agents are only added, so that the rounds must end.
_FREE_ROUNDS = 40


class Answer(NamedTuple):
    """The answer to a question about some rows."""

    #: The results by name, each with an entry for each row.
    columns: Mapping[str, NDArray[Any]]
    #: By row, the reason why it has no result.
    problems: Problems


#: A function that answers for one batch: a demand whose rows agree on each option that cannot vary by row.
Question = Callable[[Demand], Answer]


class _ResultColumns(dict[str, NDArray[Any]]):
    """Results by name, which are NaN, or "" for text, in each row until it is filled in."""

    def __init__(self, size: int) -> None:
        """Start with no results, for a demand of `size` rows."""
        self._size = size

    def __missing__(self, name: str) -> NDArray[Any]:
        """Return all NaN for a result that no row has."""
        return np.full(self._size, np.nan)

    def fill(self, rows: Ints, columns: Mapping[str, NDArray[Any]]) -> None:
        """Write each of `columns` into the given `rows` of the result of that name, which is made if new."""
        for name, values in columns.items():
            if name not in self:
                self[name] = self._new_column(is_text=values.dtype == object, rows_to_fill=len(rows))
            self[name][rows] = values

    def _new_column(self, is_text: bool, rows_to_fill: int) -> NDArray[Any]:
        """Return an array with an entry for each row of the demand: "" if `is_text`, and otherwise NaN.

        It is left uninitialised if `rows_to_fill` is all the rows.
        """
        dtype = object if is_text else float
        if rows_to_fill == self._size:
            return np.empty(self._size, dtype)
        return np.full(self._size, "" if is_text else np.nan, dtype)


def solve_rows(
    demand: Demand,
    question: Question,
    wanted: Bools | None = None,
    advance: Advance | None = None,
    stop_at_a_problem: bool = False,
    overtime: bool = False,
) -> Answer:
    """Apply `question` to the wanted rows, or to all, and return result columns and each failed row's reason.

    Rows with no result are NaN, or "" for text. `advance` is told each time how many more rows are done, and
    `stop_at_a_problem` skips the batches after the first that has a failed row. With carry_over, each row
    depends on the agents before it. They are the demand's own column "agents", or else the question must be
    `questions.staff`. With `overtime`, agents who go off duty finish their calls on top of those who stay.
    """
    wanted = np.ones(len(demand), dtype=bool) if wanted is None else wanted.copy()
    refused = refusals(demand, wanted)
    if refused:
        wanted[list(refused)] = False
    if demand.has("carry_over") and demand.carries_over[wanted].any():
        answer = _solve_with_carry_over(demand, question, wanted, advance, stop_at_a_problem, overtime)
    else:
        answer = _solve_batches(demand, question, wanted, advance, stop_at_a_problem)
    problems = refused | answer.problems
    return Answer(answer.columns, dict(sorted(problems.items())))


def _solve_with_carry_over(
    demand: Demand,
    question: Question,
    wanted: Bools,
    advance: Advance | None,
    stop_at_a_problem: bool,
    overtime: bool,
) -> Answer:
    """Apply `question` to wanted rows that inherit callers from the rows before, and return its answer.

    If the demand has a column "agents", those decide what is inherited. Otherwise `question` must staff the
    rows, which takes several rounds. The other arguments and the result are as for `solve_rows`.
    """
    # Most formulas do without this, and Excel waits for whatever this module imports.
    from xlqueue.planning.demand.carry_over import CarryOver

    if "agents" not in demand.own:
        return _staff_in_rounds(CarryOver(demand, wanted), question, wanted, advance)
    with_carried = CarryOver(demand, wanted, overtime).after(demand["agents"])
    return _solve_batches(with_carried, question, wanted, advance, stop_at_a_problem)


def _staff_in_rounds(
    carry_over: "CarryOver", staff: Question, wanted: Bools, advance: Advance | None
) -> Answer:
    """Staff the wanted rows with carry-over, and return the result columns and each failed row's reason.

    A row's agents change the callers left over for later rows, so those are staffed again until nothing
    changes enough to matter. After `_FREE_ROUNDS` rounds agents are only added. `advance` is told of the rows
    done in the first round only.
    """
    columns = _ResultColumns(len(wanted))
    problems: Problems = {}
    agents = carry_over.rough_agents()
    for round_number in count():
        is_first_round = round_number == 0
        demand, is_stale = carry_over.for_staffing(agents, columns["leeway"])
        if is_first_round:
            is_stale = wanted
        elif not is_stale.any():
            break
        answer = _solve_batches(demand, staff, is_stale, advance if is_first_round else None)
        problems |= answer.problems
        if round_number >= _FREE_ROUNDS:
            is_stale = is_stale & ~(answer.columns["agents"] < agents)
        rows = np.flatnonzero(is_stale)
        columns.fill(rows, {name: answer.columns[name][rows] for name in {*answer.columns, *columns}})
        agents = columns["agents"]
    return Answer(columns, problems)


def _solve_batches(
    demand: Demand,
    question: Question,
    wanted: Bools,
    advance: Advance | None,
    stop_at_a_problem: bool = False,
) -> Answer:
    """Apply `question` to the wanted rows in batches, and return result columns and each failed row's reason.

    Both go by the whole demand's rows, and a row with no result is NaN or "". A row that raises
    OutOfRangeError spoils no other, but running out of time raises. `advance` is told of the rows done, and
    `stop_at_a_problem` skips the batches after the first failure.
    """
    columns = _ResultColumns(len(demand))
    problems: Problems = {}
    # Batches are taken from the end of the list.
    pending = _limited_batches(demand, wanted, BATCH_ROWS if advance else _MOST_ROWS)[::-1]
    while pending and not (problems and stop_at_a_problem):
        rows = pending.pop()
        batch = demand if len(rows) == len(demand) else demand.take(rows)
        if clashing := conflicts(batch.queue):
            problems |= _renumbered(clashing, rows)
            if len(clashing) < len(rows):
                pending.append(np.delete(rows, list(clashing)))
            continue
        try:
            answer = question(batch)
        except OutOfTimeError:
            raise
        except OutOfRangeError as error:
            # The solver refuses a whole batch for one row's sake, so it is halved until that row is alone.
            if len(rows) > 1:
                pending += np.array_split(rows, 2)[::-1]
                continue
            answer = Answer({}, {0: error.message})
        columns.fill(rows, answer.columns)
        problems |= _renumbered(answer.problems, rows)
        if advance:
            advance(len(rows))
    return Answer(columns, problems)


def _limited_batches(demand: Demand, wanted: Bools, most_rows: int) -> list[Ints]:
    """Split the wanted rows' numbers into batches of at most `most_rows` that can be solved together.

    The rows of a batch agree on each option that cannot vary by row.
    """
    batches = []
    for rows in demand.batches(wanted):
        batches += [rows[first : first + most_rows] for first in range(0, len(rows), most_rows)]
    return batches


def _renumbered(problems: Problems, rows: Ints) -> Problems:
    """Key a batch's problems by the whole demand's row numbers, given the `rows` that the batch has."""
    return {int(rows[position]): reason for position, reason in problems.items()}
