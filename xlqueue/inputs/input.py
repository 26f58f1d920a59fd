"""Define what the declaration of one input holds. The table of them all is in `declarations`."""

import math
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import Any

from xlqueue.inputs.kinds import Number, TextKind

#: The default of an input that has no value unless it is given. Typed as a setting, it takes a value away.
NONE = "none"


class Scope(Enum):
    """Where an input may be given."""

    #: Only as an argument of a function.
    ARGUMENT = auto()
    #: As an argument, a flag, or a setting of the file or of one queue.
    SETTING = auto()
    #: In a formula's options, or as a keyword, a flag, or a setting of the file or of one queue.
    OPTION = auto()
    #: As a flag, or a setting of the whole file.
    FILE = auto()


@dataclass(frozen=True)
class Input:
    """The declaration of one thing that a user can give: an argument, an option or a setting."""

    #: As a keyword or a settings file has it, such as "max_abandon".
    name: str
    #: How a value is read, checked and shown.
    kind: Number | TextKind
    #: Where it may be given.
    scope: Scope
    #: What it means, for `--help`, the reference and the built workbooks.
    help: str
    #: The default in words, for help and the reference.
    default: str = NONE
    _: KW_ONLY
    #: The value that the calculation takes where none is given. NaN and None both mean that it has none.
    unset: Any = math.nan
    #: For a staffing limit, how a report states it, with {} for its value. It is "" for any other input.
    limit: str = ""
    #: Whether it may differ from row to row, as a file's column or an array.
    by_row: bool = False
    #: A pattern from `header_patterns` for the other headers that its column may have, besides its name.
    #: It is "" where the reader has rules of its own for the column, or there is no column.
    headers: str = ""

    def parse(self, value: object) -> Any:
        """Return a value that a user gave for this input, converted and checked by the input's kind.

        A duration becomes seconds, for example, and a share a fraction. Raise UnreadableError or
        OutOfRangeError, which names the input, for a bad value.
        """
        return self.kind.parse(value, self.name)

    @property
    def number(self) -> Number:
        """Return this input's `kind`, which reads and checks its values, asserting that it is a `Number`."""
        assert isinstance(self.kind, Number)
        return self.kind
