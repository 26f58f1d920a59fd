"""Match and count the labels in a column of a log, such as its outcomes, whatever their case and spacing."""

from collections import Counter
from collections.abc import Sequence
from unicodedata import normalize

import numpy as np

from xlqueue.inputs.words import quoted_value
from xlqueue.numerics.arrays import Bools
from xlqueue.reading.cells.column import Column, text_of

_MOST_LABELS_LISTED = 8


def label_key(text: str) -> str:
    """Return text in a form for comparing labels: case folded, singly spaced and in Unicode's NFKC."""
    return " ".join(normalize("NFKC", text).casefold().split())


def rows_labelled(column: Column, labels: Sequence[str]) -> Bools:
    """Mark the rows of a column whose text is any of `labels`, whatever the case and spacing."""
    keys = set(map(label_key, labels))
    return column.map(lambda cell: label_key(text_of(cell)) in keys)


def count_labels(column: Column, rows: Bools | None = None) -> Counter[str]:
    """Count the rows with each text in a column: all rows, or only those that `rows` marks.

    Texts that differ only in case or spacing are counted under the first spelling, and blanks under "".
    """
    codes = column.codes if rows is None else column.codes[rows]
    counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for code, count in zip(*np.unique(codes, return_counts=True), strict=True):
        text = text_of(column.values[code])
        spelling = spellings.setdefault(label_key(text), text)
        counts[spelling] += int(count)
    return counts


def list_labels(column: Column, rows: Bools | None = None) -> str:
    """Return a column's commonest texts with their counts, as in '"OK" (2), blank (1)'.

    Only the rows that `rows` marks are counted, if it is given. After `_MOST_LABELS_LISTED` texts, it says
    how many more there are.
    """
    counts = count_labels(column, rows)
    commonest = counts.most_common(_MOST_LABELS_LISTED)
    listed = ", ".join(f"{quoted_value(text) if text else 'blank'} ({count:,})" for text, count in commonest)
    if len(counts) > len(commonest):
        return f"{listed} and {len(counts) - len(commonest):,} more"
    return listed
