"""Test the reading of workbooks, with their errors, formulas and stray cells."""

import datetime as dt
import shutil
import subprocess
import zipfile
from itertools import product

import openpyxl
import pytest

from tests.reading.formats.writing import rewrite_part, with_cells, write_book, write_ods, write_xlsb
from tests.wording import printed
from xlqueue.errors import FileError
from xlqueue.reading.cells.column import UNSAVED_FORMULA
from xlqueue.reading.formats.files import read_sheets
from xlqueue.reading.read import read_intervals

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [["Time", "Calls"], ["08:00", 1], ["08:30", 2]]


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def saved_by_libreoffice(request, tmp_path_factory):
    """Return a workbook that LibreOffice saved, with formulas, an error, a hidden sheet and a stray cell."""
    if not shutil.which("soffice"):
        pytest.skip("needs LibreOffice")
    folder = tmp_path_factory.mktemp("books")
    day = dt.date(2026, 3, 17)
    rows = [
        [],
        [None, "Date", "Time", "Calls", "AHT", "Open"],
        [None, day, dt.time(23), 100, dt.time(0, 5), True],
        [None, day, dt.time(23, 30), "=D3+20", dt.timedelta(seconds=310)],
        [None, day, dt.timedelta(hours=24), "=1/0", 290],
        [None, day + dt.timedelta(1), dt.time(0, 30), '=""', 280],
    ]
    path = write_book(folder, {"Now": rows, "Old": rows}, hidden=["Old"])
    book = openpyxl.load_workbook(path)
    far_cell = {"xlsx": "Z900", "xls": "IV65000", "ods": "AMJ1000000"}[request.param]
    book["Now"][far_cell] = "stray"
    book.save(path)
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        request.param,
        "--outdir",
        folder / "out",
        path,
    ]
    subprocess.run(command, check=True, capture_output=True)
    return folder / "out" / f"calls.{request.param}"


@pytest.mark.not_on_windows("there is no LibreOffice under Wine")
def test_each_format_gives_the_same_intervals(saved_by_libreoffice):
    intervals = read_intervals(saved_by_libreoffice)
    assert [start[8:16] for start in intervals.start_texts()] == [
        "17T23:00",
        "17T23:30",
        "18T00:00",
        "18T00:30",
    ]
    assert intervals.calls[intervals.readable].tolist() == [100, 120, 0]
    assert intervals.aht[:2].tolist() == [300, 310]
    assert printed(intervals.problems[2].message).startswith("Now!D5: Calls is the error #DIV/0!")


def test_xlsb_with_an_error_and_a_stray_cell(tmp_path):
    cells = {(0, 0): "Calls", (0, 1): "AHT", (1, 0): 12.5, (1, 1): b"\x07", (1_048_575, 16_383): 1.0}
    write_xlsb(tmp_path / "calls.xlsb", cells)
    (sheet,) = read_sheets(tmp_path / "calls.xlsb")
    assert (sheet.height, sheet.row(1)) == (2, {0: 12.5, 1: "#DIV/0!"})


def test_a_cell_in_the_far_corner_is_left_out(tmp_path):
    path = write_book(tmp_path, {"Data": ROWS})
    stray = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    rewrite_part(path, SHEET, lambda xml: xml.replace(b"</sheetData>", stray))
    (sheet,) = read_sheets(path)
    assert (sheet.height, list(sheet.columns)) == (3, [0, 1])
    assert "1 stray cell far from any table, the first at XFD1048576" in sheet.assumed[0]


def test_a_second_table_far_from_the_first_is_kept(tmp_path):
    path = write_book(tmp_path, {"Data": ROWS})
    rewrite_part(path, SHEET, lambda xml: with_cells(xml, product((9000, 9001), (70, 71))))
    (sheet,) = read_sheets(path)
    assert (sheet.row(9001), sheet.assumed) == ({70: 1, 71: 1}, ())


def test_a_time_that_is_too_large_is_named(tmp_path):
    path = write_book(tmp_path, {"Data": [*ROWS, [dt.timedelta(777)]]})
    rewrite_part(path, SHEET, lambda xml: xml.replace(b">777<", b">1e9<"))
    with pytest.raises(FileError, match='Row 4 of the sheet "Data" has a number that is formatted as a time'):
        read_sheets(path)


def test_true_is_not_one(tmp_path):
    (sheet,) = read_sheets(write_book(tmp_path, {"Data": [[1, 0], [True, False]]}))
    assert sheet.row(1) == {0: "TRUE", 1: "FALSE"}


def test_the_name_does_not_decide_the_format(tmp_path):
    path = write_book(tmp_path, {"Data": ROWS}).rename(tmp_path / "calls.csv")
    assert read_sheets(path)[0].row(2) == {0: "08:30", 1: 2}


def test_a_missing_sheet(tmp_path):
    with pytest.raises(FileError, match=r'no sheet "Calls".*"Data" and "Notes"'):
        read_sheets(write_book(tmp_path, {"Data": ROWS, "Notes": []}), "Calls")


def test_padding_is_refused_before_it_is_unpacked(tmp_path):
    path = write_book(tmp_path, {"Data": ROWS})
    rewrite_part(path, SHEET, lambda xml: xml + b" " * 51_000_000)
    with pytest.raises(FileError, match="unpacks to 51 MB"):
        read_sheets(path)


def test_damaged_locked_and_other_packages(tmp_path):
    path = write_book(tmp_path, {"Data": ROWS})
    whole = path.read_bytes()
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("calls.csv", "Time,Calls")
    container = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
    for content, cause in (
        (path.read_bytes(), "Unzip it"),
        (whole[: len(whole) // 2], "damaged, cut short"),
        (container, "damaged, cut short"),
        (container + "EncryptedPackage".encode("utf-16-le"), "password"),
    ):
        path.write_bytes(content)
        with pytest.raises(FileError, match=cause):
            read_sheets(path)


def test_a_repeated_formula_with_no_saved_value_keeps_the_cells_after_it_in_their_columns(tmp_path):
    formulas = '<table:table-cell table:number-columns-repeated="2" table:formula="of:=1"/>'
    number = '<table:table-cell office:value-type="float" office:value="300"/>'
    row = f"<table:table-row>{formulas}{number}</table:table-row>"
    write_ods(tmp_path / "book.ods", [["Calls", "Agents", "AHT"]], row)
    (sheet,) = read_sheets(tmp_path / "book.ods")
    assert sheet.row(1) == {0: UNSAVED_FORMULA, 1: UNSAVED_FORMULA, 2: 300}
