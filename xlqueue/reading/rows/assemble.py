"""Take the steps from an interpretation to its intervals: parse the cells, then fill in what they lack.

The order of the steps decides what the user is told. A row keeps the first problem that is found in it,
and the first doubt about the whole file ends the reading.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import FileError
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.formats.limits import MAX_ROWS, check_limit
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Interpretation, Remarks, in_brief
from xlqueue.reading.intervals import Intervals, RowProblem
from xlqueue.reading.rows.handle_times.missing import complete_handle_times
from xlqueue.reading.rows.lengths.intervals import read_interval_lengths
from xlqueue.reading.rows.lengths.periods import read_periods
from xlqueue.reading.rows.other_tables import fill_from_other_tables
from xlqueue.reading.rows.parsing_context import ParsingContext
from xlqueue.reading.rows.queues.naming import read_queues
from xlqueue.reading.rows.records import Records
from xlqueue.reading.rows.start_cells import gives_only_ends, read_starts
from xlqueue.reading.rows.starts import Starts
from xlqueue.reading.rows.units_and_roles import UnitsAndRoles
from xlqueue.reading.rows.values.roles import read_calls, read_roles_after_lengths, read_roles_before_lengths
from xlqueue.timeline.days import are_real

#: At most this many remarks of one form are kept, such as one on each of three sheets.
_MOST_ALIKE = 3


@dataclass(frozen=True)
class RowsRead:
    """The result of reading an interpretation's rows, whether or not they gave intervals."""

    #: The intervals, or the error that stopped the reading.
    outcome: Intervals | FileError
    #: After an error, this holds what had been learnt until then.
    learnt: UnitsAndRoles

    def intervals_or_raise(self) -> Intervals:
        """Return the intervals, or raise the `FileError` that stopped the reading."""
        if isinstance(self.outcome, FileError):
            raise self.outcome
        return self.outcome


def intervals_of(reading: Interpretation, hints: Hints) -> Intervals:
    """Parse and check the cells that an interpretation points to, and return them as intervals.

    Raise `FileError` if no row can be planned, or if the user must first settle a question.
    """
    return read_rows(reading, hints).intervals_or_raise()


def read_rows(reading: Interpretation, hints: Hints) -> RowsRead:
    """Parse the cells that an interpretation points to, and return the intervals or else the error.

    The result also has the units and the columns' roles that the cells showed. A `FileError` is returned and
    not raised, so that `xlqueue read` can show how far the reading got. `reading` is left unchanged.
    """
    learnt = UnitsAndRoles()
    try:
        return RowsRead(_assemble(reading, hints, learnt), learnt)
    except FileError as error:
        return RowsRead(error, learnt)


def _assemble(reading: Interpretation, hints: Hints, learnt: UnitsAndRoles) -> Intervals:
    """Parse the starts, calls, queues and other values of a file's tables, and return them as intervals.

    The units and the columns' roles that the cells show are added to `learnt`. Raise `FileError` if `reading`
    has a question for the user, a whole column is in doubt, or no row can be planned.
    """
    if reading.question:
        raise FileError(reading.question)
    records = Records(reading.blocks, _copy_of(reading.remarks), learnt)
    check_limit(records.planned_count, MAX_ROWS, "intervals")
    starts = read_starts(records, hints.date_order)

    context = ParsingContext.before_calls(records, hints)
    calls, has_blank_calls = read_calls(context)
    records.check_any_usable()
    queues, is_total = read_queues(records, starts, calls, hints)
    context = replace(context, calls=calls, queues=queues)

    starts, values = _read_values(context, starts)
    records.check_any_usable()
    if gives_only_ends(records) and not hints.wanted.rows_are_periods:
        starts = _starts_from_ends(records, starts, values["minutes"])
    return _to_intervals(context, starts, values, has_blank_calls, is_total)


def _copy_of(remarks: Remarks) -> Remarks:
    """Return a copy of the notes and warnings, to which more can be added without changing the original."""
    return Remarks(understood=list(remarks.understood), warnings=list(remarks.warnings))


def _read_values(context: ParsingContext, starts: Starts) -> tuple[Starts, dict[str, NDArray[Any]]]:
    """Return the rows' starts, and an array of their values for each role, such as "calls" or "target".

    The values always include "calls", "minutes" and "aht", which is in seconds. The starts change only for
    totals of days, weeks or months, which become their first days with no time. Problems and remarks are
    added to `context.records`.
    """
    records = context.records
    hints = context.hints
    values = {"calls": context.calls, **read_roles_before_lengths(context)}
    # The lengths come before the handle times, so that a file of whole days is not asked for those in vain.
    if hints.wanted.rows_are_periods:
        starts, minutes = read_periods(records, starts, hints.date_order)
    else:
        stated_minutes = _values_or_nan(values, "minutes")
        minutes = read_interval_lengths(records, starts, context.queues, stated_minutes, hints)
    values["minutes"] = minutes
    values |= read_roles_after_lengths(context)
    fill_from_other_tables(records, starts, context.queues, values)
    values["aht"] = complete_handle_times(context, _values_or_nan(values, "aht"))
    return starts, values


def _values_or_nan(values: dict[str, NDArray[Any]], role: str) -> Floats:
    """Return each row's value for a role, or NaN for every row if the job did not want that role read."""
    if role in values:
        return values[role]
    return np.full(len(values["calls"]), np.nan)


def _starts_from_ends(records: Records, ends: Starts, minutes: Floats) -> Starts:
    """Move each interval's end back by its length in minutes to get its start, and tell the user so."""
    records.remarks.say("The file gives each interval's end, from which its start was worked out.")
    return Starts.of(ends.date, ends.weekday, ends.time - minutes, minutes_to_end=minutes)


def _to_intervals(
    context: ParsingContext,
    starts: Starts,
    values: dict[str, NDArray[Any]],
    has_blank_calls: Bools,
    is_total: Bools,
) -> Intervals:
    """Return the rows of the tables with calls as `Intervals`, with their problems, notes and warnings.

    The rows that `is_total` marks, of a queue that only adds up the others, are left out. `values` has each
    role's array, and `has_blank_calls` marks the rows whose blank calls were taken as zero.
    """
    records = context.records
    is_kept = records.is_planned & ~is_total
    # A slice takes the rows without copying any array.
    rows: Ints | slice = np.flatnonzero(is_kept) if is_total.any() else slice(records.planned_count)
    queues = context.queues.take(rows)
    dates = starts.numpy_dates(rows)
    is_only_numbered = ~np.isnat(dates) & ~are_real(dates)
    if is_only_numbered.any():
        records.remarks.say("The days are only numbered. Where weeks matter, day 1 counts as a Monday.")
    return Intervals(
        queues=queues.names,
        queue_index=queues.index,
        date=dates,
        weekday=starts.whole_weekdays(rows),
        time=starts.whole_seconds(rows),
        columns={role: column[rows] for role, column in values.items()},
        blank=has_blank_calls[rows],
        notes=records.notes[rows],
        problems=_problems_of_kept_rows(records, is_kept),
        others={header: cells.take(rows) for header, cells in records.unused_columns.items()},
        understood=in_brief(records.remarks.understood, _MOST_ALIKE),
        warnings=in_brief(records.remarks.warnings),
    )


def _problems_of_kept_rows(records: Records, is_kept: Bools) -> dict[int, RowProblem]:
    """Return the problems of the kept rows in order, each under its row's position among those rows."""
    positions = np.cumsum(is_kept) - 1
    return {int(positions[row]): records.problems[row] for row in sorted(records.problems) if is_kept[row]}
