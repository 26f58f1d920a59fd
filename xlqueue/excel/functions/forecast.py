"""The formula that measures how far past forecasts were out."""
# mypy: allow-untyped-decorators

import math
from dataclasses import replace

import xlwings as xw

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.excel import status
from xlqueue.excel.catalog import Answer, Cells, worksheet_function
from xlqueue.excel.cells import Grid, PassedError, Range, raise_if_error
from xlqueue.inputs.declarations import INPUTS
from xlqueue.inputs.numbers import parse_switch
from xlqueue.inputs.words import is_blank
from xlqueue.messages import with_place

_EXAMPLE = (
    "{80;120;200;290;350;380;390;370;340;320;310;320;340;350;330;290;240;180;130;90}, "
    "{71;138;176;325;322;431;349;402;301;355;280;349;371;309;366;262;266;160;149;79}"
)


@xw.func
@worksheet_function(
    _EXAMPLE,
    forecast="The calls forecast for 20 or more past intervals. Several weeks of them are best.",
    actual="The calls offered in the same intervals.",
    report="TRUE: a table that shows the forecast's bias and any warnings as well.",
)
def CC_FORECAST_ERROR(forecast: Cells, actual: Cells, report: Cells = None) -> Answer:
    """The option forecast_error, from past intervals, with Poisson chance taken out. It includes any bias
    of the forecast: to see that, give TRUE for report."""
    from xlqueue.fitting.forecast import fit_forecast_error

    ranges = _below_any_headers(Range.of(forecast, "forecast"), Range.of(actual, "actual"))
    grid = Grid("CC_FORECAST_ERROR", ranges)
    calls = [grid.numbers(name, INPUTS["calls"].number, math.nan) for name in ranges]
    for error, place in grid.failures():
        if isinstance(error, PassedError):
            raise error
        raise type(error)(with_place(f"The first problem{place}", error.message))
    found = fit_forecast_error(*calls)
    for warning in found.warnings:
        status.record(f"CC_FORECAST_ERROR warns: {warning}")
    switch, *others = Range.of(report, "report").cells
    raise_if_error(switch, "report")
    if others:
        raise UnreadableError("report is a range. Give TRUE or FALSE.")
    if is_blank(switch) or not parse_switch(switch, "report"):
        if found.error > 1:
            # As an option, a bare 3 would be read as 3%.
            raise OutOfRangeError(" ".join(found.warnings))
        return found.error
    return [
        ["forecast_error", found.error],
        ["bias", found.bias],
        ["error_without_bias", found.error_without_bias],
        ["intervals", float(found.intervals)],
        ["warnings", " ".join(found.warnings) or "None"],
    ]


def _below_any_headers(forecast: Range, actual: Range) -> dict[str, Range]:
    """Headers become blanks, so that a message still counts rows as the user does."""
    ranges = {"forecast": forecast, "actual": actual}
    if (forecast.height, forecast.width) != (actual.height, actual.width):
        raise UnreadableError(
            f"forecast has {forecast.height:,} by {forecast.width:,} cells, and actual has "
            f"{actual.height:,} by {actual.width:,}. Select ranges of one shape."
        )
    count = forecast.width if forecast.height > 1 else 1
    tops = [cell for each in ranges.values() for cell in each.cells[:count]]
    if not all(isinstance(cell, str) and cell.strip()[:1].isalpha() for cell in tops):
        return ranges
    return {
        name: replace(each, cells=[None] * count + [*each.cells[count:]]) for name, each in ranges.items()
    }
