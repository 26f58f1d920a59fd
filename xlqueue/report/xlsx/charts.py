"""Native Excel charts. openpyxl leaves out settings for which Excel's defaults are poor: hidden axes, titles
over the plot, smoothed lines, rounded corners and a colour for each point. They are all set here."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from openpyxl.chart import AreaChart, BarChart, LineChart, Reference, ScatterChart, Series
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
    RichTextProperties,
)

from xlqueue.report import style
from xlqueue.report.xlsx.cells import cell_text

POINT = 12_700
AUTOMATIC_ANGLE = -60_000_000
MOST_LABELS = 8
#: A line of fewer points than this shows each of them.
FEW_POINTS = 16


@dataclass(frozen=True)
class Trace:
    """One series. `cells` comes from `column_cells`."""

    name: str
    cells: Any
    colour: str = style.BLUE
    kind: Literal["line", "dashed", "bars", "area"] = "line"


@dataclass(frozen=True)
class Axis:
    title: str = ""
    number_format: str = style.WHOLE
    low: float | None = 0
    high: float | None = None


def column_cells(sheet: Any, column: int, first_row: int, count: int) -> Any:
    return Reference(sheet, column, first_row, column, first_row + count - 1)


def category_chart(
    title: str,
    labels: Any,
    traces: Sequence[Trace],
    axis: Axis,
    *,
    right: tuple[Sequence[Trace], Axis] | None = None,
    cycle: int = 1,
) -> Any:
    """Traces over cells that hold text labels. Those in `right` are drawn on top, against a second axis.

    The labels that are shown are a multiple of `cycle` points apart.
    """
    every = cycle * math.ceil(len(labels) / (cycle * MOST_LABELS))
    plots = _plots(traces, labels)
    for plot in plots:
        _dress_value_axis(plot.y_axis, axis, gridlines=True)
    if right:
        for plot in _plots(right[0], labels):
            _dress_value_axis(plot.y_axis, right[1], gridlines=False)
            plot.x_axis.axId = plot.y_axis.crossAx = 20
            plot.y_axis.axId = plot.x_axis.crossAx = 200
            plot.y_axis.crosses, plot.y_axis.axPos = "max", "r"
            plots.append(plot)
    chart, *others = plots
    for plot in plots:
        plot.x_axis.axPos, plot.x_axis.delete, plot.y_axis.crossBetween = "b", True, "between"
    _dress_axis(chart.x_axis, "")
    chart.x_axis.tickLblSkip = chart.x_axis.tickMarkSkip = every
    chart.x_axis.tickLblPos = "low"
    for plot in others:
        chart += plot
    return _finished(chart, title)


def scatter_chart(title: str, x_cells: Any, traces: Sequence[Trace], x_axis: Axis, y_axis: Axis) -> Any:
    """Lines over cells that hold numbers."""
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for trace in traces:
        chart.series.append(_painted(Series(trace.cells, x_cells, title=cell_text(trace.name)), trace))
    _dress_value_axis(chart.x_axis, x_axis, gridlines=False)
    _dress_value_axis(chart.y_axis, y_axis, gridlines=True)
    chart.x_axis.axPos = "b"
    if x_axis.title:
        chart.x_axis.title = _title(x_axis.title, 9, style.GREY)
    return _finished(chart, title)


def _plots(traces: Sequence[Trace], labels: Any) -> list[Any]:
    bars = BarChart(gapWidth=40, varyColors=False)
    area, lines = AreaChart(varyColors=False), LineChart(varyColors=False, marker=True)
    for trace in traces:
        series = _painted(Series(trace.cells, title=cell_text(trace.name)), trace)
        series.cat = AxDataSource(strRef=StrRef(str(labels)))
        {"area": area, "bars": bars}.get(trace.kind, lines).series.append(series)
    return [plot for plot in (area, bars, lines) if plot.series]


def _painted(series: Any, trace: Trace) -> Any:
    if trace.kind in ("bars", "area"):
        series.graphicalProperties = GraphicalProperties(
            solidFill=trace.colour, ln=LineProperties(noFill=True)
        )
        series.invertIfNegative = False
        return series
    dashed, points = trace.kind == "dashed", len(trace.cells)
    width = round(POINT * (1 if dashed or points > 150 else 1.75))
    line = LineProperties(solidFill=trace.colour, w=width, prstDash="dash" if dashed else "solid")
    series.graphicalProperties, series.smooth = GraphicalProperties(ln=line), False
    series.marker.symbol = "circle" if points < FEW_POINTS and not dashed else "none"
    series.marker.graphicalProperties = GraphicalProperties(solidFill=trace.colour, ln=_line(trace.colour))
    return series


def _finished(chart: Any, title: str) -> Any:
    chart.title = _title(title, 11, style.NAVY, bold=True)
    chart.legend.position, chart.legend.overlay, chart.legend.txPr = "b", False, _lettering()
    chart.roundedCorners = False
    chart.graphical_properties = GraphicalProperties(solidFill=style.WHITE, ln=LineProperties(noFill=True))
    # A chart keeps its points when the sheet that holds them is filtered.
    chart.visible_cells_only = False
    return chart


def _dress_value_axis(drawn: Any, axis: Axis, *, gridlines: bool) -> None:
    _dress_axis(drawn, axis.title)
    drawn.number_format = axis.number_format
    drawn.numFmt.sourceLinked = False
    drawn.scaling.min, drawn.scaling.max = axis.low, axis.high
    drawn.majorGridlines = ChartLines(GraphicalProperties(ln=_line(style.RULE))) if gridlines else None


def _dress_axis(drawn: Any, title: str) -> None:
    drawn.delete, drawn.crosses, drawn.tickLblPos, drawn.txPr = False, "autoZero", "nextTo", _lettering()
    drawn.graphicalProperties = GraphicalProperties(ln=_line(style.RULE))
    if title:
        drawn.title = _title(title, 9, style.GREY, turned=True)


def _line(colour: str) -> Any:
    return LineProperties(solidFill=colour, w=POINT // 2)


def _title(text: str, size: int, colour: str, *, bold: bool = False, turned: bool = False) -> Any:
    font = CharacterProperties(sz=size * 100, b=bold, solidFill=colour)
    paragraph = Paragraph(ParagraphProperties(defRPr=font), r=[RegularTextRun(font, cell_text(text))])
    body = RichTextProperties(rot=-90 * 60_000 if turned else 0, vert="horz")
    return Title(Text(rich=RichText(body, p=[paragraph])), overlay=False)


def _lettering() -> Any:
    font = CharacterProperties(sz=900, b=False, solidFill=style.GREY)
    paragraph = Paragraph(ParagraphProperties(defRPr=font), endParaRPr=font, r=[])
    return RichText(RichTextProperties(rot=AUTOMATIC_ANGLE, vert="horz"), p=[paragraph])
