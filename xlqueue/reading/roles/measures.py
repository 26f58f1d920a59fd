"""Which column has each role, among several that might."""

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.declarations import BY_ROW
from xlqueue.inputs.kinds import Duration, Share
from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import quoted_list, words_of
from xlqueue.messages import HEADER, Fix, Message, Placeholder, join_messages
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.durations import seconds_in
from xlqueue.reading.cells.kinds import Kind
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import Chosen, TableColumn
from xlqueue.reading.layout.meanings import LOOK_ALIKES, names_all_queues, says, subject_of
from xlqueue.reading.wanted import FORECAST_ROLES

_USUAL_MINUTES = {5, 10, 15, 20, 30, 60}
_MOST_GOALS = 12
#: The inputs whose columns are known by their declarations. Exports measure things of the same names.
DECLARED_ROLES = [name for name, each in BY_ROW.items() if each.headers]


class UnclearHandleTimeError(FileError):
    """A question that `--aht` answers too."""


def choose(columns: list[TableColumn], named: Chosen, remarks: Remarks) -> Chosen:
    """The user's choice for each role, or else the column that fits it best."""
    chosen = {role: named[role] for role in (*FORECAST_ROLES, "handled") if named.get(role)}
    for role in FORECAST_ROLES:
        rivals = [column for column in columns if role not in named and _may_be(column, role)]
        if role in DECLARED_ROLES:
            rivals = [column for column in rivals if _is_setting(column, role, columns, remarks)]
        if rivals:
            chosen[role] = [_best(rivals, role, chosen.get("calls", []), remarks)]
    return chosen


def having(columns: list[TableColumn], role: str) -> list[TableColumn]:
    return [column for column in columns if column.role == role and column.holds_values]


def _may_be(column: TableColumn, role: str) -> bool:
    is_hinted = column.meaning.rank == 1
    # "Interval", "Minutes" and "Duration" are the intervals' length only if their cells look like it.
    if column.role == "start" or (is_hinted and column.role in ("minutes", "aht")):
        is_length = _holds_lengths(column)
        return (
            is_length if role == "minutes" else role == column.role and not is_length and column.holds_values
        )
    if column.role != role:
        return False
    if role in ("calls", "scheduled"):
        return column.holds_values and column.share(Kind.CLOCK) < 0.5
    return holds_goals(column) if is_hinted and role in ("target", "within") else True


def _holds_lengths(column: TableColumn) -> bool:
    cells = column.cells.values[1:]
    if not 0 < len(cells) <= (len(_USUAL_MINUTES) if column.role == "minutes" else 1):
        return False
    return {number_in(cell) or (seconds_in(cell) or 0) / 60 for cell in cells} <= _USUAL_MINUTES


def _amounts(column: TableColumn) -> list[float]:
    cells = column.cells.sample()
    return [number_in(text_of(cell).rstrip(" %")) or seconds_in(cell) or 0 for cell in cells] or [0]


def holds_goals(column: TableColumn) -> bool:
    """What was aimed at takes a few round values. What was achieved takes many."""
    if len(column.cells.values) > _MOST_GOALS:
        return False
    numbers = sorted(number_in(cell) or 0 for cell in column.cells.sample()) or [0]
    # Under 2, a number is a share, or a slip that its row will be refused for.
    is_round = all(number < 2 or (2 * number) % 1 == 0 for number in numbers)
    return is_round and (column.role == "within" or numbers[len(numbers) // 2] <= 100)


def holds_settings(column: TableColumn, step: float) -> bool:
    """Whether its values are few or round, as chosen ones are and measured ones are not."""
    amounts = np.array(_amounts(column))
    steps = np.unique(amounts) * (100 if step < 1 and amounts.max() <= 1 else 1) / step
    is_round = len(steps) <= _MOST_GOALS / 2 and np.allclose(steps, steps.round())
    return bool(amounts.min() >= 0 and (is_round or len(steps) <= min(_MOST_GOALS, len(amounts) / 3)))


def _is_setting(column: TableColumn, role: str, columns: list[TableColumn], remarks: Remarks) -> bool:
    """By its header, values and neighbours: "Max ASA" is a limit in a plan, but not in a report."""
    is_our_report = any(words_of(each.header) == "limited by" for each in columns)
    if column.is_empty or is_our_report or says(column.header, words.TARGET, words.LIMIT):
        return True
    kind, is_own_name = BY_ROW[role].kind, column.header == role
    is_chosen = holds_settings(column, 5 if isinstance(kind, Duration) else 0.5)
    is_vague = column.meaning.rank == 1 and not is_own_name
    signs = [words.ACTUAL, words.ANSWERED, words.ABANDONED, words.WAIT]
    signs += [words.AGENTS, words.SCHEDULED, words.REQUIRED] * is_vague
    neighbours = (each for each in columns if each.role in (*LOOK_ALIKES, "calls", "scheduled"))
    in_report = any(each.holds_values and says(each.header, *signs) for each in neighbours)
    if in_report and (not is_chosen or (is_vague and not isinstance(kind, Share))):
        return False
    if column.meaning.rank == 1 and min(_amounts(column)) < 0:
        return False
    if is_vague or (not is_own_name and (in_report or not is_chosen)):
        remarks.warn(
            Message(
                '"{name}" was applied as {role}. {help}',
                "If the column is something else, such as what was measured, give {fix}.",
                about=[column.name],
                name=column.name,
                role=role,
                help=BY_ROW[role].help,
                fix=Fix.column(role, ""),
            )
        )
    return True


def _best(rivals: list[TableColumn], role: str, calls: list[TableColumn], remarks: Remarks) -> TableColumn:
    of_calls = {word for column in calls for word in words_of(column.header).split()} - {"calls", "total"}

    def merit(column: TableColumn) -> tuple[bool, int, int, bool]:
        # "Forecast AHT" goes with "Forecast calls".
        shared = len(of_calls.intersection(words_of(column.header).split()))
        is_plain = not subject_of(column.header) or names_all_queues(column.header)
        return not column.is_empty, column.meaning.rank, shared, is_plain

    best = max(rivals, key=merit)
    others = [each for each in rivals if each is not best and not each.is_empty]
    others = [each for each in others if each.cells.sample() != best.cells.sample()]
    if (equals := [each for each in others if merit(each) == merit(best)]) and role != "scheduled":
        raise ask_which([best, *equals], role)
    is_doubtful = best.meaning.rank == 1 or (role == "calls" and not merit(best)[-1] and not best.day)
    if others or (is_doubtful and role in ("calls", "aht")):
        remarks.warn(_choice_made(best.name, [column.name for column in others], role))
    return best


def _choice_made(chosen: str, passed_over: list[str], role: str) -> Message:
    """Say which header was chosen for a role, and which others might have been."""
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


def ask_which(rivals: list[TableColumn], role: str) -> FileError:
    def size(column: TableColumn) -> str:
        if role == "calls":
            return f"{np.nansum(column.numbers):,.0f} in all"
        return f"such as {text_of(column.cells.sample(1)[0])}"

    choices = [
        Message("{fix} ({size})", fix=Fix.column(role, column.name_among(rivals)), size=size(column))
        for column in rivals[:8]
    ]
    question = Message(
        "{names} could each be the {role} column.",
        "Say which: {choices}.",
        names=quoted_list([column.name for column in rivals]),
        role=role,
        choices=join_messages(choices, " or "),
    )
    if role == "calls":
        several = Fix.column("calls", Placeholder("ONE,OTHER"))
        question = Message("{question}", "If each is a queue, give {fix}.", question=question, fix=several)
    return UnclearHandleTimeError(question) if role == "aht" else FileError(question)
