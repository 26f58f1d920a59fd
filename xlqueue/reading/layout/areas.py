"""Rectangles of a sheet: those that `--range` names, and tables that stand side by side."""

import re
from dataclasses import replace

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import quoted_list, quoted_value, same_name
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Bools
from xlqueue.reading.cells.clocks import minutes_in
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.cells.kinds import Kind, Kinds, among, kind_of
from xlqueue.reading.formats.sheet import Sheet, cell_name, column_position

_CORNER = r"\$?([A-Z]{1,3})?\$?([1-9]\d{0,6})?"
_RANGE = re.compile(
    rf"\s*=?(?:(?:'((?:[^']|'')+)'|([^!:]+))!)?{_CORNER}:{_CORNER}\s*(?:[,;]|$)", re.IGNORECASE
)
_MOMENTS = (Kind.CLOCK, Kind.STAMP, Kind.DAY)
#: A table's first columns show its shape.
_COLUMNS_SEEN = 8


def on_sheet(sheet: str, cells: str) -> str:
    """A range as Excel writes it."""
    name = sheet if re.fullmatch(r"\w*", sheet) else "'{}'".format(sheet.replace("'", "''"))
    return f"{name}!{cells}" if sheet else cells


def cut_to(sheets: list[Sheet], ranges: str) -> list[Sheet]:
    """A sheet for each of some ranges, such as "A1:D97" or "Calls!A:H, AHT!A3:H". Cells keep their names."""
    parts: list[Sheet] = []
    at = 0
    while at < len(ranges) or not parts:
        found = _RANGE.match(ranges, at)
        if not found or not (all(found.group(3, 5)) or all(found.group(4, 6))):
            raise FileError(
                Message(
                    "{fix} is {ranges}.",
                    "Give two corners, as in A1:D97 or Sheet1!A1:D97.",
                    fix=Fix("range"),
                    ranges=quoted_value(ranges),
                )
            )
        parts.append(_cut(_sheet_named(sheets, (found[1] or "").replace("''", "'") or found[2]), found))
        at = found.end()
    return parts


def _sheet_named(sheets: list[Sheet], name: str | None) -> Sheet:
    fitting = [each for each in sheets if not (name and each.name) or same_name(each.name, name or "")]
    fitting = [each for each in fitting if not each.hidden] or fitting
    if len(fitting) != 1:
        if name:
            cause = Message('It has no sheet "{name}" with cells in it.', name=name)
        else:
            cause = Message("{fix} does not say which sheet.", fix=Fix("range"))
        names = quoted_list([sheet.name for sheet in sheets], 30)
        raise FileError(
            Message("{cause}", "Write it as SHEET!A1:D97, with one of {names}.", cause=cause, names=names)
        )
    return fitting[0]


def _cut(sheet: Sheet, found: re.Match[str]) -> Sheet:
    left, right = sorted(column_position(each.upper()) for each in (found[3] or "A", found[5] or "ZZZ"))
    top, bottom = sorted((int(found[4] or 1), int(found[6] or 10**7)))
    outside = np.ones(sheet.height, dtype=bool)
    outside[top - 1 : bottom] = False
    whole = {at: column for at, column in sheet.columns.items() if left <= at <= right}
    columns = {at: column.without(outside) for at, column in whole.items() if column.filled[~outside].any()}
    if not columns:
        raise FileError(f"The range {found[0].strip(' ,;')} is empty. Check it, and its sheet.")
    assumed = sheet.assumed
    if bottom < sheet.height and kind_of(whole[min(columns)][bottom]) in _MOMENTS:
        below = on_sheet(sheet.name, cell_name(bottom, min(columns)))
        warning = Message(
            "The table goes on below the range, from {below}. Those rows were not read.", below=below
        )
        assumed += (warning,)
    return replace(sheet, columns=columns, assumed=assumed)


def side_by_side(sheet: Sheet, kinds: dict[int, Kinds]) -> list[list[int]]:
    """The positions of each table's columns. An empty column may part two tables, or only space one out."""
    runs: list[list[int]] = []
    for at in sheet.columns:
        if at - 1 not in sheet.columns or _starts_a_summary(kinds, runs[-1], at):
            runs.append([])
        runs[-1].append(at)
    tables = runs[:1]
    for run in runs[1:]:
        if min(len(run), len(tables[-1])) > 1 and _are_apart(sheet, kinds, tables[-1], run):
            tables.append(run)
        else:
            tables[-1] += run
    return tables


def _starts_a_summary(kinds: dict[int, Kinds], left: list[int], at: int) -> bool:
    """A few days, right beside a longer table of times, may be those of its daily totals."""
    if len(left) < 3 or at + 1 not in kinds or not (days := np.count_nonzero(kinds[at] == Kind.DAY)) > 1:
        return False
    is_short = 2 * np.count_nonzero(kinds[at + 1]) < np.count_nonzero(kinds[at - 1])
    return bool(is_short) and any(
        among(kinds[each], Kind.CLOCK, Kind.STAMP).sum() > 2 * days for each in left[:3]
    )


def _are_apart(sheet: Sheet, kinds: dict[int, Kinds], left: list[int], right: list[int]) -> bool:
    def rows_with(part: list[int], *wanted: Kind) -> Bools:
        return np.any([among(kinds[at], *wanted) for at in part[:_COLUMNS_SEEN]], axis=0)

    def opening(at: int) -> list[Cell]:
        return [sheet.columns[at][row] for row in np.flatnonzero(among(kinds[at], *_MOMENTS))[:3]]

    def labels(part: list[int], numbers: Bools) -> set[Kind]:
        """The kinds of the columns that say when its rows are. Lengths of time do not step evenly."""
        found = {
            kind for at in part[:3] for kind in _MOMENTS[1:] if (numbers & (kinds[at] == kind)).sum() > 1
        }
        for at in part[:3]:
            steps = np.diff([minutes_in(cell) for cell in opening(at)])
            if len(steps) == 2 and steps[0] == steps[1] >= 5:
                found.add(Kind.CLOCK)
        return found

    if len(opening(right[0])) > 1 and opening(right[0]) in map(opening, left[:3]):
        return True
    on_left, on_right = (rows_with(part, Kind.NUMBER) for part in (left, right))
    if not (on_left.any() and on_right.any()):
        return False
    is_as_long = (on_left & on_right).sum() > 0.8 * (on_left | on_right).sum()
    if own := labels(right, on_right):
        return not is_as_long or bool(own & labels(left, on_left))
    # With no times of its own, it is apart if it has no header beside the other's.
    left_top, right_top = (rows_with(part, *list(Kind)[1:]).argmax() for part in (left, right))
    return not is_as_long and bool(left_top < (on_left & rows_with(left, *_MOMENTS)).argmax() <= right_top)
