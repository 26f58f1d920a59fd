"""The released workbooks and add-in, with their own VBA and formulas, against today's Python."""

import hashlib
import inspect
import re
from importlib.metadata import version

import pytest
from pyopenvba import ExcelFile

from tests.stored.samples import (
    ADDIN_2,
    NO_MACROS_2,
    WORKBOOK_1,
    WORKBOOK_2,
    close_to,
    sample_name,
    saved_examples,
    through_vba,
)
from tests.workbook.vba_host import Host
from workbook.calculation import Calculation, read
from xlqueue.excel import udfs
from xlqueue.excel.setup.trial import saved_numbers

HASHES = {
    WORKBOOK_1: "26981a3e877758fd",
    WORKBOOK_2: "7f49c7779d61c1b6",
    NO_MACROS_2: "5d497861f013c1d9",
    ADDIN_2: "13221e53b72bf72d",
}
WRAPPER_COUNTS = {WORKBOOK_1: 19, WORKBOOK_2: 26, ADDIN_2: 26}
# The add-in has no sheets, so it is given the examples of the workbook that was released with it.
EXAMPLES = {WORKBOOK_1: WORKBOOK_1, WORKBOOK_2: WORKBOOK_2, ADDIN_2: WORKBOOK_2}
# These hold the answers of CC_FTE in version 2, and the Budget sheet's mean of them.
FTE_AREAS = {"Budget": "G16:G28", "Functions": "D101:D101"}


def module(file, name):
    with ExcelFile(file) as book:
        return book.get_module(name)


def is_fte(cell):
    """Tell whether a cell of version 2's workbook holds a number of full-timers."""
    area = FTE_AREAS.get(cell.parent.title)
    return area is not None and any(cell in row for row in cell.parent[area])


def assert_recalculates(file, saved_cells):
    calculation = Calculation(read(file))
    for cell in saved_cells:
        assert calculation.value(cell.parent.title, cell.row, cell.column) == close_to(cell.value), cell


@pytest.mark.parametrize("file", HASHES, ids=sample_name)
def test_the_file_is_the_one_released(file):
    assert hashlib.sha256(file.read_bytes()).hexdigest().startswith(HASHES[file])


@pytest.mark.parametrize("file", WRAPPER_COUNTS, ids=sample_name)
def test_the_dll_that_it_names_is_the_one_installed(file):
    named_versions = re.findall(r'"xlwings(?:32|64)-(.*?)\.dll"', module(file, "xlwings"))
    assert set(named_versions) == {version("xlwings")}


@pytest.mark.parametrize("file", WRAPPER_COUNTS, ids=sample_name)
def test_its_wrappers_send_their_arguments_to_the_same_places(file):
    wrappers = dict(re.findall(r"Public Function (CC_\w+)\((.*)\) As", module(file, "xlqueue_functions")))
    assert len(wrappers) == WRAPPER_COUNTS[file]
    for name, declaration in wrappers.items():
        sent = re.findall(r"(\w+) As", declaration)
        taken = list(inspect.signature(getattr(udfs, name)).parameters.values())
        assert [parameter.name for parameter in taken[: len(sent)]] == sent
        assert all(parameter.default is not parameter.empty for parameter in taken[len(sent) :])


@pytest.mark.parametrize("file", EXAMPLES, ids=sample_name)
def test_its_own_vba_still_gets_its_saved_answers(file, server):
    host = Host(file, server)
    for formula, saved in saved_examples(EXAMPLES[file]).items():
        if not formula.startswith("=CC_FTE"):
            assert through_vba(host, formula) == pytest.approx(saved), formula
    assert version("xlqueue") in host.run("CC_STATUS()")


@pytest.mark.parametrize("file", [WORKBOOK_2, ADDIN_2], ids=sample_name)
def test_its_own_vba_still_gets_its_saved_fte(file, server):
    examples = saved_examples(EXAMPLES[file])
    [formula] = [formula for formula in examples if formula.startswith("=CC_FTE")]
    assert through_vba(Host(file, server), formula) == pytest.approx(examples[formula])


@pytest.mark.parametrize("file", [WORKBOOK_1, WORKBOOK_2], ids=sample_name)
def test_the_figures_of_the_workbook_recalculate_to_what_was_saved(file):
    saved = saved_numbers(file)
    if file == WORKBOOK_2:
        saved = [cell for cell in saved if not is_fte(cell)]
    assert len(saved) > 1000
    assert_recalculates(file, saved)


def test_the_fte_of_the_workbook_recalculates_to_what_was_saved():
    saved = [cell for cell in saved_numbers(WORKBOOK_2) if is_fte(cell)]
    assert len(saved) == 14
    assert_recalculates(WORKBOOK_2, saved)


def test_the_figures_of_the_workbook_without_macros_agree_with_python():
    book = read(NO_MACROS_2, data_only=True)
    sheets = [book[title] for title in ("Calculator", "Day plan", "Week")]
    cells = [cell for sheet in sheets for row in sheet.iter_rows() for cell in row]
    saved = [cell for cell in cells if isinstance(cell.value, int | float)]
    assert len(saved) > 1000
    assert_recalculates(NO_MACROS_2, saved)
