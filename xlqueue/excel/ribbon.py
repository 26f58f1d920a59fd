"""Answer the add-in's buttons, whose VBA in workbook/ribbon.bas calls `press` and `settings_rows`.

No worksheet function imports this module, since the jobs are slow to load.
"""
# mypy: allow-untyped-decorators

from collections.abc import Sequence
from typing import Any

import xlwings as xw
from openpyxl.styles.numbers import is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from xlqueue.errors import XlqueueError
from xlqueue.excel.buttons.open_sheet import ButtonResult, OpenSheet, run_on_sheet
from xlqueue.excel.buttons.settings_sheet import SheetSettings, new_sheet
from xlqueue.excel.buttons.wording import RIBBON_WORDING
from xlqueue.excel.catalog import Answer, Cells
from xlqueue.excel.cells import error_in
from xlqueue.excel.times import FormatBlock, blocks_by_range, read_times, time_format
from xlqueue.reading.cells.column import Cell

#: In a workbook that counts from 1904, fewer days than these are a length of time, and no date in that year.
_FIRST_DATE = 366
#: The last day that Python's dates can hold, at the end of 9999, counted from 1904.
_LAST_DATE = 2_957_003
#: The indexes by which the list of formats refers to the two ranges that a button sends.
_DATA_RANGE = 0
_SETTINGS_RANGE = 1


@xw.func
def settings_rows() -> Answer:
    """Return the rows of three cells with which VBA fills a new settings sheet.

    After the column headers come the sections' headings, and each setting's name, blank value and help.
    """
    return [list(row) for row in new_sheet()]


@xw.func
def press(about: Cells, cells: Cells, settings: Cells, formats: Cells) -> Answer:
    """Run a ribbon button's job. Return a list of the message to show, and the report's path or else "".

    Any exception becomes the message. `about` is one row: the job's name, and then facts about the sheet.
    `cells` are the selection or the whole sheet, and `settings` are the first two columns of the settings
    sheet. `formats` is one row, with the number formats of both.
    """
    try:
        job, *sheet_facts = about[0]
        blocks = blocks_by_range(formats[0])
        sheet = _open_sheet(sheet_facts, cells, blocks.get(_DATA_RANGE, []))
        sheet_settings = _sheet_settings(settings, blocks.get(_SETTINGS_RANGE, []))
        result = run_on_sheet(job, sheet, sheet_settings)
    except XlqueueError as error:
        result = ButtonResult(RIBBON_WORDING.word(error.message))
    except Exception as error:
        result = ButtonResult(f"xlqueue itself failed ({error!r}). Please report this.")
    return [result.message, str(result.report or "")]


def _open_sheet(facts: Sequence[Any], cells: Cells, blocks: Sequence[FormatBlock]) -> OpenSheet:
    """Return the cells that a button sent, as a saved file would hold them, with where they come from.

    `facts` are the workbook's name, its folder, Excel's default folder, the sheet's name, the first cell's
    row and column from 1, and whether it is a selection, is filtered and counts dates from 1904. `blocks` are
    the cells' number formats.
    """
    book, folder, default_folder, name, first_row, first_column, is_selection, is_filtered, is_1904 = facts
    return OpenSheet(
        book=book,
        folders=[folder or "", default_folder or ""],
        name=name,
        rows=as_saved(cells, blocks, is_1904=is_1904),
        # Excel counts rows and columns from 1.
        top=int(first_row) - 1,
        left=int(first_column) - 1,
        is_selection=is_selection,
        is_filtered=is_filtered,
    )


def _sheet_settings(cells: Cells, blocks: Sequence[FormatBlock]) -> SheetSettings:
    """Return the checked settings in the settings sheet's two columns of names and values.

    `blocks` are the cells' number formats, by which times are read. If `cells` is not two columns wide, there
    is no settings sheet and so no settings. Raise for the first bad row.
    """
    # With no settings sheet, VBA sends one blank cell.
    has_settings_sheet = len(cells[0]) == 2
    names_and_values = read_times(cells, blocks) if has_settings_sheet else []
    return SheetSettings.read(names_and_values)


def as_saved(
    cells: Sequence[Sequence[Any]], blocks: Sequence[FormatBlock], *, is_1904: bool
) -> list[list[Cell]]:
    """Convert an open sheet's cells to what they would be if the workbook were saved and read as a file.

    Blanks become "", errors become their text, and numbers that are formatted as dates or times become those.
    `is_1904` tells whether the workbook counts its dates from 1904, as old ones from the Mac do.
    """
    rows = [[_blank_or_error_as_text(cell) for cell in row] for row in cells]
    for block in blocks:
        if time_format(block.number_format) is None:
            continue
        is_length = is_timedelta_format(block.number_format)
        for row, column in block.cells():
            days = cells[row][column]
            if type(days) is float and 0 <= days <= _LAST_DATE:
                rows[row][column] = _date_or_time(days, is_length=is_length, is_1904=is_1904)
    return rows


def _blank_or_error_as_text(cell: Any) -> Cell:
    """Return "" for a blank cell, an error's text for an error, and any other cell as it is."""
    if cell is None:
        return ""
    return error_in(cell) or cell


def _date_or_time(days: float, *, is_length: bool, is_1904: bool) -> Cell:
    """Convert Excel's count of days to a timedelta if it `is_length`, or else to a date, a time or both.

    A whole number above 0 gives a date, a number under 1 a time, and any other a datetime. With `is_1904`,
    days from `_FIRST_DATE` on count from 1904 and not 1900.
    """
    epoch = MAC_EPOCH if is_1904 and days >= _FIRST_DATE else WINDOWS_EPOCH
    moment = from_excel(days, epoch, timedelta=is_length)
    is_date_alone = not is_length and days > 0 and days.is_integer()
    return moment.date() if is_date_alone else moment
