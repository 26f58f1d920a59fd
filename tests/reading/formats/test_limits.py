"""Test files that could fill the memory. One process reads them all, under a cap where the system has one."""

import json
import os
import subprocess
import sys
import zipfile
from itertools import product

import pytest

from tests.reading.formats.writing import (
    rewrite_part,
    with_cells,
    write_book,
    write_ods,
    write_xls,
    write_xlsb,
)

ROWS = [["Time", "Calls", "AHT", "Note"], ["08:00", "40", "300", "-"], ["08:30", "50", "300", "late"]]
CELLS = {(row, column): cell for row, cells in enumerate(ROWS) for column, cell in enumerate(cells)}
TEXT = "".join(",".join(row) + "\n" for row in ROWS)
SHEET = "xl/worksheets/sheet1.xml"
#: The cells of an ods row: a 1 that is repeated some number of times, and 999 blanks.
ONE = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="{}"/>'
GAP = '<table:table-cell table:number-columns-repeated="999"/>'
#: A script that reads each file that it is given, and prints a line with its calls or its refusal.
READER = """
import json, sys
from xlqueue.cli.wording import COMMAND_LINE_WORDING
from xlqueue.errors import FileError
from xlqueue.reading.read import read_intervals
if sys.platform == "linux":
    import resource
    in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + 300_000_000,) * 2)
for path in sys.argv[1:]:
    try:
        intervals = read_intervals(path)
        warnings = " ".join(COMMAND_LINE_WORDING.word_all(intervals.warnings))
        print(json.dumps(f"{intervals.calls.sum():g} calls. {warnings}"), flush=True)
    except FileError as error:
        print(json.dumps(COMMAND_LINE_WORDING.word(error.message)), flush=True)
"""


def text(content):
    """Return a writer of a text file. `content` is a function, so that large text is made on demand."""
    return lambda path: path.write_text(content(), encoding="utf-8")


def xlsx(change, shared=b""):
    """Return a writer of ROWS as xlsx, with a change to the sheet's XML, and any XML of shared strings."""

    def write(path):
        write_book(path.parent, {"Data": ROWS}).replace(path)
        rewrite_part(path, SHEET, change)
        if shared:
            rewrite_part(path, "xl/sharedStrings.xml", lambda _: shared)

    return write


def strays(places):
    """Return a writer of ROWS as xlsx, with a further cell at each row and column of `places`."""
    return xlsx(lambda xml: with_cells(xml, places))


def ods_row(cells, times=1):
    """Return the XML of an ods row that is repeated some number of times, given its cells' XML."""
    return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'


def lying_zip(path):
    """Write an archive whose directory says that a part of 20 MB has 100 bytes."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr(SHEET, bytes(20_000_000))
        package.filelist[0].file_size = 100


def excel_2003(path):
    """Write ROWS as Excel 2003 XML, with 21 stray cells on a long diagonal."""
    rows = "".join("<Row>" + "".join(f"<Cell>{cell}</Cell>" for cell in row) + "</Row>" for row in ROWS)
    far = "".join(
        f'<Row ss:Index="{4000 * n}"><Cell ss:Index="{700 * n}">x</Cell></Row>' for n in range(1, 22)
    )
    path.write_text(f"<Table>{rows}{far}</Table>", encoding="utf-8")


#: For each case, the writer of its file, and words that the outcome must have.
CASES = {
    "xlsx, strays below": (
        strays((1_000_000 + n, 37) for n in range(21)),
        "90 calls. The workbook has 21 stray",
    ),
    "xlsx, strays beside": (
        strays((2400, 16_000 + n) for n in range(99)),
        "90 calls. The workbook has 99 stray",
    ),
    "xlsx, a diagonal": (
        strays((1000 * n, 16 * n) for n in range(1, 1000)),
        "90 calls. The workbook has 999",
    ),
    "xlsx, a far block": (strays(product(range(900_000, 900_009), (36, 37))), "reach as far as AL900009"),
    "xlsx, a stray with no name": (
        xlsx(
            lambda xml: xml.replace(
                b"</sheetData>", b"<row r='999999'>%b<c><v>1</v></c></row></sheetData>" % (b"<c/>" * 9999)
            )
        ),
        "90 calls. The workbook has 1 stray",
    ),
    "xlsx, one long text in many cells": (
        xlsx(
            lambda xml: with_cells(xml, product(range(9, 30_000), [3])).replace(b"><v>1<", b' t="s"><v>0<'),
            shared=b"<sst><si><t>%b</t></si></sst>" % (b"a" * 32_000),
        ),
        "MB of repeated text",
    ),
    "a zip that lies": (lying_zip, "damaged"),
    "xlsb, strays": (
        lambda path: write_xlsb(path, CELLS | {(2400 + n, 16_000): 1.0 for n in range(21)}),
        "90 calls. The workbook has 21 stray",
    ),
    "ods, strays": (
        lambda path: write_ods(path, ROWS, (ods_row(GAP, 1500) + ods_row(GAP + ONE.format(1))) * 25),
        "90 calls. The workbook has 25 stray",
    ),
    "ods, one cell repeated": (
        lambda path: write_ods(path, ROWS, ods_row(ONE.format(1000), 39_000)),
        "39,000,000 repeated cells",
    ),
    "xls, strays": (
        lambda path: write_xls(path, CELLS | {(700 * n, 255): "x" for n in range(1, 22)}),
        "90 calls",
    ),
    "Excel 2003 XML, strays": (excel_2003, "90 calls"),
    "a line of 60 MB": (text(lambda: TEXT + "a," * 30_000_000), "Line 4 is too long"),
    "a web page's long cell": (text(lambda: "<table><tr><td>" + "a " * 9_000_000), "characters in one cell"),
    "a very wide row": (text(lambda: TEXT + "1," * 2_000_000), "Row 4 has 2,000,001 columns"),
    "a long note": (text(lambda: TEXT.replace("-", "word " * 28_000)), "90 calls"),
    "a longer note in quotes": (text(lambda: TEXT.replace("-", '"' + "a, b; " * 50_000 + '"')), "90 calls"),
    "a quote left open": (
        text(lambda: TEXT + '"' + ("a" * 99 + "\n") * 60_000),
        "Row 4 has a cell that does not",
    ),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    """Return what READER printed for each case, or its traceback for those that it did not get through."""
    folder = tmp_path_factory.mktemp("limits")
    paths = [folder / str(number) for number in range(len(CASES))]
    for path, (write, _) in zip(paths, CASES.values(), strict=True):
        write(path)
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run(
        [sys.executable, "-c", READER, *paths], capture_output=True, env=one_thread, check=False
    )
    for path in paths:
        path.unlink()
    printed = map(json.loads, run.stdout.splitlines())
    return {case: next(printed, run.stderr.decode()) for case in CASES}


@pytest.mark.parametrize("case", CASES)
def test_it_is_read_or_refused_with_its_cause_in_300_mb(outcomes, case):
    _, expected_words = CASES[case]
    assert expected_words in outcomes[case]
