"""Write a list of described sheets as an .xlsx file."""

from collections.abc import Sequence
from pathlib import Path

from xlqueue.progress import Advance
from xlqueue.report.charts import ChartPoints
from xlqueue.report.sheets import HeatMapSheet, PageSheet, ReportSheet, TableSheet
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.chart_data import PointCells, add_chart_data
from xlqueue.report.xlsx.heat_map import add_heat_map
from xlqueue.report.xlsx.page import fill_page
from xlqueue.report.xlsx.table import add_table


def write_workbook(
    path: Path, title: str, sheets: Sequence[ReportSheet], advance: Advance | None = None
) -> None:
    """Write sheets to a file in the order given, whole or not at all. `title` goes in its properties.

    The points of every chart must be on a `ChartDataSheet` among them. `advance` is told each time how
    many more rows of a table are written.
    """
    book = Book(title)
    empty_pages = []
    cells_of_points: dict[ChartPoints, PointCells] = {}
    for sheet in sheets:
        if isinstance(sheet, PageSheet):
            empty_pages.append((book.add_sheet(sheet.name, sheet.widths), sheet))
        elif isinstance(sheet, TableSheet):
            add_table(book, sheet)
        elif isinstance(sheet, HeatMapSheet):
            add_heat_map(book, sheet)
        else:
            cells_of_points |= add_chart_data(book, sheet)
    # Pages are filled last, since their charts refer to cells on later sheets.
    for empty_sheet, page in empty_pages:
        fill_page(empty_sheet, page, cells_of_points)
    book.save(path, advance)
