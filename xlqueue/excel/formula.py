"""A formula's arguments as a demand, and its answers as cells."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.excel.cells import Grid, Range, explain, raise_if_error
from xlqueue.inputs.declarations import INPUTS, Options
from xlqueue.inputs.options import parse_option_text, read_options
from xlqueue.inputs.words import is_blank, quoted_value
from xlqueue.messages import JobName, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.planning.demand import questions
from xlqueue.planning.demand.batches import Question, solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.distributions import MEAN_RANGE

# The most intervals with calls in one formula, for each of the choices that make a solve slower.
MAX_WITH_LINES_OR_RETRY = 150_000
MAX_WITH_WHITT = 5_000
MAX_MIXED_WITH_WHITT = 50
#: The most different patience shapes, and the most different options, in one formula.
MAX_VARIETIES = 5_000

_OPTIONAL = ("max_abandon", "max_occupancy", "shrinkage")
_NOBODY_ANSWERS = OutOfRangeError(
    "There are calls but no agents, so no call is ever answered. Give some agents."
)
_ENDLESS = OutOfRangeError(
    "The queue grows without end, since the agents cannot keep up with the calls that stay. "
    "Add agents, or give a patience or a waiting_room."
)
_ENDLESS_DAYS = OutOfRangeError(
    "With forecast_error, some days bring more calls than the agents can clear. If callers never hang up, "
    "the queue then grows without end, so this has no finite value. Give a patience or a waiting_room."
)
_FOLLOWS_AN_ERROR = OutOfRangeError(
    "With carry_over, this interval takes over calls from one above it that has an error. "
    "Mend that one, or leave its calls blank if the lines are closed."
)
# By then under 1% of exponential calls are still in progress.
_HANDLE_TIMES_SPOILT = 5


class Formula:
    """One formula's intervals, read by its arguments' names. Where the first is blank, so is the result."""

    def __init__(self, function: str, arguments: dict[str, object], optional: Collection[str] = ()) -> None:
        self._function = function
        self.grid = grid = Grid(function, arguments | {"options": _as_option_cells(arguments["options"])})
        leading, *others = (name for name in arguments if name not in ("patience", "options"))
        grid.leave_blank_with(leading)
        self._filled = grid.live
        own = {leading: grid.numbers(leading, INPUTS[leading].number)}
        # With no calls there is no handle time, and an export shows that in any number of ways.
        idle = own[leading] == 0 if leading in ("calls", "items") else None
        for name in others:
            default = math.nan if name in _OPTIONAL or name in optional else None
            own[name] = grid.numbers(name, INPUTS[name].number, default, idle if name == "aht" else None)
        own["patience"] = self._read_patience()
        codes, options = grid.objects("options", _read_options)
        _check_count(len(options), MAX_VARIETIES, "different options")
        self.demand = Demand(own, [each or {} for each in options], codes, grid_height=grid.height)
        for name in own.keys() & self.demand.in_options:
            in_options = Demand({}, self.demand.options, codes)[name]
            reason = f"{name} has one value as an argument and another in the options. Give it once."
            grid.fail(np.abs(in_options - own[name]) > 1e-12, UnreadableError(reason))
        self._check_effort()

    def _read_patience(self) -> NDArray[Any]:
        if self.grid.varies("patience"):
            means = self.grid.plain_numbers("patience")
            if ((means >= 1) & (means <= MEAN_RANGE[1])).all():
                return means
        codes, laws = self.grid.objects("patience", INPUTS["patience"].parse)
        if len(laws) > MAX_VARIETIES:
            shapes = {law and law.standardised()[0] for law in laws}
            _check_count(len(shapes), MAX_VARIETIES, "different patience shapes")
        return np.array(laws, dtype=object)[codes]

    def _check_effort(self) -> None:
        demand, live = self.demand, self.grid.live
        if len(demand) > MAX_MIXED_WITH_WHITT and demand.has("method"):
            by_whitt = live & (demand["method"] == "whitt")
            mixed = by_whitt & (demand.carries_over | (demand["forecast_error"] > 0))
            what = "intervals with method=whitt and forecast_error or carry_over"
            _check_count(mixed.sum(), MAX_MIXED_WITH_WHITT, what)
            _check_count(by_whitt.sum(), MAX_WITH_WHITT, "intervals with method=whitt")
        if len(demand) > MAX_WITH_LINES_OR_RETRY:
            costly = live & (demand.has_line_limit | (demand["retry"] > 0))
            _check_count(costly.sum(), MAX_WITH_LINES_OR_RETRY, "intervals with lines, waiting_room or retry")

    def solve(self, question: Question, **own: Floats) -> Mapping[str, NDArray[Any]]:
        """The answer's columns, given any further inputs. Each cell that has none gets its error."""
        demand = self.demand.with_own(**own) if own else self.demand
        columns, problems = solve_rows(demand, question, self.grid.live)
        self.grid.refuse(problems)
        if demand.has("carry_over"):
            self._spoil_what_follows_an_error()
        return columns

    def _spoil_what_follows_an_error(self) -> None:
        """What a cell with an error hands to the next cells is unknown."""
        grid, demand = self.grid, self.demand
        seconds = np.nan_to_num(60 * demand["minutes"]).reshape(grid.height, -1)
        ends, failed = np.cumsum(seconds, axis=0), (self._filled & ~grid.live).reshape(seconds.shape)
        last_failure = np.maximum.accumulate(np.where(failed, ends, -np.inf), axis=0)
        soon_after = (ends - seconds - last_failure).ravel() < _HANDLE_TIMES_SPOILT * demand["aht"]
        grid.fail(soon_after & demand.carries_over & (demand["calls"] > 0), _FOLLOWS_AN_ERROR)

    def answer(self, question: Question, column: str) -> Any:
        """The formula's result, when that is one column of an answer."""
        return self.result(self.solve(question)[column])

    def measured(self, name: str) -> Any:
        return self.answer(partial(questions.measures, names=[name]), name)

    def result(self, values: Floats) -> Any:
        if not np.isfinite(values).all():
            for error, cells in self._causes_of_no_end():
                self.grid.fail(np.isinf(values) & cells, error)
            # xlwings would show a NaN as a blank.
            self.grid.fail(
                np.isnan(values), OutOfRangeError("The solver found no answer. Please report this formula.")
            )
        return self.grid.result(values)

    def column(self, values: Floats) -> NDArray[Any]:
        """One column of a table, in which a value with no end spoils only its own cell."""
        if not (endless := np.isinf(values)).any():
            return values
        error = explain(self._function, self.why_infinite(int(endless.argmax())))
        return np.where(endless, error, values.astype(object))

    def _causes_of_no_end(self) -> list[tuple[XlqueueError, Bools]]:
        """Where several apply, the first is the reason."""
        uncertain = self.demand["forecast_error"] > 0
        return [
            (_NOBODY_ANSWERS, self.demand["agents"] == 0),
            (_ENDLESS_DAYS, uncertain),
            (_ENDLESS, ~uncertain),
        ]

    def why_infinite(self, cell: int) -> XlqueueError:
        return next(error for error, cells in self._causes_of_no_end() if cells[cell])


def _check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise OutOfRangeError(
            Message(
                "The formula has {count:,} {what}, and the limit is {limit:,}.",
                "Split its range over several formulas, or use {plan}.",
                count=count,
                what=what,
                limit=limit,
                plan=JobName("plan"),
            )
        )


def _as_option_cells(options: object) -> Range:
    """Two columns of names and values become one cell's worth. Any other range is text for each cell."""
    given = Range.of(options, "options")
    names, values = given.cells[::2], given.cells[1::2]
    if given.width != 2 or any(isinstance(name, str) and "=" in name for name in names):
        return given
    return Range([_Pairs(tuple(zip(names, values, strict=True)))], single=True)


@dataclass(frozen=True, eq=False)
class _Pairs:
    pairs: tuple[tuple[object, object], ...]


def _read_options(cell: object) -> Options:
    if isinstance(cell, str):
        return parse_option_text(cell)
    if not isinstance(cell, _Pairs):
        raise UnreadableError(
            f"options is {quoted_value(cell)}. "
            'Give text such as "waiting_room=20", and check the order of the arguments.'
        )
    for name, value in cell.pairs:
        raise_if_error(name, "options")
        raise_if_error(value, f"The option {name}")
        if is_blank(name) and not is_blank(value):
            raise UnreadableError(
                f"The options have the value {quoted_value(value)} with no name. Put its name on its left."
            )
    return read_options(pair for pair in cell.pairs if not is_blank(pair[0]))
