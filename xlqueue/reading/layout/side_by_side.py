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
    """Split the positions of a sheet's filled columns into lists of adjacent ones, from left to right.

    A new list starts after each empty column, and at a short column of days that may begin a table of daily
    totals. `kinds` has the kind of every cell, by its column's position.
    """
    runs: list[list[int]] = []
    for position in sheet.columns:
        if position - 1 not in sheet.columns or _may_start_daily_totals(kinds, runs[-1], position):
            runs.append([])
        runs[-1].append(position)
    return runs


def _may_start_daily_totals(kinds: dict[int, Kinds], left: list[int], position: int) -> bool:
    """Tell whether the column at `position` may hold the days of a short table beside a long table of times.

    It must have several days, and the next column under half as many cells as the one before it. `left` has
    the positions of the long table's columns: at least `_LABEL_COLUMNS`, with one of that many first ones
    holding over twice as many times as there are days.
    """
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
    """Tell whether two neighbouring groups of columns, given by their positions, are two tables.

    They are if the right one opens by repeating the left one's days or times. Otherwise both must have
    numbers. If those are in nearly the same rows, both need their own column of days or times, of one kind.
    If not, the right one needs such a column, or must start below the left one's headers.
    """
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
    """Mark the rows that have a cell of a wanted kind in any of the first `_SHAPE_COLUMNS` of `positions`.

    `kinds` has the kind of every cell, by its column's position in the sheet.
    """
    return np.any([among(kinds[position], *wanted) for position in positions[:_SHAPE_COLUMNS]], axis=0)


def _first_moments(sheet: Sheet, kinds: dict[int, Kinds], position: int) -> list[Cell]:
    """Return the first three cells of a column that are days or times, or as many as it has."""
    rows = np.flatnonzero(among(kinds[position], *MOMENT_KINDS))
    return [sheet.columns[position][row] for row in rows[:3]]


def _repeats_the_times(sheet: Sheet, kinds: dict[int, Kinds], left: list[int], position: int) -> bool:
    """Tell whether the column at `position` has the same first three days or times as a column on its left.

    Only the first `_LABEL_COLUMNS` of the positions `left` are compared. With fewer than two days or times,
    the answer is False.
    """
    moments = _first_moments(sheet, kinds, position)
    if len(moments) <= 1:
        return False
    return any(moments == _first_moments(sheet, kinds, label) for label in left[:_LABEL_COLUMNS])


def _label_kinds(sheet: Sheet, kinds: dict[int, Kinds], positions: list[int]) -> set[Kind]:
    """Return the kinds of day or time by which the first `_LABEL_COLUMNS` of some columns label their rows.

    The set has DAY or STAMP (a day with a time) if a column has that kind in several rows with numbers. It
    has CLOCK if a column's first three times rise by equal steps of at least `_SHORTEST_INTERVAL_MINUTES`. It
    may be empty.
    """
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
    """Tell whether the columns `right` are empty above the first row of data in the columns `left`.

    That row is the first with both a number and a day or a time. The answer is False unless the left table
    has a filled row above it, such as its headers.
    """
    left_top = _rows_with(kinds, left, *_FILLED_KINDS).argmax()
    right_top = _rows_with(kinds, right, *_FILLED_KINDS).argmax()
    is_interval = _rows_with(kinds, left, Kind.NUMBER) & _rows_with(kinds, left, *MOMENT_KINDS)
    return bool(left_top < is_interval.argmax() <= right_top)
