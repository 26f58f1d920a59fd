"""Hold one table as it was read by itself, before it is weighed against the file's other tables."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from xlqueue.messages import AnyMessage
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.column import Cell, text_of
from xlqueue.reading.cells.kinds import Kind, among
from xlqueue.reading.cells.numbers import numbers_in
from xlqueue.reading.interpretation import Block, ColumnRole, Remarks
from xlqueue.reading.layout.columns import TableColumn, is_dated
from xlqueue.reading.layout.meanings import meaning_of
from xlqueue.reading.layout.regions import Region
from xlqueue.reading.roles.labels.finding import Labels
from xlqueue.reading.roles.table.description import ASSUMED

#: Numbers are cut to this before they are weighed, so that their squares cannot overflow.
_LARGEST_NUMBER = 1e15


class TimeDetail(IntEnum):
    """How finely a table places its rows in time. The finer is the greater."""

    NO_STARTS = 0
    DAYS = 1
    TIMES = 2


@dataclass(frozen=True, eq=False)
class Candidate:
    """What one table gives, and what there is to say if it is used."""

    region: Region
    columns: list[TableColumn]
    labels: Labels
    #: The user's headers that the table does not have, by role.
    missing_headers: dict[str, str]
    #: There are none if the table has nothing that the job wants, or has a refusal.
    blocks: list[Block]
    column_roles: list[ColumnRole]
    remarks: Remarks
    #: What the user must settle before the table can be used. It is "" if there is nothing.
    refusal: AnyMessage

    @property
    def sheet_name(self) -> str:
        """Return the name of the table's sheet, which is "" in a text file."""
        return self.region.sheet.name

    @property
    def titles(self) -> list[str]:
        """List the titles above the table that stand alone in their rows, the nearest first."""
        return [text_of(cells[0]) for cells in self.region.titles if len(cells) == 1]

    @property
    def name(self) -> str:
        """Return the nearest title that names no measure, such as "Leeds", or else the sheet's name."""
        for title in self.titles:
            if not meaning_of(title).role:
                return title
        return self.sheet_name

    def has(self, role: str) -> bool:
        """Tell whether any of the table's blocks has a role."""
        return any(role in block.fields for block in self.blocks)

    def numbers(self, role: str) -> Floats:
        """Return the numbers of a role, such as "calls", for every interval of one block after another.

        Several columns for the role are added up, with 0 for a cell that is no number. Results are clipped
        to lie from 0 to `_LARGEST_NUMBER`. The array is empty if no block has the role.
        """
        by_block = []
        for block in self.blocks:
            if role in block.fields:
                terms = [numbers_in(field.cells) for field in block.fields[role]]
                by_block.append(np.nansum(terms, axis=0))
        return np.clip(np.concatenate([[], *by_block]), 0, _LARGEST_NUMBER)

    @cached_property
    def calls(self) -> Floats:
        """Return the calls of each interval, block after block, with 0 for what is negative or no number."""
        return self.numbers("calls")

    @cached_property
    def is_assumed(self) -> bool:
        """Tell whether its numbers were taken as calls, though no header, title or user says so."""
        return any(column.role == "calls" and column.evidence == ASSUMED for column in self.column_roles)

    @cached_property
    def is_grid(self) -> bool:
        """Tell whether days head its columns, or its rows where the times run across."""
        return any(column.day for column in self.labels.free)

    @property
    def shape(self) -> tuple[bool, bool]:
        """Return whether it is a grid, and whether its times run across the top."""
        return self.is_grid, self.region.is_turned

    @cached_property
    def grid_dates(self) -> set[Cell]:
        """Return the dates that head a grid's columns. Weekdays do not count."""
        return {column.day for column in self.labels.free if is_dated(column.day)}

    @property
    def has_days(self) -> bool:
        """Tell whether anything gives its rows dates or weekdays, be it a column, a header or a title."""
        return self.labels.has_days or self.has("date") or self.has("weekday")

    @property
    def has_many_times(self) -> bool:
        """Tell whether more than one of its rows has a time of day."""
        clock = self.labels.clock
        return clock is not None and bool(among(clock.kinds, Kind.CLOCK, Kind.STAMP).sum() > 1)

    @property
    def detail(self) -> TimeDetail:
        """Return TIMES if it has a column of times of day, DAYS if it has only days, and else NO_STARTS.

        The days may be dates or weekdays, in a column or in the headers.
        """
        if self.labels.clock:
            return TimeDetail.TIMES
        if self.labels.has_days or self.is_grid:
            return TimeDetail.DAYS
        return TimeDetail.NO_STARTS
