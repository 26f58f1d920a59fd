"""The cells that a planner types in: marked, validated, and named after the argument that they feed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from workbook.sheets.look import INPUT, LABEL
from workbook.sheets.page import WorkbookPage
from xlqueue.inputs import declarations
from xlqueue.report import style

#: The name of the example distributions on the Functions sheet, which patience cells offer.
DISTRIBUTIONS = "Distributions"
STAFFING_ARGUMENTS = "minutes,aht,target,within,patience,max_abandon,max_occupancy,shrinkage"


@dataclass(frozen=True)
class InputCell:
    label: str
    number_format: str
    validation: dict[str, Any]


def _number(label: str, low: float, high: float, cure: str, number_format: str) -> InputCell:
    validation = {
        "validate": "decimal",
        "criteria": "between",
        "minimum": low,
        "maximum": high,
        "error_title": label[:32],
        "error_message": cure,
    }
    return InputCell(label, number_format, validation)


def _count(name: str, label: str) -> InputCell:
    quantity = declarations.INPUTS[name].number
    return _number(label, quantity.low, quantity.high, f"Type {quantity.range_text}.", style.GENERAL)


def _duration(name: str, label: str, unit: str) -> InputCell:
    """From 1 up, which turns away a typed 5:00: to Excel that is five hours, or 0.208."""
    cure = f"Type the number of {unit}, 1 or more, not a time of day."
    return _number(label, 1, declarations.INPUTS[name].number.high, cure, style.GENERAL)


def _share(label: str, prompt: str = "") -> InputCell:
    share = _number(label, 0, 0.9999, "Type a percentage from 0% to below 100%.", style.PERCENT)
    return replace(share, validation=share.validation | {"input_message": prompt})


def _prompt(text: str) -> dict[str, Any]:
    return {"validate": "any", "input_message": text}


INPUTS = {
    "calls": _count("calls", "Calls"),
    "minutes": _duration("minutes", "Interval (minutes)", "minutes"),
    "aht": _duration("aht", "Handle time (s)", "seconds"),
    "agents": _count("agents", "Agents"),
    "target": _share("Service level target"),
    "within": _duration("within", "Answered within (s)", "seconds"),
    "max_abandon": _share("Highest abandonment"),
    "max_occupancy": _share("Highest occupancy"),
    "shrinkage": _share("Shrinkage"),
    "forecast_error": _share(
        "Forecast error",
        "May stay blank. How far an interval's true volume usually is from its forecast, such as 10%. "
        "CC_FORECAST_ERROR measures it from past intervals.",
    ),
    "carry_over": InputCell(
        "Calls carry over",
        style.GENERAL,
        _prompt("Yes: calls in progress run on into the next interval. It matters most for long calls.")
        | {"validate": "list", "source": ["No", "Yes"]},
    ),
    "chats": _count("calls", "Chats"),
    "items": _count("items", "Items"),
    "opening": _count("opening", "Waiting at the start"),
    "concurrency": _count("concurrency", "Chats at once"),
    "reserve": _count("reserve", "Kept free for calls"),
    "days": _count("days", "Open days"),
    "paid_hours": _count("paid_hours", "Paid hours"),
    "open_hours": _number(
        "No typical week? Open hours of a flat day", 0.25, 24, "Type the hours, up to 24.", style.GENERAL
    ),
    "deadline": _number("Finished within (open hours)", 0.01, 277, "Type the hours.", style.GENERAL),
    "patience": InputCell(
        "Patience (s)",
        style.GENERAL,
        _prompt(
            "Mean seconds before hanging up, or a distribution like those listed. Blank: nobody hangs up."
        )
        | {"validate": "list", "source": f"={DISTRIBUTIONS}", "show_error": False},
    ),
    "options": InputCell(
        "Options",
        style.GENERAL,
        _prompt(
            "May stay blank. For example: short_abandon=5; retry=30%. The Functions sheet lists them all."
        ),
    ),
}

#: The targets with which every sheet starts.
POLICY = {
    "target": 0.8,
    "within": 20,
    "patience": "lognormal(180, scv=1.5)",
    "max_abandon": 0.05,
    "max_occupancy": 0.9,
    "shrinkage": 0.3,
    "options": None,
}
_NEED_MACROS = ("options", "forecast_error", "carry_over")


def add_inputs(
    page: WorkbookPage,
    first_row: int,
    values: Mapping[str, object],
    columns: str = "C",
    labels: str = "B",
    prefix: str = "",
) -> None:
    """A row for each input: its label from column `labels` on, and its value across `columns`.

    The `prefix` keeps the cells' names apart where a sheet has an input twice.
    """
    for row, (name, value) in enumerate(values.items(), first_row):
        if name in _NEED_MACROS and not page.has_macros:
            continue
        cell, area = f"{columns[0]}{row}", f"{columns[0]}{row}:{columns[-1]}{row}"
        if len(columns) > 1:
            page.sheet.merge_range(area, "")
        page.write(f"{labels}{row}:{cell}", INPUTS[name].label, LABEL)
        add_input(page, area, name, value)
        page.name(prefix + name, cell)


def as_option(name: str, prefix: str = "") -> str:
    """A formula for the text that gives a named cell's number as that option.

    It is written in millionths, so that the locale has no decimal mark to put in it.
    """
    return f'IF({prefix}{name}="","","; {name}="&ROUND({prefix}{name}*1000000,0)&"e-6")'


def add_input(page: WorkbookPage, area: str, name: str, value: object) -> None:
    page.write(area, value, INPUT.showing(INPUTS[name].number_format))
    page.sheet.data_validation(area, dict(INPUTS[name].validation))
