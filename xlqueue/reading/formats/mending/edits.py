"""Keep track of where a sheet's cells are among its bytes, and replace some of those bytes."""

from array import array

import numpy as np

from xlqueue.reading.formats.mending.strays import find_strays
from xlqueue.reading.formats.sheet import cell_name

#: The bytes to put in place of others, by the start and end of those others.
Edits = dict[tuple[int, int], bytes]


class FilledCells:
    """The filled cells of one sheet: the row and column of each, and where its bytes start and end."""

    def __init__(self) -> None:
        """Start with no cells."""
        # Each cell has four entries. As tuples, millions of cells would take several times the memory.
        self._entries = array("q")

    def add(self, row: int, column: int, start: int, end: int) -> None:
        """Record a filled cell: its row and column, from 0, and its start and end as byte offsets."""
        self._entries.extend((row, column, start, end))

    def drop_strays(self, replacement: bytes = b"") -> tuple[Edits, list[str]]:
        """Return the edits that replace the cells far from any table, and those cells' names.

        A name is such as "CV9000". The edits map each such cell's start and end offsets to `replacement`, and
        are not applied here. A compact sheet has none. Raise FileError if the sheet is too spread out even
        without those cells.
        """
        cells = np.frombuffer(self._entries, dtype=np.int64).reshape(-1, 4)
        is_stray = find_strays(rows=cells[:, 0], columns=cells[:, 1])
        edits = {}
        names = []
        for row, column, start, end in cells[is_stray].tolist():
            edits[start, end] = replacement
            names.append(cell_name(row, column))
        return edits, names


def apply_edits(content: bytes, edits: Edits) -> bytes:
    """Return `content` with each span of bytes replaced. `edits` maps (start, end) offsets to the new bytes.

    No two of the spans may overlap.
    """
    pieces = []
    copied_to = 0
    for (start, end), replacement in sorted(edits.items()):
        pieces.append(content[copied_to:start])
        pieces.append(replacement)
        copied_to = end
    pieces.append(content[copied_to:])
    return b"".join(pieces)
