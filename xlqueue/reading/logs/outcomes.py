"""How each call ended."""

from collections import Counter
from collections.abc import Sequence
from unicodedata import normalize

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import plain_text, quoted_list, quoted_value
from xlqueue.messages import AnyMessage, Fix, Message
from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.reading.cells.column import Column, text_of
from xlqueue.reading.cells.numbers import numbers_in
from xlqueue.reading.logs.vocabulary import NO, YES, CallOutcome, flagged_by, outcome_of

_MOST_OUTCOMES = 8


def key_of(text: str) -> str:
    return " ".join(normalize("NFKC", text).casefold().split())


def matching(column: Column, outcomes: Sequence[str]) -> Bools:
    keys = set(map(key_of, outcomes))
    return column.map(lambda cell: key_of(text_of(cell)) in keys)


def having(
    column: Column, header: str, outcomes: Sequence[str], setting: Fix, notes: list[AnyMessage]
) -> Bools:
    """The rows with any of these outcomes. One that no row has is likely to be mistyped."""
    absent = [outcome for outcome in outcomes if not matching(column, [outcome]).any()]
    if absent:
        complaint = f"No call has the {header} {quoted_value(absent[0])}. The log has {tally(column)}."
        if len(absent) == len(outcomes):
            raise FileError(
                Message(
                    "{complaint}",
                    "Give one of those for {setting}, or use a longer log.",
                    complaint=complaint,
                    setting=setting,
                )
            )
        notes.append(complaint)
    return matching(column, outcomes)


def by_words(column: Column, header: str, talked: Bools | None) -> Ints:
    """Each call's `CallOutcome`, by the word or the yes or no in its cell.

    A word that is not known is an answer if its calls `talked` to an agent.
    """
    outcomes = column.map(lambda cell: outcome_of(text_of(cell)), int)
    if (marked := flagged_by(header)) != CallOutcome.UNKNOWN:
        numbers, texts = numbers_in(column), column.map(lambda cell: plain_text(text_of(cell)), object)
        yes, no = np.isin(texts, list(YES)) | (numbers == 1), np.isin(texts, list(NO)) | (numbers == 0)
        outcomes[yes] = marked
        # A column that marks only one outcome leaves the other blank.
        opposite = CallOutcome.MISSED if marked == CallOutcome.ANSWERED else CallOutcome.ANSWERED
        outcomes[no if no.any() or not yes.any() else ~column.filled] = opposite
    if talked is not None:
        share = np.bincount(column.codes, talked) / np.maximum(np.bincount(column.codes), 1)
        outcomes[(outcomes == CallOutcome.UNKNOWN) & (share[column.codes] > 0.5)] = CallOutcome.ANSWERED
    elif np.isin(outcomes[column.filled], (CallOutcome.ABANDONED, CallOutcome.MISSED)).all():
        outcomes[~column.filled] = CallOutcome.ANSWERED
    missed = CallOutcome.DIVERTED if (outcomes == CallOutcome.ABANDONED).any() else CallOutcome.ABANDONED
    return np.where(outcomes == CallOutcome.MISSED, missed, outcomes)


def _counts(column: Column, rows: Bools | slice) -> Counter[str]:
    """The calls with each outcome, under the first spelling met."""
    counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for code, count in zip(*np.unique(column.codes[rows], return_counts=True), strict=True):
        text = text_of(column.values[code])
        counts[spellings.setdefault(key_of(text), text)] += int(count)
    return counts


def are_several(column: Column, rows: Bools) -> bool:
    return len(_counts(column, rows)) > 1


def tally(column: Column, rows: Bools | slice = slice(None)) -> str:
    counts = _counts(column, rows)
    parts = [
        f"{quoted_value(text) if text else 'blank'} ({count:,})"
        for text, count in counts.most_common(_MOST_OUTCOMES)
    ]
    more = len(counts) - len(parts)
    return ", ".join(parts) + (f" and {more:,} more" if more else "")


def no_outcomes(headers: list[str]) -> FileError:
    return FileError(
        Message(
            "No column was recognised as saying which calls hung up.",
            "Name it and its value for a hang-up, as in {outcome} with {abandoned}. The columns are {names}.",
            outcome=Fix("outcome", "Result", is_example=True),
            abandoned=Fix("abandoned", "Lost", is_example=True),
            names=quoted_list(headers, 40),
        )
    )
