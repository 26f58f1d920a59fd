"""Hold how a file is to be read: which range of which sheet, what each column is, and what to tell the user.

`roles/` makes an `Interpretation` before any cell is parsed, and `rows/` reads the intervals from it.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field

from xlqueue.inputs.words import quoted_list
from xlqueue.messages import AnyMessage, Message, as_message
from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.reading.cells.column import Column
from xlqueue.reading.formats.sheet import Sheet


@dataclass
class Remarks:
    """What the reader has to tell the user."""

    #: What was found, assumed or left out, and needs no checking.
    understood: list[AnyMessage] = field(default_factory=list)
    #: What looks wrong or is in doubt, which the user should check.
    warnings: list[AnyMessage] = field(default_factory=list)
    #: A log's cells that could not be read, as one message for each column that has any.
    problems: list[AnyMessage] = field(default_factory=list)
    #: Where each of a log's figures came from, as phrases such as 'waits from "Queue time"'.
    sources: list[str] = field(default_factory=list)

    def say(self, *sentences: AnyMessage) -> None:
        """Add sentences to `understood`, the notes for the user on how the file was read."""
        self.understood.extend(sentences)

    def warn(self, *sentences: AnyMessage) -> None:
        """Add sentences to `warnings`, the doubts about the file that the user should check."""
        self.warnings.extend(sentences)


@dataclass(frozen=True)
class Field:
    """One column of a block that has a role."""

    header: str
    #: One for each of the block's rows.
    cells: Column
    #: The column's position in the sheet, from 0.
    position: int


@dataclass(frozen=True)
class Block:
    """A plain list of intervals: a whole table, or one of its days or queues."""

    sheet: Sheet
    #: Gives the name in the file, such as "C12", of the cell at a row and position of `sheet`.
    place: Callable[[int, int], str]
    #: The row of `sheet` that each interval is on.
    rows: Ints
    #: By role. Several fields for one role are added up.
    fields: dict[str, list[Field]]
    #: The columns that have no role, by header.
    others: dict[str, Column]
    #: The rows of a text file that have more cells than there are headers.
    too_wide: Bools
    #: The rows whose blank date was only guessed to be the one above.
    date_from_above: Bools


@dataclass(frozen=True)
class ColumnRole:
    """What one column of a table was taken for, and why, as the user is shown it."""

    #: Its letter, or its row's number in a grid with times across the top.
    place: str
    header: str
    #: "" where it has none.
    role: str
    #: Why it has that role, or none, as a phrase.
    evidence: str
    #: The header or the title by which messages know its cells.
    source: str
    #: Whether it is one day of a grid.
    day: bool


@dataclass(frozen=True)
class Table:
    """One table of a file, whether it is used or not."""

    #: The name of its sheet; "" for a text file.
    sheet: str
    #: Where it is, as the setting "range" takes it.
    range: str
    columns: list[ColumnRole]
    blocks: list[Block]
    #: Why it is not used; "" if it is.
    left_out: AnyMessage


@dataclass(frozen=True)
class Interpretation:
    """How a whole file of intervals is to be read."""

    tables: list[Table]
    remarks: Remarks
    #: What the user must settle before any row can be read; "" if nothing.
    question: AnyMessage = ""

    @property
    def blocks(self) -> list[Block]:
        """List the blocks (plain lists of intervals) of every table that is not left out.

        Those with a column of calls come first, and then those that only add to them, such as a grid of
        handle times.
        """
        blocks = [block for table in self.tables if not table.left_out for block in table.blocks]
        return sorted(blocks, key=lambda block: "calls" not in block.fields)


def in_brief(remarks: Iterable[AnyMessage], most: int = 1) -> tuple[AnyMessage, ...]:
    """Drop repeated remarks, and keep only the first `most` of each group of like ones.

    Remarks are alike if they differ only in the names and numbers filled in. The groups are in order of first
    appearance. Where a group is cut short, its last remark gains a note such as "(3 more like this.)".
    """
    by_form: dict[Hashable, list[AnyMessage]] = {}
    for remark in _without_repeats(remarks):
        by_form.setdefault(_form_of(as_message(remark)), []).append(remark)
    kept: list[AnyMessage] = []
    for alike in by_form.values():
        kept += alike[:most]
        if len(alike) > most:
            kept[-1] = _with_count_of_more(as_message(kept[-1]), alike[most:])
    return tuple(kept)


def _without_repeats(remarks: Iterable[AnyMessage]) -> Iterable[AnyMessage]:
    """Keep the first of any remarks that read the same, though their numbers may differ before rounding."""
    by_text: dict[str, AnyMessage] = {}
    for remark in remarks:
        by_text.setdefault(str(remark), remark)
    return by_text.values()


def _form_of(message: Message) -> Hashable:
    """Return a key that is equal for messages that differ only in the names and numbers filled in.

    It holds the templates of the text and of the cure, the settings that the message asks for, and the keys
    of the messages that it quotes. So words that must tell two remarks apart are given to them as a message,
    and not as plain text.
    """
    settings = tuple(fix.setting for fix in message.fixes)
    return message.text, message.cure, settings, tuple(map(_form_of, message.quoted))


def _with_count_of_more(shown: Message, left_out: list[AnyMessage]) -> Message:
    """Return the remark `shown` followed by a note such as '(3 more like this: "Sales".)'.

    The count is that of `left_out`. The names are the first thing that each of those is about, without any
    that `shown` is about too. There may be none.
    """
    names: list[str] = []
    for remark in left_out:
        names.extend(as_message(remark).about[:1])
    other_names = [name for name in dict.fromkeys(names) if name and name not in shown.about]
    if not other_names:
        return Message("{shown} ({count:,} more like this.)", shown=shown, count=len(left_out))
    return Message(
        "{shown} ({count:,} more like this: {names}.)",
        shown=shown,
        count=len(left_out),
        names=quoted_list(other_names),
    )
