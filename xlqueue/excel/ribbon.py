"""What the add-in's buttons call. The formulas never import it, since the jobs are slow to load."""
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
from xlqueue.excel.cells import error_in, raise_if_error
from xlqueue.excel.times import FormatBlock, blocks_by_range, read_times, time_format
from xlqueue.reading.cells.column import Cell

# Fewer days than these are a time, and no date in 1904.
_FIRST_DATE = 366
# The year 9999, counted from 1904.
_LAST_DATE = 2_957_003


@xw.func
def settings_rows() -> Answer:
    return [list(row) for row in new_sheet()]


@xw.func
def press(about: Cells, cells: Cells, settings: Cells, formats: Cells) -> Answer:
    """Run a button's job. Gives the message to show, and the report to open, which is blank if there is none.

    `about` is the row that ribbon.bas makes, and `formats` describes `cells` and then `settings`.
    """
    try:
        job, book, folder, default_folder, name, row, column, is_selection, is_filtered, is_1904 = about[0]
        blocks = blocks_by_range(formats[0])
        rows = as_saved(cells, blocks.get(0, []), is_1904)
        folders = [folder or "", default_folder or ""]
        sheet = OpenSheet(book, folders, name, rows, int(row) - 1, int(column) - 1, is_selection, is_filtered)
        # With no settings sheet there is one blank cell.
        pairs = read_times(settings, blocks.get(1, [])) if len(settings[0]) == 2 else []
        outcome = run_on_sheet(job, sheet, SheetSettings.read(pairs, raise_if_error))
    except XlqueueError as error:
        outcome = ButtonResult(RIBBON_WORDING.word(error.message))
    except Exception as error:
        outcome = ButtonResult(f"xlqueue itself failed ({error!r}). Please report this.")
    return [outcome.message, str(outcome.report or "")]


def as_saved(
    cells: Sequence[Sequence[Any]], blocks: Sequence[FormatBlock], is_1904: bool
) -> list[list[Cell]]:
    """The cells as a saved workbook gives them: errors as text, and dates and times by their formats."""
    rows = [["" if cell is None else error_in(cell) or cell for cell in row] for row in cells]
    for block in blocks:
        if time_format(block.number_format):
            is_length = is_timedelta_format(block.number_format)
            for row, column in block.cells():
                if type(days := cells[row][column]) is float and 0 <= days <= _LAST_DATE:
                    epoch = MAC_EPOCH if is_1904 and days >= _FIRST_DATE else WINDOWS_EPOCH
                    moment = from_excel(days, epoch, is_length)
                    rows[row][column] = moment if is_length or days % 1 or not days else moment.date()
    return rows
