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
    """Return what two labels share if they differ only in case, spacing or how an accent is stored."""
    return " ".join(normalize("NFKC", text).casefold().split())


def rows_labelled(column: Column, labels: Sequence[str]) -> Bools:
    """Mark the rows of a column that have any of some labels."""
    keys = set(map(label_key, labels))
    return column.map(lambda cell: label_key(text_of(cell)) in keys)


def count_labels(column: Column, rows: Bools | None = None) -> Counter[str]:
    """Count the rows with each label, under the first spelling met: all rows, or only those marked."""
    codes = column.codes if rows is None else column.codes[rows]
    counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for code, count in zip(*np.unique(codes, return_counts=True), strict=True):
        text = text_of(column.values[code])
        spelling = spellings.setdefault(label_key(text), text)
        counts[spelling] += int(count)
    return counts


def list_labels(column: Column, rows: Bools | None = None) -> str:
    """List the commonest labels with their counts, as in '"OK" (2), blank (1)': of all rows, or of some."""
    counts = count_labels(column, rows)
    commonest = counts.most_common(_MOST_LABELS_LISTED)
    listed = ", ".join(f"{quoted_value(text) if text else 'blank'} ({count:,})" for text, count in commonest)
    if len(counts) > len(commonest):
        return f"{listed} and {len(counts) - len(commonest):,} more"
    return listed
