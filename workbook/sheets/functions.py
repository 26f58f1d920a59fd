"""Lay out the sheet Functions: each with a live example, then the arguments, distributions and options."""

import math
from dataclasses import replace
from itertools import chain

from xlsxwriter.utility import xl_cell_to_rowcol, xl_range

from workbook.calculation import evaluate
from workbook.lambdas import TWINS
from workbook.reference import SIMULATION_FUNCTION, shared_argument_help, signature
from workbook.sheets.areas import ROWS_TO_NEXT_SECTION, Rows
from workbook.sheets.cell_styles import HEADING, LABEL, LABEL_HEADER, LABEL_TOTAL
from workbook.sheets.formulas import AS_IT_IS, NOT_SHOWN
from workbook.sheets.inputs import DISTRIBUTIONS
from workbook.sheets.page import WorkbookPage
from workbook.vba import STATUS_FUNCTION
from xlqueue.excel.catalog import FUNCTIONS, WorksheetFunction
from xlqueue.excel.setup.trial import SIMULATED
from xlqueue.inputs.declarations import OPTIONS
from xlqueue.inputs.distribution_text import FAMILIES
from xlqueue.report import style
from xlqueue.report.style import Style

_FIRST_FUNCTION_ROW = 5
#: About how many letters fit on a line of column C.
_LETTERS_A_LINE = 85

_NAME = replace(LABEL_TOTAL, colour=style.NAVY, rule=None)
_EXAMPLE = Style(colour=style.BLUE, wrap=True, vertical="top")
_RESULT = Style(align="left", vertical="top")

#: By function, how many of its answer's first columns are times of day.
_COLUMNS_OF_TIMES = {"CC_SHIFTS": 3}
_FAMILIES_WITHOUT_MACROS = ("exponential", "lognormal", "curve")

_SUBTITLE = "Type these in any workbook. Give a range in place of a number, and you get a range of answers."
_SUBTITLE_WITHOUT_MACROS = (
    "Type these in this workbook, or in one that you copy this sheet to. "
    "Give a range in place of a number, and you get a range of answers."
)


def lay_out(page: WorkbookPage) -> None:
    """Write the sheet Functions: each worksheet function with its help and a live example.

    Below come lists of the shared arguments and the patience distributions. With macros the sheet has the CC_
    functions and a list of the options too, and without it has the XQ_ functions.
    """
    if page.has_macros:
        subtitle = _SUBTITLE
        functions = list(FUNCTIONS.values())
    else:
        subtitle = _SUBTITLE_WITHOUT_MACROS
        functions = [_catalog_entry_of_lambda(name) for name in TWINS]
    page.begin("Functions", subtitle, column_pixels=[150, 520, 150, *[72] * 5, 110])
    page.write("B4", "Function", LABEL_HEADER)
    page.write("C4", "Arguments, meaning and example", LABEL_HEADER)
    page.write("D4:J4", "The example's answer, live", replace(LABEL_HEADER, wrap=False))

    next_row = _FIRST_FUNCTION_ROW
    for function in functions:
        last_row = _add_function(page, next_row, function)
        next_row = last_row + 1
    last_row = _add_arguments(page, last_row + ROWS_TO_NEXT_SECTION, functions)
    last_row = _add_distributions(page, last_row + ROWS_TO_NEXT_SECTION)
    if page.has_macros:
        last_row = _add_options(page, last_row + ROWS_TO_NEXT_SECTION)
    page.print_on_many_pages(f"A1:J{last_row}")


def _catalog_entry_of_lambda(name: str) -> WorksheetFunction:
    """Describe the XQ_ function `name` by a copy of the matching CC_ function's help.

    The copy has this name, in its example too, and lacks the argument `options`.
    """
    twin = FUNCTIONS[TWINS[name]]
    arguments = tuple(argument for argument in twin.arguments if argument.name != "options")
    return replace(twin, name=name, arguments=arguments, example=twin.example.replace(twin.name, name))


def _add_function(page: WorkbookPage, name_row: int, function: WorksheetFunction) -> int:
    """Write a function's name and arguments in `name_row`, then its summary, then its example and answer.

    The answer is a live formula. Return the number of the last row used.
    """
    summary_row = name_row + 1
    example_row = name_row + 2
    arguments = signature(function).removeprefix(function.name)
    page.write(f"B{name_row}", function.name, _NAME)
    page.write(f"C{name_row}:J{name_row}", arguments, replace(_NAME, bold=False))
    page.write(f"C{summary_row}", function.summary)
    page.write(f"C{example_row}", function.example, _EXAMPLE)
    page.set_row_height(example_row, lines=_lines_needed(function.example))
    if function.name == STATUS_FUNCTION:
        page.write_formula(f"D{example_row}", f'=IFERROR({STATUS_FUNCTION}(),"Macros are off.")', _RESULT)
        return example_row
    return _add_live_example(page, example_row, function)


def _add_live_example(page: WorkbookPage, first_row: int, function: WorksheetFunction) -> int:
    """Write a function's example as a formula, from column D of `first_row`, in all the cells it fills.

    Return the number of the last row used. CC_SIMULATE's cells also get the workbook's name `SIMULATED`.
    """
    answer = evaluate(function.example)
    area = _area_from(f"D{first_row}", height=len(answer), width=len(answer[0]))
    time_columns = _COLUMNS_OF_TIMES.get(function.name, 0)
    styles = []
    for values in answer:
        for column, value in enumerate(values):
            styles.append(_result_style(value, is_time=column < time_columns))

    if len(styles) == 1 and page.has_macros:
        page.write_formula(area, function.example, styles[0])
    else:
        # LibreOffice would recalculate a saved blank, and show an error.
        shown_as = [NOT_SHOWN if value == "" else AS_IT_IS for value in chain.from_iterable(answer)]
        page.show_answers(area, function.example, *styles, shown_as=shown_as)
    if function.name == SIMULATION_FUNCTION:
        page.define_name(SIMULATED, area, whole_book=True)
    return Rows(first=first_row, count=len(answer)).last


def _area_from(cell: str, height: int, width: int) -> str:
    """Return the address, such as "D7:F9", of so many rows and columns with `cell` at their top left."""
    top, left = xl_cell_to_rowcol(cell)
    return xl_range(top, left, top + height - 1, left + width - 1)


def _result_style(value: object, is_time: bool) -> Style:
    """Return the style of a cell of an example's answer.

    It shows a time of day if `is_time`, three decimals for a number that is not whole, and otherwise has the
    general format.
    """
    if is_time:
        return _RESULT.showing(style.TIME)
    if isinstance(value, float) and not round(value, 6).is_integer():
        return _RESULT.showing("0.000")
    return _RESULT


def _lines_needed(text: str) -> int:
    """Estimate the lines that a text takes when it is wrapped after every `_LETTERS_A_LINE` characters."""
    return math.ceil(len(text) / _LETTERS_A_LINE)


def _add_arguments(page: WorkbookPage, heading_row: int, functions: list[WorksheetFunction]) -> int:
    """Write a heading, and under it the name and meaning of each shared argument that these functions take.

    A shared argument is one that several functions describe in the same words. Return the number of the last
    row used.
    """
    page.write(f"B{heading_row}:J{heading_row}", "Arguments: those in [brackets] may be left out", HEADING)
    names_in_use = {argument.name for function in functions for argument in function.arguments}
    meanings = {name: meaning for name, meaning in shared_argument_help().items() if name in names_in_use}
    rows = Rows(first=heading_row + 1, count=len(meanings))
    for row, (name, meaning) in enumerate(meanings.items(), rows.first):
        page.write(f"B{row}", name, LABEL)
        page.write(f"C{row}:J{row}", meaning, LABEL)
    return rows.last


def _add_distributions(page: WorkbookPage, heading_row: int) -> int:
    """Write a heading, and under it each family of patience distributions with an example of its text.

    The examples get the workbook's name `DISTRIBUTIONS`, for patience cells to offer. Without macros only the
    families that the XQ_ functions take are listed. Return the number of the last row used.
    """
    page.write(f"B{heading_row}:J{heading_row}", "Patience: a number of seconds, or text like this", HEADING)
    families = FAMILIES if page.has_macros else _FAMILIES_WITHOUT_MACROS
    rows = Rows(first=heading_row + 1, count=len(families))
    for row, family in enumerate(families, rows.first):
        example, _ = FAMILIES[family]
        page.write(f"B{row}", family, LABEL)
        page.write(f"C{row}:J{row}", example, LABEL)
    page.define_name(DISTRIBUTIONS, rows.area("C"), whole_book=True)
    return rows.last


def _add_options(page: WorkbookPage, heading_row: int) -> int:
    """Write a heading, and under it each option's name, meaning and default. Return the last row used."""
    page.write(f"B{heading_row}:J{heading_row}", 'Options: text such as "waiting_room=20; balk=10%"', HEADING)
    rows = Rows(first=heading_row + 1, count=len(OPTIONS))
    for row, option in enumerate(OPTIONS.values(), rows.first):
        page.write(f"B{row}", option.name, LABEL)
        page.write(f"C{row}", option.help, replace(LABEL, wrap=True))
        page.write(f"D{row}:J{row}", f"Default: {option.default}", replace(LABEL, colour=style.GREY))
        page.set_row_height(row, lines=_lines_needed(option.help))
    return rows.last
