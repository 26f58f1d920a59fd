"""Read the workbooks of Excel 2003 and earlier with xlrd, which shows the error cells that calamine hides."""

import datetime as dt
import io
from collections.abc import Iterator
from typing import Any

from xlqueue.errors import FileError
from xlqueue.reading.cells.column import Cell, error_text
from xlqueue.reading.formats.damage import HAS_PASSWORD, explaining_damage
from xlqueue.reading.formats.sheet import Sheet

#: A zipped workbook with a password is wrapped in the same container as an xls file, under this name.
_ENCRYPTED_PACKAGE = "EncryptedPackage".encode("utf-16-le")
#: Excel's number for 1 March 1900. A smaller one with a date's format is a length of time, such as 24:00.
_FIRST_OF_MARCH_1900 = 61
#: This many days is past the year 4600, so such a number stays a number whatever its format.
_TOO_LATE_FOR_A_DATE = 1e6


def read_xls(data: bytes) -> list[Sheet]:
    """Return the worksheets of an xls file, hidden ones too.

    Raise FileError if it is damaged or has a password.
    """
    # Few files need this library, so the others do not wait for it to load.
    import xlrd

    if _ENCRYPTED_PACKAGE in data:
        raise FileError(HAS_PASSWORD)
    with explaining_damage():
        book = xlrd.open_workbook(
            file_contents=data,
            # xlrd would print its warnings among the command's output.
            logfile=io.StringIO(),
            # Otherwise one far cell would pad every row out to its column.
            ragged_rows=True,
            # Some programs write a container with faults that Excel overlooks.
            ignore_workbook_corruption=True,
        )
        return [
            Sheet.of(sheet.name, _rows(sheet, book.datemode), hidden=bool(sheet.visibility))
            for sheet in book.sheets()
        ]


def _rows(sheet: Any, date_system: int) -> Iterator[list[Cell]]:
    """Yield each row of one of xlrd's sheets as a list of cells.

    xlrd's numbers for dates, booleans and errors become dates or times, bools, and text such as "#N/A".
    `date_system` is 0 if the workbook counts days from 1900, and 1 if from 1904.
    """
    import xlrd

    def convert(cell: Any) -> Cell:
        """Return an xlrd cell's value: a date or time, a bool, an error such as "#N/A", or as it is.

        A number with a date's format stays a number if it is negative, or reaches `_TOO_LATE_FOR_A_DATE`.
        """
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < _TOO_LATE_FOR_A_DATE:
            return _date_or_time(cell.value, xlrd.xldate_as_datetime(cell.value, date_system))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_text(cell.value)
        return cell.value

    for row in sheet.get_rows():
        yield list(map(convert, row))


def _date_or_time(days: float, moment: dt.datetime) -> Cell:
    """Return the time of day, length of time or date that Excel's count of days stands for.

    `moment` is that count as a datetime. Under 1 day, the result is a time, and under `_FIRST_OF_MARCH_1900`
    days a timedelta. From there on it is a date for a whole number, and otherwise `moment`.
    """
    if days < 1:
        return moment.time()
    if days < _FIRST_OF_MARCH_1900:
        return dt.timedelta(days=days)
    has_time = days % 1 != 0
    return moment if has_time else moment.date()
