"""Workbooks: xlsx, xlsm, xlsb and ods by calamine, and xls by xlrd, which shows its error cells."""

import datetime as dt
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from xlqueue.errors import FileError
from xlqueue.inputs.words import counted
from xlqueue.reading.cells.column import ERRORS, Cell
from xlqueue.reading.formats.packages import mend_package
from xlqueue.reading.formats.progress import reached
from xlqueue.reading.formats.sheet import Sheet

_DAYS_BEFORE_MARCH_1900 = 61
_LOCKED = "It has a password. Open it in Excel, and save a copy without one."


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (FileError, KeyboardInterrupt, MemoryError, SystemExit):
        raise
    # A damaged file can raise anything, and a panic in calamine is not an Exception.
    except BaseException as error:
        if isinstance(error, PasswordError) or "encrypted" in str(error):
            raise FileError(_LOCKED) from error
        raise FileError(
            "It is damaged, cut short or not a workbook. Export it again, or save a copy from Excel."
        ) from error


def read_zipped(data: bytes) -> list[Sheet]:
    with _explained():
        data, strays = mend_package(data)
        reached(0.1)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            sheets = [
                _calamine_sheet(book, about.name, about.visible != SheetVisibleEnum.Visible)
                for about in book.sheets_metadata
                if about.typ == SheetTypeEnum.WorkSheet
            ]
    if not strays:
        return sheets
    warning = (
        f"The workbook has {counted(len(strays), 'stray cell')} far from any table, "
        f"the first at {strays[0]}. "
        "Such cells are left out."
    )
    return [replace(sheet, assumed=(warning,)) for sheet in sheets]


def _calamine_sheet(book: CalamineWorkbook, name: str, hidden: bool) -> Sheet:
    sheet = book.get_sheet_by_name(name)
    if sheet.start is None:
        return Sheet(name, {}, 0, hidden)
    # Calamine gives the empty rows above a table, but not the empty columns to its left.
    read = Sheet.of(name, _calamine_rows(sheet), hidden, sheet.start[0] + sheet.height)
    return replace(read, columns={at + sheet.start[1]: column for at, column in read.columns.items()})


def _calamine_rows(sheet: CalamineSheet) -> Iterator[list[Cell]]:
    done = 0
    try:
        for row in sheet.iter_rows():
            done += 1
            yield row
    except OverflowError:
        raise FileError(
            f'Row {done + 1:,} of the sheet "{sheet.name}" has a number that is formatted as a time, '
            "but is far too large for one. Correct it, or give it the format General."
        ) from None


def read_xls(data: bytes) -> list[Sheet]:
    import xlrd

    # A zipped workbook with a password is wrapped in the same container as an xls file.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise FileError(_LOCKED)

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
            if cell.value < 1:
                return xlrd.xldate_as_datetime(cell.value, book.datemode).time()
            if cell.value < _DAYS_BEFORE_MARCH_1900:
                return dt.timedelta(cell.value)
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if cell.value % 1 else moment.date()
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return ERRORS.get(cell.value, "#VALUE!") if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    with _explained():
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), ragged_rows=True, ignore_workbook_corruption=True
        )
        return [
            Sheet.of(sheet.name, (list(map(value, row)) for row in sheet.get_rows()), bool(sheet.visibility))
            for sheet in book.sheets()
        ]
