"""Read the roles whose values are numbers.

Each function `read_…` returns a value for every row, with NaN where the cell is blank or bad. It refuses a
row whose cell cannot be parsed or is out of range, unless that row is known to have no calls.
"""

import math
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from xlqueue.inputs.declarations import INPUTS
from xlqueue.inputs.durations import SECONDS_IN, parse_minutes
from xlqueue.inputs.kinds import Duration, Number, Share
from xlqueue.inputs.numbers import number_in
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.cells.durations import read_typed_durations, unit_in
from xlqueue.reading.cells.numbers import is_nothing, read_numbers, without_words
from xlqueue.reading.cells.parsed import Parsed, unreadable
from xlqueue.reading.rows.handle_times.columns import read_handle_time_columns
from xlqueue.reading.rows.parsing_context import ParsingContext
from xlqueue.reading.rows.records import RoleCells
from xlqueue.reading.rows.values.targets import answer_times_with, text_of_share
from xlqueue.units import SECONDS_A_MINUTE

#: A count that is one of these words is taken as blank.
_WORDS_FOR_CLOSED = ("closed", "cerrado", "fechado", "geschlossen", "ferme")
#: With no unit, these lengths are seconds, since no interval is that many minutes long.
_USUAL_LENGTHS_IN_SECONDS = (900, 1800, 3600)


def read_counts(context: ParsingContext, role: str) -> Floats:
    """Return each row's count of contacts for a role such as "calls". It need not be whole.

    It is NaN where the cell is blank, "closed", unreadable or out of range. The last two give the row a
    problem, unless it is known to have no calls.
    """
    parse = partial(_parse_plain_numbers, context)
    return _read_in_range(context, role, parse, INPUTS["calls"].number, name=role)


def read_roster(context: ParsingContext, role: str) -> Floats:
    """Return each row's number of agents on the roster, or NaN where the cell is blank, "closed" or bad.

    A cell that is unreadable or out of range gives its row a problem, unless that has no calls.
    """
    parse = partial(_parse_plain_numbers, context)
    return _read_in_range(context, role, parse, INPUTS["agents"].number, name="agents")


def read_stated_minutes(context: ParsingContext, role: str) -> Floats:
    """Return each row's length in minutes from a column of lengths, or NaN where the cell is blank or bad.

    A cell that is unreadable or out of range gives its row a problem, unless that has no calls.
    """
    return _read_in_range(context, role, _parse_lengths, INPUTS[role].number, name=role)


def read_declared_input(context: ParsingContext, role: str) -> Floats:
    """Return each row's value of the input named `role`: a fraction, seconds or a plain number, by its kind.

    It is NaN where the cell is blank, unreadable or out of range. The last two give the row a problem, unless
    it has no calls.
    """
    kind = INPUTS[role].number
    return _read_in_range(context, role, partial(_parse_by_kind, context, kind), kind, name=role)


def read_answer_times(context: ParsingContext, role: str) -> Floats:
    """Return each row's service-level answer time in seconds, or NaN where it has none.

    It comes from its own column, or else from a target such as 80/20 or that target's header. A bad cell in
    its own column gives its row a problem, unless that has no calls.
    """
    seconds = read_declared_input(context, role)
    for targets in context.records.cells_by_header("target"):
        known = seconds[targets.rows]
        seconds[targets.rows] = np.where(np.isnan(known), answer_times_with(targets), known)
    return seconds


def read_handle_times(context: ParsingContext, role: str) -> Floats:
    """Return each row's average handle time in seconds, or NaN where it is blank, zero or bad.

    Columns such as talk, hold and wrap-up are added up. A bad cell gives its row a problem, unless that has
    no calls. Raise `FileError` if a column's unit is in doubt, or whether it holds totals.
    """
    seconds = _add_up(context, role, read_handle_time_columns(context))
    # Exports give 0 where no call was handled.
    seconds[seconds == 0] = math.nan
    return _without_out_of_range(context, role, seconds, INPUTS[role].number, name=role)


def _read_in_range(
    context: ParsingContext, role: str, parse: Callable[[RoleCells], Parsed], allowed: Number, name: str
) -> Floats:
    """Return each row's sum of a role's columns, read by `parse`, or NaN if it has none or is not `allowed`.

    An unreadable cell or a sum out of range gives its row a problem, unless that has no calls. The complaint
    about the range calls the value `name`.
    """
    columns = ((source, parse(source)) for source in context.records.cells_by_header(role))
    values = _add_up(context, role, columns)
    return _without_out_of_range(context, role, values, allowed, name)


def _add_up(context: ParsingContext, role: str, columns: Iterable[tuple[RoleCells, Parsed]]) -> Floats:
    """Return each row's sum over a role's parsed columns, or NaN if none of them has a value for it.

    A cell that could not be parsed adds nothing, and gives its row a problem unless that has no calls.
    """
    records = context.records
    may_have_calls = context.may_have_calls
    sums = np.full(records.size, math.nan)
    for source, parsed in columns:
        rows = source.rows
        records.refuse_unparsed(parsed, role, rows, only_where=may_have_calls[rows], part=source.part)
        so_far = sums[rows]
        sums[rows] = np.where(np.isnan(so_far), parsed.values, so_far + np.nan_to_num(parsed.values))
    return sums


def _without_out_of_range(
    context: ParsingContext, role: str, values: Floats, allowed: Number, name: str
) -> Floats:
    """Return the values with NaN for those that are not `allowed`.

    Each such row gets a problem at its cell for `role`, which calls the value `name`, unless it is known to
    have no calls.
    """
    is_out_of_range = ~np.isnan(values) & ~allowed.allows(values)
    for row in np.flatnonzero(is_out_of_range & context.may_have_calls).tolist():
        context.records.refuse(row, role, allowed.complaint(values[row], name))
    return np.where(is_out_of_range, math.nan, values)


def _parse_by_kind(context: ParsingContext, kind: Number, source: RoleCells) -> Parsed:
    """Parse a column as fractions, seconds or plain numbers, according to the kind of its input."""
    if isinstance(kind, Share):
        return Parsed.of(source.cells, partial(_parse_share, kind, source.header))
    if isinstance(kind, Duration):
        return read_typed_durations(source.cells, source.header, None, context.decimals)
    return _parse_plain_numbers(context, source)


def _parse_plain_numbers(context: ParsingContext, source: RoleCells) -> Parsed:
    """Parse a column as numbers, with NaN for a blank or "closed", and a reason for each unreadable cell.

    If the calls only give a shape, as a profile's do, percent signs are dropped, so that "12%" is 12.
    """
    cells = without_words(source.cells, _WORDS_FOR_CLOSED)
    if context.hints.wanted.calls_are_relative:
        cells = cells.converted(_without_percent_sign)
    return read_numbers(cells, source.header, context.decimals)


def _without_percent_sign(cell: Cell) -> Cell:
    """Drop any percent sign from the end of a cell of text, so that "12%" reads as 12."""
    return cell.rstrip(" %") if isinstance(cell, str) else cell


def _parse_share(kind: Share, header: str, cell: Cell) -> float:
    """Return a cell such as 80%, 0.8 or 80/20 as a fraction, or NaN for a blank.

    `kind` decides what a number with no percent sign means. Raise `UnreadableError`, naming `header`, for a
    cell that is no number.
    """
    if is_nothing(cell):
        return math.nan
    text = text_of_share(cell)
    # No share has thousands, so any comma is a decimal mark.
    decimal_mark = "," if "," in text else "."
    number = number_in(text.rstrip(" %"), decimal_mark)
    if number is None:
        raise unreadable(header, cell, "a share such as 80%")
    if text.endswith("%"):
        return number / 100
    return kind.read(number, header)


def _parse_lengths(source: RoleCells) -> Parsed:
    """Parse a column of the intervals' lengths as minutes, heeding any unit in its header."""
    return Parsed.of(source.cells, partial(_parse_length, source.header, unit_in(source.header)))


def _parse_length(header: str, unit_in_header: str | None, cell: Cell) -> float:
    """Return a cell as an interval's length in minutes, or NaN for a blank. Raise if it is neither.

    A bare number is minutes, unless `unit_in_header` is "s" or "h". With no unit, those in
    `_USUAL_LENGTHS_IN_SECONDS`, such as 1800, are seconds. `header` names the column in the error.
    """
    if is_nothing(cell):
        return math.nan
    number = number_in(cell)
    unit = unit_in_header
    if not unit and number in _USUAL_LENGTHS_IN_SECONDS:
        unit = "s"
    if number is not None and unit in ("s", "h"):
        return number * SECONDS_IN[unit] / SECONDS_A_MINUTE
    return parse_minutes(cell, header)
