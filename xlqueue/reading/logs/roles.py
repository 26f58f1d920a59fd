"""What each column of a log holds, judged by its header and by a sample of its cells."""

import re
from collections import Counter, defaultdict
from functools import cached_property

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
from xlqueue.reading.logs.moments import clock_in_digits
from xlqueue.reading.logs.table import LogTable
from xlqueue.reading.logs.vocabulary import CallOutcome, Role
from xlqueue.units import SECONDS_AN_HOUR

SAMPLE_ROWS = 2000
_SAMPLE_CELLS = 40
_MOST_OUTCOMES = 60
MOST_QUEUES = 1000
_SMALLEST_DATE = 30_000


class Roles:
    """The headers that may have each role, the likeliest first.

    Times of day: start, queued, dequeued, answered, ended, wrapping, wrapped; and date.
    Lengths of time: wait, abandon wait, talk, hold, wrap, handle, length.
    Labels: outcome, answered flag, abandoned flag, direction, queue, group, agent, id.
    """

    def __init__(self, table: LogTable) -> None:
        self.sample = table.sample(SAMPLE_ROWS)
        self._ranks: dict[str, dict[str, float]] = defaultdict(dict)
        #: The columns that hold amounts, and those of them that have no role.
        self.numbers: list[str] = []
        self.other_numbers: list[str] = []
        for header in table.headers:
            column = self.sample.column(header)
            cells = [cell for cell in column.sample(_SAMPLE_CELLS) if kind_of(cell) != Kind.BLANK]
            kind = _usual_kind(cells)
            if role := _flag(header, column) or _timing(header, cells, kind) or _label(header, column, kind):
                self._ranks[role[0]][header] = role[1]
            elif kind == Kind.NUMBER:
                self.other_numbers.append(header)
            if kind == Kind.NUMBER and (not role or role == vocabulary.duration_role(header)):
                self.numbers.append(header)

    def __getitem__(self, role: str) -> list[str]:
        return sorted(self._ranks[role], key=lambda header: -self._ranks[role][header])

    def first(self, *roles: str) -> str | None:
        return next((header for role in roles for header in self[role]), None)

    def best(self, role: str) -> list[str]:
        """The headers that share the highest rank."""
        ranks = self._ranks[role]
        return [header for header, rank in ranks.items() if rank == max(ranks.values())]

    @cached_property
    def has_am_or_pm(self) -> bool:
        cells = (cell for header in self["start"] for cell in self.sample.column(header).sample(5))
        return any(re.search(r"(?i)[ap]\.? ?m", text_of(cell)) for cell in cells)


def _usual_kind(cells: list[Cell]) -> Kind:
    kinds = Counter(map(kind_of, cells))
    # "NA" or "N/A" may fill most of a column whose step few calls reach.
    if len({cell for cell in cells if kind_of(cell) == Kind.TEXT}) == 1 and len(kinds) > 1:
        del kinds[Kind.TEXT]
    return max(kinds, key=kinds.__getitem__, default=Kind.BLANK)


def _flag(header: str, column: Column) -> Role | None:
    texts = {plain_text(text_of(cell)) for cell in column.values[1:20]}
    if not texts or not texts <= vocabulary.YES | vocabulary.NO | {"1.0", "0.0", "-", "null", "na", "n/a"}:
        return None
    outcome = vocabulary.flagged_by(header)
    if outcome == CallOutcome.ANSWERED:
        return "answered flag", 2
    if outcome in (CallOutcome.ABANDONED, CallOutcome.MISSED):
        return "abandoned flag", 1 + (outcome == CallOutcome.ABANDONED)
    if says(header, vocabulary.INBOUND, vocabulary.OUTBOUND) and len(texts) > 1:
        return "direction", 1
    return None


def _timing(header: str, cells: list[Cell], kind: Kind) -> Role | None:
    duration = vocabulary.duration_role(header)
    if kind == Kind.NUMBER and vocabulary.may_be_serial(header):
        kind = _kind_of_serials(header, cells, may_be_clock=not duration)
    if kind == Kind.CLOCK and duration and not vocabulary.names_a_moment(header):
        # 0:03:20 is a length and 14:03:20 a time of day, but 14:03 could be either.
        seconds = [each for cell in cells if (each := seconds_in(cell))]
        is_late = any(re.search("(?i)[ap]m", text_of(cell)) for cell in cells) and not seconds
        kind = Kind.CLOCK if is_late or np.median(seconds or [0]) > 2 * SECONDS_AN_HOUR else Kind.NUMBER
    if kind in (Kind.NUMBER, Kind.BLANK):
        return duration if cells or (duration and duration[0] == "wait") else None
    moment = vocabulary.moment_role(header)
    if kind == Kind.DAY:
        is_dated = any(re.search(r"\d", text_of(cell)) for cell in cells)
        if not (moment and is_dated) or says(header, words.WEEK):
            return None
        return "date", moment[1] if moment[0] == "start" else 0
    if kind in (Kind.CLOCK, Kind.STAMP) and moment:
        # A call's own time beats the interval that a report has put beside it.
        is_exact = any(minutes_in(cell) % 5 != 0 for cell in cells)
        return moment[0], moment[1] + 3 * is_exact
    return None


def _kind_of_serials(header: str, cells: list[Cell], may_be_clock: bool) -> Kind:
    numbers = np.array([number_in(cell) or 0.0 for cell in cells])
    if may_be_clock and (0 < numbers.max() < 1 or clock_in_digits(numbers, header) is not None):
        return Kind.CLOCK
    given = [cell for cell, number in zip(cells, numbers, strict=True) if number]
    if unit_in(header) or not given or np.median(numbers[numbers != 0]) < _SMALLEST_DATE:
        return Kind.NUMBER
    kinds = set(map(kind_of, numbers_as_moments(Column.of(given), counts_hours=False).cells()))
    if kinds == {Kind.DAY} and may_be_clock and not says(header, words.QUEUE, words.NUMBER):
        return Kind.DAY
    return Kind.STAMP if Kind.STAMP in kinds and Kind.NUMBER not in kinds else Kind.NUMBER


def _label(header: str, column: Column, kind: Kind) -> Role | None:
    distinct = len(column.values) - 1
    if vocabulary.is_call_id(header):
        return "id", 1
    if kind not in (Kind.TEXT, Kind.NUMBER):
        return None
    queue = vocabulary.names_a_queue(header) if distinct <= MOST_QUEUES else 0
    if queue > 1:
        return "queue", queue + 2 * (distinct > 1) + (kind == Kind.TEXT) / 2
    if says(header, vocabulary.AGENT) and not says(header, vocabulary.OUTCOME):
        return ("agent", 1) if kind == Kind.TEXT or says(header, words.NUMBER) else None
    if kind == Kind.TEXT and distinct <= _MOST_OUTCOMES:
        if column.map(lambda cell: direction_of(header, cell) != 0).sum() > column.filled.sum() / 2:
            return "direction", 2
        outcomes = column.map(lambda cell: vocabulary.outcome_of(text_of(cell)), int)
        has_lost = bool(np.isin(outcomes, (CallOutcome.ABANDONED, CallOutcome.MISSED)).any())
        is_named = says(header, vocabulary.OUTCOME) or vocabulary.flagged_by(header) != CallOutcome.UNKNOWN
        is_known = bool((outcomes != CallOutcome.UNKNOWN).sum() > column.filled.sum() / 2)
        if is_known + is_named + has_lost >= 2:
            return "outcome", int(
                is_known + is_named + 2 * has_lost + (outcomes == CallOutcome.ABANDONED).any()
            )
    return ("group", 1) if queue and 1 < distinct <= _MOST_OUTCOMES else None


def direction_of(header: str, cell: Cell) -> int:
    """1 for a call that came in, -1 for one that went out or stayed inside, and otherwise 0."""
    text = plain_text(text_of(cell))
    if says(header, vocabulary.DIRECTION) and text in ("in", "i", "ib", "out", "o", "ob"):
        return 1 if text.startswith("i") else -1
    if text in vocabulary.YES | vocabulary.NO:
        named = says(header, vocabulary.INBOUND) - says(header, vocabulary.OUTBOUND)
        return named if text in vocabulary.YES else -named
    return says(text, vocabulary.INBOUND) - says(text, vocabulary.OUTBOUND)
