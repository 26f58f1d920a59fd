"""Read two ranges side by side: the points of a curve for CC_CURVE, or a call log for CC_FIT.

All the rows make one answer, so the first bad cell is an error for the whole formula.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from xlqueue.errors import OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.excel.cells import Range, is_header, raise_if_error
from xlqueue.inputs.distribution_text import build_curve, parse_shares
from xlqueue.inputs.durations import LONGEST_LIKELY, are_seconds, parse_duration
from xlqueue.inputs.kinds import MAX_SECONDS
from xlqueue.inputs.numbers import number_in, parse_number
from xlqueue.inputs.words import is_blank, quoted_value
from xlqueue.messages import Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.queueing.distributions import Curve

#: Whether a call was abandoned, by its cell. The numbers 1 and 0 are found too, as they equal True and False.
_WAS_ABANDONED = {
    **dict.fromkeys((True, "true", "yes", "y", "1", "abandoned", "abandon"), True),
    **dict.fromkeys((False, "false", "no", "n", "0", "answered"), False),
}


class _FilledRows(NamedTuple):
    """The rows of two ranges that hold data, as three lists of one length."""

    #: Each row's number within the ranges, counted from 1 as the user counts.
    numbers: list[int]
    left: list[Any]
    right: list[Any]


def read_curve(seconds: object, share_still_waiting: object) -> Curve:
    """Read a patience curve from a range of times, and one of the shares of callers who wait that long.

    Blank rows and a row of headers are skipped. Raise for the first bad cell, or if the ranges differ in
    length.
    """
    rows = _side_by_side("seconds", seconds, "share_still_waiting", share_still_waiting)
    for row, share in zip(rows.numbers, rows.right, strict=True):
        if is_blank(share):
            raise UnreadableError(
                f"In row {row}, share_still_waiting is blank. Fill it in, or clear the whole row."
            )
    times = _read_seconds(rows.left, rows.numbers, "seconds")
    return build_curve(times.tolist(), parse_shares(rows.right))


def read_calls(waits: object, abandoned: object) -> tuple[Floats, Bools]:
    """Read a call log from two ranges. Return each call's wait in seconds, and whether it was abandoned.

    Blank rows and a row of headers are skipped. Raise for the first bad cell, or if the ranges differ in
    length.
    """
    rows = _side_by_side("waits", waits, "abandoned", abandoned)
    was_abandoned = _read_abandoned(rows.right, rows.numbers)
    return _read_seconds(rows.left, rows.numbers, "waits"), was_abandoned


def _side_by_side(left_name: str, left: object, right_name: str, right: object) -> _FilledRows:
    """Pair the cells of two arguments. Return the rows' numbers, from 1, the left cells and the right ones.

    Rows in which both are blank are left out, and so is the first other row if both start with a letter, as
    headers do. Raise if the arguments differ in length, hold an Excel error, or have no data. The names are
    for messages.
    """
    left_cells = Range.of(left, left_name).cells
    right_cells = Range.of(right, right_name).cells
    if len(left_cells) != len(right_cells):
        raise UnreadableError(
            f"{left_name} has {len(left_cells):,} cells and {right_name} has {len(right_cells):,}. "
            "Select as many of each."
        )
    _raise_first_error(left_cells, left_name)
    _raise_first_error(right_cells, right_name)
    filled = [
        index
        for index in range(len(left_cells))
        if not (is_blank(left_cells[index]) and is_blank(right_cells[index]))
    ]
    if filled and is_header(left_cells[filled[0]]) and is_header(right_cells[filled[0]]):
        del filled[0]
    if not filled:
        raise UnreadableError(f"{left_name} and {right_name} are blank. Select the cells that hold them.")
    return _FilledRows(
        numbers=[index + 1 for index in filled],
        left=[left_cells[index] for index in filled],
        right=[right_cells[index] for index in filled],
    )


def _raise_first_error(cells: Sequence[Any], name: str) -> None:
    """Raise if any cell of the argument `name` holds an Excel error. For an unclear time, name its row."""
    for row, cell in enumerate(cells, 1):
        try:
            raise_if_error(cell, name)
        except UnreadableError as error:
            raise UnreadableError(_in_row(row, error)) from None


def _in_row(row: int, error: XlqueueError) -> Message:
    """Return an error's message with the number of its row, counted from 1, before it."""
    return Message("In row {row}, {reason}", row=row, reason=error.message)


def _read_abandoned(cells: list[Any], row_numbers: list[int]) -> Bools:
    """Return for each call whether its caller hung up, from a cell such as TRUE, 0, "yes" or "answered".

    A blank means answered, but only if no cell says answered outright. Any other blank or unknown value
    raises an UnreadableError, which gives its row from `row_numbers`.
    """
    flags = [_WAS_ABANDONED.get(cell.strip().lower() if isinstance(cell, str) else cell) for cell in cells]
    # A column that marks only the abandons leaves the answered calls blank.
    blank_means_answered = False not in flags
    for row, cell, flag in zip(row_numbers, cells, flags, strict=True):
        if flag is None and not (blank_means_answered and is_blank(cell)):
            shown = "blank" if is_blank(cell) else quoted_value(cell)
            raise UnreadableError(
                f"In row {row}, abandoned is {shown}. "
                "Give TRUE or 1 for a call that hung up and FALSE or 0 for one answered, "
                'with a test such as B2:B500="HANG".'
            )
    return np.array(flags, dtype=bool)


def _read_seconds(cells: list[Any], row_numbers: list[int], name: str) -> Floats:
    """Parse the cells of the argument `name` as lengths of time, and return each in seconds.

    If any bare number reaches 1 then all are seconds, so that a wait of 0.02 is not read as an Excel time.
    Raise for the first cell that is blank, unreadable or not from 0 to `MAX_SECONDS`, and give its row from
    `row_numbers`.
    """
    # NumPy turns the None of a cell that is no bare number into NaN.
    bare_numbers = np.array([number_in(cell) for cell in cells], dtype=float)
    numbers_are_seconds = are_seconds(bare_numbers)
    already_parsed: dict[object, float] = {}

    def seconds_in(cell: Any, bare_number: float) -> float:
        """Return the length of time in one cell, in seconds. Raise if it is blank or unreadable.

        `bare_number` is the cell's number if it has no unit, and else NaN. Such a number is taken as seconds
        if any in its column reaches 1. Anything else is parsed as a duration, and cached.
        """
        if is_blank(cell):
            raise UnreadableError(f"{name} is blank. Fill it in, or clear the whole row.")
        if numbers_are_seconds and not math.isnan(bare_number):
            return cell if type(cell) is float else parse_number(cell, name, LONGEST_LIKELY)
        if cell not in already_parsed:
            already_parsed[cell] = parse_duration(cell, name)
        return already_parsed[cell]

    lengths = []
    for row, cell, bare_number in zip(row_numbers, cells, bare_numbers.tolist(), strict=True):
        try:
            seconds = seconds_in(cell, bare_number)
            if not 0 <= seconds <= MAX_SECONDS:
                raise OutOfRangeError(
                    f"{name} is {quoted_value(cell)}. Give 0 to {MAX_SECONDS:,.0f} seconds."
                )
        except XlqueueError as error:
            raise type(error)(_in_row(row, error)) from None
        lengths.append(seconds)
    return np.array(lengths, dtype=float)
