"""Read each column of handle times: parse it, divide it if it holds totals, and check its unit."""

from collections.abc import Iterator

import numpy as np

from xlqueue.errors import FileError
from xlqueue.messages import Message
from xlqueue.reading.cells.parsed import Parsed
from xlqueue.reading.rows.handle_times.group import HandleTimeGroup
from xlqueue.reading.rows.handle_times.parsing import parse_handle_times
from xlqueue.reading.rows.handle_times.totals import find_divisor
from xlqueue.reading.rows.handle_times.unit_checks import check_unit
from xlqueue.reading.rows.parsing_context import ParsingContext
from xlqueue.reading.rows.records import RoleCells


def read_handle_time_columns(context: ParsingContext) -> Iterator[tuple[RoleCells, Parsed]]:
    """Yield the cells of each column of handle times, with their values as seconds a call.

    A column that is in doubt raises `FileError`. But if the user gave a handle time for all its rows,
    or the file is only a profile, it is left out with a warning, as are the columns that are added to it.
    """
    groups = parse_handle_times(context)
    given_aht = context.given_aht
    is_left_out = np.zeros(context.records.size, dtype=bool)
    for group in groups:
        rows = group.source.rows
        try:
            checked = _as_checked_averages(context, group, groups)
        except FileError as error:
            if np.isnan(given_aht[rows]).any() and not context.hints.wanted.calls_are_relative:
                raise
            is_left_out[rows] = True
            is_replaced = not np.isnan(given_aht[rows]).any()
            context.records.remarks.warn(
                _column_left_out(group.header, error.message, is_replaced=is_replaced)
            )
            continue
        if not is_left_out[rows].any():
            yield checked.source, checked.parsed


def _as_checked_averages(
    context: ParsingContext, group: HandleTimeGroup, all_groups: list[HandleTimeGroup]
) -> HandleTimeGroup:
    """Return a column's handle times as averages, divided by the calls handled if they are totals.

    The columns that are added to it, such as hold and wrap-up, are then divided too, in place in
    `all_groups`. Such an added column is itself returned unchecked. Raise `FileError` if the unit is in
    doubt, or whether they are totals.
    """
    # Hold and wrap-up, which are added to talk time, may be of any length.
    if group.source.is_added_part:
        return group
    calls_handled = find_divisor(context, group)
    if calls_handled is not None:
        for position, other in enumerate(all_groups):
            if other.source.is_added_part and np.array_equal(other.source.rows, group.source.rows):
                all_groups[position] = other.divided_by(calls_handled)
        group = group.divided_by(calls_handled)
    check_unit(context, group, all_groups)
    return group


def _column_left_out(header: str, reason: Message, *, is_replaced: bool) -> Message:
    """Say why a column of handle times was not used, and whether the user's own value took its place."""
    if is_replaced:
        return Message(
            "The handle time that you gave was used, and not the column. {reason}",
            about=[header],
            reason=reason,
        )
    return Message("The profile's handle times were not used. {reason}", about=[header], reason=reason)
