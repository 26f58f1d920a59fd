"""The reading of a file: which range of which sheet, and what each column is. No cell is parsed yet."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from xlqueue.inputs.words import quoted_list
from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.reading.cells.column import Column
from xlqueue.reading.formats.sheet import Sheet


@dataclass
class Remarks:
    """What the reader has to tell the user."""

    understood: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: By header, the units in which a column of handle times was read.
    units: dict[str, list[str]] = field(default_factory=dict)

    #: By header, the roles that showed only once the cells were parsed.
    roles: dict[str, str] = field(default_factory=dict)

    def say(self, *sentences: str) -> None:
        self.understood.extend(sentences)

    def warn(self, *sentences: str) -> None:
        self.warnings.extend(sentences)


@dataclass(frozen=True)
class Field:
    header: str
    cells: Column
    position: int


@dataclass(frozen=True)
class Block:
    """A plain list of intervals: a whole table, or one of its days or queues."""

    sheet: Sheet
    #: The name of the cell at a row and position.
    place: Callable[[int, int], str]
    rows: Ints
    #: By role. Several fields for one role are added up.
    fields: dict[str, list[Field]]
    others: dict[str, Column]
    #: The rows of a text file that have more cells than there are headers.
    too_wide: Bools
    date_from_above: Bools


@dataclass(frozen=True)
class ColumnRole:
    #: Its letter, or its row's number in a grid with times across the top.
    place: str
    header: str
    #: "" where it has none.
    role: str
    evidence: str
    #: The header or the title by which messages know its cells.
    source: str
    day: bool


@dataclass(frozen=True)
class Table:
    sheet: str
    #: As `--range` takes it.
    range: str
    columns: list[ColumnRole]
    blocks: list[Block]
    #: Why it is not used; "" if it is.
    left_out: str


@dataclass(frozen=True)
class Interpretation:
    tables: list[Table]
    remarks: Remarks
    #: What the user must settle before any row can be read; "" if nothing.
    question: str = ""

    @property
    def blocks(self) -> list[Block]:
        """Those with calls, then those that only add to them, such as a grid of handle times."""
        blocks = [block for table in self.tables if not table.left_out for block in table.blocks]
        return sorted(blocks, key=lambda block: "calls" not in block.fields)


def in_brief(sentences: Iterable[str], most: int = 1) -> tuple[str, ...]:
    """Of sentences that differ only in names and numbers, the `most` first, then a count of the rest."""
    alike: dict[str, list[str]] = {}
    for sentence in dict.fromkeys(sentences):
        alike.setdefault(re.sub(r'"[^"]*"|\S*\d\S*( \w+)?', "", sentence), []).append(sentence)
    kept = []
    for group in alike.values():
        kept += group[:most]
        if rest := group[most:]:
            names = (next(iter(re.findall(r'"([^"]*)"', each)), "") for each in rest)
            new = [name for name in dict.fromkeys(names) if name and f'"{name}"' not in kept[-1]]
            kept[-1] += f" ({len(rest):,} more like this{f': {quoted_list(new)}' * bool(new)}.)"
    return tuple(kept)
