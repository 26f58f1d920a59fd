"""Tidy the names of queues, and join labels to them."""

import re
import unicodedata

import numpy as np

from xlqueue.reading.cells.column import Cell, Column, text_of

#: A terminal's colour codes, zero-width spaces and byte-order marks, which come along with pasted text.
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\u200b\ufeff]")


def tidy_name(cell: Cell) -> str:
    """Return a cell as text with no invisible characters, single spaces, and accents in one encoding."""
    visible = _INVISIBLE.sub("", text_of(cell))
    return " ".join(unicodedata.normalize("NFC", visible).split())


def with_labels(names: Column, labels: Column) -> Column:
    """Return a column of each row's queue name joined to its label, as in "Sales (Leeds)".

    Where one of the two is blank, the other stands alone.
    """
    # Each pair of codes is packed into one number, so that a distinct pair is worded only once.
    label_count = len(labels.values)
    pair_of_row = names.codes.astype(np.int64) * label_count + labels.codes
    pairs, pair_index = np.unique(pair_of_row, return_inverse=True)
    joined = []
    for pair in pairs.tolist():
        name_code, label_code = divmod(pair, label_count)
        joined.append(_join(names.values[name_code], tidy_name(labels.values[label_code])))
    return Column.of(joined).take(pair_index)


def _join(name: Cell, label: str) -> Cell:
    """Return "name (label)", or just one of the two if the other is blank."""
    if name and label:
        return f"{name} ({label})"
    return name or label
