"""Open what users of each format version have stored. README.md describes the samples."""

import csv
import json
import re
from functools import cache
from pathlib import Path

import pytest
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.cell_range import CellRange

from workbook.calculation import evaluate, read

STORED = Path(__file__).parent
VERSION_1 = STORED / "version_1"
VERSION_2 = STORED / "version_2"
WORKBOOK_1 = VERSION_1 / "Staffing.xlsm"
WORKBOOK_2 = VERSION_2 / "Staffing.xlsm"
NO_MACROS_2 = VERSION_2 / "Staffing-no-macros.xlsx"
ADDIN_2 = VERSION_2 / "xlqueue.xlam"


def sample_name(file):
    """Name a sample by its version and its file, for the id of a test."""
    return file.relative_to(STORED).as_posix()


def rows_of(file):
    with file.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def json_of(file):
    return json.loads(file.read_text(encoding="utf-8"))


def close_to(saved):
    """Allow for the rounding that differs between versions of NumPy and SciPy. Text must be equal."""
    if isinstance(saved, list):
        return [close_to(value) for value in saved]
    if isinstance(saved, str):
        return saved
    return pytest.approx(saved, rel=1e-6, abs=1e-9)


def as_in_excel(cell):
    """Give a cell's value as its formula did: a time as a number of days and a blank as empty text."""
    if cell.value is None:
        return ""
    return to_excel(cell.value) if cell.data_type == "d" else cell.value


@cache
def saved_examples(workbook=WORKBOOK_1):
    """Map each formula on the workbook's Functions sheet to the cells that it gave when it was saved."""
    formulas = read(workbook)["Functions"]
    values = read(workbook, data_only=True)["Functions"]
    examples = {}
    for cell in (cell for row in formulas.iter_rows() for cell in row if cell.data_type == "f"):
        formula = getattr(cell.value, "text", cell.value)
        area = getattr(cell.value, "ref", cell.coordinate)
        # A simulation's draws may differ between versions of NumPy.
        if formula.startswith("=CC_") and not formula.startswith("=CC_SIMULATE"):
            examples[formula] = [as_in_excel(values.cell(*position)) for position in CellRange(area).cells]
    return examples


def through_vba(host, formula):
    """The cells that a formula's VBA wrapper gives, with each of its arguments typed into a range."""
    name, _, arguments = formula.removeprefix("=")[:-1].partition("(")
    ranges, column = [], 1
    for text in re.findall(r'(?:^|,)\s*("(?:[^"]|"")*"|\{[^}]*\}|[^,]*)', arguments):
        rows = evaluate(text) if text else []
        first = get_column_letter(column)
        for cells in zip(*rows, strict=True):
            last = get_column_letter(column)
            host.fill(last, cells)
            column += 1
        ranges.append(f'Range("{first}1:{last}{len(rows)}")' if rows else "")
    return flat(host.run(f"{name}({', '.join(ranges)})"))


def flat(value):
    return [cell for part in value for cell in flat(part)] if isinstance(value, list) else [value]
