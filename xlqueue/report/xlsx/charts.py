"""Draw a `Chart` as a native Excel chart.

openpyxl leaves out settings for which Excel's defaults are poor: hidden axes, titles over the plot,
smoothed lines, rounded corners and a colour for each point. They are all set here.
A combined chart is several of openpyxl's charts, called plots here, that are added to the first.
"""

import math
from collections.abc import Sequence
from typing import Any

from openpyxl.chart import AreaChart, BarChart, LineChart, ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import AxDataSource, NumDataSource
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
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
from xlqueue.report.charts import Axis, Chart, Trace
from xlqueue.report.xlsx.cells import cell_text
from xlqueue.report.xlsx.chart_data import PointCells

#: DrawingML measures widths in English Metric Units, and angles in 60,000ths of a degree.
_UNITS_A_POINT = 12_700
_QUARTER_TURN_LEFT = -90 * 60_000
#: Excel takes this impossible angle as leave to slant labels that do not fit.
_AUTOMATIC_ANGLE = -60_000_000
#: Plots share an axis by its id. These differ from openpyxl's own, which the left-hand plots keep.
_RIGHT_CATEGORY_AXIS_ID = 20
_RIGHT_VALUE_AXIS_ID = 200

_MOST_LABELS = 8
#: A line of fewer points than this marks each of them, and one of more than that is drawn thin.
_FEW_POINTS = 16
_MANY_POINTS = 150
#: Areas are drawn first, then bars, then every kind of line.
_LAYER = {"area": 0, "bars": 1, "line": 2, "dashed": 2, "dots": 2}


def draw_chart(chart: Chart, cells: PointCells) -> Any:
    """Return a styled openpyxl chart for `chart`, ready to be anchored on a sheet.

    It is a scatter chart if `chart.x_axis` is given, and otherwise has an axis of categories. `cells` says
    where its points stand in the workbook.
    """
    drawn = _scatter_chart(chart, chart.x_axis, cells) if chart.x_axis else _category_chart(chart, cells)
    drawn.title = _title(chart.title, 11, style.NAVY, is_bold=True)
    drawn.roundedCorners = False
    drawn.graphical_properties = _filled_with(style.WHITE)
    # A chart keeps its points when the sheet that holds them is filtered.
    drawn.visible_cells_only = False
    if chart.has_legend:
        _style_legend(drawn.legend, [*_in_layers(chart.traces), *_in_layers(chart.right_traces)])
    else:
        drawn.legend = None
    return drawn


def _scatter_chart(chart: Chart, x_axis: Axis, cells: PointCells) -> Any:
    """Return an openpyxl scatter chart with a series for each trace, whose x values are the points' labels.

    Its axes are styled, but it has no title yet. `cells` says where the points stand in the workbook.
    """
    drawn = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for trace in chart.traces:
        x_values = AxDataSource(numRef=cells.labels_as_numbers())
        series = XYSeries(xVal=x_values, yVal=NumDataSource(cells.series(trace.series)))
        _style_series(series, trace, len(chart.points))
        drawn.series.append(series)
    _style_value_axis(drawn.x_axis, x_axis, has_gridlines=False)
    _style_value_axis(drawn.y_axis, chart.axis, has_gridlines=True)
    drawn.x_axis.axPos = "b"
    if x_axis.title:
        drawn.x_axis.title = _title(x_axis.title, 9, style.GREY)
    return drawn


def _category_chart(chart: Chart, cells: PointCells) -> Any:
    """Return one openpyxl chart that combines a chart's areas, bars and lines over an axis of text labels.

    `chart.right_traces` get a second axis. Unless `chart.form` is "plain", the first kind drawn is stacked,
    and "gantt" also lays the bars on their side. `cells` says where the points stand in the workbook.
    """
    left_plots = _plots(chart.traces, cells)
    for plot in left_plots:
        _style_value_axis(plot.y_axis, chart.axis, has_gridlines=True)
    right_plots = _plots(chart.right_traces, cells)
    for plot in right_plots:
        _style_value_axis(plot.y_axis, chart.right_axis, has_gridlines=False)
        _move_to_right_axis(plot)

    drawn, *other_plots = left_plots + right_plots
    _style_axis(drawn.x_axis, "")
    drawn.x_axis.tickLblPos = "low"
    labels_apart = chart.cycle * math.ceil(len(chart.points) / (chart.cycle * _MOST_LABELS))
    _label_every(drawn.x_axis, labels_apart)
    for plot in other_plots:
        drawn += plot
    if chart.form != "plain":
        drawn.grouping = "stacked"
    if chart.form == "gantt":
        _lay_on_its_side(drawn)
    return drawn


def _plots(traces: Sequence[Trace], cells: PointCells) -> list[Any]:
    """Return up to three openpyxl charts, of the traces that are areas, bars and lines, in that order.

    A kind with no trace has no chart, and dots count as lines. Each chart's axis of categories is hidden.
    `cells` says where the points stand in the workbook.
    """
    plots = [
        AreaChart(varyColors=False),
        BarChart(gapWidth=40, varyColors=False),
        LineChart(varyColors=False, marker=True),
    ]
    for trace in traces:
        labels = AxDataSource(strRef=cells.labels_as_text())
        series = Series(cat=labels, val=NumDataSource(cells.series(trace.series)))
        _style_series(series, trace, len(cells.points))
        plots[_LAYER[trace.kind]].series.append(series)
    for plot in plots:
        plot.x_axis.axPos = "b"
        plot.x_axis.delete = True
        plot.y_axis.crossBetween = "between"
    return [plot for plot in plots if plot.series]


def _move_to_right_axis(plot: Any) -> None:
    """Put an openpyxl chart on the secondary axes, in place, so that its axis of values is at the right."""
    plot.x_axis.axId = _RIGHT_CATEGORY_AXIS_ID
    plot.x_axis.crossAx = _RIGHT_VALUE_AXIS_ID
    plot.y_axis.axId = _RIGHT_VALUE_AXIS_ID
    plot.y_axis.crossAx = _RIGHT_CATEGORY_AXIS_ID
    plot.y_axis.crosses = "max"
    plot.y_axis.axPos = "r"


def _lay_on_its_side(bar_chart: Any) -> None:
    """Turn a chart of stacked bars so that they run across, each with its label, the first at the top."""
    bar_chart.type = "bar"
    bar_chart.overlap = 100
    bar_chart.x_axis.scaling.orientation = "maxMin"
    bar_chart.x_axis.axPos = "l"
    bar_chart.y_axis.axPos = "t"
    _label_every(bar_chart.x_axis, 1)


def _label_every(category_axis: Any, points: int) -> None:
    """Show a label and a tick on an axis only once in so many points."""
    category_axis.tickLblSkip = points
    category_axis.tickMarkSkip = points


def _style_series(series: Any, trace: Trace, point_count: int) -> None:
    """Set an openpyxl series' label, colour and look in place, as the trace's bars, area, dots or line.

    A dashed line is thin, as is one of more than `_MANY_POINTS` points. A solid line of fewer than
    `_FEW_POINTS` has a marker on each.
    """
    series.tx = SeriesLabel(v=cell_text(trace.label))
    if trace.kind in ("bars", "area"):
        series.graphicalProperties = _filled_with(trace.colour)
        series.invertIfNegative = False
        return
    series.smooth = False
    series.marker.graphicalProperties = GraphicalProperties(
        solidFill=trace.colour, ln=_hairline(trace.colour)
    )
    if trace.kind == "dots":
        series.graphicalProperties = _filled_with(None)
        series.marker.symbol = "circle"
        series.marker.size = 5
        return
    is_dashed = trace.kind == "dashed"
    width_in_points = 1 if is_dashed or point_count > _MANY_POINTS else 1.75
    line = LineProperties(
        solidFill=trace.colour,
        w=round(_UNITS_A_POINT * width_in_points),
        prstDash="dash" if is_dashed else "solid",
    )
    series.graphicalProperties = GraphicalProperties(ln=line)
    series.marker.symbol = "circle" if point_count < _FEW_POINTS and not is_dashed else "none"


def _in_layers(traces: Sequence[Trace]) -> list[Trace]:
    """Return traces in the order of drawing and of the legend: areas, bars, and then lines and dots."""
    return sorted(traces, key=lambda trace: _LAYER[trace.kind])


def _style_legend(legend: Any, traces: Sequence[Trace]) -> None:
    """Put an openpyxl legend under its chart in small grey text, hiding traces that are not `is_in_legend`.

    `traces` must be in the order of the legend's entries.
    """
    legend.position = "b"
    legend.overlay = False
    legend.txPr = _small_grey_text()
    left_out = [index for index, trace in enumerate(traces) if not trace.is_in_legend]
    legend.legendEntry = [LegendEntry(idx=index, delete=True) for index in left_out]


def _style_value_axis(drawn: Any, axis: Axis, *, has_gridlines: bool) -> None:
    """Give `drawn`, an openpyxl axis of numbers, the title, number format, range and step of `axis`.

    It is shown as a pale line with small grey labels, and has pale gridlines only with `has_gridlines`.
    """
    _style_axis(drawn, axis.title)
    drawn.number_format = axis.number_format
    drawn.numFmt.sourceLinked = False
    drawn.scaling.min = axis.low
    drawn.scaling.max = axis.high
    drawn.majorUnit = axis.step
    gridlines = ChartLines(GraphicalProperties(ln=_hairline(style.RULE)))
    drawn.majorGridlines = gridlines if has_gridlines else None


def _style_axis(drawn: Any, title: str) -> None:
    """Show `drawn`, an openpyxl axis, as a pale line with small grey labels. Any title runs upwards."""
    drawn.delete = False
    drawn.crosses = "autoZero"
    drawn.tickLblPos = "nextTo"
    drawn.txPr = _small_grey_text()
    drawn.graphicalProperties = GraphicalProperties(ln=_hairline(style.RULE))
    if title:
        drawn.title = _title(title, 9, style.GREY, runs_upwards=True)


def _filled_with(colour: str | None) -> Any:
    """Return openpyxl's properties for a shape with no outline, and a hex fill colour or None for no fill."""
    no_outline = LineProperties(noFill=True)
    if colour is None:
        return GraphicalProperties(noFill=True, ln=no_outline)
    return GraphicalProperties(solidFill=colour, ln=no_outline)


def _hairline(colour: str | None) -> Any:
    """Return openpyxl's properties for a line half a point wide, in a hex colour."""
    return LineProperties(solidFill=colour, w=_UNITS_A_POINT // 2)


def _title(text: str, size: int, colour: str, *, is_bold: bool = False, runs_upwards: bool = False) -> Any:
    """Return an openpyxl title for a chart or an axis, which does not overlap the plot.

    `size` is in points, and `colour` is in hex. `runs_upwards` turns the text a quarter turn to the left.
    """
    font = CharacterProperties(sz=size * 100, b=is_bold, solidFill=colour)
    paragraph = Paragraph(ParagraphProperties(defRPr=font), r=[RegularTextRun(font, cell_text(text))])
    body = RichTextProperties(rot=_QUARTER_TURN_LEFT if runs_upwards else 0, vert="horz")
    return Title(Text(rich=RichText(body, p=[paragraph])), overlay=False)


def _small_grey_text() -> Any:
    """Return openpyxl's properties for 9-point grey text in a legend or on an axis, which Excel may slant."""
    font = CharacterProperties(sz=900, b=False, solidFill=style.GREY)
    paragraph = Paragraph(ParagraphProperties(defRPr=font), endParaRPr=font, r=[])
    return RichText(RichTextProperties(rot=_AUTOMATIC_ANGLE, vert="horz"), p=[paragraph])
