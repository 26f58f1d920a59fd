"""A planner's file, turned into intervals: formats, then layout, then roles, then rows."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from xlqueue.errors import FileError
from xlqueue.messages import Message
from xlqueue.reading.cells.column import UNSAVED_FORMULA
from xlqueue.reading.cells.parsed import UNSAVED_FORMULA_CODE
from xlqueue.reading.formats.files import naming, read_sheets
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Interpretation
from xlqueue.reading.intervals import Intervals
from xlqueue.reading.layout.areas import cut_to
from xlqueue.reading.logs.counting import count_log
from xlqueue.reading.roles.selection import find_reading
from xlqueue.reading.rows.assemble import intervals_of
from xlqueue.reading.rows.periods import with_periods_as_dates
from xlqueue.reading.wanted import PROFILE, TOTALS

#: A file, or a table that is in memory.
Source = Path | str | Sheet
#: What an error calls a table that is in memory, in place of a file's name.
DATA_NAME = "The data"


def read_intervals(source: Source, hints: Hints | None = None) -> Intervals:
    """Raises FileError where the file gives no intervals, or could be read in more than one way."""
    hints = hints or Hints()
    with opened(source, hints) as sheets:
        found = understand(sheets, hints)
        return intervals_of(found, hints) if isinstance(found, Interpretation) else found


def read_totals(source: Source, hints: Hints) -> Intervals:
    """A row for each queue and day, week or month: its first date, no time, and its length in minutes.

    The handle time is NaN where neither the file nor the hints give one.
    """
    return read_intervals(source, replace(hints, wanted=TOTALS))


def read_profile(source: Source, hints: Hints) -> Intervals:
    """Intervals whose calls are relative, and may be shares. The handle time is NaN where there is none."""
    return read_intervals(source, replace(hints, wanted=PROFILE))


@contextmanager
def opened(source: Source, hints: Hints) -> Iterator[list[Sheet]]:
    """The sheets, or the ranges, that the hints name. An error in their use is given the file's name."""
    with naming(DATA_NAME if isinstance(source, Sheet) else source):
        sheets = [source] if isinstance(source, Sheet) else read_sheets(source, hints.sheet, hints.encoding)
        sheets = sheets if hints.range is None else cut_to(sheets, hints.range)
        try:
            yield sheets
        except FileError as error:
            columns = (column for sheet in sheets for column in sheet.columns.values())
            has_unsaved_formulas = any(UNSAVED_FORMULA in column.values for column in columns)
            if error.message.has_code(UNSAVED_FORMULA_CODE) or not has_unsaved_formulas:
                raise
            raise FileError(
                Message(
                    "{reason} The cause may be its formulas with no saved value.",
                    "Open it in Excel, let it calculate, and save it.",
                    reason=error.message,
                )
            ) from None


def understand(sheets: list[Sheet], hints: Hints) -> Interpretation | Intervals:
    """The reading of a forecast, or else the counted intervals of a call log."""
    if hints.wanted.rows_are_periods:
        return find_reading([with_periods_as_dates(sheet) for sheet in sheets], hints)
    return count_log(sheets, hints) or find_reading(sheets, hints)
