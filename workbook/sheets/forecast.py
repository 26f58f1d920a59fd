"""What the Day plan and the Week share: their inputs, room for a day's intervals, and warnings."""

from collections.abc import Mapping
from dataclasses import replace

from workbook.sheets import example
from workbook.sheets.check import first_that_applies
from workbook.sheets.inputs import POLICY, add_inputs, as_option
from workbook.sheets.look import INPUT, NOTE, WARNING
from workbook.sheets.page import WorkbookPage
from xlqueue.report import style

#: The name of the cell that joins the Options to those that have a cell of their own.
ALL_OPTIONS = "all_options"
#: The cell with the number of the last row that has calls.
LAST_FILLED = "AC5"
#: A whole day of quarter-hours.
INTERVALS = 96


def add_targets(page: WorkbookPage, columns: str) -> None:
    values = {"minutes": example.MINUTES} | POLICY | {"forecast_error": None, "carry_over": "No"}
    add_inputs(page, 4, values, columns)
    if page.has_macros:
        carry_over = 'IF(OR(carry_over="",carry_over="No"),"","; carry_over="&carry_over)'
        page.write("AB4", "All options", NOTE)
        page.formula("AC4", f"=options&{as_option('forecast_error')}&{carry_over}", NOTE)
        page.name(ALL_OPTIONS, "AC4")


def print_filled_rows(page: WorkbookPage, first: int, column: str) -> None:
    page.write("AB5", "Last filled row", NOTE)
    page.array(LAST_FILLED, f'=MAX({first},IF(IFERROR(calls<>"",TRUE),ROW(calls),0))', NOTE)
    page.printed_down_to(LAST_FILLED, column)


def add_starts(page: WorkbookPage, first: int) -> None:
    area, look = f"B{first}:B{first + INTERVALS - 1}", INPUT.showing(style.TIME).aligned("left")
    page.write(area, None, look)
    for interval in range(len(example.MONDAY)):
        page.write(f"B{first + interval}", example.start(interval), look)
    page.name("starts", area)


def add_warning(page: WorkbookPage, area: str, first: int, others: Mapping[str, str] | None = None) -> None:
    """Show the first warning that applies. Without it, a total would be wrong or missing unexplained."""
    below = first + INTERVALS
    gap = f"ROUND(MOD(B{first + 1}-B{first},1)*1440,1)"
    warnings = {
        "ISERROR(SUM(scheduled))": "Some intervals have an error. Read the check, on the right.",
        f'IFERROR(AND(B{first}<>"",B{first + 1}<>"",{gap}<>minutes),FALSE)': (
            "The start times are not one interval apart. Check Interval (minutes)."
        ),
        f"COUNTA(B{below}:C{below + 200})>0": f"Only the {INTERVALS} shaded rows count. More lies below.",
        **(others or {}),
    }
    cell, look = area.partition(":")[0], replace(WARNING, wrap=True, size=9)
    page.paragraph(area, "", look)
    page.solved(cell, f"={first_that_applies(warnings)}", look)
    page.name("warning", cell)
