"""Charts in the workbook's colours. They take and pass on XlsxWriter's own settings."""

from typing import Any

from workbook.sheets.page import WorkbookPage
from xlqueue.report import style

Settings = dict[str, Any]

_FONT = {"size": 9, "color": f"#{style.GREY}", "bold": False}
_RULE = {"color": f"#{style.RULE}"}


def line(page: WorkbookPage, name: str, across: str, area: str, colour: str) -> Settings:
    return _series(page, name, across, area) | {"line": {"color": f"#{colour}", "width": 2}}


def bars(page: WorkbookPage, name: str, across: str, area: str, colour: str, gap: int) -> Settings:
    return _series(page, name, across, area) | {"fill": {"color": f"#{colour}"}, "gap": gap, "overlap": 100}


def chart(page: WorkbookPage, kind: str, *series: Settings) -> Any:
    drawn = page.book.add_chart({"type": kind})
    for each in series:
        drawn.add_series(each)
    return drawn


def axis(title: str, number_format: str, **settings: Any) -> Settings:
    return {
        "name": title,
        "name_font": _FONT,
        "num_font": _FONT,
        "num_format": number_format,
        "line": _RULE,
        "major_tick_mark": "none",
        **settings,
    }


def place(
    page: WorkbookPage,
    drawn: Any,
    cell: str,
    size: tuple[int, int],
    across: Settings,
    up: Settings,
    about: str,
) -> None:
    """`about` is the text that a screen reader gives in place of the chart."""
    drawn.set_title({"none": True})
    drawn.set_legend({"position": "top", "font": _FONT})
    drawn.set_x_axis(across)
    drawn.set_y_axis(up | {"line": {"none": True}, "major_gridlines": {"visible": True, "line": _RULE}})
    drawn.set_chartarea({"border": {"none": True}})
    drawn.set_size({"width": size[0], "height": size[1]})
    drawn.show_hidden_data()
    page.sheet.insert_chart(cell, drawn, {"y_offset": 2, "description": about})


def _series(page: WorkbookPage, name: str, across: str, area: str) -> Settings:
    return {"name": name, "categories": page.reference(across), "values": page.reference(area)}
