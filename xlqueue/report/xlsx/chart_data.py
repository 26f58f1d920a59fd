"""Write the points of charts to a sheet, and refer to their cells."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from openpyxl.chart import Reference
from openpyxl.chart.data_source import NumData, NumRef, NumVal, StrData, StrRef, StrVal

from xlqueue.report.charts import ChartPoints
from xlqueue.report.columns import OutputColumn, Values
from xlqueue.report.sheets import ChartDataSheet, TableSheet
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.cells import content_of
from xlqueue.report.xlsx.table import FIRST_ROW, add_table


@dataclass(frozen=True)
class PointCells:
    """Where one set of points stands on a sheet.

    Each reference also holds its cells' values, since a preview of the file draws those and reads no cells.
    """

    points: ChartPoints
    sheet: Any
    #: The names of the sheet's columns, from the left.
    names: list[str]
    first_row: int

    def labels_as_text(self) -> Any:
        """Return openpyxl's reference to the points' labels, for an axis of categories."""
        labels = self.points.labels
        texts = [StrVal(index, str(value)) for index, value in _filled(labels.values)]
        return StrRef(self._address(labels.name), StrData(ptCount=len(self.points), pt=texts))

    def labels_as_numbers(self) -> Any:
        """Return openpyxl's reference to the points' labels, for the x axis of a scatter chart."""
        return self._numbers(self.points.labels.name, self.points.labels.values)

    def series(self, name: str) -> Any:
        """Return openpyxl's reference to the values of the named series."""
        return self._numbers(name, self.points[name])

    def _numbers(self, name: str, values: Values) -> Any:
        """Return openpyxl's reference to these points' cells in the named column, with `values` cached in it.

        Values that leave a cell blank, such as NaN, are left out of the cache.
        """
        numbers = [NumVal(idx=index, v=value) for index, value in _filled(values)]
        return NumRef(self._address(name), NumData(formatCode="General", ptCount=len(values), pt=numbers))

    def _address(self, name: str) -> str:
        """Return the address of these points' cells in the named column, such as 'Chart data'!$C$2:$C$9."""
        column = self.names.index(name) + 1
        last_row = self.first_row + len(self.points) - 1
        return str(Reference(self.sheet, column, self.first_row, column, last_row))


def add_chart_data(book: Book, data: ChartDataSheet) -> dict[ChartPoints, PointCells]:
    """Add a sheet that holds the numbers behind charts, with one set of points under another.

    Return, for each set, the sheet, columns and first row of its cells, to which a chart can refer.
    """
    columns = _stacked_columns(data)
    sheet = add_table(book, TableSheet(data.name, columns))
    names = [column.name for column in columns]
    cells_of_points = {}
    first_row = FIRST_ROW
    for points in data.point_sets:
        cells_of_points[points] = PointCells(points, sheet, names, first_row)
        first_row += len(points)
    return cells_of_points


def _stacked_columns(data: ChartDataSheet) -> list[OutputColumn]:
    """Return one table with the rows of all the sets of points, one set under another.

    Its columns are "Chart" (each set's subject, unless the first has None), the labels, and every series. A
    set has NaN under a series that only others have.
    """
    point_sets = data.point_sets
    columns = []
    if point_sets[0].subject is not None:
        subjects = [points.subject for points in point_sets for _ in range(len(points))]
        columns.append(OutputColumn("Chart", subjects))
    labels = np.concatenate([points.labels.values for points in point_sets])
    columns.append(replace(point_sets[0].labels, values=labels))

    series_by_name = {column.name: column for points in point_sets for column in points.series}
    for name, column in series_by_name.items():
        parts = [points[name] if name in points else np.full(len(points), np.nan) for points in point_sets]
        columns.append(replace(column, values=np.concatenate(parts)))
    return columns


def _filled(values: Values) -> list[tuple[int, object]]:
    """List (position from 0, value as a cell holds it) for each value but None, NaN, infinity and ""."""
    contents = [content_of(value).value for value in values]
    return [(index, content) for index, content in enumerate(contents) if content is not None]
