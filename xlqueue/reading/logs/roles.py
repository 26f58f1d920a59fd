"""Find what each column of a log holds, by its header and by a sample of its cells."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import plain_text
from xlqueue.reading.cells.clocks import minutes_in
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.durations import seconds_in, unit_in
from xlqueue.reading.cells.kinds import Kind, kind_of
from xlqueue.reading.cells.serials import numbers_as_moments
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.logs import vocabulary
from xlqueue.reading.logs.headers import (
    PLAIN,
    LogRole,
    RankedRole,
    duration_role,
    is_call_id,
    may_be_serial,
    moment_role,
    names_a_moment,
    rank_as_queue,
)
from xlqueue.reading.logs.log_table import LogTable
from xlqueue.reading.logs.moments import clock_in_digits
from xlqueue.reading.logs.outcome_words import CallOutcome, Direction, direction_of, flagged_by, outcome_of
from xlqueue.units import SECONDS_AN_HOUR

MOST_QUEUES = 1000
#: Columns are judged by so many of their rows, and parsed in only so many of those.
_SAMPLE_ROWS = 2000
_SAMPLE_CELLS = 40
#: A column with more different values than this holds no outcomes, directions or groups.
_MOST_LABELS = 60
#: A column of yes and no is known by so many of its different values, the blank among them.
_FLAG_VALUES_SEEN = 20
_FLAG_TEXTS = vocabulary.YES | vocabulary.NO | {"1.0", "0.0", "-", "null", "na", "n/a"}
#: Excel's number for a day in 1982. Smaller numbers are not taken for dates.
_SMALLEST_DATE = 30_000
#: Seconds. No part of a call is typically longer.
_LONGEST_TYPICAL = 2 * SECONDS_AN_HOUR
#: Minutes. An interval starts at a multiple of this.
_INTERVAL_UNIT = 5
#: What a column gains in rank by having a call's own times. It outweighs any header.
_EXACT_TIMES_BONUS = 3


@dataclass(frozen=True)
class LogRoles:
    """The roles that the columns of a table have, if it is a log."""

    #: The rows by which the columns were judged.
    sample: LogTable
    #: The columns that have a role, by header and from left to right.
    by_header: dict[str, RankedRole]
    #: The headers of the columns of amounts, which leaves out flags, references and dates as numbers.
    numbers: list[str]

    @property
    def other_numbers(self) -> list[str]:
        """List the headers of the columns of amounts that have no role."""
        return [header for header in self.numbers if header not in self.by_header]

    def headers(self, *roles: LogRole) -> list[str]:
        """List the headers that have each of some roles in turn, with the likeliest for a role first."""
        headers = []
        for role in roles:
            ranks = self._ranks(role)
            headers += sorted(ranks, key=ranks.__getitem__, reverse=True)
        return headers

    def first(self, *roles: LogRole) -> str | None:
        """Return the likeliest header for the first of some roles that any column has, or None."""
        return next(iter(self.headers(*roles)), None)

    def has(self, *roles: LogRole) -> bool:
        """Tell whether any column has any of some roles."""
        return bool(self.headers(*roles))

    def best(self, role: LogRole) -> list[str]:
        """List the headers that share the highest rank for a role."""
        ranks = self._ranks(role)
        highest = max(ranks.values(), default=0)
        return [header for header, rank in ranks.items() if rank == highest]

    @cached_property
    def has_am_or_pm(self) -> bool:
        """Tell whether the starts are written with AM and PM."""
        cells = (cell for header in self.headers("start") for cell in self.sample.column(header).sample(5))
        return any(re.search(r"(?i)[ap]\.? ?m", text_of(cell)) for cell in cells)

    def _ranks(self, role: LogRole) -> dict[str, float]:
        """Return, by header, the rank of each column whose role is `role`. A higher rank is likelier."""
        return {header: ranked.rank for header, ranked in self.by_header.items() if ranked.role == role}


@dataclass(frozen=True)
class _SampledColumn:
    """A column as it is judged."""

    header: str
    #: Its cells in the sample's rows.
    column: Column
    #: A few of those that are not blank.
    cells: list[Cell]
    #: The commonest kind among the few.
    kind: Kind

    @classmethod
    def of(cls, header: str, column: Column) -> Self:
        """Take a few cells of a column, and find their usual kind."""
        cells = [cell for cell in column.sample(_SAMPLE_CELLS) if kind_of(cell) != Kind.BLANK]
        return cls(header, column, cells, _usual_kind(cells))

    @property
    def distinct_count(self) -> int:
        """Count the column's different values, without the blank."""
        return len(self.column.values) - 1

    def is_most(self, count: int) -> bool:
        """Tell whether a number of cells is more than half of the column's filled cells."""
        return bool(count > self.column.filled.sum() / 2)


def find_roles(table: LogTable) -> LogRoles:
    """Return what each column of a table would hold if it were a call log, and which columns hold amounts.

    Each is judged by its header and a sample of rows: as yes or no, or else as times or durations, or else as
    labels such as queues and outcomes. A column that fits none gets no role.
    """
    sample = table.sample(_SAMPLE_ROWS)
    by_header = {}
    numbers = []
    for header in table.headers:
        sampled = _SampledColumn.of(header, sample.column(header))
        role = _flag_role(sampled) or _timing_role(sampled) or _label_role(sampled)
        if role:
            by_header[header] = role
        if sampled.kind == Kind.NUMBER and role in (None, duration_role(header)):
            numbers.append(header)
    return LogRoles(sample, by_header, numbers)


def _usual_kind(cells: list[Cell]) -> Kind:
    """Return the commonest kind among some cells, or BLANK if there are none.

    Text is not counted if it is all one word, such as "N/A", and there are cells of other kinds.
    """
    counts = Counter(map(kind_of, cells))
    texts = {cell for cell in cells if kind_of(cell) == Kind.TEXT}
    # "NA" or "N/A" may fill most of a column whose step few calls reach.
    if len(texts) == 1 and len(counts) > 1:
        del counts[Kind.TEXT]
    return max(counts, key=counts.__getitem__, default=Kind.BLANK)


def _flag_role(sampled: _SampledColumn) -> RankedRole | None:
    """Return "answered flag", "abandoned flag" or "direction", with a rank, for a column of yes and no.

    The header says which. Return None if it says none of them, or the column has other values.
    """
    texts = {plain_text(text_of(cell)) for cell in sampled.column.values[1:_FLAG_VALUES_SEEN]}
    if not texts or not texts <= _FLAG_TEXTS:
        return None
    outcome = flagged_by(sampled.header)
    if outcome == CallOutcome.ANSWERED:
        return RankedRole("answered flag", PLAIN)
    if outcome == CallOutcome.ABANDONED:
        return RankedRole("abandoned flag", PLAIN)
    if outcome == CallOutcome.MISSED:
        return RankedRole("abandoned flag", 1)
    if says(sampled.header, vocabulary.INBOUND, vocabulary.OUTBOUND) and len(texts) > 1:
        return RankedRole("direction", 1)
    return None


def _timing_role(sampled: _SampledColumn) -> RankedRole | None:
    """Return the role and rank of a column of durations, dates or times of day, or None for any other.

    The role is a part of a call such as "talk", or "date", or an event such as "answered", as the header
    says. An empty column has a role only if its header names the wait.
    """
    duration = duration_role(sampled.header)
    kind = _kind_as_time(sampled, may_be_duration=duration is not None)
    if kind == Kind.NUMBER:
        return duration
    if kind == Kind.BLANK:
        # An empty column of waits keeps its role, so that the user is told that it is empty.
        return duration if duration and duration.role == "wait" else None
    if kind == Kind.DAY:
        return _date_role(sampled)
    if kind in (Kind.CLOCK, Kind.STAMP):
        return _step_role(sampled)
    return None


def _kind_as_time(sampled: _SampledColumn, *, may_be_duration: bool) -> Kind:
    """Return the kind that a column's cells stand for, which may not be the kind that they are written as.

    Numbers under a header of dates or times may be a CLOCK, DAY or STAMP. `may_be_duration` says that the
    header names a duration; then short times such as 0:03:20 are a NUMBER, unless it also names a time of
    day. Any other column keeps its usual kind.
    """
    kind = sampled.kind
    if kind == Kind.NUMBER and may_be_serial(sampled.header):
        kind = _kind_of_serials(sampled, may_be_duration=may_be_duration)
    if kind == Kind.CLOCK and may_be_duration and not names_a_moment(sampled.header):
        return Kind.CLOCK if _are_times_of_day(sampled.cells) else Kind.NUMBER
    return kind


def _are_times_of_day(cells: list[Cell]) -> bool:
    """Tell whether cells such as 14:03:20 are times of day, and not durations.

    They are if their median as durations is over `_LONGEST_TYPICAL` seconds or, where none is a duration, if
    any has AM or PM.
    """
    lengths = [seconds for seconds in map(seconds_in, cells) if seconds]
    if lengths:
        return bool(np.median(lengths) > _LONGEST_TYPICAL)
    return any(re.search("(?i)[ap]m", text_of(cell)) for cell in cells)


def _kind_of_serials(sampled: _SampledColumn, *, may_be_duration: bool) -> Kind:
    """Return what the numbers under a header of dates or times stand for: CLOCK, DAY, STAMP or NUMBER.

    Fractions of a day and times such as 930 are a CLOCK. Numbers that read as dates are a DAY, or a STAMP if
    they have times. `may_be_duration` says that the header names a duration, and rules out CLOCK and DAY.
    """
    header = sampled.header
    numbers = np.array([number_in(cell) or 0.0 for cell in sampled.cells])
    are_parts_of_a_day = 0 < numbers.max() < 1
    if not may_be_duration and (are_parts_of_a_day or clock_in_digits(numbers, header) is not None):
        return Kind.CLOCK
    kinds = set() if unit_in(header) else _kinds_as_dates(sampled.cells)
    if kinds == {Kind.DAY} and not may_be_duration and not says(header, words.QUEUE, words.NUMBER):
        return Kind.DAY
    return Kind.STAMP if Kind.STAMP in kinds and Kind.NUMBER not in kinds else Kind.NUMBER


def _kinds_as_dates(cells: list[Cell]) -> set[Kind]:
    """Return the kinds, such as DAY and STAMP, that cells' non-zero numbers have when they are read as dates.

    One that is no date stays a NUMBER. The set is empty if there are none, or their median is under
    `_SMALLEST_DATE`.
    """
    # A zero stands for a step that never happened.
    number_cells = [cell for cell in cells if number_in(cell)]
    if not number_cells or np.median([number_in(cell) or 0.0 for cell in number_cells]) < _SMALLEST_DATE:
        return set()
    moments = numbers_as_moments(Column.of(number_cells), counts_hours=False)
    return set(map(kind_of, moments.cells()))


def _date_role(sampled: _SampledColumn) -> RankedRole | None:
    """Return the role "date" for a column of days, with a rank that is 0 unless it is the date of the start.

    Return None if the cells have no digits, as weekdays have not, or if the header names a week or an event
    that is of no use, such as a callback.
    """
    step = moment_role(sampled.header)
    has_digits = any(re.search(r"\d", text_of(cell)) for cell in sampled.cells)
    if not step or not has_digits or says(sampled.header, words.WEEK):
        return None
    # The date of any later step is used only if there is no other.
    return RankedRole("date", step.rank if step.role == "start" else 0)


def _step_role(sampled: _SampledColumn) -> RankedRole | None:
    """Return which event of a call, such as "start" or "answered", a column of times marks, with a rank.

    The header says which, and gives None for one that is of no use. The rank gains `_EXACT_TIMES_BONUS` if
    any sampled time is off the grid of `_INTERVAL_UNIT` minutes.
    """
    step = moment_role(sampled.header)
    # A call's own time beats the interval that a report has put beside it.
    if step and any(minutes_in(cell) % _INTERVAL_UNIT != 0 for cell in sampled.cells):
        return RankedRole(step.role, step.rank + _EXACT_TIMES_BONUS)
    return step


def _label_role(sampled: _SampledColumn) -> RankedRole | None:
    """Return "id", "queue", "agent", "direction", "outcome" or "group", with a rank, for a column, or None.

    They are tried in that order, and the last three need at most `_MOST_LABELS` different values. A group is
    something, such as a topic, that might be a queue.
    """
    header = sampled.header
    if is_call_id(header):
        return RankedRole("id", 1)
    if sampled.kind not in (Kind.TEXT, Kind.NUMBER):
        return None
    if queue := _queue_role(sampled):
        return queue
    if says(header, vocabulary.AGENT) and not says(header, vocabulary.OUTCOME):
        names_agents = sampled.kind == Kind.TEXT or says(header, words.NUMBER)
        return RankedRole("agent", 1) if names_agents else None
    if sampled.distinct_count > _MOST_LABELS:
        return None
    return _direction_role(sampled) or _outcome_role(sampled) or _group_role(sampled)


def _queue_role(sampled: _SampledColumn) -> RankedRole | None:
    """Return the role "queue", with a rank, for a column whose header plainly names the queue, or else None.

    It may have at most `MOST_QUEUES` different values. Several values raise the rank, and so does text.
    """
    rank: float = rank_as_queue(sampled.header)
    if rank < PLAIN or sampled.distinct_count > MOST_QUEUES:
        return None
    # A column that parts the calls beats one that is the same for all, and names break a tie with numbers.
    if sampled.distinct_count > 1:
        rank += 2
    if sampled.kind == Kind.TEXT:
        rank += 0.5
    return RankedRole("queue", rank)


def _direction_role(sampled: _SampledColumn) -> RankedRole | None:
    """Return the role "direction" for a column of text that mostly says inbound or outbound, or None."""
    if sampled.kind != Kind.TEXT:
        return None
    has_direction = sampled.column.map(lambda cell: direction_of(sampled.header, cell) != Direction.UNKNOWN)
    return RankedRole("direction", PLAIN) if sampled.is_most(has_direction.sum()) else None


def _outcome_role(sampled: _SampledColumn) -> RankedRole | None:
    """Return the role "outcome", with a rank, for a column of text with two of three signs, or else None.

    The signs are a header that names outcomes, cells that are mostly known outcomes, and any abandoned or
    missed call. Lost calls raise the rank, and hang-ups most.
    """
    if sampled.kind != Kind.TEXT:
        return None
    outcomes = sampled.column.map(lambda cell: outcome_of(text_of(cell)), int)
    is_named = says(sampled.header, vocabulary.OUTCOME) or flagged_by(sampled.header) != CallOutcome.UNKNOWN
    is_mostly_known = sampled.is_most((outcomes != CallOutcome.UNKNOWN).sum())
    has_hang_ups = bool((outcomes == CallOutcome.ABANDONED).any())
    has_lost_calls = has_hang_ups or bool((outcomes == CallOutcome.MISSED).any())
    sign_count = sum((is_named, is_mostly_known, has_lost_calls))
    if sign_count < 2:
        return None
    # The best column is the one that shows who hung up, so lost calls count twice and hang-ups thrice.
    return RankedRole("outcome", sum((sign_count, has_lost_calls, has_hang_ups)))


def _group_role(sampled: _SampledColumn) -> RankedRole | None:
    """Return the role "group" for a column of several values whose header might name queues, or else None.

    "Topic" and "Department" are such headers.
    """
    if rank_as_queue(sampled.header) and sampled.distinct_count > 1:
        return RankedRole("group", 1)
    return None
