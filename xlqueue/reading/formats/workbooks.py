"""Read zipped workbooks (xlsx, xlsm, xlsb and ods) with calamine, once `mending/` has made them safe."""

import io
from collections.abc import Iterator
from dataclasses import replace

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from xlqueue.errors import FileError
from xlqueue.inputs.words import counted
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.formats.damage import explaining_damage
from xlqueue.reading.formats.mending.package import mend_package
from xlqueue.reading.formats.progress import report_share_done
from xlqueue.reading.formats.sheet import Sheet

#: The share of the reading that goes on mending the workbook.
_MENDING_SHARE = 0.1


def read_zipped(data: bytes) -> list[Sheet]:
    """Return the worksheets in the bytes of an xlsx, xlsm, xlsb or ods file, hidden ones too.

    Stray cells, far from any table, may be left out, and then every sheet carries a warning. Raise FileError
    if the workbook is damaged, has a password or is too large.
    """
    with explaining_damage():
        data, stray_names = mend_package(data)
        report_share_done(_MENDING_SHARE)
        sheets = _read_worksheets(data)
    if not stray_names:
        return sheets
    warning = (
        f"The workbook has {counted(len(stray_names), 'stray cell')} far from any table, "
        f"the first at {stray_names[0]}. Such cells are left out."
    )
    return [replace(sheet, assumed=(warning,)) for sheet in sheets]


def _read_worksheets(data: bytes) -> list[Sheet]:
    """Return the worksheets, hidden ones too, in the bytes of a workbook that `mend_package` has made safe.

    Sheets of charts and of macros are left out.
    """
    sheets = []
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        for metadata in book.sheets_metadata:
            if metadata.typ == SheetTypeEnum.WorkSheet:
                hidden = metadata.visible != SheetVisibleEnum.Visible
                sheets.append(_read_worksheet(book, metadata.name, hidden=hidden))
    return sheets


def _read_worksheet(book: CalamineWorkbook, name: str, *, hidden: bool) -> Sheet:
    """Return one worksheet, with each cell in the row and column that Excel shows it in."""
    source = book.get_sheet_by_name(name)
    if source.start is None:
        return Sheet(name, columns={}, height=0, hidden=hidden)
    first_row, first_column = source.start
    sheet = Sheet.of(name, _rows(source), hidden=hidden, expected_rows=first_row + source.height)
    # Calamine gives the empty rows above a table, but not the empty columns to its left.
    columns = {first_column + position: column for position, column in sheet.columns.items()}
    return replace(sheet, columns=columns)


def _rows(source: CalamineSheet) -> Iterator[list[Cell]]:
    """Yield a worksheet's rows as lists of cells. Raise FileError at a time too large for Python."""
    rows_read = 0
    try:
        for row in source.iter_rows():
            rows_read += 1
            yield row
    except OverflowError:
        raise FileError(
            f'Row {rows_read + 1:,} of the sheet "{source.name}" has a number that is formatted as a time, '
            "but is far too large for one. Correct it, or give it the format General."
        ) from None
