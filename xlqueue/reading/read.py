"""Turn a planner's file into intervals.

A forecast goes through four stages, each a folder: formats, layout, roles and rows. A call log shares the
first two, and `logs/` then counts its calls into intervals.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from xlqueue.errors import FileError
from xlqueue.messages import Message
from xlqueue.reading.cells.column import UNSAVED_FORMULA
from xlqueue.reading.cells.parsed import UNSAVED_FORMULA_CODE
from xlqueue.reading.formats.files import naming_file, read_sheets
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Interpretation
from xlqueue.reading.intervals import Intervals
from xlqueue.reading.layout.areas import cut_to
from xlqueue.reading.logs.counting import count_log
from xlqueue.reading.roles.selection import find_reading
from xlqueue.reading.rows.assemble import intervals_of
from xlqueue.reading.rows.period_labels import with_periods_as_dates
from xlqueue.reading.wanted import PROFILE, TOTALS

#: A file, or a table that is in memory.
Source = Path | str | Sheet
#: What an error calls a table that is in memory, in place of a file's name.
DATA_NAME = "The data"


def read_intervals(source: Source, hints: Hints | None = None) -> Intervals:
    """Read a forecast's intervals, or count a call log's calls into intervals.

    Raise FileError where the file gives no intervals, or could be read in more than one way.
    """
    hints = hints or Hints()
    with opened(source, hints) as sheets:
        understood = understand(sheets, hints)
        if isinstance(understood, Interpretation):
            return intervals_of(understood, hints)
        return understood


def read_totals(source: Source, hints: Hints) -> Intervals:
    """Read a file of calls by day, week or month, as a row for each queue and period.

    A row has its period's first date, no time of day, and the period's length in minutes.
    Its handle time is NaN where neither the file nor the hints give one.
    """
    return read_intervals(source, replace(hints, wanted=TOTALS))


def read_profile(source: Source, hints: Hints) -> Intervals:
    """Read a file of intervals as a profile: the shape by which totals of calls are spread over time.

    It works as `read_intervals` does, but the calls may be percentages. The handle time is NaN where neither
    the file nor the hints give one.
    """
    return read_intervals(source, replace(hints, wanted=PROFILE))


@contextmanager
def opened(source: Source, hints: Hints) -> Iterator[list[Sheet]]:
    """Give a `with` block the sheets of a file, or only the sheet or the ranges that the hints name.

    A FileError in the block gains the file's name, and says so if uncalculated formulas may be its cause.
    """
    with naming_file(DATA_NAME if isinstance(source, Sheet) else source):
        sheets = [source] if isinstance(source, Sheet) else read_sheets(source, hints.sheet, hints.encoding)
        if hints.range is not None:
            sheets = cut_to(sheets, hints.range)
        try:
            yield sheets
        except FileError as error:
            if error.message.has_code(UNSAVED_FORMULA_CODE) or not _have_unsaved_formulas(sheets):
                raise
            raise FileError(
                Message(
                    "{reason} The cause may be its formulas with no saved value.",
                    "Open it in Excel, let it calculate, and save it.",
                    reason=error.message,
                )
            ) from None


def _have_unsaved_formulas(sheets: list[Sheet]) -> bool:
    """Tell whether any cell of some sheets is a formula that was never calculated."""
    return any(UNSAVED_FORMULA in column.values for sheet in sheets for column in sheet.columns.values())


def understand(sheets: list[Sheet], hints: Hints) -> Interpretation | Intervals:
    """Return the intervals counted from a call log, or else the interpretation of a forecast.

    An interpretation says which tables and columns to read, and `intervals_of` then reads them. Where the
    hints want totals by day, week or month, no call log is looked for, and the labels of those periods are
    first turned into dates.
    """
    if hints.wanted.rows_are_periods:
        return find_reading([with_periods_as_dates(sheet) for sheet in sheets], hints)
    return count_log(sheets, hints) or find_reading(sheets, hints)
