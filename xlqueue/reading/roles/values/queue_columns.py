"""Give each of several queues that stand side by side its own columns, such as its handle time."""

from dataclasses import dataclass, replace

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import plain_text, quoted_list, words_of
from xlqueue.messages import Fix, Message, Placeholder
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.layout.columns import Chosen, TableColumn
from xlqueue.reading.layout.meanings import BEST_RANK, Meaning, names_all_queues, queue_words_of
from xlqueue.reading.roles.labels.named import roles_with_values
from xlqueue.reading.roles.values.headers import columns_with_role
from xlqueue.reading.roles.values.measures import UnclearHandleTimeError, choose_columns
from xlqueue.reading.roles.values.queue_headers import QueueHeads
from xlqueue.reading.wanted import Wanted

_HANDLE_TIME_FOR_EACH_QUEUE = Fix.column("aht", Placeholder("HEADER,HEADER"))
#: A handle time that follows from the user's choice outranks any that is known only by its header.
_NAMED_HANDLE_TIME = Meaning("aht", BEST_RANK)
#: A queue keeps its columns of these roles, since its handle time may have to be worked out from them.
_ROLES_BEHIND_HANDLE_TIME = ("answered", "total handle")


@dataclass(frozen=True)
class ColumnsOfQueues:
    """A table's columns, shared out among its queues. A queue is known by its head, as in `QueueHeads`."""

    #: Each queue's columns by role.
    chosen: dict[TableColumn, Chosen]
    #: The free columns whose headers name each queue, whether or not they were chosen.
    owned: dict[TableColumn, list[TableColumn]]
    #: The free columns that belong to no one queue.
    shared: list[TableColumn]
    #: The user's choices that belong to no one queue.
    named_for_all: Chosen


def share_out_columns(
    heads: QueueHeads,
    free: list[TableColumn],
    named: Chosen,
    listed: Chosen,
    wanted: Wanted,
    remarks: Remarks,
) -> ColumnsOfQueues:
    """Return each side-by-side queue's columns by role, and the columns that belong to no one queue.

    `heads` has the column, usually of calls, that stands for each queue, and `free` has those with no role
    yet. For each role, `named` has the user's one choice, and `listed` has a column for each queue in order.
    Add doubts to `remarks` as warnings, and raise FileError where the columns cannot be matched.
    """
    owners = _Owners(heads.names)
    free, named = _with_siblings_of_named_handle_time(free, named, heads)
    owned, shared = _group_by_owner(free, heads, listed, owners)
    given = _assign_listed(listed, heads, owners, remarks)
    named_for_all = {}
    for role, columns in named.items():
        # What is named for one queue does not spread to the others.
        may_have_owner = columns and role != heads.role and role in roles_with_values(wanted)
        owner = owners.head_of(columns[0]) if may_have_owner else None
        if owner is None:
            named_for_all[role] = columns
        else:
            given[owner][role] = columns

    chosen = {head: _choose_for_queue(owned[head], given[head], wanted, remarks) for head in heads.names}
    if heads.role == "calls" and "aht" in wanted.value_roles and "aht" not in named_for_all:
        _assign_handle_times_by_place(chosen, shared, remarks)
    shared = [column for column in shared if not column.day]
    return ColumnsOfQueues(chosen, owned, shared, named_for_all)


class _Owners:
    """Finds the queue that a header is for: "TMO_VENTAS" has the word that sets "Q_LLAMADAS_VENTAS" apart."""

    def __init__(self, names: dict[TableColumn, str]) -> None:
        """Index the queues by their names, and by the words that set each name apart from the others.

        `names` has each queue's name by the column that stands for it, which is usually its calls.
        """
        self._head_by_name = {plain_text(queue_words_of(name)): head for head, name in names.items()}
        self._words = {head: set(words_of(queue_words_of(name)).split()) for head, name in names.items()}
        common_words = set.intersection(*self._words.values())
        # A name such as "Sales", beside "Sales UK", has no words but the common ones.
        self._telling_words = {
            head: (name_words - common_words) or name_words
            for head, name_words in self._words.items()
            if name_words
        }

    def head_of(self, column: TableColumn) -> TableColumn | None:
        """Return the column that stands for the queue which this column's header names, or None.

        An exact name wins. Otherwise the header must have all the words that set a queue's name apart, and
        the name with the most words wins.
        """
        subject = plain_text(queue_words_of(column.header))
        if not subject:
            return None
        if subject in self._head_by_name:
            return self._head_by_name[subject]
        header_words = set(words_of(column.header).split())
        matches = [head for head, telling in self._telling_words.items() if telling <= header_words]
        return max(matches, key=lambda head: len(self._words[head]), default=None)


def _group_by_owner(
    free: list[TableColumn], heads: QueueHeads, listed: Chosen, owners: _Owners
) -> tuple[dict[TableColumn, list[TableColumn]], list[TableColumn]]:
    """Return the `free` columns whose headers name each queue, and then a list of those that name none.

    The first is keyed by the column in `heads` that stands for the queue. Those columns themselves, the ones
    in `listed`, and totals over all queues are in neither.
    """
    placed = set(heads.names)
    for columns in listed.values():
        placed.update(columns)
    owned: dict[TableColumn, list[TableColumn]] = {head: [] for head in heads.names}
    shared = []
    for column in free:
        if column in placed or names_all_queues(column.header):
            continue
        owner = owners.head_of(column)
        if owner is None:
            shared.append(column)
        else:
            owned[owner].append(column)
    return owned, shared


def _assign_listed(
    listed: Chosen, heads: QueueHeads, owners: _Owners, remarks: Remarks
) -> dict[TableColumn, Chosen]:
    """Return each queue's columns by role: its own from `heads`, and the one in its turn from each list.

    The result is keyed by the queue's column in `heads`. Raise FileError if a list in `listed` has not one
    column for each queue. Add a warning to `remarks` for a column whose header names another queue.
    """
    given: dict[TableColumn, Chosen] = {head: {heads.role: [head]} for head in heads.names}
    for role, columns in listed.items():
        if len(columns) != len(heads.names):
            raise FileError(
                Message(
                    "{fix} needs a column for each of the queues {queues}, in that order.",
                    fix=Fix.column(role),
                    queues=quoted_list(list(heads.names.values())),
                )
            )
        for head, column in zip(heads.names, columns, strict=True):
            given[head][role] = [column]
            if role != heads.role and owners.head_of(column) not in (None, head):
                remarks.warn(
                    Message(
                        '"{column}" went with "{head}", as you listed them.',
                        "Check their order.",
                        about=[column.name, head.name],
                        column=column.name,
                        head=head.name,
                    )
                )
    return given


def _choose_for_queue(owned: list[TableColumn], given: Chosen, wanted: Wanted, remarks: Remarks) -> Chosen:
    """Return one queue's columns by role: those already `given`, and the best of `owned` for the other roles.

    `owned` are the columns whose headers name the queue. If the job wants a handle time, those of "answered"
    and "total handle" are included, since it may have to be worked out from them.
    """
    chosen = choose_columns(owned, given, wanted, remarks)
    if "aht" not in wanted.value_roles:
        return chosen
    for role in _ROLES_BEHIND_HANDLE_TIME:
        columns = columns_with_role(owned, role)
        if columns and role not in wanted.value_roles:
            chosen[role] = columns
    return chosen


def _with_siblings_of_named_handle_time(
    free: list[TableColumn], named: Chosen, heads: QueueHeads
) -> tuple[list[TableColumn], Chosen]:
    """Extend the user's choice of one queue's handle time, such as "HT_SALES", to others like "HT_CARE".

    Return new `free` and `named`: all these columns are at the end of `free`, marked as handle times, and
    "aht" is no longer named. Return both unchanged unless there are exactly as many such columns as queues.
    """
    handle_times = named.get("aht", [])
    if len(handle_times) != 1 or not queue_words_of(handle_times[0].header):
        return free, named
    example = handle_times[0]
    siblings = [column for column in free if _is_sibling(column, example) and column not in heads.names]
    family = sorted([example, *siblings], key=lambda column: column.position)
    if len(family) != len(heads.names):
        return free, named
    others = [column for column in free if column not in family]
    as_handle_times = [replace(column, meaning=_NAMED_HANDLE_TIME) for column in family]
    other_choices = {role: columns for role, columns in named.items() if role != "aht"}
    return others + as_handle_times, other_choices


def _is_sibling(column: TableColumn, example: TableColumn) -> bool:
    """Tell whether a column of values is headed like `example`, as "HT_CARE" is like "HT_SALES".

    The headers must have the same meaning, the same number of words, and the same first or last word.
    """
    column_words = words_of(column.header).split()
    example_words = words_of(example.header).split()
    if len(column_words) != len(example_words):
        return False
    shares_a_word = column_words[0] == example_words[0] or column_words[-1] == example_words[-1]
    return shares_a_word and column.meaning == example.meaning and column.holds_values


def _assign_handle_times_by_place(
    chosen: dict[TableColumn, Chosen], shared: list[TableColumn], remarks: Remarks
) -> None:
    """Move handle times from `shared` to the queues in `chosen` that lack one, if one stands beside each.

    Both change in place, and `remarks` gets a warning. Nothing happens unless there are several, with one
    header for all or a name in each. Raise UnclearHandleTimeError if they are not one for each such queue,
    at a regular offset.
    """
    heads = [head for head, columns in chosen.items() if "aht" not in columns]
    handle_times = columns_with_role(shared, "aht")
    if not heads or not _are_for_single_queues(handle_times):
        return
    if not _stand_beside(handle_times, heads):
        raise UnclearHandleTimeError(
            Message(
                "It is not clear which of {times} goes with each of {heads}.",
                "Name a column for each, in that order, with {fix}.",
                times=quoted_list([column.name for column in handle_times]),
                heads=quoted_list([head.name for head in heads]),
                fix=_HANDLE_TIME_FOR_EACH_QUEUE,
            )
        )
    remarks.warn(
        Message(
            'Each queue took the handle time beside it: "{head}" took "{time}".',
            "To pair them otherwise, give {fix}.",
            about=[heads[0].name, handle_times[0].name],
            head=heads[0].name,
            time=handle_times[0].name,
            fix=_HANDLE_TIME_FOR_EACH_QUEUE,
        )
    )
    for head, handle_time in zip(heads, handle_times, strict=True):
        chosen[head]["aht"] = [handle_time]
        shared.remove(handle_time)


def _are_for_single_queues(handle_times: list[TableColumn]) -> bool:
    """Tell whether there are several handle times, all with the same header or each naming a queue."""
    if len(handle_times) < 2:
        return False
    have_one_header = len({column.header for column in handle_times}) == 1
    return have_one_header or all(queue_words_of(column.header) for column in handle_times)


def _stand_beside(columns: list[TableColumn], heads: list[TableColumn]) -> bool:
    """Tell whether `columns` and `heads` pair off in order, all the same number of sheet columns apart.

    That distance, to the left or right, must be less than the least gap between `heads`, of which there are
    two or more.
    """
    if len(columns) != len(heads):
        return False
    offsets = {column.position - head.position for column, head in zip(columns, heads, strict=True)}
    least_gap = np.diff([head.position for head in heads]).min()
    return len(offsets) == 1 and bool(abs(offsets.pop()) < least_gap)
