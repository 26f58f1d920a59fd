import openpyxl
import pytest

from xlqueue.excel.ribbon import as_saved
from xlqueue.excel.times import FormatBlock
from xlqueue.reading.formats.files import read_sheets

NUMBERS = [0.0, 0.003, 0.5, 1.0, 1.04, 7.0, 61.0, 46000.0, 46000.3333333333]


@pytest.mark.parametrize(
    "number_format",
    ["h:mm", "[h]:mm:ss", "mm:ss", "[mm]:ss", "d/m/yyyy", "d/m/yyyy h:mm", "ddd", "0%", '0 "days"'],
)
def test_a_button_gets_the_cells_that_the_saved_workbook_would_give(tmp_path, number_format):
    book = openpyxl.Workbook()
    for row, number in enumerate(NUMBERS, 1):
        book.active.cell(row, 1, number).number_format = number_format
    book.save(tmp_path / "saved.xlsx")
    (saved,) = read_sheets(tmp_path / "saved.xlsx")
    blocks = [FormatBlock(0, 0, len(NUMBERS), 1, number_format)]
    sent = as_saved([[number] for number in NUMBERS], blocks, is_1904=False)
    assert [cell for (cell,) in sent] == saved.columns[0].cells()


def test_what_is_no_date_stays_as_it_is_and_an_error_is_its_text():
    spill = -2146828288 + 2045
    blocks = [FormatBlock(0, 0, 1, 5, "d/m/yyyy")]
    cells = as_saved([[None, "Total", -1.0, 1e9, spill]], blocks, is_1904=False)
    assert cells == [["", "Total", -1.0, 1e9, "#SPILL!"]]
