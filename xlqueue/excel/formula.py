"""Turn a formula's arguments into a `Demand`, solve it, and turn the answers into cells.

Each cell of the formula's result is one interval, and so one row of the demand.
"""

import math
from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.excel.cells import explain
from xlqueue.excel.grid import Grid
from xlqueue.excel.options import as_option_cells, parse_option_cell
from xlqueue.inputs.declarations import INPUTS
from xlqueue.messages import JobName, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.planning.demand import questions
from xlqueue.planning.demand.batches import Question, solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.distributions import MEAN_RANGE

# Some options make a solve much slower. A formula with too many such intervals is refused at once, so that
# Excel is not frozen until the time limit.

#: The most intervals in one formula that have lines, waiting_room or retry.
MAX_WITH_LINES_OR_RETRY = 150_000
#: The most that have method=whitt.
MAX_WITH_WHITT = 5_000
#: The most that have method=whitt with forecast_error or carry_over, each of which takes many solves.
MAX_MIXED_WITH_WHITT = 50
#: The most different patience shapes, and the most different options, since each needs a solve of its own.
MAX_VARIETIES = 5_000

#: The numbers that may be left blank in any formula.
_ALWAYS_OPTIONAL = ("max_abandon", "max_occupancy", "shrinkage")
#: An argument and an option that differ by no more than this differ only by rounding.
_ROUNDING = 1e-12
#: An error spoils the intervals that start within this many handle times of its end. By then, under 1% of
#: exponential calls are still in progress.
_HANDLE_TIMES_SPOILT = 5

_NOBODY_ANSWERS = OutOfRangeError(
    "There are calls but no agents, so no call is ever answered. Give some agents."
)
_ENDLESS_QUEUE = OutOfRangeError(
    "The queue grows without end, since the agents cannot keep up with the calls that stay. "
    "Add agents, or give a patience or a waiting_room."
)
_ENDLESS_ON_SOME_DAYS = OutOfRangeError(
    "With forecast_error, some days bring more calls than the agents can clear. If callers never hang up, "
    "the queue then grows without end, so this has no finite value. Give a patience or a waiting_room."
)
_FOLLOWS_AN_ERROR = OutOfRangeError(
    "With carry_over, this interval takes over calls from one above it that has an error. "
    "Mend that one, or leave its calls blank if the lines are closed."
)


class Formula:
    """One call of a worksheet function that is about intervals of a queue.

    `demand` holds the intervals' inputs, and `grid` knows which of them are blank or have an error.
    """

    def __init__(self, function: str, arguments: dict[str, object], optional: Collection[str] = ()) -> None:
        """Parse a worksheet function's arguments, by name, into `demand`: a row for each cell of the result.

        Patience and options may be left out. Wherever the first argument is blank, so is the result.
        `optional` names any numbers that may be blank in this function, though they may not in others. A bad
        value gives its cells an error in `grid`, but a formula too large to solve raises an OutOfRangeError.
        """
        self._function = function
        arguments = arguments | {name: arguments.get(name) for name in ("patience", "options")}
        self.grid = Grid(function, arguments | {"options": as_option_cells(arguments["options"])})
        number_names = [name for name in arguments if name not in ("patience", "options")]
        self.grid.leave_blank_with(number_names[0])
        #: The cells that stand for an open interval, whether or not its inputs turn out to be good.
        self._is_open = self.grid.live
        inputs = self._read_numbers(number_names, optional)
        inputs["patience"] = self._read_patience()
        options_index, distinct_options = self.grid.objects("options", parse_option_cell)
        _check_count(len(distinct_options), MAX_VARIETIES, "different options")
        self.demand = Demand(
            own=inputs,
            options=[options or {} for options in distinct_options],
            options_index=options_index,
            grid_height=self.grid.height,
        )
        self._fail_where_options_contradict()
        self._check_effort()

    def _read_numbers(self, names: list[str], optional: Collection[str]) -> dict[str, NDArray[Any]]:
        """Parse the arguments of these names, and return by name an array with a number for each result cell.

        A blank is NaN if its name is in `optional` or `_ALWAYS_OPTIONAL`. Any other blank or bad value is NaN
        and gives its cells an error, except for aht where the first argument is 0 calls or items.
        """
        first, *others = names
        numbers = {first: self.grid.numbers(first, INPUTS[first].number)}
        # With no calls there is no handle time, and an export shows that in any number of ways.
        is_idle = numbers[first] == 0 if first in ("calls", "items") else None
        for name in others:
            may_be_blank = name in _ALWAYS_OPTIONAL or name in optional
            numbers[name] = self.grid.numbers(
                name,
                INPUTS[name].number,
                default=math.nan if may_be_blank else None,
                ignore=is_idle if name == "aht" else None,
            )
        return numbers

    def _read_patience(self) -> NDArray[Any]:
        """Return an array of each result cell's patience distribution, with None where it is blank or bad.

        If the argument has several cells, and all are plain means of 1 second or more, return those floats
        instead. A bad value gives its cells an error. Raise if there are over `MAX_VARIETIES` different
        shapes.
        """
        if self.grid.varies("patience"):
            # A column of means needs no distribution for each cell. A number under 1 may be an Excel time.
            means = self.grid.plain_numbers("patience")
            _, longest_mean = MEAN_RANGE
            if ((means >= 1) & (means <= longest_mean)).all():
                return means
        codes, laws = self.grid.objects("patience", INPUTS["patience"].parse)
        if len(laws) > MAX_VARIETIES:
            # Distributions that differ only in their means are solved together, and so count as one.
            shapes = {None if law is None else law.standardised()[0] for law in laws}
            _check_count(len(shapes), MAX_VARIETIES, "different patience shapes")
        return np.array(laws, dtype=object)[codes]

    def _fail_where_options_contradict(self) -> None:
        """Give an error to each cell where an input has one value as an argument and another as an option."""
        demand = self.demand
        for name in sorted(demand.own.keys() & demand.in_options):
            options_alone = Demand(own={}, options=demand.options, options_index=demand.options_index)
            differs = np.abs(options_alone[name] - demand.own[name]) > _ROUNDING
            reason = f"{name} has one value as an argument and another in the options. Give it once."
            self.grid.fail(differs, UnreadableError(reason))

    def _check_effort(self) -> None:
        """Raise an OutOfRangeError if too many of the intervals to solve have options that make a solve slow.

        The limits are `MAX_WITH_WHITT` for method=whitt, `MAX_MIXED_WITH_WHITT` for that with forecast_error
        or carry_over, and `MAX_WITH_LINES_OR_RETRY` for lines, waiting_room or retry.
        """
        demand = self.demand
        # The lengths are tested first, so that a small formula does not pay for the counting.
        if len(demand) > MAX_MIXED_WITH_WHITT and demand.has("method"):
            by_whitt = self.grid.live & (demand["method"] == "whitt")
            is_mixed = by_whitt & (demand.carries_over | (demand["forecast_error"] > 0))
            _check_count(
                is_mixed.sum(),
                MAX_MIXED_WITH_WHITT,
                "intervals with method=whitt and forecast_error or carry_over",
            )
            _check_count(by_whitt.sum(), MAX_WITH_WHITT, "intervals with method=whitt")
        if len(demand) > MAX_WITH_LINES_OR_RETRY:
            is_slow = self.grid.live & (demand.has_line_limit | (demand["retry"] > 0))
            _check_count(
                is_slow.sum(), MAX_WITH_LINES_OR_RETRY, "intervals with lines, waiting_room or retry"
            )

    def solve(self, question: Question, **further_inputs: Floats) -> Mapping[str, NDArray[Any]]:
        """Solve each interval that is not blank and has no error, and return arrays of results by name.

        `question` is the solver to apply, such as `questions.staff`. The arrays have an entry for every cell,
        which is NaN (or "" for text) if it was not solved. A cell with no answer gets an error in `grid`, as
        do those soon after an error under carry_over. A keyword, such as `agents`, adds an input.
        """
        demand = self.demand.with_own(**further_inputs) if further_inputs else self.demand
        columns, problems = solve_rows(demand, question, self.grid.live)
        self.grid.refuse(problems)
        if demand.has("carry_over") and demand.has_order:
            self._fail_what_follows_an_error()
        return columns

    def _fail_what_follows_an_error(self) -> None:
        """Give #NUM! to the cells that would take over calls from a cell above them that has an error.

        Those are the intervals with carry_over and some calls that start within `_HANDLE_TIMES_SPOILT` handle
        times of the end of a failed interval in their column.
        """
        grid = self.grid
        demand = self.demand
        starts = demand.timeline.time
        ends = starts + demand.timeline.seconds
        has_failed = self._is_open & ~grid.live
        failure_ends = np.where(has_failed, ends, -np.inf).reshape(grid.height, grid.width)
        latest_failure_end = np.maximum.accumulate(failure_ends, axis=0).ravel()
        is_soon_after = starts - latest_failure_end < _HANDLE_TIMES_SPOILT * demand["aht"]
        grid.fail(is_soon_after & demand.carries_over & (demand["calls"] > 0), _FOLLOWS_AN_ERROR)

    def answer(self, question: Question, column: str) -> Any:
        """Solve the intervals by `question`, and return its result named `column` as the formula's cells.

        Those are a list of rows, or a bare value if every argument was one, with Excel errors and "" for the
        intervals that failed or are blank.
        """
        return self.result(self.solve(question)[column])

    def measured(self, name: str) -> Any:
        """Solve for the measure `name`, such as "service_level", and return it as the formula's cells.

        Those are a list of rows, or a bare value if every argument was one, with Excel errors and "" for the
        intervals that failed or are blank.
        """
        return self.answer(partial(questions.measures, names=[name]), name)

    def result(self, values: Floats) -> Any:
        """Return the formula's cells from a number for each: rows, or a bare value if every argument was one.

        Cells that failed or are blank show their Excel error or "". Infinity and NaN become #NUM!. The
        reasons are recorded for CC_STATUS.
        """
        if not np.isfinite(values).all():
            for error, applies in self._reasons_for_infinity():
                self.grid.fail(np.isinf(values) & applies, error)
            # xlwings would show a NaN as a blank.
            self.grid.fail(
                np.isnan(values), OutOfRangeError("The solver found no answer. Please report this formula.")
            )
        return self.grid.result(values)

    def with_errors_for_infinity(self, values: Floats) -> NDArray[Any]:
        """Return a measure's values with "#NUM!" in place of each that is infinite.

        The first one's cause is recorded for CC_STATUS. No cell is marked as failed, so the intervals' other
        measures stay good.
        """
        is_infinite = np.isinf(values)
        if not is_infinite.any():
            return values
        first_infinite = int(is_infinite.argmax())
        excel_error = explain(self._function, self.why_infinite(first_infinite))
        return np.where(is_infinite, excel_error, values.astype(object))

    def why_infinite(self, cell: int) -> XlqueueError:
        """Return the error that says why a cell, numbered row by row from 0, has an infinite wait or queue.

        It says that there are no agents, or else that the queue grows without end: on some days if there is a
        forecast_error, and otherwise always.
        """
        return next(error for error, applies in self._reasons_for_infinity() if applies[cell])

    def _reasons_for_infinity(self) -> list[tuple[XlqueueError, Bools]]:
        """List the errors that may explain an infinite measure, each with a mask of the cells that it fits.

        In order they are: no agents, an endless queue on some days (with forecast_error), and an endless
        queue (without). A cell takes the first that fits.
        """
        is_uncertain = self.demand["forecast_error"] > 0
        return [
            (_NOBODY_ANSWERS, self.demand["agents"] == 0),
            (_ENDLESS_ON_SOME_DAYS, is_uncertain),
            (_ENDLESS_QUEUE, ~is_uncertain),
        ]


def _check_count(count: int, limit: int, what: str) -> None:
    """Raise an OutOfRangeError if `count` is over `limit`. `what` names the things counted, in the plural."""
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
