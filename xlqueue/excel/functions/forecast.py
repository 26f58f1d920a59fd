"""Define the worksheet function that measures how far past forecasts were out."""
# mypy: allow-untyped-decorators

import math
from dataclasses import replace

import xlwings as xw

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.excel import status
from xlqueue.excel.catalog import Answer, Cells, worksheet_function
from xlqueue.excel.cells import PassedError, Range, is_header, only_cell
from xlqueue.excel.grid import Grid
from xlqueue.inputs.declarations import INPUTS
from xlqueue.inputs.numbers import parse_switch
from xlqueue.inputs.words import is_blank
from xlqueue.messages import with_place
from xlqueue.numerics.arrays import Floats

#: The forecast and the actual calls of 20 intervals, which are the fewest that the function takes.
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

    forecast_calls, actual_calls = _read_history(forecast, actual)
    fit = fit_forecast_error(forecast_calls, actual_calls)
    for warning in fit.warnings:
        status.warn("CC_FORECAST_ERROR", warning)
    if _wants_report(report):
        return [
            ["forecast_error", fit.error],
            ["bias", fit.bias],
            ["error_without_bias", fit.error_without_bias],
            ["intervals", float(fit.intervals)],
            ["warnings", " ".join(fit.warnings) or "None"],
        ]
    if fit.error > 1:
        # The answer is meant for the option, where an error of 3, which is 300%, would be read as 3%.
        raise OutOfRangeError(" ".join(fit.warnings))
    return fit.error


def _wants_report(report: Cells) -> bool:
    """Tell whether the argument `report` is TRUE. A blank is FALSE, and a range or a bad value raises."""
    cell = only_cell(report, "report", if_range="report is a range. Give TRUE or FALSE.")
    return not is_blank(cell) and parse_switch(cell, "report")


def _read_history(forecast: Cells, actual: Cells) -> tuple[Floats, Floats]:
    """Return the forecast and the actual calls as two flat arrays, row by row, with NaN for blanks.

    Headers are NaN too, if both ranges have them. Raise if the ranges differ in shape, and for the first bad
    cell, since all the intervals make one answer.
    """
    forecast_range = Range.of(forecast, "forecast")
    actual_range = Range.of(actual, "actual")
    _check_same_shape(forecast_range, actual_range)
    if _has_headers(forecast_range) and _has_headers(actual_range):
        forecast_range = _with_headers_blank(forecast_range)
        actual_range = _with_headers_blank(actual_range)
    grid = Grid("CC_FORECAST_ERROR", {"forecast": forecast_range, "actual": actual_range})
    forecast_calls = grid.numbers("forecast", INPUTS["calls"].number, default=math.nan)
    actual_calls = grid.numbers("actual", INPUTS["calls"].number, default=math.nan)
    failures = grid.failures()
    if not failures:
        return forecast_calls, actual_calls
    error, place = failures[0]
    if isinstance(error, PassedError):
        raise error
    raise type(error)(with_place(f"The first problem{place}", error.message))


def _check_same_shape(forecast: Range, actual: Range) -> None:
    """Raise unless the two ranges have the same height and the same width."""
    if (forecast.height, forecast.width) != (actual.height, actual.width):
        raise UnreadableError(
            f"forecast has {forecast.height:,} by {forecast.width:,} cells, and actual has "
            f"{actual.height:,} by {actual.width:,}. Select ranges of one shape."
        )


def _header_count(calls: Range) -> int:
    """Count the cells where a range would have its headers: its top row, or the first cell of a lone row."""
    return calls.width if calls.height > 1 else 1


def _has_headers(calls: Range) -> bool:
    """Tell whether every cell of a range's top row is text that starts with a letter, as headers are.

    In a range of one row, only the first cell counts.
    """
    return all(map(is_header, calls.cells[: _header_count(calls)]))


def _with_headers_blank(calls: Range) -> Range:
    """Return a copy of a range with None in its top row, or in its first cell if it has only one row.

    The headers' cells stay, so that messages count rows as the user does.
    """
    count = _header_count(calls)
    return replace(calls, cells=[None] * count + list(calls.cells[count:]))
