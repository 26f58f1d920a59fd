"""Which of a table's columns say when each interval is, and in which queue."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from xlqueue.inputs.words import same_name, words_of
from xlqueue.reading.cells.clocks import minutes_in, split_moment
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.kinds import Kind
from xlqueue.reading.cells.serials import numbers_as_moments
from xlqueue.reading.formats.sheet import column_letters
from xlqueue.reading.layout.columns import Chosen, TableColumn
from xlqueue.reading.layout.meanings import Meaning, says, says_only
from xlqueue.reading.layout.words import HOUR, NAME, NUMBER, QUEUE
from xlqueue.reading.roles.date_parts import Month, day_columns, join_parts
from xlqueue.reading.wanted import FORECAST_ROLES

HOURS_LONG = Meaning("hours")
_HOURS_LONG = re.compile(
    r"((open|opening|period|interval) )?(hours|hrs|horas|heures|stunden)( open)?|(period|length|duration) h"
)


@dataclass(frozen=True)
class Labels:
    """A table's columns, once those that label its rows are known."""

    first: TableColumn
    #: By role: start, end, date, weekday and queue.
    labels: dict[str, TableColumn]
    #: The user's own choices.
    named: Chosen
    #: Those of them that are a column for each queue.
    by_queue: Chosen
    #: The columns with no role yet.
    free: list[TableColumn]

    @property
    def clock_role(self) -> str:
        return "end" if "end" in self.labels and "start" not in self.labels else "start"

    @property
    def clock(self) -> TableColumn | None:
        return self.labels.get(self.clock_role)

    @property
    def has_dates(self) -> bool:
        return "date" in self.labels or bool(self.clock and self.clock.is_stamped)

    @property
    def has_days(self) -> bool:
        return self.has_dates or "weekday" in self.labels


def columns_named(columns: list[TableColumn], headers: Mapping[str, str]) -> tuple[Chosen, Chosen]:
    """Those of each `--column ROLE=HEADER` that the table has. "A+B" adds up; "A,B" is one for each queue."""
    named: Chosen = {}
    by_queue: Chosen = {}
    for role, header in headers.items():
        if not header.strip():
            named[role] = []
        elif whole := _all_called(columns, [header]):
            named[role] = whole
        elif role in ("calls", "aht") and (added := _all_called(columns, header.split("+"))):
            named[role] = added
        elif role in (*FORECAST_ROLES, "handled") and (several := _all_called(columns, header.split(","))):
            by_queue[role] = several
    return named, by_queue


def _all_called(columns: list[TableColumn], names: list[str]) -> list[TableColumn]:
    """A column for each name, or none at all. A column's letter serves as its name."""

    def find(name: str) -> TableColumn | None:
        exact = (column for column in columns if same_name(column.name, name))
        in_part = (column for column in columns if column.is_called(name))
        by_letter = (column for column in columns if column_letters(column.position) == name.strip())
        return next(chain(exact, in_part, by_letter), None)

    found = [column for name in names if (column := find(name))]
    return found if len(found) == len(names) else []


def find_labels(
    columns: list[TableColumn], headers: Mapping[str, str], month: Month | None, are_totals: bool
) -> Labels:
    """`month` is one that the table's titles name."""
    named, by_queue = columns_named(columns, headers)
    finders = {"start": _start, "end": _end, "date": _date, "weekday": _weekday, "queue": _queue}
    labels = {role: named[role][0] for role in finders if named.get(role)}
    for role in labels.keys() - {"queue"}:
        labels[role] = labels[role].holding(numbers_as_moments(labels[role].cells, counts_hours=True))
    # The calls offered may stand in for the calls handled, and are still the calls.
    given = (named | by_queue).items()
    taken = {each for role, own in given for each in own if (role, each.role) != ("handled", "calls")}
    free = join_parts([column for column in columns if column not in taken], month, are_totals)
    # Where each row is another queue, no column can be a run of times.
    has_no_run = any(each.role == "queue" and len(each.cells.values) > len(each.cells) for each in columns)
    free = [_as_moments(column, column is columns[0], has_no_run) for column in free]
    for role, find in finders.items():
        if role not in named and (column := find(free, labels)):
            labels[role] = column
            free.remove(column)
    return Labels(columns[0], labels, named, by_queue, free)


def _as_moments(column: TableColumn, is_first: bool, has_no_run: bool) -> TableColumn:
    # Hours of the day run on from row to row. Otherwise "Hours" says how long each row lasts.
    is_hours = _HOURS_LONG.fullmatch(words_of(column.header)) and column.share(Kind.NUMBER) > 0.5
    if is_hours and (has_no_run or len(column.cells.values) == 2):
        return replace(column, meaning=HOURS_LONG)
    is_date = all(re.fullmatch(r"20\d\d[01]\d[0-3]\d", text_of(cell)) for cell in column.cells.sample(5))
    may_be = column.role in ("start", "date", "end") or (not column.role and (is_first or is_date))
    if not may_be or column.day or not column.share(Kind.NUMBER):
        return column
    converted = column.holding(numbers_as_moments(column.cells, says(column.header, HOUR)))
    return converted if converted.share(Kind.CLOCK, Kind.STAMP, Kind.DAY) >= 0.5 else column


def _some_times(column: TableColumn) -> list[float]:
    return [minutes for cell in column.cells.sample() if (minutes := minutes_in(cell)) >= 0]


def is_on_the_mark(minutes: float) -> bool:
    """Whether a time is one that intervals start at, as lengths of time and times of printing seldom are."""
    return abs(minutes - 5 * round(minutes / 5)) < 0.02


def _looks_like_starts(column: TableColumn) -> bool:
    return bool(np.mean([is_on_the_mark(minutes) for minutes in _some_times(column)] or [False]) > 0.7)


def _has_many_times(column: TableColumn) -> bool:
    """Whether it has a fair number of times, as the time of a load or of a record's creation has not."""
    return len(column.cells.values) > min(4, len(column.cells) / 2)


def _start(columns: list[TableColumn], labels: dict[str, TableColumn]) -> TableColumn | None:
    def may_be(column: TableColumn) -> bool:
        if not column.holds_times or column.role == "end":
            return False
        if column.role in ("start", "date") or column.is_stamped:
            return True
        # "Interval 30 minutes" heads lengths, or else starts.
        if column.role == "minutes" and len(set(_some_times(column))) > 2:
            return _looks_like_starts(column)
        # A grid's corner may name its measure.
        is_corner = column is columns[0] and (column.role != "aht" or any(each.day for each in columns))
        return (is_corner or (column.role in (None, "calls") and not column.day)) and _looks_like_starts(
            column
        )

    def merit(column: TableColumn) -> tuple[bool, ...]:
        return (
            len(set(_some_times(column))) > 1,
            _looks_like_starts(column),
            _has_many_times(column),
            "utc" not in words_of(column.header).split(),
            column.role == "start" and column.meaning.rank > 2,
            column.role == "start" or column.is_stamped,
        )

    return max(filter(may_be, columns), key=merit, default=None)


def _end(columns: list[TableColumn], labels: dict[str, TableColumn]) -> TableColumn | None:
    start = labels.get("start")
    # Avaya CMS writes a range as three cells, "8:00", "-" and "8:30AM", and heads only the first.
    after_dashes = {each.position + 1 for each in columns if list(each.cells.values[1:3]) == ["-"]}
    for column in columns:
        is_end = column.role == "end" or (start and column.position in after_dashes & {start.position + 2})
        if is_end and column.holds_times and (not start or _follows(column, start)):
            return column
    return None


def _follows(end: TableColumn, start: TableColumn) -> bool:
    """Whether a column's times are the ends of intervals, and not those of a report or a database record."""
    rows = np.flatnonzero(end.cells.filled & start.cells.filled)
    pairs = [(start.cells[row], end.cells[row]) for row in rows[:: len(rows) // 200 + 1]]
    if len({each for _, each in pairs}) < len({each for each, _ in pairs}) / 2:
        return False
    days = [(split_moment(first)[0], split_moment(last)[0]) for first, last in pairs]
    is_same_day = [
        first == last or type(first) is not type(last) or "" in (first, last) for first, last in days
    ]
    return len(pairs) < 4 or bool(np.mean(is_same_day) >= 0.25)


def _date(columns: list[TableColumn], labels: dict[str, TableColumn]) -> TableColumn | None:
    dates = [each for each in day_columns(columns, dated=True) if each.role == "date" or not each.is_stamped]
    best = max(
        dates,
        key=lambda each: (each.role != "end", len(each.cells.values), each.role == "date"),
        default=None,
    )
    clock = labels.get("start") or labels.get("end")
    if not (best and clock and clock.is_stamped):
        return best
    # Times with dates of their own need no others, unless theirs is a filler that never changes.
    is_filler = len({split_moment(cell)[0] for cell in clock.cells.sample()}) == 1
    return best if is_filler and best.role == "date" and len(set(best.cells.sample())) > 1 else None


def _weekday(columns: list[TableColumn], labels: dict[str, TableColumn]) -> TableColumn | None:
    return next(iter(day_columns(columns, dated=False)), None)


def _queue(columns: list[TableColumn], labels: dict[str, TableColumn]) -> TableColumn | None:
    def may_be(column: TableColumn) -> bool:
        if column.role != "queue" or column.is_empty:
            return False
        # Numbers under "Skill" are names. Under "Sales queue" they are its calls.
        repeats = len(column.cells.values) - 1 <= 0.7 * len(column.cells)
        is_numeric = column.share(Kind.NUMBER, Kind.CLOCK) > 0.5
        return not is_numeric or (repeats and says_only(column.header, QUEUE, NUMBER, NAME))

    return max(
        filter(may_be, columns), key=lambda each: (each.meaning.rank, len(each.cells.values)), default=None
    )
