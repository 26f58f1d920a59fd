"""A table's columns of numbers, grouped by the day or the queue that they are for."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import plain_text, quoted_list, words_of
from xlqueue.messages import HEADER, Fix, Message, Placeholder, as_message
from xlqueue.reading.cells.column import Cell, Column
from xlqueue.reading.cells.dates import read_weekdays
from xlqueue.reading.cells.kinds import Kind
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import Chosen, TableColumn, is_dated
from xlqueue.reading.layout.meanings import LOOK_ALIKES, names_all_queues, says, says_only, subject_of
from xlqueue.reading.layout.titles import Subject
from xlqueue.reading.roles.evidence import FEWEST, adds_up, is_flat, is_no_queue, is_total_of_runs, track
from xlqueue.reading.roles.labels import Labels
from xlqueue.reading.roles.measures import ask_which, choose, having
from xlqueue.reading.roles.queue_columns import columns_by_queue, paired_by_words
from xlqueue.reading.wanted import FORECAST_ROLES

_NO_NAME = re.compile(r"([a-pr-z]|col|column|field|var|val|value|metric|data|series|unnamed)? ?\d*")
_NAME_THE_CALLS = Fix.column("calls", HEADER)


@dataclass(frozen=True)
class Series:
    """The columns of one run of intervals: a whole list, a grid's day, or one of several queues."""

    columns: Chosen
    day: Cell = ""
    queue: str = ""


def find_series(table: Labels, subject: Subject, remarks: Remarks) -> list[Series]:
    """`subject` gives the role of the columns whose headers are only a day or a queue."""
    columns, named, by_queue = table.free, table.named, table.by_queue
    listed_calls = by_queue.get("calls", [])
    role, heads = "calls", {column: column.name_among(listed_calls) for column in listed_calls}
    if not heads and "calls" not in named:
        if days := [column for column in columns if column.day and column.holds_values]:
            rest = [each for each in columns if not each.day and not names_all_queues(each.header)]
            return _with_shared(_grid(days, subject.role, remarks), rest, named, remarks)
        columns = _without_period_totals(columns, remarks) if table.clock else columns
        role, heads = _queue_columns(columns, subject, remarks)
        pairs = paired_by_words(having(columns, "calls") + _unknown(columns), having(columns, "aht"))
        if len(pairs) > len(heads) * (role == "calls") and "aht" not in named | by_queue:
            role, heads = "calls", {calls: name for calls, _, name in pairs}
            by_queue = by_queue | {"aht": [aht for _, aht, _ in pairs]}
    if heads:
        own, rest, named = columns_by_queue(role, heads, columns, named, by_queue, remarks)
        if role == "calls" and not table.by_queue and not all("aht" in each for each in own.values()):
            names = [head.name for head in heads]
            remarks.warn(
                Message(
                    "The columns {names} were taken as queues.",
                    "If they are not, give {fix}.",
                    about=names,
                    names=quoted_list(names),
                    fix=_NAME_THE_CALLS,
                )
            )
        return _with_shared(
            [Series(own[head], head.day, name) for head, name in heads.items()], rest, named, remarks
        )
    for role in table.by_queue:
        raise FileError(
            Message(
                "{fix} names several columns, but the table has one column of calls.", fix=Fix.column(role)
            )
        )
    chosen = choose(columns, named, remarks)
    if "calls" not in chosen and "calls" not in named:
        chosen = _calls_without_a_header(columns, subject.role, remarks) | chosen
    return [Series(chosen)] if chosen.keys() & FORECAST_ROLES else []


def with_true_days(table: Labels) -> Labels:
    """Headers such as "SAT", "FR calls" and "DI_START" are weekdays only if the table bears that out."""
    days = [column for column in table.free if column.day and column.holds_values]
    distinct = list(dict.fromkeys(column.day for column in days))
    dates, weekdays = sum(map(is_dated, distinct)), read_weekdays(Column.of(distinct))
    if not days or dates > 1:
        return table
    rest = [column for column in table.free if not column.day and not column.is_empty]
    rivals = [each for each in rest if each.role == "calls" and each.holds_values]
    is_stated = any(
        each.meaning.rank > 1 and not says(each.header, words.AVERAGE, words.TOTAL, words.LONG_PERIOD)
        for each in rivals
    )
    in_a_row = 1 + (np.diff(weekdays) % 7 == 1).sum()
    is_week = in_a_row >= (5 if is_stated else 3) and not _dates_each_row(table)
    if is_week or any(adds_up(each.numbers, [day.numbers for day in days]) for each in rivals):
        return table
    is_lone = len(distinct) == 1 and not dates and (days[0].role in ("start", "date") or _unknown(rest))
    if rivals or is_lone or (_dates_each_row(table) and len(distinct) < 3 and not dates):
        return replace(table, free=[replace(each, day="") if each.day else each for each in table.free])
    return table


def _dates_each_row(table: Labels) -> bool:
    return table.has_dates and not ("date" in table.labels and says(table.labels["date"].header, words.WEEK))


def _without_period_totals(columns: list[TableColumn], remarks: Remarks) -> list[TableColumn]:
    """Beside each interval's calls, a file may repeat those of its whole day or week."""
    calls = [each for each in columns if each.role == "calls" and each.share(Kind.NUMBER) > 0.5]
    if len(calls) == 1 and len(calls[0].cells) >= FEWEST and is_flat(calls[0].numbers):
        _check_lone_calls(calls[0], columns)
    if len(calls) < 2:
        return columns
    flat = [each for each in calls if is_flat(each.numbers)]
    long = [each for each in calls if says(each.header, words.LONG_PERIOD)]
    if not (lively := [each for each in calls if each not in flat + long and np.nansum(each.numbers) > 0]):
        return columns
    totals = long + [each for each in flat if is_total_of_runs(each.numbers, lively[0].numbers)]
    for each in flat:
        is_larger = np.nanmin(each.numbers) > np.nanmax(lively[0].numbers)
        is_odd = is_larger or (not subject_of(each.header) and each.meaning == lively[0].meaning)
        if each not in totals and is_odd and not says(each.header, words.QUEUE_NAME):
            raise ask_which([*lively, each], "calls")
    if totals:
        names = list(dict.fromkeys(column.name for column in totals))
        remarks.warn(
            Message(
                "{names} was not planned: it seems to count the calls of more than one interval.",
                "To plan another column, give {fix}.",
                about=names,
                names=quoted_list(names),
                fix=_NAME_THE_CALLS,
            )
        )
    return [each for each in columns if each not in totals]


def _check_lone_calls(flat: TableColumn, columns: list[TableColumn]) -> None:
    """Calls that never vary may be a longer period's, beside each interval's calls or its share of them."""
    for each in _unknown(columns):
        if (
            not is_flat(each.numbers)
            and np.nanmax(each.numbers, initial=0) > 1
            and is_total_of_runs(flat.numbers, each.numbers)
        ):
            raise ask_which([each, flat], "calls")
    has_shares = any(
        says(each.header, words.SHARE) and abs(np.nansum(each.numbers) - 1) < 0.02 for each in columns
    )
    if has_shares or says(flat.header, words.LONG_PERIOD):
        raise FileError(
            Message(
                '"{name}" hardly changes from row to row, '
                "so it seems to be the calls of a whole day or week.",
                "Add a column of each interval's own calls, or name one with {fix}.",
                name=flat.name,
                fix=_NAME_THE_CALLS,
            )
        )


def _with_shared(
    several: list[Series], rest: list[TableColumn], named: Chosen, remarks: Remarks
) -> list[Series]:
    """A column that belongs to no day or queue serves them all, unless it is their calls or their roster."""
    has_queues = len({series.queue for series in several}) > 1
    ruled_out: Chosen = {"calls": [], "scheduled": []} if has_queues else {"calls": []}
    shared = choose(rest, named | ruled_out, remarks) if several else {}
    settled = named.keys() - ruled_out.keys()
    own = ({role: found for role, found in each.columns.items() if role not in settled} for each in several)
    return [
        replace(each, columns=shared | its) for each, its in zip(several, own, strict=True) if shared | its
    ]


def _grid(columns: list[TableColumn], unnamed_role: str, remarks: Remarks) -> list[Series]:
    has_queues = max(Counter((column.day, column.meaning) for column in columns).values()) > 1
    groups: dict[tuple[Cell, str, int], list[TableColumn]] = {}
    # A weekday comes round again in a grid of several weeks.
    seen: Counter[tuple[Cell, str]] = Counter()
    for column in columns:
        if column.role not in LOOK_ALIKES and not (has_queues and names_all_queues(column.header)):
            seen[column.day, column.header] += 1
            queue = subject_of(column.header) if has_queues else ""
            groups.setdefault((column.day, queue, seen[column.day, column.header]), []).append(column)
    first, second = (
        np.concatenate([[], *(group[0].numbers for key, group in groups.items() if key[2] == turn)])
        for turn in (1, 2)
    )
    if 2 * second.sum() < first.sum() and track(second, first):
        raise FileError(
            Message(
                "Its days come round again, with numbers that rise and fall with the first as agents do.",
                "Name only the cells of the calls with {fix}. If both are calls, put dates above them.",
                fix=Fix("range"),
            )
        )
    found = []
    for (day, queue, _), group in groups.items():
        unnamed = [column for column in group if column.role not in FORECAST_ROLES][:1]
        by_title = {unnamed_role: unnamed} if unnamed else {}
        found.append(Series(by_title | choose(group, {}, remarks), day, queue))
    return [series for series in found if series.columns.keys() & FORECAST_ROLES]


def _queue_columns(
    columns: list[TableColumn], subject: Subject, remarks: Remarks
) -> tuple[str, dict[TableColumn, str]]:
    """The role and the queues of columns such as "Sales calls" and "Care calls", or "Sales" and "Care"."""
    has_total = any(names_all_queues(column.header) for column in columns)
    columns = [column for column in columns if column.holds_values and not names_all_queues(column.header)]
    roles = {column.role for column in columns}
    role = "calls" if "calls" in roles else "aht"
    rank = max((column.meaning.rank for column in columns if column.role == role), default=0)
    heads = {
        each: subject_of(each.header) for each in columns if (each.role, each.meaning.rank) == (role, rank)
    }
    # Unknown words might as well be measures in another language, so something must speak for queues.
    unknown = _unknown(columns)
    are_queues = has_total or subject.title or any(says(each.header, words.QUEUE_NAME) for each in unknown)
    if len(heads) < 2 and are_queues and not roles & {"calls", *LOOK_ALIKES}:
        role, heads = (
            subject.role,
            {each: each.name for each in _queues_among(unknown, subject.role, remarks)},
        )
    names = list(heads.values())
    are_names = len(set(map(plain_text, names))) == len(names) > 1 and role in FORECAST_ROLES
    return role, heads if are_names and not any(_NO_NAME.fullmatch(words_of(each)) for each in names) else {}


def _queues_among(unknown: list[TableColumn], role: str, remarks: Remarks) -> list[TableColumn]:
    """Beside "Sales" and "Care", a column such as "Capacity" is no queue."""
    columns = [each for each in unknown if each.header]
    if role != "calls":
        return columns
    unsure = [each for each in columns if not says(each.header, words.QUEUE_NAME)]
    others = [each for each in unsure if says(each.header, words.NO_QUEUE)]
    columns = [each for each in columns if each not in others]
    if others and len(columns) > 1:
        names = [column.name for column in others]
        remarks.warn(
            Message(
                "{names} was not taken as a queue.",
                "If it is one, name all the queues with {fix}.",
                about=names,
                names=quoted_list(names),
                fix=Fix.column("calls", Placeholder("ONE,OTHER")),
            )
        )
    total = np.nansum([each.numbers for each in columns], axis=0)
    odd = [each for each in unsure if each in columns and is_no_queue(each.numbers, total)]
    if odd and (sure := [each for each in columns if each not in odd]):
        total = np.nansum([each.numbers for each in sure])
        headers = ",".join(column.name_among(columns) for column in sure)
        raise FileError(
            Message(
                "The numbers under {names} do not behave as a queue's calls do.",
                "To plan the rest, give {fix} ({total:,.0f} in all). "
                "If they are calls too, add their headers to it.",
                names=quoted_list([column.name for column in odd]),
                fix=Fix.column("calls", headers),
                total=total,
            )
        )
    return columns


def _unknown(columns: list[TableColumn]) -> list[TableColumn]:
    """Columns of numbers whose headers name no measure, apart from those that number the rows or weeks."""

    def is_numbering(column: TableColumn) -> bool:
        counts = column.numbers[:5].tolist() in ([0, 1, 2, 3, 4], [1, 2, 3, 4, 5])
        return counts or bool(column.header and says_only(column.header, words.PART))

    unknown = [column for column in columns if column.role in (None, "queue")]
    return [each for each in unknown if each.share(Kind.NUMBER, Kind.CLOCK) > 0.5 and not is_numbering(each)]


def _calls_without_a_header(columns: list[TableColumn], unnamed_role: str, remarks: Remarks) -> Chosen:
    answered, abandoned = (having(columns, role) for role in ("answered", "abandoned"))
    if len(answered) == len(abandoned) == 1:
        remarks.warn(
            Message(
                'No column has the calls offered, so they were taken as "{answered}" plus "{abandoned}".',
                "To use another, give {fix}.",
                about=[answered[0].name, abandoned[0].name],
                answered=answered[0].name,
                abandoned=abandoned[0].name,
                fix=_NAME_THE_CALLS,
            )
        )
        return {"calls": answered + abandoned}
    # A column of calls with no number in it is kept, so that its cells are named in the message.
    if wordy := [column for column in columns if column.role == "calls" and column.share(Kind.TEXT)]:
        return {"calls": wordy[:1]}
    unknown = _unknown(columns)
    items = [each for each in unknown if says(each.header, words.WORK_ITEMS)]
    if len(items) == 1:
        unknown, unnamed_role = items, "calls"
    elif len(unknown) != 1 or any(column.role in LOOK_ALIKES for column in columns):
        return {}
    remarks.warn(
        Message(
            '"{name}" was taken as the {role} column.',
            "If it is not, give {fix}.",
            about=[unknown[0].name],
            name=unknown[0].name,
            role=as_message(unnamed_role),
            fix=_NAME_THE_CALLS,
        )
    )
    return {unnamed_role: unknown}
