"""Join a sheet's regions into tables, as a call log needs them.

`layout/regions.py` is made for intervals, whose rows all have numbers. It may cut a log into several regions:
at each page's headers, at a call that has only text, or at an empty column. To read one piece alone would
lose calls. So regions are joined unless a rule shows that they are different tables. The rules for regions
side by side are here, and those for one above another are in `pages.py`.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.layout.regions import Extent
from xlqueue.reading.logs.cells_in_rows import headers_by_position, text_width
from xlqueue.reading.logs.log_table import Bounds, LogTable
from xlqueue.reading.logs.pages import join_downwards
from xlqueue.reading.logs.recognition import count_columns
from xlqueue.reading.logs.roles import find_roles

#: A summary beside a log, which counts its calls, ends within this share of the log's height.
_LONGEST_SUMMARY = 0.8
#: The same for a table that gives a few facts on each of the log's queues or agents.
_LONGEST_LOOK_UP = 0.2


def join_regions(sheet: Sheet, extents: list[Extent], named: Sequence[str] = ()) -> list[Bounds]:
    """Join a sheet's blocks of cells into tables, and return each table's header row, columns and rows.

    `extents` are the blocks. They are joined downwards as pages of one log, and sideways across empty
    columns; those with no headers are left out. A row that has all the `named` headers, which the user gave,
    is taken as a header row whatever else it holds.
    """
    tables: list[Bounds] = []
    on_the_left: list[Bounds] = []
    for stack in _stacks(extents):
        on_the_right = join_downwards(sheet, stack, named)
        finished, on_the_left = _join_across(sheet, on_the_left, on_the_right)
        tables += finished
    return tables + on_the_left


def _stacks(extents: list[Extent]) -> Iterator[list[Extent]]:
    """Yield, from left to right, a list of the blocks of cells that stand in each group of columns.

    A group is also split at an empty column with several columns on each side. Otherwise a log would take the
    AHT of a summary beside it for a column of its own.
    """
    for positions, group in groupby(extents, key=lambda extent: list(extent.kinds)):
        stack = list(group)
        for run in _runs_between_gaps(positions):
            kinds = {position: stack[0].kinds[position] for position in run}
            yield [Extent(kinds, extent.rows) for extent in stack]


def _runs_between_gaps(positions: list[int]) -> list[list[int]]:
    """Split ascending column positions into groups, at the gaps between them.

    A gap splits only if the group before it has at least two columns, and two adjacent columns follow it. So
    [0, 1, 3, 4, 6] gives [[0, 1], [3, 4, 6]].
    """
    runs = [positions[:1]]
    for index, position in enumerate(positions[1:], start=1):
        follows_a_gap = position - 1 != positions[index - 1]
        has_a_neighbour = positions[index + 1 : index + 2] == [position + 1]
        if follows_a_gap and has_a_neighbour and len(runs[-1]) > 1:
            runs.append([])
        runs[-1].append(position)
    return runs


def _join_across(
    sheet: Sheet, lefts: list[Bounds], rights: list[Bounds]
) -> tuple[list[Bounds], list[Bounds]]:
    """Join the tables of two neighbouring groups of columns wherever they are halves of one table.

    Return the tables on the left that were not joined, and those on the right with any left halves added.
    """
    unjoined = list(lefts)
    widened = []
    for right in rights:
        left = next((left for left in reversed(unjoined) if _are_halves(sheet, left, right)), None)
        if left is None:
            widened.append(right)
        else:
            unjoined.remove(left)
            widened.append(Bounds.around([left, right]))
    return unjoined, widened


def _are_halves(sheet: Sheet, left: Bounds, right: Bounds) -> bool:
    """Tell whether two tables side by side are one table with an empty column in it.

    They are if their headers are on one row, or the upper one's are only a title, unless both have the same
    headers or the shorter is a summary or a look-up table.
    """
    upper, lower = sorted((left, right), key=lambda half: half.header_row)
    row = lower.header_row
    if upper.header_row != row and not _has_its_headers_lower(sheet, upper, lower):
        return False
    left_headers = headers_by_position(sheet, row, left.positions).values()
    right_headers = headers_by_position(sheet, row, right.positions).values()
    if not (left_headers and right_headers):
        # The user named headers that are all in one half, and the other has none.
        return True
    if set(left_headers) == set(right_headers):
        return False
    shorter, longer = sorted((left, right), key=lambda half: half.last_row)
    return not _is_a_side_table(sheet, shorter, longer, row)


def _has_its_headers_lower(sheet: Sheet, upper: Bounds, lower: Bounds) -> bool:
    """Tell whether `upper` took a title for its headers, and has its real ones on `lower`'s header row.

    That row must be one of `upper`'s, and all text in its columns. It must also have as many cells there as
    `upper`'s header row, unless `lower` reaches at least as far down the sheet.
    """
    width = text_width(sheet, lower.header_row, upper.positions)
    if not width or lower.header_row not in upper.rows:
        return False
    # Beside the headers of a short table, a row with little text may be a call that has no numbers.
    return width >= text_width(sheet, upper.header_row, upper.positions) or lower.last_row >= upper.last_row


def _is_a_side_table(sheet: Sheet, shorter: Bounds, longer: Bounds, header_row: int) -> bool:
    """Tell whether `shorter`, beside the table `longer`, is a summary or a look-up table and no part of it.

    A summary has a column that counts calls, and is under `_LONGEST_SUMMARY` of the other's height. A look-up
    table has one of the other's headers as its first, and is under `_LONGEST_LOOK_UP` of it. To be short is
    not enough, since a log that is sorted by outcome has columns that end early.
    """
    height = shorter.last_row - header_row
    full_height = longer.last_row - header_row
    if height >= _LONGEST_SUMMARY * full_height:
        return False
    first_header, *_ = headers_by_position(sheet, header_row, shorter.positions).values()
    is_keyed_by_the_log = first_header in headers_by_position(sheet, header_row, longer.positions).values()
    if is_keyed_by_the_log and height < _LONGEST_LOOK_UP * full_height:
        return True
    return bool(count_columns(find_roles(LogTable.within(sheet, shorter))))
