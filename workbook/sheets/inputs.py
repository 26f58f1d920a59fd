"""Add the cells that a planner types in: shaded, validated, and named after the argument that they feed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from workbook.sheets.cell_styles import INPUT, LABEL
from workbook.sheets.page import WorkbookPage
from xlqueue.inputs import declarations
from xlqueue.report import style
from xlqueue.units import HOURS_A_DAY

#: The name of the example distributions on the Functions sheet, which patience cells offer.
DISTRIBUTIONS = "Distributions"

#: The inputs that only the CC_ functions take.
_NEED_MACROS = ("options", "forecast_error", "carry_over")
#: Excel allows no more characters in the title of a validation's error.
_LONGEST_ERROR_TITLE = 32
_HIGHEST_SHARE = 0.9999
#: The most whole hours in the longest duration that the functions take, which is a million seconds.
_LONGEST_DEADLINE_HOURS = 277


@dataclass(frozen=True)
class InputCell:
    """One kind of cell that a planner types in."""

    label: str
    #: XlsxWriter's settings for the cell's data validation.
    validation: dict[str, Any]
    number_format: str = style.GENERAL


def _number_cell(label: str, *, low: float, high: float, error_message: str) -> InputCell:
    """Describe an input cell that takes a number from `low` to `high`, or else shows the message."""
    validation = {
        "validate": "decimal",
        "criteria": "between",
        "minimum": low,
        "maximum": high,
        "error_title": label[:_LONGEST_ERROR_TITLE],
        "error_message": error_message,
    }
    return InputCell(label, validation)


def _declared_number_cell(name: str, label: str) -> InputCell:
    """Describe an input cell that takes a number in the range that xlqueue declares for the input `name`."""
    number = declarations.INPUTS[name].number
    return _number_cell(label, low=number.low, high=number.high, error_message=f"Type {number.range_text}.")


def _duration_cell(name: str, label: str, unit: str) -> InputCell:
    """Describe an input cell that takes a number from 1 to the declared limit of the input `name`.

    `unit` is "seconds" or "minutes", for the error message. Starting at 1 turns away a typed 5:00, which to
    Excel is five hours, or 0.208 days.
    """
    high = declarations.INPUTS[name].number.high
    error_message = f"Type the number of {unit}, 1 or more, not a time of day."
    return _number_cell(label, low=1, high=high, error_message=error_message)


def _share_cell(label: str, prompt: str = "") -> InputCell:
    """Describe an input cell that takes and shows a percentage, from 0% to just below 100%.

    Excel shows any `prompt` while the cell is selected.
    """
    error_message = "Type a percentage from 0% to below 100%."
    number = _number_cell(label, low=0, high=_HIGHEST_SHARE, error_message=error_message)
    return InputCell(label, number.validation | {"input_message": prompt}, style.PERCENT)


_INPUT_CELLS = {
    "calls": _declared_number_cell("calls", "Calls"),
    "minutes": _duration_cell("minutes", "Interval (minutes)", unit="minutes"),
    "aht": _duration_cell("aht", "Handle time (s)", unit="seconds"),
    "agents": _declared_number_cell("agents", "Agents"),
    "target": _share_cell("Service level target"),
    "within": _duration_cell("within", "Answered within (s)", unit="seconds"),
    "max_abandon": _share_cell("Highest abandonment"),
    "max_occupancy": _share_cell("Highest occupancy"),
    "shrinkage": _share_cell("Shrinkage"),
    "forecast_error": _share_cell(
        "Forecast error",
        prompt="May stay blank. How far an interval's true volume usually is from its forecast, such as 10%. "
        "CC_FORECAST_ERROR measures it from past intervals.",
    ),
    "carry_over": InputCell(
        "Calls carry over",
        validation={
            "validate": "list",
            "source": ["No", "Yes"],
            "input_message": "Yes: calls in progress run on into the next interval. "
            "It matters most for long calls.",
        },
    ),
    "chats": _declared_number_cell("calls", "Chats"),
    "items": _declared_number_cell("items", "Items"),
    "opening": _declared_number_cell("opening", "Waiting at the start"),
    "concurrency": _declared_number_cell("concurrency", "Chats at once"),
    "reserve": _declared_number_cell("reserve", "Kept free for calls"),
    "days": _declared_number_cell("days", "Open days"),
    "paid_hours": _declared_number_cell("paid_hours", "Paid hours"),
    "open_hours": _number_cell(
        "No typical week? Open hours of a flat day",
        low=0.25,
        high=HOURS_A_DAY,
        error_message="Type the hours, up to 24.",
    ),
    "deadline": _number_cell(
        "Finished within (open hours)",
        low=0.01,
        high=_LONGEST_DEADLINE_HOURS,
        error_message="Type the hours.",
    ),
    "patience": InputCell(
        "Patience (s)",
        validation={
            "validate": "list",
            "source": f"={DISTRIBUTIONS}",
            # The list only offers examples, so anything else may be typed.
            "show_error": False,
            "input_message": "Mean seconds before hanging up, or a distribution like those listed. "
            "Blank: nobody hangs up.",
        },
    ),
    "options": InputCell(
        "Options",
        validation={
            "validate": "any",
            "input_message": "May stay blank. For example: short_abandon=5; retry=30%. "
            "The Functions sheet lists them all.",
        },
    ),
}


def is_available(page: WorkbookPage, name: str) -> bool:
    """Tell whether the page's workbook has the input `name`.

    One with macros has every input. One without lacks options, forecast_error and carry_over.
    """
    return page.has_macros or name not in _NEED_MACROS


def add_input(page: WorkbookPage, area: str, name: str, value: object = None) -> None:
    """Shade and validate an area as the named kind of input, and put any value in its first cell."""
    input_cell = _INPUT_CELLS[name]
    page.write(area, value, INPUT.showing(input_cell.number_format))
    page.sheet.data_validation(area, dict(input_cell.validation))


def add_labelled_inputs(
    page: WorkbookPage,
    values: Mapping[str, object],
    *,
    first_row: int,
    value_columns: str,
    label_column: str = "B",
    name_prefix: str = "",
) -> None:
    """Add a row for each input, given its starting value by name: a label, and a cell that gets the name.

    `value_columns` has the letters of the columns that are merged to make the cell, such as "DE".
    `name_prefix` keeps the names apart where a sheet has an input twice.
    The row of an input that the workbook does not have is left empty.
    """
    for row, (name, value) in enumerate(values.items(), first_row):
        if not is_available(page, name):
            continue
        cell = f"{value_columns[0]}{row}"
        area = f"{cell}:{value_columns[-1]}{row}"
        if len(value_columns) > 1:
            page.sheet.merge_range(area, "")
        page.write(f"{label_column}{row}:{cell}", _INPUT_CELLS[name].label, LABEL)
        add_input(page, area, name, value)
        page.define_name(name_prefix + name, cell)
