"""Tell tables that stand side by side from one table that is spaced out with empty columns."""

import numpy as np

from xlqueue.numerics.arrays import Bools
from xlqueue.reading.cells.clocks import minutes_in
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.cells.kinds import Kind, Kinds, among
from xlqueue.reading.formats.sheet import Sheet

#: The kinds of cell that give a day, a time of day, or both.
MOMENT_KINDS = (Kind.CLOCK, Kind.STAMP, Kind.DAY)
_FILLED_KINDS = tuple(kind for kind in Kind if kind != Kind.BLANK)
#: A table's first columns show which rows it has.
_SHAPE_COLUMNS = 8
#: The days and times of a table's rows stand among its first columns.
_LABEL_COLUMNS = 3
#: Two groups of columns are equally long if they share more than this part of their rows of numbers.
_LEAST_OVERLAP = 0.8
_SHORTEST_INTERVAL_MINUTES = 5


def split_side_by_side(sheet: Sheet, kinds: dict[int, Kinds]) -> list[list[int]]:
    """Split the positions of a sheet's columns into a list for each table that stands beside another.

    `kinds` has the kind of every cell, by its column's position. The lists run from left to right.
    """
    runs = _runs_of_columns(sheet, kinds)
    tables = runs[:1]
    for run in runs[1:]:
        # One column alone is no table.
        if min(len(run), len(tables[-1])) > 1 and _are_apart(sheet, kinds, tables[-1], run):
            tables.append(run)
        else:
            tables[-1] += run
    return tables


def _runs_of_columns(sheet: Sheet, kinds: dict[int, Kinds]) -> list[list[int]]:
    """Split the positions of a sheet's columns at each empty column, and where daily totals may begin."""
    runs: list[list[int]] = []
    for position in sheet.columns:
        if position - 1 not in sheet.columns or _may_start_daily_totals(kinds, runs[-1], position):
            runs.append([])
        runs[-1].append(position)
    return runs


def _may_start_daily_totals(kinds: dict[int, Kinds], left: list[int], position: int) -> bool:
    """Tell whether a column has a few days, right beside a much longer table of times on its left."""
    if len(left) < _LABEL_COLUMNS or position + 1 not in kinds:
        return False
    day_count = np.count_nonzero(kinds[position] == Kind.DAY)
    if day_count <= 1:
        return False
    is_short = 2 * np.count_nonzero(kinds[position + 1]) < np.count_nonzero(kinds[position - 1])
    if not is_short:
        return False
    time_counts = (among(kinds[label], Kind.CLOCK, Kind.STAMP).sum() for label in left[:_LABEL_COLUMNS])
    return any(count > 2 * day_count for count in time_counts)


def _are_apart(sheet: Sheet, kinds: dict[int, Kinds], left: list[int], right: list[int]) -> bool:
    """Tell whether two neighbouring groups of columns, given by their positions, are two tables."""
    if _repeats_the_times(sheet, kinds, left, right[0]):
        return True
    has_number_on_left = _rows_with(kinds, left, Kind.NUMBER)
    has_number_on_right = _rows_with(kinds, right, Kind.NUMBER)
    if not (has_number_on_left.any() and has_number_on_right.any()):
        return False
    rows_in_both = (has_number_on_left & has_number_on_right).sum()
    rows_in_either = (has_number_on_left | has_number_on_right).sum()
    are_equally_long = rows_in_both > _LEAST_OVERLAP * rows_in_either
    right_labels = _label_kinds(sheet, kinds, right)
    if are_equally_long:
        return bool(right_labels and right_labels & _label_kinds(sheet, kinds, left))
    return bool(right_labels) or _starts_below_the_headers(kinds, left, right)


def _rows_with(kinds: dict[int, Kinds], positions: list[int], *wanted: Kind) -> Bools:
    """Mark the rows that have a cell of a wanted kind in the first few of some columns."""
    return np.any([among(kinds[position], *wanted) for position in positions[:_SHAPE_COLUMNS]], axis=0)


def _first_moments(sheet: Sheet, kinds: dict[int, Kinds], position: int) -> list[Cell]:
    """Return the first three cells of a column that are days or times, or as many as it has."""
    rows = np.flatnonzero(among(kinds[position], *MOMENT_KINDS))
    return [sheet.columns[position][row] for row in rows[:3]]


def _repeats_the_times(sheet: Sheet, kinds: dict[int, Kinds], left: list[int], position: int) -> bool:
    """Tell whether a column opens with the same days or times as one of the first columns on the left."""
    moments = _first_moments(sheet, kinds, position)
    if len(moments) <= 1:
        return False
    return any(moments == _first_moments(sheet, kinds, label) for label in left[:_LABEL_COLUMNS])


def _label_kinds(sheet: Sheet, kinds: dict[int, Kinds], positions: list[int]) -> set[Kind]:
    """Return the kinds of those first columns of a group that say when its rows are."""
    has_number = _rows_with(kinds, positions, Kind.NUMBER)
    label_kinds = set()
    for position in positions[:_LABEL_COLUMNS]:
        for kind in (Kind.STAMP, Kind.DAY):
            if (has_number & (kinds[position] == kind)).sum() > 1:
                label_kinds.add(kind)
        # Lengths of time look like times of day, but do not step evenly.
        steps = np.diff([minutes_in(cell) for cell in _first_moments(sheet, kinds, position)])
        if len(steps) == 2 and steps[0] == steps[1] >= _SHORTEST_INTERVAL_MINUTES:
            label_kinds.add(Kind.CLOCK)
    return label_kinds


def _starts_below_the_headers(kinds: dict[int, Kinds], left: list[int], right: list[int]) -> bool:
    """Tell whether the columns on the right have nothing beside the headers of the table on the left."""
    left_top = _rows_with(kinds, left, *_FILLED_KINDS).argmax()
    right_top = _rows_with(kinds, right, *_FILLED_KINDS).argmax()
    is_interval = _rows_with(kinds, left, Kind.NUMBER) & _rows_with(kinds, left, *MOMENT_KINDS)
    return bool(left_top < is_interval.argmax() <= right_top)
