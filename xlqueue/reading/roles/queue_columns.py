"""Queues side by side: which of a table's columns belong to each."""

import re
from dataclasses import replace
from itertools import product

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import plain_text, quoted_list, words_of
from xlqueue.messages import Fix, Message, Placeholder
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import Chosen, TableColumn
from xlqueue.reading.layout.meanings import Meaning, meaning_of, names_all_queues, says, subject_of
from xlqueue.reading.roles.measures import UnclearHandleTimeError, choose, having
from xlqueue.reading.wanted import FORECAST_ROLES

_MOST_PAIRS = 50
_HANDLE_TIME_FOR_EACH_QUEUE = Fix.column("aht", Placeholder("HEADER,HEADER"))
_NO_NAMES = (words.VERSION, words.ACTUAL, words.LONG_PERIOD, words.TOTAL, words.EVERYTHING)


def columns_by_queue(
    role: str,
    heads: dict[TableColumn, str],
    free: list[TableColumn],
    named: Chosen,
    by_queue: Chosen,
    remarks: Remarks,
) -> tuple[dict[TableColumn, Chosen], list[TableColumn], Chosen]:
    """Each queue's own columns, then the other columns and the user's choices that are no one queue's.

    `heads` are the columns of that role, with their queues' names.
    """
    owner, (free, named) = _Owners(heads), _with_siblings(free, named, heads)
    own: dict[TableColumn | None, list[TableColumn]] = {head: [] for head in (None, *heads)}
    placed = {*heads, *(column for columns in by_queue.values() for column in columns)}
    for column in free:
        if column not in placed and not names_all_queues(column.header):
            own[owner.of(column)].append(column)
    given: dict[TableColumn, Chosen] = {head: {role: [head]} for head in heads}
    for name, columns in by_queue.items():
        if len(columns) != len(heads):
            queues = quoted_list(list(heads.values()))
            raise FileError(
                Message(
                    "{fix} needs a column for each of the queues {queues}, in that order.",
                    fix=Fix.column(name),
                    queues=queues,
                )
            )
        for head, column in zip(heads, columns, strict=True):
            given[head][name] = [column]
            if name != role and owner.of(column) not in (None, head):
                remarks.warn(
                    Message(
                        '"{column}" went with "{head}", as you listed them.',
                        "Check their order.",
                        about=[column.name, head.name],
                        column=column.name,
                        head=head.name,
                    )
                )
    for_all = {}
    for name, columns in named.items():
        # What is named for one queue does not spread to the others.
        if (
            name in (*FORECAST_ROLES, "handled")
            and name != role
            and columns
            and (whose := owner.of(columns[0]))
        ):
            given[whose][name] = columns
        else:
            for_all[name] = columns
    found = {head: choose(own[head], given[head], remarks) for head in heads}
    for head, name in product(heads, ("answered", "total handle")):
        if columns := having(own[head], name):
            found[head][name] = columns
    if role == "calls" and "aht" not in for_all:
        for head, column in _paired_by_place(
            [each for each in heads if "aht" not in found[each]], own[None], remarks
        ):
            found[head]["aht"] = [column]
            own[None].remove(column)
    return found, [each for each in own[None] if not each.day], for_all


def paired_by_words(
    calls: list[TableColumn], times: list[TableColumn]
) -> list[tuple[TableColumn, TableColumn, str]]:
    """Each queue's calls, handle time and name, where a word such as DE in AHT_DE tells the pairs apart."""
    if not 1 < len(times) <= min(len(calls), _MOST_PAIRS):
        return []

    def own_words(column: TableColumn) -> dict[str, str]:
        return {plain_text(word).removesuffix("s"): word for word in re.findall(r"[^\W_]+", column.header)}

    common = set.intersection(*(set(own_words(each)) for each in times))
    pairs = []
    for aht in times:
        own = {key: word for key, word in own_words(aht).items() if key not in common}
        name = " ".join(own.values())
        fitting = [each for each in calls if own.keys() <= own_words(each).keys()]
        # "Forecast" and "Actual", or "2025" and "2026", are the same calls twice.
        is_version = name.isdecimal() or says(name, *_NO_NAMES) or meaning_of(name).role
        if len(fitting) != 1 or is_version or not own:
            return []
        pairs.append((fitting[0], aht, name))
    return pairs if len({each for each, _, _ in pairs}) == len(pairs) else []


def _with_siblings(
    free: list[TableColumn], chosen: Chosen, heads: dict[TableColumn, str]
) -> tuple[list[TableColumn], Chosen]:
    """Naming "HT_SALES" as the handle time says what "HT_CARE" is, where there is one such for each queue."""
    if len(named := chosen.get("aht", [])) != 1 or not subject_of(named[0].header):
        return free, chosen
    own = words_of(named[0].header).split()

    def is_sibling(column: TableColumn) -> bool:
        other = words_of(column.header).split()
        is_alike = len(other) == len(own) and (other[0] == own[0] or other[-1] == own[-1])
        return is_alike and column.meaning == named[0].meaning and column not in heads and column.holds_values

    family = sorted([*named, *filter(is_sibling, free)], key=lambda column: column.position)
    if len(family) != len(heads):
        return free, chosen
    times = [replace(each, meaning=Meaning("aht", 4)) for each in family]
    rest = {role: chosen[role] for role in chosen.keys() - {"aht"}}
    return [each for each in free if each not in family] + times, rest


class _Owners:
    """Which queue a header is for: "TMO_VENTAS" has the word that sets "Q_LLAMADAS_VENTAS" apart."""

    def __init__(self, heads: dict[TableColumn, str]) -> None:
        self._exact = {plain_text(subject_of(name)): head for head, name in heads.items()}
        self._words = {head: set(words_of(subject_of(name)).split()) for head, name in heads.items()}
        self._common = set.intersection(*self._words.values())

    def of(self, column: TableColumn) -> TableColumn | None:
        if not (subject := plain_text(subject_of(column.header))) or subject in self._exact:
            return self._exact.get(subject) if subject else None
        has = set(words_of(column.header).split())
        fitting = [head for head, own in self._words.items() if own and (own - self._common or own) <= has]
        return max(fitting, key=lambda head: len(self._words[head]), default=None)


def _paired_by_place(
    heads: list[TableColumn], columns: list[TableColumn], remarks: Remarks
) -> list[tuple[TableColumn, TableColumn]]:
    """Handle times whose headers name no queue, where there is one beside each queue's calls."""
    times = [each for each in columns if each.role == "aht" and each.holds_values]
    are_alike = len({each.header for each in times}) == 1 < len(times)
    if not heads or len(times) < 2 or not (are_alike or all(subject_of(each.header) for each in times)):
        return []
    pairs = list(zip(heads, times, strict=False))
    offsets = {column.position - head.position for head, column in pairs}
    closest = np.diff([head.position for head in heads]).min(initial=10**6)
    if len(times) != len(heads) or len(offsets) > 1 or abs(offsets.pop()) >= closest:
        raise UnclearHandleTimeError(
            Message(
                "It is not clear which of {times} goes with each of {heads}.",
                "Name a column for each, in that order, with {fix}.",
                times=quoted_list([column.name for column in times]),
                heads=quoted_list([head.name for head in heads]),
                fix=_HANDLE_TIME_FOR_EACH_QUEUE,
            )
        )
    remarks.warn(
        Message(
            'Each queue took the handle time beside it: "{head}" took "{time}".',
            "To pair them otherwise, give {fix}.",
            about=[heads[0].name, times[0].name],
            head=heads[0].name,
            time=times[0].name,
            fix=_HANDLE_TIME_FOR_EACH_QUEUE,
        )
    )
    return pairs
