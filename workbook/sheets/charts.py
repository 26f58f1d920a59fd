"""Draw charts in the workbook's colours, from XlsxWriter's own settings for series and axes."""

from typing import Any

from workbook.sheets.page import WorkbookPage
from xlqueue.report import style

#: XlsxWriter's settings for a series or an axis.
Settings = dict[str, Any]

_FONT = {"size": 9, "color": f"#{style.GREY}", "bold": False}
_LIGHT_LINE = {"color": f"#{style.RULE}"}


def line(page: WorkbookPage, name: str, *, categories: str, values: str, colour: str) -> Settings:
    """Return XlsxWriter's settings for one series of a line chart.

    `categories` and `values` are addresses on the page, such as "F22:F34". `colour` is hexadecimal, without
    "#".
    """
    return _series(page, name, categories, values) | {"line": {"color": f"#{colour}", "width": 2}}


def bars(page: WorkbookPage, name: str, *, categories: str, values: str, colour: str, gap: int) -> Settings:
    """Return XlsxWriter's settings for one series of a column chart.

    `categories` and `values` are addresses on the page, such as "F22:F34". `colour` is hexadecimal, without
    "#". `gap` is the space between bars, as a percentage of their width.
    """
    appearance = {"fill": {"color": f"#{colour}"}, "gap": gap, "overlap": 100}
    return _series(page, name, categories, values) | appearance


def new_chart(page: WorkbookPage, chart_type: str, *all_series: Settings) -> Any:
    """Return an XlsxWriter chart of these series, of a type such as "line". It is not yet on the page."""
    chart = page.book.add_chart({"type": chart_type})
    for series in all_series:
        chart.add_series(series)
    return chart


def axis(title: str, number_format: str, **settings: Any) -> Settings:
    """Return XlsxWriter's settings for an axis in small grey type, with a light line and no tick marks.

    `title` may be "". Any further `settings` are added, and beat these.
    """
    return {
        "name": title,
        "name_font": _FONT,
        "num_font": _FONT,
        "num_format": number_format,
        "line": _LIGHT_LINE,
        "major_tick_mark": "none",
        **settings,
    }


def place(
    page: WorkbookPage,
    chart: Any,
    cell: str,
    *,
    width: int,
    height: int,
    x_axis: Settings,
    y_axis: Settings,
    description: str,
    has_legend: bool = True,
) -> None:
    """Style a chart, and put it on the page with its top left corner in a cell.

    The size is in pixels. `description` is the text that a screen reader gives in place of the chart.
    """
    chart.set_title({"none": True})
    if has_legend:
        chart.set_legend({"position": "top", "font": _FONT})
    else:
        chart.set_legend({"none": True})
    chart.set_x_axis(x_axis)
    gridlines = {"visible": True, "line": _LIGHT_LINE}
    chart.set_y_axis(y_axis | {"line": {"none": True}, "major_gridlines": gridlines})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_size({"width": width, "height": height})
    chart.show_hidden_data()
    page.sheet.insert_chart(cell, chart, {"y_offset": 2, "description": description})


def _series(page: WorkbookPage, name: str, categories: str, values: str) -> Settings:
    """Return XlsxWriter's settings for a series' name and data, given two addresses on the page."""
    return {
        "name": name,
        "categories": f"={page.reference(categories)}",
        "values": f"={page.reference(values)}",
    }
