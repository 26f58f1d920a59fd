"""Find the columns that are queues side by side, headed like "Sales calls" or only "Sales"."""

import re
from dataclasses import dataclass, field

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import plain_text, quoted_list, words_of
from xlqueue.messages import Fix, Message, Placeholder
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import TableColumn
from xlqueue.reading.layout.meanings import LOOK_ALIKES, meaning_of, names_all_queues, queue_words_of, says
from xlqueue.reading.layout.titles import GridContents
from xlqueue.reading.roles.evidence import is_constant_or_share
from xlqueue.reading.roles.values.headers import columns_with_role, unknown_columns
from xlqueue.reading.wanted import Wanted

#: What a program calls a column for want of a name, such as "x1" or "Unnamed 3". "Q1" may be a queue.
_STAND_IN_NAME = re.compile(r"([a-pr-z]|col|column|field|var|val|value|metric|data|series|unnamed)? ?\d*")
#: Words that set apart two sets of figures for the same calls, and not two queues.
_WORDS_OF_VERSIONS = (words.VERSION, words.ACTUAL, words.LONG_PERIOD, words.TOTAL, words.EVERYTHING)
#: Each handle time is compared with every column of calls, so no more than this many are paired.
_MOST_PAIRS = 50


@dataclass(frozen=True)
class QueueHeads:
    """One column for each queue, called its head, to which that queue's other columns are matched."""

    #: The role of all the heads. It is "calls", unless the table has only something else, such as "aht".
    role: str
    #: The name of each head's queue.
    names: dict[TableColumn, str]
    #: The handle time of each head, in the same order, if the queues were found by pairing the two.
    handle_times: list[TableColumn] = field(default_factory=list)


def find_queue_heads(
    columns: list[TableColumn], contents: GridContents, wanted: Wanted, remarks: Remarks, *, may_pair: bool
) -> QueueHeads | None:
    """Return the queues that a table has side by side, with a column and a name for each, or else None.

    `contents` says what a column holds whose header is only a queue's name. With `may_pair`, queues are also
    found by a word that a column of calls shares with a handle time, unless the headers alone give as many.
    Raise FileError if some supposed queues hold a constant or a share.
    """
    by_name = _heads_by_name(columns, contents, remarks)
    is_usable = by_name.role in wanted.value_roles and _are_queue_names(list(by_name.names.values()))
    heads = by_name if is_usable else None
    paired = _heads_by_pairing(columns) if may_pair else None
    if paired is None:
        return heads
    if heads is not None and heads.role == "calls" and len(heads.names) >= len(paired.names):
        return heads
    return paired


def _heads_by_name(columns: list[TableColumn], contents: GridContents, remarks: Remarks) -> QueueHeads:
    """Return the columns that may be queues, with their names and their one role. There may be under two.

    They are those headed like "Sales calls". If no header names calls or a result, those like "Sales" are
    taken, with the role in `contents`, provided that there is a total column, a title or a usual name of a
    queue. That may add a warning to `remarks`, or raise FileError.
    """
    has_total = any(names_all_queues(column.header) for column in columns)
    columns = [column for column in columns if column.holds_values and not names_all_queues(column.header)]
    heads = _heads_that_name_their_measure(columns)
    has_known_measure = any(column.role in ("calls", *LOOK_ALIKES) for column in columns)
    if len(heads.names) > 1 or has_known_measure:
        return heads
    # Unknown words might as well be measures in another language, so something must speak for queues.
    unknown = unknown_columns(columns)
    if not (has_total or contents.title or any(map(_is_named_like_a_queue, unknown))):
        return heads
    return _heads_that_are_only_names(unknown, contents.role, remarks)


def _heads_that_name_their_measure(columns: list[TableColumn]) -> QueueHeads:
    """Return the columns whose headers most exactly name calls, each with its queue's name.

    That name is the header's other words: "Sales" in "Sales calls", and "" in "Calls". If no column is
    headed as calls, those of handle times are returned, with the role "aht".
    """
    role = "calls" if any(column.role == "calls" for column in columns) else "aht"
    of_role = [column for column in columns if column.role == role]
    best_rank = max((column.meaning.rank for column in of_role), default=0)
    best = [column for column in of_role if column.meaning.rank == best_rank]
    return QueueHeads(role, {column: queue_words_of(column.header) for column in best})


def _heads_that_are_only_names(unknown: list[TableColumn], role: str, remarks: Remarks) -> QueueHeads:
    """Return each of the `unknown` columns that has a header as a queue of that name, which holds `role`.

    For calls, those headed like "Capacity" are left out, with a warning in `remarks` if several queues
    remain. FileError is then raised if some, but not all, hold a constant or a share.
    """
    queues = [column for column in unknown if column.header]
    if role == "calls":
        queues = _without_other_measures(queues, remarks)
        _check_numbers_are_calls(queues)
    return QueueHeads(role, {column: column.name for column in queues})


def _is_named_like_a_queue(column: TableColumn) -> bool:
    """Tell whether a header has a word that queues are often called, such as "Sales"."""
    return says(column.header, words.QUEUE_NAME)


def _are_queue_names(names: list[str]) -> bool:
    """Tell whether there are several names, all different, and none is blank or like "Column 3"."""
    if len(names) < 2 or len(set(map(plain_text, names))) < len(names):
        return False
    return not any(_STAND_IN_NAME.fullmatch(words_of(name)) for name in names)


def _without_other_measures(columns: list[TableColumn], remarks: Remarks) -> list[TableColumn]:
    """Return the columns without those headed like "Capacity", which is never a queue.

    A header that also has a usual name of a queue stays. If several columns remain, a warning in `remarks`
    names any that were left out.
    """
    queues = []
    other_names = []
    for column in columns:
        if says(column.header, words.NEVER_A_QUEUE) and not _is_named_like_a_queue(column):
            other_names.append(column.name)
        else:
            queues.append(column)
    if other_names and len(queues) > 1:
        remarks.warn(
            Message(
                "{names} was not taken as a queue.",
                "If it is one, name all the queues with {fix}.",
                about=other_names,
                names=quoted_list(other_names),
                fix=Fix.column("calls", Placeholder("ONE,OTHER")),
            )
        )
    return queues


def _check_numbers_are_calls(queues: list[TableColumn]) -> None:
    """Raise FileError if some of the columns, but not all, hold a constant or a steady share, and not calls.

    A column with a usual name of a queue, such as "Sales", always passes. The error says how to plan the
    rest.
    """
    total_by_row = np.nansum([column.numbers for column in queues], axis=0)
    odd = []
    sure = []
    for column in queues:
        if not _is_named_like_a_queue(column) and is_constant_or_share(column.numbers, total_by_row):
            odd.append(column)
        else:
            sure.append(column)
    if not odd or not sure:
        return
    raise FileError(
        Message(
            "The numbers under {names} do not behave as a queue's calls do.",
            "To plan the rest, give {fix} ({total:,.0f} in all). "
            "If they are calls too, add their headers to it.",
            names=quoted_list([column.name for column in odd]),
            fix=Fix.column("calls", ",".join(column.name_among(queues) for column in sure)),
            total=np.nansum([column.numbers for column in sure]),
        )
    )


def _heads_by_pairing(columns: list[TableColumn]) -> QueueHeads | None:
    """Return the queues found by pairing each handle time with its calls, by a word such as DE in AHT_DE.

    The result has the columns of calls, named by those words, and the handle times in the same order. Return
    None unless there are 2 to `_MOST_PAIRS` handle times, and each matches exactly one column of its own, by
    words that are not like "Actual" or "2026".
    """
    possible_calls = columns_with_role(columns, "calls") + unknown_columns(columns)
    handle_times = columns_with_role(columns, "aht")
    if not 1 < len(handle_times) <= min(len(possible_calls), _MOST_PAIRS):
        return None
    common_stems = set.intersection(*(set(_words_by_stem(column)) for column in handle_times))
    names = {}
    for handle_time in handle_times:
        distinctive = {
            stem: word for stem, word in _words_by_stem(handle_time).items() if stem not in common_stems
        }
        name = " ".join(distinctive.values())
        matches = [calls for calls in possible_calls if distinctive.keys() <= _words_by_stem(calls).keys()]
        if not distinctive or len(matches) != 1 or _names_a_version(name):
            return None
        names[matches[0]] = name
    # Two handle times may have matched the same calls.
    if len(names) < len(handle_times):
        return None
    return QueueHeads("calls", names, handle_times)


def _words_by_stem(column: TableColumn) -> dict[str, str]:
    """Return a header's words as they are written, each keyed in lower case with no accents or final s."""
    header_words = re.findall(r"[^\W_]+", column.header)
    return {plain_text(word).removesuffix("s"): word for word in header_words}


def _names_a_version(name: str) -> bool:
    """Tell whether a name is like "Actual", "2026" or a measure's, and so sets apart no queue."""
    return name.isdecimal() or says(name, *_WORDS_OF_VERSIONS) or bool(meaning_of(name).role)
