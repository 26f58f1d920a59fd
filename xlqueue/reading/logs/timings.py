"""Read a length of time for each call: from a column of durations, or from the times of two of its steps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlqueue.errors import FileError
from xlqueue.fitting.columns import MAX_SECONDS
from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import quoted_list
from xlqueue.messages import Message, with_place
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.cells.durations import read_durations, unit_in
from xlqueue.reading.cells.numbers import Decimals
from xlqueue.reading.cells.parsed import Parsed
from xlqueue.reading.formats.progress import SPLITTING_SHARE, report_share_done
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.logs.given import FitHints
from xlqueue.reading.logs.headers import LogRole
from xlqueue.reading.logs.log_table import LogTable
from xlqueue.reading.logs.moments import Moments, read_moments
from xlqueue.reading.logs.roles import LogRoles

#: Stands for a cell that is filled but cannot be used, where NaN stands for a blank one.
UNUSABLE = -1.0
#: What exports write for a step that a call never reached. These count as blank.
_NOT_APPLICABLE = ("NA", "N/A", "n/a", "NaN", "nan")
#: Two columns agree if neither adds up to more than this many times the other.
_AGREEMENT = 1.02
#: About this share of the reading goes on each column of times.
_PROGRESS_A_COLUMN = 0.05
#: Chance puts no more than one call in so many at midnight exactly.
_CALLS_A_MIDNIGHT = 20
#: So many cells show whether a column has bare numbers.
_SAMPLE_CELLS = 20


class RivalColumnsError(FileError):
    """Several columns are equally likely to have one role, and they differ."""

    def __init__(self, headers: list[str], role: str) -> None:
        self.headers = headers
        self.role = role
        super().__init__(f"{quoted_list(headers)} could each be the {role} time, and they differ.")


@dataclass(frozen=True)
class Span:
    """A length of time for each row of a log."""

    #: NaN where a row has none or was not asked for, and UNUSABLE where its cell cannot be used.
    seconds: Floats
    #: Where it came from, with each header in quotes: '"Talk"', or '"Answered" to "Ended"'.
    source: str
    #: The header of its column, or None if it was worked out from several.
    header: str | None = None
    #: Whether it has bare numbers, in no stated unit.
    is_bare: bool = False

    @property
    def name(self) -> str:
        """Return what messages call these durations: their column's header, or else their `source`."""
        return self.header or self.source


class Timings:
    """A log's columns of times and durations, each parsed once. Their faults are added to `remarks`."""

    def __init__(
        self, table: LogTable, roles: LogRoles, hints: Hints, fit_hints: FitHints, remarks: Remarks
    ) -> None:
        self.table = table
        self.roles = roles
        self.hints = hints
        self.fit_hints = fit_hints
        self.remarks = remarks
        self._durations: dict[tuple[str, str | None], Parsed] = {}
        self._moments: dict[str, Moments] = {}

    def moments(self, header: str) -> Moments:
        """Return each row's day since 1970 and seconds after midnight under a header, with NaN for none.

        Each column is parsed once. Undated times of 00:00:00 count as blank if there are too many for chance.
        """
        if header not in self._moments:
            report_share_done(SPLITTING_SHARE + _PROGRESS_A_COLUMN * len(self._moments))
            column = self.table.column(header)
            moments = read_moments(column, header, self.hints.date_order, twelve_hour=self.roles.has_am_or_pm)
            self._moments[header] = _without_false_midnights(moments)
        return self._moments[header]

    def durations(self, header: str, unit: str | None) -> Parsed:
        """Return the lengths of time under a header, in seconds, without reporting their faults.

        Bare numbers are in the header's own unit, or else in `unit`, which the user gave for several columns.
        """
        if (header, unit) not in self._durations:
            column = self.table.column(header)
            decimals = Decimals(self.hints.decimal_mark)
            self._durations[header, unit] = read_durations(column, header, unit_in(header) or unit, decimals)
        return self._durations[header, unit]

    def span_of_column(self, header: str, rows: Bools, unit: str | None) -> Span:
        """Return the durations under a header in seconds, with NaN for blanks, "N/A" and rows outside `rows`.

        Bare numbers are in the header's own unit, or else in `unit`. A cell that is unreadable or out of
        range gives `UNUSABLE`, and is reported in `remarks`. Raise FileError if half or more are so.
        """
        parsed = self.durations(header, unit)
        spelling = self.table.spelling(header)
        self.remarks.say(*parsed.assumed)
        is_bare = not unit_in(spelling) and any(map(number_in, parsed.column.sample(_SAMPLE_CELLS)))
        span = Span(parsed.values, f'"{spelling}"', spelling, is_bare)
        is_not_applicable = parsed.column.map(lambda cell: cell in _NOT_APPLICABLE)
        return self._checked(span, rows & ~is_not_applicable, header, parsed)

    def span_between(self, starts: Sequence[LogRole], ends: Sequence[LogRole], rows: Bools) -> Span | None:
        """Return the seconds between two events of each call, or None if either event has no column.

        They run from the first role in `starts` that the log has, to the first in `ends` that the call has.
        They are NaN outside `rows` or where a time is missing. One out of range is `UNUSABLE` and is
        reported; raise FileError if half or more are so.
        """
        start_header = self.roles.first(*starts)
        end_headers = [header for header in map(self.roles.first, ends) if header]
        if not (start_header and end_headers):
            return None
        start = self.moments(start_header)
        end = self.moments(end_headers[0])
        for header in end_headers[1:]:
            end = end.filled_from(self.moments(header))
        source = f'"{start_header}" to ' + " or ".join(f'"{header}"' for header in end_headers)
        return self._checked(Span(end.seconds_since(start), source), rows, end_headers[0])

    def _checked(self, span: Span, rows: Bools, header: str, parsed: Parsed | None = None) -> Span:
        """Return a copy of some durations with NaN outside `rows`, and `UNUSABLE` for any that is at fault.

        That is one outside 0 to `MAX_SECONDS`, or one that `parsed` could not read. The first is reported in
        `remarks` by its cell under `header`. Raise FileError if half or more of the filled ones are so.
        """
        seconds = span.seconds
        is_unreadable = np.zeros(len(rows), dtype=bool) if parsed is None else parsed.is_unreadable
        is_usable = rows & (seconds >= 0) & (seconds <= MAX_SECONDS)
        is_unusable = rows & ~is_usable & (is_unreadable | ~np.isnan(seconds))
        if is_unusable.any():
            row = int(is_unusable.argmax())
            if parsed is not None and is_unreadable[row]:
                reason = parsed.reason(row)
            else:
                reason = f"{span.name} is {seconds[row]:,.10g} s, outside 0 to {MAX_SECONDS:,.0f}."
            first = with_place(self.table.place(header, row), reason)
            self._report_unusable(span.name, first, int(is_unusable.sum()), int(is_usable.sum()))
        return replace(span, seconds=np.select([is_usable, is_unusable], [seconds, UNUSABLE], math.nan))

    def _report_unusable(self, name: str, first: Message, unusable_count: int, usable_count: int) -> None:
        """Note that some cells of a column were left out, or raise FileError if they are half or more."""
        if unusable_count >= usable_count:
            raise FileError(
                Message(
                    "Most of {name} cannot be used. {first}",
                    "Name a column of durations.",
                    name=name,
                    first=first,
                )
            )
        self.remarks.problems.append(
            Message(
                "Unusable cells of {name} were left out: {count:,}. The first is {first}",
                name=name,
                count=unusable_count,
                first=first,
            )
        )

    def sole_header(self, role: LogRole, unit: str | None) -> str | None:
        """Return the header of the likeliest column of durations with a role, or None if there is none.

        Raise RivalColumnsError if several are equally likely, and their totals differ.
        """
        headers = self.roles.best(role)
        if len(headers) > 1:
            totals = [np.nansum(self.durations(header, unit).values) for header in headers]
            if max(totals) > _AGREEMENT * min(totals):
                raise RivalColumnsError(headers, role)
        return headers[0] if headers else None

    @cached_property
    def talked(self) -> Bools | None:
        """Mark the calls with a talk or handle time above 0, or else those with a time of answer.

        The time of answer is used only if the log has neither of the other columns. Return None if it has
        none of the three, or the durations cannot be parsed.
        """
        if header := self.roles.first("talk", "handle"):
            try:
                return self.durations(header, self.hints.aht_unit).values > 0
            except FileError:
                return None
        if header := self.roles.first("answered"):
            return ~np.isnan(self.moments(header).clock)
        return None

    def hold_is_the_wait(self, abandoned: Bools) -> bool:
        """Tell whether the log's "hold" column is really the wait in the queue.

        It is if there is no column of waits and most hang-ups, which `abandoned` marks, have a hold above 0.
        No agent could have held them.
        """
        header = self.roles.first("hold")
        if not header or self.roles.has("wait") or not abandoned.any():
            return False
        holds = self.durations(header, self.fit_hints.wait_unit).values
        return bool((holds[abandoned] > 0).mean() > 0.5)


def _without_false_midnights(moments: Moments) -> Moments:
    """Return the moments with NaN for each undated 00:00:00, if there are too many of those for chance.

    Too many is more than one plus one for every `_CALLS_A_MIDNIGHT` rows; they then mark an event that never
    happened. Otherwise the moments are returned as they are.
    """
    is_midnight = (moments.clock == 0) & np.isnan(moments.day)
    if is_midnight.sum() <= 1 + len(is_midnight) / _CALLS_A_MIDNIGHT:
        return moments
    return replace(moments, clock=np.where(is_midnight, math.nan, moments.clock))


def empty_column_error(name: str) -> FileError:
    """Make the error for a column of durations that has nothing for the calls that need it."""
    return FileError(
        Message("The column {name} is empty for these calls.", "Name a column of durations.", name=name)
    )
