"""Lay the rows of all blocks end to end, and keep each row's notes and problem.

A block is a plain list of intervals: a whole table, or one of its days or queues.
Throughout `rows/`, a row's number is its position in this one long list.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlqueue.errors import FileError
from xlqueue.messages import AnyMessage, Message
from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.reading.cells.column import Column
from xlqueue.reading.cells.parsed import Parsed
from xlqueue.reading.interpretation import Block, Field, Remarks
from xlqueue.reading.intervals import RowProblem
from xlqueue.reading.rows.units_and_roles import UnitsAndRoles


@dataclass(frozen=True)
class RoleCells:
    """The cells of one role that stand under one header, from every block that has that header."""

    header: str
    #: The number of each cell's row.
    rows: Ints
    cells: Column
    #: Where a role is a sum of columns, such as Talk+Hold+Wrap, the position of this one in the sum.
    part: int = 0
    #: The unit of time that the user gave for just these cells, if any.
    unit: str | None = None

    @property
    def is_added_part(self) -> bool:
        """Tell whether these cells are added to another column's, as hold time is to talk time."""
        return self.part > 0


class Records:
    """The rows of all blocks as one list, with what has been found wrong or worth telling so far.

    The planned rows come first. They are those of the blocks that have calls, and they become the
    intervals. Any later rows only supply values to them, as those of a grid of handle times do.
    """

    def __init__(self, blocks: list[Block], remarks: Remarks, learnt: UnitsAndRoles) -> None:
        """Lay the rows of several tables, or parts of tables, end to end. Those with calls must come first.

        A row with more cells than headers gets a problem at once, and one that took the date above gets a
        note. Later steps add to `remarks` and `learnt`.
        """
        self.blocks = blocks
        self.remarks = remarks
        self.learnt = learnt
        #: The number of each block's first row, and then the number of rows in all.
        self._block_starts = np.cumsum([0] + [len(block.rows) for block in blocks])
        self.size = int(self._block_starts[-1])
        self.planned_count = sum(len(block.rows) for block in blocks if "calls" in block.fields)
        self.is_planned = np.arange(self.size) < self.planned_count
        #: For each row, text to show beside its result. A note does not stop a row from being planned.
        self.notes = np.full(self.size, "", dtype=object)
        #: By row, why it cannot be planned.
        self.problems: dict[int, RowProblem] = {}
        self._columns_by_role: dict[str, Column] = {}
        self._record_faults_of_layout()

    def _record_faults_of_layout(self) -> None:
        """Note the rows that took the date above them, and refuse those with more cells than headers."""
        has_date_from_above = np.concatenate([block.date_from_above for block in self.blocks])
        self.note(has_date_from_above, "No date: the one above was used.")
        is_too_wide = np.concatenate([block.too_wide for block in self.blocks])
        self.refuse_all(
            is_too_wide,
            "calls",
            "The row has more cells than there are headers, as when 1,200 or 12,5 is not in quotes.",
        )

    @cached_property
    def sheets(self) -> Column:
        """Return the name of each row's sheet."""
        return self._join([Column.repeat(block.sheet.name, len(block.rows)) for block in self.blocks])

    @cached_property
    def unused_columns(self) -> dict[str, Column]:
        """Return, by header, the columns that have no role and stand in a table with calls.

        Each has a cell for every row of the file, which is blank where the row's table lacks that column.
        """
        headers: list[str] = []
        for block in self.blocks:
            if "calls" in block.fields:
                headers += block.others
        return {
            header: self._join([block.others.get(header) for block in self.blocks])
            for header in dict.fromkeys(headers)
        }

    def has(self, role: str) -> bool:
        """Tell whether any block has a column for a role."""
        return any(role in block.fields for block in self.blocks)

    def header(self, role: str) -> str:
        """Return the header of the first column that has a role, or "" if none has."""
        for block in self.blocks:
            if role in block.fields:
                return block.fields[role][0].header
        return ""

    def column(self, role: str) -> Column:
        """Return each row's cell for a role, or a blank. Of a sum of columns, return only the first."""
        # The result is kept, since each of hundreds of queues side by side may ask for the same column.
        if role not in self._columns_by_role:
            columns = [block.fields[role][0].cells if role in block.fields else None for block in self.blocks]
            self._columns_by_role[role] = self._join(columns)
        return self._columns_by_role[role]

    def cells_by_header(self, role: str) -> Iterator[RoleCells]:
        """Yield the cells of each column with a role, such as "calls", with its header and rows' numbers.

        Columns of several tables come as one group if they share a header, and a position in any sum such as
        Talk+Hold+Wrap.
        """
        block_numbers: dict[tuple[str, int], list[int]] = {}
        for number, block in enumerate(self.blocks):
            for part, field in enumerate(block.fields.get(role, [])):
                block_numbers.setdefault((field.header, part), []).append(number)
        for (header, part), numbers in block_numbers.items():
            rows = np.concatenate([self._rows_of_block(number) for number in numbers])
            cells = Column.join([self.blocks[number].fields[role][part].cells for number in numbers])
            yield RoleCells(header, rows, cells, part)

    def _rows_of_block(self, block_number: int) -> Ints:
        """Return the positions of one table's rows among all the file's rows, laid end to end from 0."""
        return np.arange(self._block_starts[block_number], self._block_starts[block_number + 1])

    def _join(self, columns: list[Column | None]) -> Column:
        """Stack one column for each block into a column for all rows, with blanks in place of a None."""
        parts = [
            Column.repeat("", len(block.rows)) if column is None else column
            for column, block in zip(columns, self.blocks, strict=True)
        ]
        return Column.join(parts)

    @property
    def has_problem(self) -> Bools:
        """Mark the rows for which a problem has been recorded so far, so that they cannot be planned."""
        has_problem = np.zeros(self.size, dtype=bool)
        has_problem[list(self.problems)] = True
        return has_problem

    @property
    def is_usable(self) -> Bools:
        """Mark the rows that can be planned: those in tables with calls, that have no problem so far."""
        return self.is_planned & ~self.has_problem

    def check_any_usable(self) -> None:
        """Raise `FileError`, quoting the first row's problem, if all rows of tables with calls have one."""
        if not self.is_usable.any():
            first = self.problems[0].message
            raise FileError(Message("No row can be planned. The first problem is at {first}", first=first))

    def note(self, rows: Ints | Bools, text: str) -> None:
        """Add a sentence to the notes of some rows."""
        old_notes = self.notes[rows]
        # Rows with the same note share one string, as there may be a million of them.
        extended = {note: f"{note} {text}".strip() for note in set(old_notes)}
        self.notes[rows] = [extended[note] for note in old_notes]

    def refuse(self, row: int, role: str, reason: AnyMessage, part: int = 0) -> None:
        """Record why a row cannot be planned, unless it has a problem already.

        The cell at fault is the row's cell for `role`. In a sum of columns, `part` says which of them.
        """
        if row not in self.problems:
            self.problems[row] = self._problem_at(row, role, reason, part)

    def refuse_all(self, is_refused: Bools, role: str, reason: AnyMessage) -> None:
        """Record `reason` as the problem of each marked row that has none yet, at its cell for `role`."""
        for row in np.flatnonzero(is_refused).tolist():
            self.refuse(row, role, reason)

    def refuse_unparsed(
        self, parsed: Parsed, role: str, rows: Ints, *, only_where: Bools | None = None, part: int = 0
    ) -> None:
        """Record a problem for each row whose cell could not be parsed, and warn of what the parser assumed.

        `rows` has the row of each parsed cell. `only_where`, if given, marks the cells whose faults count.
        The problem names the row's cell for `role`; in a sum of columns, `part` says which of them.
        """
        self.remarks.warn(*parsed.assumed)
        is_refused = parsed.is_unreadable if only_where is None else parsed.is_unreadable & only_where
        for position in np.flatnonzero(is_refused).tolist():
            self.refuse(int(rows[position]), role, parsed.reason(position), part)

    def place(self, row: int, role: str) -> str:
        """Return the address of a row's cell for a role, such as "B7" or "Sales!B7"."""
        return self._problem_at(row, role, reason="").place

    def _problem_at(self, row: int, role: str, reason: AnyMessage, part: int = 0) -> RowProblem:
        """Return a problem with `reason`, and the sheet and address of a row's cell for a role.

        It is not recorded. In a sum of columns, `part` says which of them. If the row's table has no column
        for the role, its first column with any role is named.
        """
        block_number = int(np.searchsorted(self._block_starts, row, side="right")) - 1
        block = self.blocks[block_number]
        row_on_sheet = int(block.rows[row - self._block_starts[block_number]])
        address = block.place(row_on_sheet, _field_to_blame(block, role, part).position)
        return RowProblem(block.sheet.name, address, reason)


def _field_to_blame(block: Block, role: str, part: int) -> Field:
    """Return a table's column for a role, or its first column of any role if it has none for that one.

    Where the role is a sum of columns, such as Talk+Hold+Wrap, `part` says which of them, from 0.
    """
    if role in block.fields:
        return block.fields[role][part]
    fields_of_first_role = next(iter(block.fields.values()))
    return fields_of_first_role[0]
