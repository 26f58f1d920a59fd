"""Tell values that a planner chose from values that were measured. Chosen ones are few or round."""

import numpy as np

from xlqueue.inputs.numbers import number_in
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.durations import seconds_in
from xlqueue.reading.layout.columns import TableColumn
from xlqueue.reading.layout.titles import is_round_target

#: A planner chooses a length of time in steps of this many seconds.
ROUND_SECONDS = 5
#: A planner chooses a count or a percentage in steps of this size.
ROUND_NUMBER = 0.5

#: A planner chooses no more different values than this. Round ones that seldom repeat may be half as many.
_MOST_CHOSEN_VALUES = 12
#: Values that are not round count as chosen if each stands in this many rows, on average.
_FEWEST_ROWS_A_VALUE = 3
#: A goal under this is a share, or a slip that its row will be refused for, so it need not be round.
_LEAST_ROUND_GOAL = 2
_PERCENT = 100


def sample_amounts(column: TableColumn) -> list[float]:
    """Return a sample of a column's cells as numbers: 80 for "80%", seconds for a duration, and else 0.

    The sample is of the filled cells. A column with none gives [0.0].
    """
    amounts: list[float] = []
    for cell in column.cells.sample():
        number = number_in(text_of(cell).rstrip(" %"))
        amounts.append(number or seconds_in(cell) or 0)
    return amounts or [0.0]


def holds_targets(column: TableColumn) -> bool:
    """Tell whether every filled cell is a round service level: a multiple of 5% from 50% to 95%.

    An empty column gives True.
    """
    return all(map(is_round_target, column.cells.values[1:]))


def holds_goals(column: TableColumn) -> bool:
    """Tell whether a column of service levels or answer times has a few round values, as goals do.

    It must have under `_MOST_CHOSEN_VALUES` different ones, and each sampled number must be a multiple of
    `ROUND_NUMBER` or under `_LEAST_ROUND_GOAL`. Unless it is headed as an answer time, their median must be
    at most 100.
    """
    if len(column.cells.values) > _MOST_CHOSEN_VALUES:
        return False
    numbers = sorted(number_in(cell) or 0 for cell in column.cells.sample()) or [0]
    if not all(number < _LEAST_ROUND_GOAL or (number / ROUND_NUMBER) % 1 == 0 for number in numbers):
        return False
    median = numbers[len(numbers) // 2]
    return column.role == "within" or median <= _PERCENT


def holds_settings(column: TableColumn, step: float) -> bool:
    """Tell whether a sample of a column's values looks chosen by a planner, and not measured.

    None may be negative. There must be at most `_MOST_CHOSEN_VALUES` different ones, in
    `_FEWEST_ROWS_A_VALUE` rows each on average, or at most half as many that are all multiples of `step`.
    Durations are in seconds. With a step under 1, fractions are taken as percentages, so that 0.055 is a
    multiple of 0.5.
    """
    amounts = np.array(sample_amounts(column))
    different = np.unique(amounts)
    if step < 1 and amounts.max() <= 1:
        different = different * _PERCENT
    steps = different / step
    are_round = len(steps) <= _MOST_CHOSEN_VALUES / 2 and np.allclose(steps, steps.round())
    repeat = len(steps) <= min(_MOST_CHOSEN_VALUES, len(amounts) / _FEWEST_ROWS_A_VALUE)
    return bool(amounts.min() >= 0 and (are_round or repeat))
