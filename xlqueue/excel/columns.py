"""Two ranges read side by side, as a curve's points or a call log."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from xlqueue.errors import OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.excel.cells import Range, raise_if_error
from xlqueue.inputs.distribution_text import build_curve, parse_shares
from xlqueue.inputs.durations import LONGEST_LIKELY, are_seconds, parse_duration
from xlqueue.inputs.kinds import MAX_SECONDS
from xlqueue.inputs.numbers import number_in, parse_number
from xlqueue.inputs.words import is_blank, quoted_value
from xlqueue.messages import Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.queueing.distributions import Curve

_ABANDONED = {
    **dict.fromkeys((True, "true", "yes", "y", "1", "abandoned", "abandon"), True),
    **dict.fromkeys((False, "false", "no", "n", "0", "answered"), False),
}


def _side_by_side(**ranges: object) -> list[tuple[int, Any, Any]]:
    """Each row's number and its two cells, leaving out blank rows and a row of headers."""
    (left_name, left), (right_name, right) = (
        (name, Range.of(each, name).cells) for name, each in ranges.items()
    )
    if len(left) != len(right):
        raise UnreadableError(
            f"{left_name} has {len(left):,} cells and {right_name} has {len(right):,}. "
            "Select as many of each."
        )
    for name, cells in ((left_name, left), (right_name, right)):
        for row, cell in enumerate(cells, 1):
            try:
                raise_if_error(cell, name)
            except UnreadableError as error:
                raise UnreadableError(_in_row(row, error)) from None
    rows = [
        row
        for row in zip(range(1, len(left) + 1), left, right, strict=True)
        if not all(map(is_blank, row[1:]))
    ]
    if rows and all(_is_header(cell) for cell in rows[0][1:]):
        del rows[0]
    if not rows:
        raise UnreadableError(f"{left_name} and {right_name} are blank. Select the cells that hold them.")
    return rows


def _in_row(row: int, error: XlqueueError) -> Message:
    """Return an error's message with the number of its row, counted from 1, before it."""
    return Message("In row {row}, {reason}", row=row, reason=error.message)


def _is_header(cell: object) -> bool:
    return isinstance(cell, str) and cell.strip()[:1].isalpha()


def _durations(rows: Sequence[tuple[int, Any, Any]], name: str) -> Floats:
    bare = np.array([math.nan if (number := number_in(cell)) is None else number for _, cell, _ in rows])
    in_seconds = are_seconds(bare)
    seconds, known = np.empty(len(rows)), dict[object, float]()
    for index, (row, cell, _) in enumerate(rows):
        try:
            if is_blank(cell):
                raise UnreadableError(f"{name} is blank. Fill it in, or clear the whole row.")
            if in_seconds and not math.isnan(bare[index]):
                number = cell if type(cell) is float else parse_number(cell, name, LONGEST_LIKELY)
            elif (number := known.get(cell)) is None:
                number = known[cell] = parse_duration(cell, name)
            if not 0 <= number <= MAX_SECONDS:
                raise OutOfRangeError(
                    f"{name} is {quoted_value(cell)}. Give 0 to {MAX_SECONDS:,.0f} seconds."
                )
        except XlqueueError as error:
            raise type(error)(_in_row(row, error)) from None
        seconds[index] = number
    return seconds


def read_curve(seconds: object, share_still_waiting: object) -> Curve:
    rows = _side_by_side(seconds=seconds, share_still_waiting=share_still_waiting)
    for row, _, share in rows:
        if is_blank(share):
            raise UnreadableError(
                f"In row {row}, share_still_waiting is blank. Fill it in, or clear the whole row."
            )
    return build_curve(_durations(rows, "seconds").tolist(), parse_shares([share for _, _, share in rows]))


def read_calls(waits: object, abandoned: object) -> tuple[Floats, Bools]:
    rows = _side_by_side(waits=waits, abandoned=abandoned)
    flags = [_ABANDONED.get(cell.strip().lower() if isinstance(cell, str) else cell) for _, _, cell in rows]
    # A column that marks only the abandons leaves the answered calls blank.
    blank_means_answered = False not in flags
    for (row, _, cell), flag in zip(rows, flags, strict=True):
        if flag is None and not (blank_means_answered and is_blank(cell)):
            raise UnreadableError(
                f"In row {row}, abandoned is {'blank' if is_blank(cell) else quoted_value(cell)}. "
                "Give TRUE or 1 for a call that hung up and FALSE or 0 for one answered, "
                'with a test such as B2:B500="HANG".'
            )
    return _durations(rows, "waits"), np.array(flags, dtype=bool)
