import math
from datetime import date, datetime, time, timedelta

import numpy as np
import pytest
from openpyxl import load_workbook
from python_calamine import CalamineWorkbook

from xlqueue.errors import FileError
from xlqueue.report import columns, style
from xlqueue.report.columns import OutputColumn
from xlqueue.report.files import SHEET_ROWS
from xlqueue.report.sheets import PageSheet, ShortTable, TableSheet
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.table import add_table
from xlqueue.report.xlsx.workbook import write_workbook

KEPT = ["=1+1", "00123", "#N/A", " <a> & b ", "two\nlines", "日本 🙂", 12.5, 3, True, 1, None]
DATES = [datetime(2026, 3, 2, 8, 30), time(8, 30), timedelta(hours=25)]
CHANGED = [
    ("a\x00b\x1bc\uffff", "a b c "),
    ("x" * 40_000, "x" * 32_766 + "…"),
    ("🙂" * 20_000, "🙂" * 16_383 + "…"),
    (math.inf, None),
    (math.nan, None),
    (date(2026, 3, 2), datetime(2026, 3, 2)),
    (date(1850, 1, 1), "1850-01-01"),
]


def saved(tmp_path, table):
    """The table as a long one and as a short one, which are written by different code."""
    sheets = [TableSheet("Long", table), PageSheet("Short", [20] * len(table), [ShortTable(table)])]
    write_workbook(tmp_path / "book.xlsx", "Test", sheets)
    return tmp_path / "book.xlsx"


def test_every_kind_of_value_reads_back_and_none_is_a_formula(tmp_path):
    given, expected = zip(*((each, each) for each in KEPT + DATES), *CHANGED, strict=True)
    for sheet in load_workbook(saved(tmp_path, [OutputColumn("=header", given)])):
        cells = sheet["A"]
        assert [(type(cell.value), cell.value) for cell in cells] == [
            (type(v), v) for v in ("=header", *expected)
        ]
        assert {cell.data_type for cell in cells if isinstance(cell.value, str)} == {"s"}


def test_text_that_looks_like_an_escape_reads_back_in_a_reader_that_decodes_them(tmp_path):
    book = CalamineWorkbook.from_path(saved(tmp_path, [OutputColumn("a", ["Team_x0041_"])]))
    assert [book.get_sheet_by_name(name).to_python()[1] for name in book.sheet_names] == [["Team_x0041_"]] * 2


def test_a_long_table_has_its_size_formats_filter_and_print_titles(tmp_path, monkeypatch):
    monkeypatch.setattr(columns, "BLOCK_ROWS", 4)
    shares = np.linspace(0, 1, 10)
    path = saved(
        tmp_path, [OutputColumn("Share", shares, style.PERCENT), OutputColumn("Start", DATES[:1] * 10)]
    )
    streamed = load_workbook(path, read_only=True)
    assert [row[0] for row in streamed["Long"].values] == ["Share", *shares]
    streamed.close()
    sheet = load_workbook(path)["Long"]
    assert (sheet["A11"].number_format, sheet["B11"].number_format) == (style.PERCENT, style.DATE_TIME)
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet.print_title_rows) == ("A2", "A1:B11", "$1:$1")
    assert sheet.column_dimensions["B"].width > len("Wed 30 Sep 2026 08:30")


def test_more_rows_than_a_sheet_holds_are_refused_with_the_cure():
    add_table(Book("Test"), TableSheet("Fits", [OutputColumn("a", np.zeros(SHEET_ROWS - 1))]))
    with pytest.raises(FileError, match=r"1,048,576 rows.*\.csv"):
        add_table(Book("Test"), TableSheet("Long", [OutputColumn("a", np.zeros(SHEET_ROWS))]))
