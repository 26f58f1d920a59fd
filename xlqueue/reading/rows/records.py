"""All blocks as one long list, with each row's notes and problem."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import plain_text
from xlqueue.messages import AnyMessage, Message
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import split_into_groups
from xlqueue.reading.cells.column import Column
from xlqueue.reading.cells.parsed import Parsed
from xlqueue.reading.interpretation import Block, Remarks
from xlqueue.reading.intervals import RowProblem
from xlqueue.reading.rows.units_and_roles import UnitsAndRoles


@dataclass(frozen=True)
class RoleCells:
    """The cells of one role that stand under one header, from every block."""

    header: str
    rows: Ints
    cells: Column
    #: Which of a block's fields for the role they are from.
    part: int = 0
    #: One that the user gave for just these cells.
    unit: str | None = None


@dataclass(frozen=True)
class RowQueues:
    names: tuple[str, ...]
    index: Ints

    def by_name(self, values: Mapping[str, float], default: float | None) -> Floats:
        """Each row's value from a setting for its queue; NaN where there is none."""
        known = {plain_text(name): value for name, value in values.items()}
        return np.array([known.get(plain_text(name), default) for name in self.names], dtype=float)[
            self.index
        ]

    def groups(self, rows: Bools) -> list[Ints]:
        """Each queue's rows among those given."""
        chosen = np.flatnonzero(rows)
        return split_into_groups(chosen, self.index[chosen], len(self.names))


class Records:
    def __init__(self, blocks: list[Block], remarks: Remarks, learnt: UnitsAndRoles) -> None:
        self.blocks = blocks
        self.remarks = remarks
        self.learnt = learnt
        self._starts = np.cumsum([0] + [len(block.rows) for block in blocks])
        self.size = int(self._starts[-1])
        #: The rows up to here have calls. The rest only add to them, as a grid of handle times does.
        self.planned = sum(len(block.rows) for block in blocks if "calls" in block.fields)
        self.is_planned = np.arange(self.size) < self.planned
        self.notes = np.full(self.size, "", dtype=object)
        self._columns: dict[str, Column] = {}
        self.problems: dict[int, RowProblem] = {}
        self.note(
            np.concatenate([each.date_from_above for each in blocks]), "No date: the one above was used."
        )
        self.refuse_all(
            np.concatenate([each.too_wide for each in blocks]),
            "calls",
            "The row has more cells than there are headers, as when 1,200 or 12,5 is not in quotes.",
        )

    @cached_property
    def sheets(self) -> Column:
        return self.joined([Column.repeat(block.sheet.name, len(block.rows)) for block in self.blocks])

    @cached_property
    def others(self) -> dict[str, Column]:
        """The columns that have no role, by header."""
        headers = dict.fromkeys(
            name for each in self.blocks if "calls" in each.fields for name in each.others
        )
        return {name: self.joined([block.others.get(name) for block in self.blocks]) for name in headers}

    def check_any_sound(self) -> None:
        if not self.is_sound.any():
            first = self.problems[0].message
            raise FileError(Message("No row can be planned. The first problem is at {first}", first=first))

    @property
    def has_problem(self) -> Bools:
        rows = np.zeros(self.size, dtype=bool)
        rows[list(self.problems)] = True
        return rows

    @property
    def is_sound(self) -> Bools:
        """The rows to be planned that have no problem so far."""
        return self.is_planned & ~self.has_problem

    def has(self, role: str) -> bool:
        return any(role in block.fields for block in self.blocks)

    def joined(self, columns: list[Column | None]) -> Column:
        """A column for each block, or None for blanks, as one."""
        pairs = zip(columns, self.blocks, strict=True)
        return Column.join(
            [Column.repeat("", len(block.rows)) if each is None else each for each, block in pairs]
        )

    def column(self, role: str) -> Column:
        # Each of hundreds of queues side by side may ask for the same column.
        if role not in self._columns:
            own = [block.fields[role][0].cells if role in block.fields else None for block in self.blocks]
            self._columns[role] = self.joined(own)
        return self._columns[role]

    def header(self, role: str) -> str:
        return next((block.fields[role][0].header for block in self.blocks if role in block.fields), "")

    def gather(self, role: str) -> Iterator[RoleCells]:
        groups: dict[tuple[str, int], list[int]] = {}
        for index, block in enumerate(self.blocks):
            for part, field in enumerate(block.fields.get(role, [])):
                groups.setdefault((field.header, part), []).append(index)
        for (header, part), indices in groups.items():
            rows = np.concatenate([np.arange(*self._starts[index : index + 2]) for index in indices])
            cells = Column.join([self.blocks[index].fields[role][part].cells for index in indices])
            yield RoleCells(header, rows, cells, part)

    def refuse_all(self, rows: Bools, role: str, reason: AnyMessage) -> None:
        for row in np.flatnonzero(rows).tolist():
            self.refuse(row, role, reason)

    def note(self, rows: Ints | Bools, text: str) -> None:
        notes = self.notes[rows]
        longer = {note: f"{note} {text}".strip() for note in set(notes)}
        self.notes[rows] = [longer[note] for note in notes]

    def _problem(self, row: int, role: str, reason: AnyMessage, part: int = 0) -> RowProblem:
        index = int(np.searchsorted(self._starts, row, side="right")) - 1
        block = self.blocks[index]
        field = block.fields[role][part] if role in block.fields else next(iter(block.fields.values()))[0]
        cell = block.place(int(block.rows[row - self._starts[index]]), field.position)
        return RowProblem(block.sheet.name, cell, reason)

    def place(self, row: int, role: str) -> str:
        return self._problem(row, role, "").place

    def refuse(self, row: int, role: str, reason: AnyMessage, part: int = 0) -> None:
        """A row keeps the first problem that is found in it."""
        if row not in self.problems:
            self.problems[row] = self._problem(row, role, reason, part)

    def refuse_unparsed(
        self, parsed: Parsed, role: str, rows: Ints, matters: Bools | bool = True, part: int = 0
    ) -> None:
        """`rows` are where the parsed cells stand."""
        self.remarks.warn(*parsed.assumed)
        for at in np.flatnonzero(parsed.bad & matters).tolist():
            self.refuse(int(rows[at]), role, parsed.reason(at), part)
