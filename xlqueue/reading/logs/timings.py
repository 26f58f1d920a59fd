"""How long each call waited and took: from columns of durations, or else from the times of its steps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlqueue.errors import FileError, UnreadableError
from xlqueue.fitting.columns import MAX_SECONDS
from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import quoted_list
from xlqueue.messages import HEADER, AnyMessage, Fix, Message, with_place
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.cells.durations import read_durations, unit_in
from xlqueue.reading.cells.numbers import Decimals
from xlqueue.reading.cells.parsed import Parsed
from xlqueue.reading.formats.progress import SPLITTING, reached
from xlqueue.reading.logs.given import Findings, LogLayout
from xlqueue.reading.logs.moments import Moments, read_moments
from xlqueue.reading.logs.roles import Roles
from xlqueue.reading.logs.table import LogTable

#: Stands for a cell that is filled but cannot be used, where NaN stands for a blank one.
UNUSABLE = -1.0
#: Seconds. A typical handle time outside these is more likely in another unit.
_LIKELY = (15, 7200)
#: Seconds that a call may last before it joins the queue.
_GREETING = 30
_MARKS = {"point": ".", "comma": ","}
_HANDLE_ROLES = ("handle", "talk", "hold", "wrap")


class RivalColumnsError(FileError):
    """Two columns could have one role."""

    def __init__(self, headers: list[str], role: str) -> None:
        self.headers, self.role = headers, role
        super().__init__(f"{quoted_list(headers)} could each be the {role} time, and they differ.")


@dataclass(frozen=True)
class Span:
    """A length of time for each call, and how a message names it."""

    seconds: Floats
    name: str
    #: Whether it is bare numbers, in no stated unit.
    is_bare: bool = False


class Timings:
    def __init__(self, table: LogTable, roles: Roles, layout: LogLayout, findings: Findings) -> None:
        self.table, self.roles, self.layout, self.findings = table, roles, layout, findings
        self._durations: dict[tuple[str, str | None], Parsed] = {}
        self._moments: dict[str, Moments] = {}
        #: What to ask, once the handle times are read, if their bare numbers do not look like seconds.
        self.unit_question: AnyMessage = ""

    def moments(self, header: str) -> Moments:
        if header not in self._moments:
            reached(SPLITTING + 0.05 * len(self._moments))
            column = self.table.column(header)
            moments = read_moments(column, header, self.layout.date_order, self.roles.has_am_or_pm)
            # Far more calls at midnight than chance allows never reached this step.
            if (never := (moments.clock == 0) & np.isnan(moments.day)).sum() > 1 + len(never) / 20:
                moments = replace(moments, clock=np.where(never, math.nan, moments.clock))
            self._moments[header] = moments
        return self._moments[header]

    def _parsed(self, header: str, unit: str | None) -> Parsed:
        if (header, unit) not in self._durations:
            decimals = Decimals(_MARKS.get(self.layout.decimal or "", self.layout.decimal))
            # One unit is given for several columns, so a header's own beats it.
            own = unit_in(header) or unit
            self._durations[header, unit] = read_durations(self.table.column(header), header, own, decimals)
        return self._durations[header, unit]

    def _column(self, header: str, rows: Bools, unit: str | None) -> Span:
        """A column of durations. Whatever is wrong with its cells in these rows is reported."""
        parsed, name = self._parsed(header, unit), self.table.spelling(header)
        self.findings.notes.extend(parsed.assumed)
        is_marker = parsed.column.map(lambda cell: cell in ("NA", "N/A", "n/a", "NaN", "nan"))
        is_bare = not unit_in(name) and any(map(number_in, parsed.column.sample(20)))
        return self._checked(Span(parsed.values, name, is_bare), rows & ~is_marker, header, parsed)

    def _between(self, firsts: Sequence[str], lasts: Sequence[str], rows: Bools) -> Span | None:
        """From one step to another, each by the first of its roles that a call has a time for."""
        starts, ends = (
            [self.roles[role][0] for role in roles if self.roles[role]] for roles in (firsts, lasts)
        )
        if not (starts and ends):
            return None
        start, end = (self.moments(headers[0]) for headers in (starts, ends))
        for header in ends[1:]:
            end = end.otherwise(self.moments(header))
        name = f'{starts[0]}" to "' + '" or "'.join(ends)
        return self._checked(Span(end.since(start), name), rows, ends[0])

    def _checked(self, span: Span, rows: Bools, header: str, parsed: Parsed | None = None) -> Span:
        seconds, bad = span.seconds, np.zeros(len(rows), dtype=bool) if parsed is None else parsed.bad
        usable = rows & (seconds >= 0) & (seconds <= MAX_SECONDS)
        wrong = rows & ~usable & (bad | ~np.isnan(seconds))
        name = span.name if parsed else f'"{span.name}"'
        if wrong.any():
            row = int(wrong.argmax())
            out_of_range = f"{name} is {seconds[row]:,.10g} s, outside 0 to {MAX_SECONDS:,.0f}."
            reason = parsed.reason(row) if parsed and bad[row] else out_of_range
            first = with_place(self.table.place(header, row), reason)
            if wrong.sum() >= usable.sum():
                raise FileError(
                    Message(
                        "Most of {name} cannot be used. {first}",
                        "Name a column of durations.",
                        name=name,
                        first=first,
                    )
                )
            self.findings.problems.append(
                Message(
                    "Unusable cells of {name} were left out: {count:,}. The first is {first}",
                    name=name,
                    count=wrong.sum(),
                    first=first,
                )
            )
        return replace(span, seconds=np.select([usable, wrong], [seconds, UNUSABLE], math.nan))

    def _only(self, role: str, unit: str | None) -> str | None:
        """The column with a role. Two that are equally likely must agree."""
        headers = self.roles.best(role)
        if len(headers) > 1:
            totals = [np.nansum(self._parsed(header, unit).values) for header in headers]
            if max(totals) > 1.02 * min(totals):
                raise RivalColumnsError(headers, role)
        return headers[0] if headers else None

    @cached_property
    def talked(self) -> Bools | None:
        """Whether each call shows a sign of an answer. None if the log has no column that would."""
        if header := self.roles.first("talk", "handle"):
            try:
                return self._parsed(header, self.layout.aht_unit).values > 0
            except FileError:
                return None
        return ~np.isnan(self.moments(header).clock) if (header := self.roles.first("answered")) else None

    def _hold_is_the_wait(self, abandoned: Bools) -> bool:
        """Some systems call the wait "hold". No agent put on hold a caller who never reached one."""
        header = self.roles.first("hold")
        if not header or self.roles["wait"] or not abandoned.any():
            return False
        return bool((self._parsed(header, self.layout.wait_unit).values[abandoned] > 0).mean() > 0.5)

    def waits(self, rows: Bools, abandoned: Bools) -> tuple[Floats, str]:
        """The waits of these rows, and the name of their column."""
        unit = self.layout.wait_unit
        header = self.layout.wait or self._only("hold" if self._hold_is_the_wait(abandoned) else "wait", unit)
        span = self._column(header, rows, unit) if header else self._waits_from_steps(rows, abandoned)
        if span is None:
            raise FileError(
                Message(
                    "No column was recognised as the time that each call waited.",
                    "Name it with {fix}. The columns are {names}.",
                    fix=Fix("wait", HEADER),
                    names=quoted_list(list(self.table.headers), 40),
                )
            )
        seconds, source = span.seconds, f'waits from "{span.name}"'
        if not self.layout.wait and abandoned.any() and not (seconds[abandoned] > 0).any():
            # A speed of answer covers only the answered calls. All of a hang-up's call was its wait.
            other = self.roles.first("abandon wait", "length")
            own = (
                self._column(other, abandoned, unit)
                if other
                else self._waits_from_steps(abandoned, abandoned)
            )
            if own and (own.seconds > 0).any():
                seconds = np.where(abandoned, own.seconds, seconds)
                source += f', and those of hang-ups from "{own.name}"'
        if np.isnan(seconds).all():
            raise FileError(_empty_column(span.name))
        if not self.layout.wait:
            self.findings.sources.append(source)
        return seconds, span.name if header else f'"{span.name}"'

    def _waits_from_steps(self, rows: Bools, abandoned: Bools) -> Span | None:
        if not self.roles.first("answered", "dequeued"):
            return None
        # The end of an answered call is not the end of its wait.
        served = self._between(("queued", "start"), ("answered", "dequeued"), rows & ~abandoned)
        lost = self._between(("queued", "start"), ("dequeued", "ended"), rows & abandoned)
        if not (served and lost):
            return served
        name = served.name if served.name == lost.name else f'{served.name}", or for a hang-up "{lost.name}'
        return Span(np.where(abandoned, lost.seconds, served.seconds), name)

    def handle_times(self, rows: Bools, abandoned: Bools) -> Floats | None:
        """The handle times of these rows, with 0 for the others and where there is none."""
        named = self.layout.handle
        if named is None:
            parts = self._found_parts(rows, abandoned)
        else:
            parts = [self._column(header, rows, self.layout.aht_unit) for header in self._headers_in(named)]
        if not parts:
            return None
        seconds = np.nan_to_num([part.seconds for part in parts])
        # A call with wrap-up but no talk has no whole handle time.
        is_whole = (seconds != UNUSABLE).all(axis=0) & (seconds[seconds.sum(axis=1).argmax()] > 0)
        if not is_whole.any():
            if named is None:
                return None
            raise FileError(_empty_column(named))
        typical, is_bare = np.median(seconds.sum(axis=0)[is_whole]), any(part.is_bare for part in parts)
        if self.layout.aht_unit and not is_bare:
            self.findings.warnings.append(
                Message(
                    "{fix} was not used, since the handle times state their own unit.", fix=Fix("aht_unit")
                )
            )
        elif is_bare and not self.layout.aht_unit and not _LIKELY[0] <= typical <= _LIKELY[1]:
            self.unit_question = Message(
                "The typical handle time is {typical:,.6g}, which is unlikely as seconds.",
                "Give its unit: {minutes}, {milliseconds} or {seconds}.",
                typical=typical,
                minutes=Fix("aht_unit", "min"),
                milliseconds=Fix("aht_unit", "ms"),
                seconds=Fix("aht_unit", "s"),
            )
        self.findings.sources.append("handle times from " + " + ".join(f'"{part.name}"' for part in parts))
        return np.where(is_whole, seconds.sum(axis=0), 0.0)

    def _headers_in(self, text: str) -> list[str]:
        """The headers of "Talk+Hold". A header may have a + of its own."""
        pieces, headers = text.split("+") if text.strip() else [], []
        while pieces:
            count = next((n for n in range(len(pieces), 1, -1) if self.table.has("+".join(pieces[:n]))), 1)
            headers.append(self.table.spelling("+".join(pieces[:count]).strip()))
            pieces = pieces[count:]
        if len(set(headers)) < len(headers):
            raise UnreadableError(f'The handle time "{text}" adds one column twice. Name each once.')
        return headers

    def _found_parts(self, rows: Bools, abandoned: Bools) -> list[Span]:
        unit, taken = self.layout.aht_unit, {self.layout.wait and self.table.spelling(self.layout.wait)}
        if self._hold_is_the_wait(abandoned):
            taken.update(self.roles["hold"])

        def column(role: str) -> Span | None:
            header = self._only(role, unit)
            return self._column(header, rows, unit) if header and header not in taken else None

        if whole := column("handle"):
            parts = self._with_wrap_up_if_lacking(whole, column("talk"), column("wrap"))
        else:
            talk = column("talk")
            # The time from the answer to the end has any holds in it.
            hold = column("hold") if talk else None
            talk = (
                talk
                or self._between(("answered",), ("ended",), rows)
                or self._less_wait(column("length"), abandoned, self._only("length", unit))
            )
            wrap = column("wrap") or self._between(("wrapping", "ended"), ("wrapped",), rows)
            talk = talk or self._less_wait(self._between(("start",), ("ended",), rows), abandoned)
            parts = [part for part in (talk, hold, wrap) if part] if talk else []
            if talk and not wrap:
                self.findings.warnings.append(
                    f'The log has no column of wrap-up time. Unless "{talk.name}" includes it, '
                    "the handle time "
                    "is too short, and so is the staffing. Export the wrap-up (after-call work) too."
                )
        used = taken | {part.name for part in parts}
        unused = [header for role in _HANDLE_ROLES for header in self.roles[role] if header not in used]
        if parts and unused:
            self.findings.notes.append(f"{quoted_list(unused)} did not need adding to the handle time.")
        return parts

    @staticmethod
    def _with_wrap_up_if_lacking(whole: Span, talk: Span | None, wrap: Span | None) -> list[Span]:
        """A handle time that is often shorter than its parts has left the wrap-up out."""
        if not wrap:
            return [whole]
        least = wrap.seconds + (talk.seconds if talk else 0)
        is_short = (whole.seconds > 0) & (whole.seconds < least - 2)
        return [whole, wrap] if is_short.sum() > (whole.seconds > 0).sum() / 20 else [whole]

    def _less_wait(self, length: Span | None, abandoned: Bools, header: str | None = None) -> Span | None:
        """A call's length, less any wait in it. It is the column `header`, or else from start to end."""
        if not length:
            return None
        wait = self.layout.wait or self.roles.first("wait")
        has_wait: bool | None = None
        if wait:
            waits = np.nan_to_num(self._parsed(wait, self.layout.wait_unit).values)
            has_wait = not header or _has_wait(
                self._parsed(header, self.layout.aht_unit).values, waits, abandoned
            )
            if has_wait:
                rest = np.where(length.seconds > 0, np.maximum(length.seconds - waits, 0), length.seconds)
                return Span(rest, f'{length.name}" less "{wait}', length.is_bare)
        if has_wait is None:
            self.findings.warnings.append(
                f'"{length.name}" was taken as time with an agent. If it includes the wait, it is too long.'
            )
        return length


def _empty_column(name: str) -> Message:
    """Say that a column of durations has nothing for the calls that need it."""
    return Message("The column {name} is empty for these calls.", "Name a column of durations.", name=name)


def _has_wait(lengths: Floats, waits: Floats, abandoned: Bools) -> bool | None:
    """Whether the lengths of calls include their waits, or None if the log does not show."""
    lost, served = abandoned & (waits > 2), ~abandoned & (lengths > 0)
    if (lengths < waits - 1)[served].sum() > served.sum() / 200:
        return False
    if lost.any():
        # A hang-up's whole call is its wait, and perhaps a greeting.
        beyond = np.median(np.nan_to_num(lengths[lost]) - waits[lost])
        return None if beyond > _GREETING else bool(beyond >= -1)
    # Had they no bearing on each other, about this many lengths would be shorter than their waits.
    return (
        True if (np.roll(lengths[served], 1) < waits[served] - 1).sum() > max(5, served.sum() / 50) else None
    )
