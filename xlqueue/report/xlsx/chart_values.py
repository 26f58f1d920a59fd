"""The values of a chart's points, saved within the chart. A preview draws these, and reads no cells."""

from collections.abc import Callable, Iterator
from typing import Any

from openpyxl.chart.data_source import NumData, NumVal, StrData, StrVal
from openpyxl.utils.cell import range_to_tuple

from xlqueue.report.xlsx.cells import held

#: The values in a sheet's column, from one row to another.
Lookup = Callable[[str, int, int, int], list[Any]]


def save_chart_values(workbook: Any, values_in: Lookup) -> None:
    for source in _sources(workbook):
        reference = getattr(source, "strRef", None) or source.numRef
        title, (column, first, _, last) = range_to_tuple(reference.f)
        values = [held(value)[0] for value in values_in(title, column, first, last)]
        points = [(index, value) for index, value in enumerate(values) if value is not None]
        if reference is source.numRef:
            numbers = [NumVal(idx=index, v=value) for index, value in points]
            reference.numCache = NumData(formatCode="General", ptCount=len(values), pt=numbers)
        else:
            texts = [StrVal(index, str(value)) for index, value in points]
            reference.strCache = StrData(ptCount=len(values), pt=texts)


def _sources(workbook: Any) -> Iterator[Any]:
    # openpyxl has no public list of a sheet's charts, or of the plots in one.
    plots = (plot for sheet in workbook for chart in sheet._charts for plot in chart._charts)
    for series in (series for plot in plots for series in plot.series):
        yield from filter(None, (series.cat, series.val, series.xVal, series.yVal))
