"""Choose the column for each role that the job wants, among several that might have it."""

from typing import NamedTuple

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import quoted_list, words_of
from xlqueue.messages import HEADER, Fix, Message, Placeholder, join_messages
from xlqueue.reading.cells.column import Cell, text_of
from xlqueue.reading.cells.durations import seconds_in
from xlqueue.reading.cells.kinds import Kind
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.layout.columns import Chosen, TableColumn
from xlqueue.reading.layout.meanings import names_all_queues, queue_words_of
from xlqueue.reading.roles.labels.named import roles_with_values
from xlqueue.reading.roles.rules import Verdict, first_verdict, follow_verdict, keep, leave_out
from xlqueue.reading.roles.values.goals import holds_goals
from xlqueue.reading.roles.values.headers import CALL_COUNTS, is_hinted
from xlqueue.reading.roles.values.limits import DECLARED_ROLES, judge_limit
from xlqueue.reading.wanted import Wanted
from xlqueue.units import SECONDS_A_MINUTE

#: The lengths that intervals usually have, in minutes.
_USUAL_MINUTES = {5, 10, 15, 20, 30, 60}
#: A question offers no more columns than this.
_MOST_OFFERED = 8


class UnclearHandleTimeError(FileError):
    """A question about which column is the handle time. A handle time that the user gives answers it too."""


def _may_mean_length(column: TableColumn) -> bool:
    """Tell whether a header is like "Interval" or "Duration", and so may mean an interval's length."""
    return column.role == "start" or (is_hinted(column) and column.role in ("minutes", "aht"))


def _holds_lengths(column: TableColumn) -> bool:
    """Tell whether a column has filled cells, and all are lengths of interval in `_USUAL_MINUTES`.

    They must all be the same, unless its header means a length in minutes.
    """
    different_cells = column.cells.values[1:]
    most_lengths = len(_USUAL_MINUTES) if column.role == "minutes" else 1
    if not 0 < len(different_cells) <= most_lengths:
        return False
    return all(_as_minutes(cell) in _USUAL_MINUTES for cell in different_cells)


def _as_minutes(cell: Cell) -> float:
    """Return a bare number as it is, a duration in minutes, and 0 for any other cell."""
    return number_in(cell) or (seconds_in(cell) or 0) / SECONDS_A_MINUTE


def _judge_as_length(column: TableColumn, role: str) -> Verdict | None:
    """Return a verdict on a column headed like "Interval" or "Duration" as the intervals' length.

    It is kept if its cells are usual lengths, such as 30 minutes, and otherwise left out. Return None for
    any other header, or if `role` is not "minutes".
    """
    if role != "minutes" or not _may_mean_length(column):
        return None
    if _holds_lengths(column):
        return keep("It holds usual lengths of interval.")
    return leave_out("It does not hold usual lengths of interval.")


def _leave_out_other_role(column: TableColumn, role: str) -> Verdict | None:
    """Return a verdict that leaves out a column whose header does not name `role`, or None if it does."""
    if column.role != role:
        return leave_out("Its header does not name this role.")
    return None


def _leave_out_false_handle_time(column: TableColumn, role: str) -> Verdict | None:
    """Return a verdict that leaves out a column headed like "Duration" with no handle times, or else None.

    It has none if it holds a usual length of interval, such as 30 minutes, or only text or dates. `role` is
    not used.
    """
    if _may_mean_length(column) and (_holds_lengths(column) or not column.holds_values):
        return leave_out("Its cells are not handle times.")
    return None


def _leave_out_false_count(column: TableColumn, role: str) -> Verdict | None:
    """Return a verdict that leaves out a column whose cells are no counts, or else None.

    They are none if they are only text or dates, or at least half are times. The rule applies only if `role`
    is "calls", "answered", "abandoned" or "scheduled".
    """
    is_count = role in (*CALL_COUNTS, "scheduled")
    if is_count and (not column.holds_values or column.share(Kind.CLOCK) >= 0.5):
        return leave_out("Its cells are not counts.")
    return None


def _leave_out_achieved_values(column: TableColumn, role: str) -> Verdict | None:
    """Return a verdict that leaves out a column whose values seem achieved and not aimed for, or else None.

    It applies if `role` is "target" or "within" (the answer time), the header only hints at that, and the
    values are not a few round ones.
    """
    if role in ("target", "within") and is_hinted(column) and not holds_goals(column):
        return leave_out("Its values are too many or too uneven to be goals.")
    return None


#: Whether a column may have a role. Each rule gets the column and the role.
ROLE_RULES = (
    _judge_as_length,
    _leave_out_other_role,
    _leave_out_false_handle_time,
    _leave_out_false_count,
    _leave_out_achieved_values,
)


def choose_columns(columns: list[TableColumn], named: Chosen, wanted: Wanted, remarks: Remarks) -> Chosen:
    """Return, for each role that the job wants, the user's choice in `named` or else the best of `columns`.

    A role with no column, or with an empty list in `named`, is left out. A doubtful choice adds a warning to
    `remarks`. Raise FileError where two columns fit equally well, except as the scheduled agents.
    """
    chosen = {role: named[role] for role in roles_with_values(wanted) if named.get(role)}
    # The calls come first, because their header helps to choose among the columns for another role.
    for role in sorted(wanted.value_roles, key=lambda role: role != "calls"):
        if role in named:
            continue
        rivals = _possible_columns(columns, role, remarks)
        if rivals:
            chosen[role] = [_best_column(rivals, role, chosen.get("calls", []), remarks)]
    return chosen


def _possible_columns(columns: list[TableColumn], role: str, remarks: Remarks) -> list[TableColumn]:
    """Return the columns whose headers and cells allow them to have `role`, by `ROLE_RULES`.

    For a limit or option such as "max_asa", those that seem measured are left out, and a doubtful one adds a
    warning to `remarks`.
    """
    possible = []
    for column in columns:
        verdict = first_verdict(ROLE_RULES, column, role)
        is_possible = follow_verdict(verdict, remarks)
        if is_possible and role in DECLARED_ROLES:
            is_possible = follow_verdict(judge_limit(column, role, columns), remarks)
        if is_possible:
            possible.append(column)
    return possible


class _ColumnMerit(NamedTuple):
    """How well a column fits its role. An earlier field outweighs all later ones."""

    has_cells: bool
    rank_of_header: int
    #: "Forecast AHT" goes with "Forecast calls".
    words_shared_with_calls: int
    is_for_all_queues: bool


def _merit_of(column: TableColumn, calls: list[TableColumn]) -> _ColumnMerit:
    """Return a key that is greater for a column that better fits the role which its header names.

    Its parts are whether the column has cells, how exactly the header names the role, how many words it
    shares with the headers of `calls` (besides "calls" and "total"), and whether it names no single queue.
    """
    words_of_calls: set[str] = set()
    for calls_column in calls:
        words_of_calls.update(words_of(calls_column.header).split())
    shared_words = words_of_calls.intersection(words_of(column.header).split()) - {"calls", "total"}
    return _ColumnMerit(
        has_cells=not column.is_empty,
        rank_of_header=column.meaning.rank,
        words_shared_with_calls=len(shared_words),
        is_for_all_queues=not queue_words_of(column.header) or names_all_queues(column.header),
    )


def _best_column(
    rivals: list[TableColumn], role: str, calls: list[TableColumn], remarks: Remarks
) -> TableColumn:
    """Return the one of `rivals` that fits `role` best, given the chosen columns of `calls`.

    If one with other cells fits as well, raise FileError, or UnclearHandleTimeError for "aht"; "scheduled"
    takes the first. Add a warning to `remarks` if one with other cells was passed over, or the header is
    doubtful.
    """
    merits = {column: _merit_of(column, calls) for column in rivals}
    best = max(rivals, key=lambda column: merits[column])
    passed_over = [column for column in rivals if _is_real_alternative(column, best)]
    equals = [column for column in passed_over if merits[column] == merits[best]]
    # The roster does not change the agents that are needed, so a tie between rosters stops nothing.
    if equals and role != "scheduled":
        question = question_of_which([best, *equals], role)
        raise UnclearHandleTimeError(question) if role == "aht" else FileError(question)
    if passed_over or _is_doubtful(best, role, merits[best]):
        remarks.warn(_choice_made(best.name, [column.name for column in passed_over], role))
    return best


def _is_real_alternative(column: TableColumn, best: TableColumn) -> bool:
    """Tell whether a column is not `best`, is not empty, and differs from it in a sample of filled cells."""
    return column is not best and not column.is_empty and column.cells.sample() != best.cells.sample()


def _is_doubtful(column: TableColumn, role: str, merit: _ColumnMerit) -> bool:
    """Tell whether the column that was chosen for `role` needs a warning.

    It does if its header only hints at calls or a handle time. So does a column of calls whose header names
    a single queue, according to `merit`, and no day.
    """
    if role in ("calls", "aht") and is_hinted(column):
        return True
    return role == "calls" and not merit.is_for_all_queues and not column.day


def _choice_made(chosen: str, passed_over: list[str], role: str) -> Message:
    """Return the warning that the header `chosen` was taken for a role, and not any in `passed_over`.

    It also says how to name another column.
    """
    if passed_over:
        choice = Message(
            '"{chosen}" was taken as the {role} column, and not {others}.',
            chosen=chosen,
            role=role,
            others=quoted_list(passed_over),
        )
    else:
        choice = Message('"{chosen}" was taken as the {role} column.', chosen=chosen, role=role)
    return Message(
        "{choice}",
        "To change that, give {fix}.",
        about=[chosen, *passed_over],
        choice=choice,
        fix=Fix.column(role, HEADER),
    )


def question_of_which(rivals: list[TableColumn], role: str) -> Message:
    """Return the question of which of several columns has a role, with the setting that chooses each.

    Settings are offered for the first `_MOST_OFFERED`, each with its total calls or its first value. For
    calls, it also says how to take the columns as queues.
    """
    choices = []
    for column in rivals[:_MOST_OFFERED]:
        fix = Fix.column(role, column.name_among(rivals))
        choices.append(Message("{fix} ({size})", fix=fix, size=_describe_values(column, role)))
    question = Message(
        "{names} could each be the {role} column.",
        "Say which: {choices}.",
        names=quoted_list([column.name for column in rivals]),
        role=role,
        choices=join_messages(choices, " or "),
    )
    if role != "calls":
        return question
    several = Fix.column("calls", Placeholder("ONE,OTHER"))
    return Message("{question}", "If each is a queue, give {fix}.", question=question, fix=several)


def _describe_values(column: TableColumn, role: str) -> str:
    """Return a phrase by which a user can tell columns apart.

    For the role "calls" it is the total, as in "1,200 in all". Otherwise it is the first value: "such as
    300".
    """
    if role == "calls":
        return f"{np.nansum(column.numbers):,.0f} in all"
    return f"such as {text_of(column.cells.sample(1)[0])}"
