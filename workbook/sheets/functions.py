"""Functions: each with a live example, then the arguments, the distributions and the options."""

import math
from dataclasses import replace

from openpyxl.utils import get_column_letter

from workbook.calculation import evaluate
from workbook.lambdas import TWINS
from workbook.reference import SIMULATION_FUNCTION, shared_help, signature
from workbook.sheets.inputs import DISTRIBUTIONS
from workbook.sheets.look import (
    HEADING,
    LABEL,
    LABEL_HEADER,
    LABEL_TOTAL,
)
from workbook.sheets.page import AS_IT_IS, WorkbookPage
from workbook.vba import STATUS_FUNCTION
from xlqueue.excel.catalog import FUNCTIONS, WorksheetFunction
from xlqueue.excel.setup.trial import SIMULATED
from xlqueue.inputs.declarations import OPTIONS
from xlqueue.inputs.distribution_text import FAMILIES
from xlqueue.report import style

_SUMMARY_LETTERS_A_LINE = 85
_NAME = replace(LABEL_TOTAL, colour=style.NAVY, rule=None)
_RESULT = style.Style(align="left", vertical="top")
#: How many of a function's first columns are times of day.
_COLUMNS_OF_TIMES = {"CC_SHIFTS": 3}
_FAMILIES_WITHOUT_MACROS = ("exponential", "lognormal", "curve")
_EXAMPLE = style.Style(colour=style.BLUE, wrap=True, vertical="top")


def lay_out(page: WorkbookPage) -> None:
    where = "any workbook" if page.has_macros else "this workbook, or in one that you copy this sheet to"
    subtitle = f"Type these in {where}. Give a range in place of a number, and you get a range of answers."
    page.begin("Functions", subtitle, [150, 520, 150, *[72] * 5, 110])
    page.write("B4", "Function", LABEL_HEADER)
    page.write("C4", "Arguments, meaning and example", LABEL_HEADER)
    page.write("D4:J4", "The example's answer, live", replace(LABEL_HEADER, wrap=False))
    row = 5
    functions = list(FUNCTIONS.values() if page.has_macros else map(_without_macros, TWINS))
    for function in functions:
        row = _function(page, row, function)
    row = _arguments(page, row + 1, functions)
    row = _distributions(page, row + 1)
    if page.has_macros:
        row = _options(page, row + 1)
    page.printed(f"A1:J{row - 1}", one_page=False)


def _without_macros(name: str) -> WorksheetFunction:
    twin = FUNCTIONS[TWINS[name]]
    arguments = tuple(each for each in twin.arguments if each.name != "options")
    return replace(twin, name=name, arguments=arguments, example=twin.example.replace(twin.name, name))


def _function(page: WorkbookPage, row: int, function: WorksheetFunction) -> int:
    """Write one entry, and give the row after it."""
    page.write(f"B{row}", function.name, _NAME)
    page.write(f"C{row}:J{row}", signature(function).removeprefix(function.name), replace(_NAME, bold=False))
    page.write(f"C{row + 1}", function.summary)
    row += 2
    page.write(f"C{row}", function.example, _EXAMPLE)
    page.height(row, math.ceil(len(function.example) / _SUMMARY_LETTERS_A_LINE))
    if function.name == STATUS_FUNCTION:
        page.formula(f"D{row}", f'=IFERROR({STATUS_FUNCTION}(),"Macros are off.")', _RESULT)
        return row + 1
    answer = evaluate(function.example)
    area = f"D{row}:{get_column_letter(3 + len(answer[0]))}{row + len(answer) - 1}"
    times = _COLUMNS_OF_TIMES.get(function.name, 0)
    looks = [_look(value, column < times) for values in answer for column, value in enumerate(values)]
    if len(looks) == 1 and page.has_macros:
        page.formula(area, function.example, looks[0])
    else:
        # LibreOffice would recalculate a saved blank, and show an error.
        shown = [AS_IT_IS * (value != "") for values in answer for value in values]
        page.solved(area, function.example, *looks, shown=shown)
    if function.name == SIMULATION_FUNCTION:
        page.name(SIMULATED, area, whole_book=True)
    return row + len(answer)


def _look(value: object, is_time: bool) -> style.Style:
    if is_time:
        return _RESULT.showing(style.TIME)
    return _RESULT.showing("0.000") if isinstance(value, float) and round(value, 6) % 1 else _RESULT


def _arguments(page: WorkbookPage, row: int, functions: list[WorksheetFunction]) -> int:
    page.write(f"B{row}:J{row}", "Arguments: those in [brackets] may be left out", HEADING)
    taken = {each.name for function in functions for each in function.arguments}
    meanings = {name: meaning for name, meaning in shared_help().items() if name in taken}
    for offset, (name, meaning) in enumerate(meanings.items(), 1):
        page.write(f"B{row + offset}", name, LABEL)
        page.write(f"C{row + offset}:J{row + offset}", meaning, LABEL)
    return row + len(meanings) + 1


def _distributions(page: WorkbookPage, row: int) -> int:
    page.write(f"B{row}:J{row}", "Patience: a number of seconds, or text like this", HEADING)
    families = FAMILIES if page.has_macros else _FAMILIES_WITHOUT_MACROS
    for offset, family in enumerate(families, 1):
        page.write(f"B{row + offset}", family, LABEL)
        page.write(f"C{row + offset}:J{row + offset}", FAMILIES[family][0], LABEL)
    page.name(DISTRIBUTIONS, f"C{row + 1}:C{row + len(families)}", whole_book=True)
    return row + len(families) + 1


def _options(page: WorkbookPage, top: int) -> int:
    page.write(f"B{top}:J{top}", 'Options: text such as "waiting_room=20; balk=10%"', HEADING)
    for row, option in enumerate(OPTIONS.values(), top + 1):
        page.write(f"B{row}", option.name, LABEL)
        page.write(f"C{row}", option.help, replace(LABEL, wrap=True))
        page.write(f"D{row}:J{row}", f"Default: {option.default}", replace(LABEL, colour=style.GREY))
        page.height(row, math.ceil(len(option.help) / _SUMMARY_LETTERS_A_LINE))
    return top + len(OPTIONS) + 1
