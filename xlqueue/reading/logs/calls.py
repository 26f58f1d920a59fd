"""A log's calls: how each ended, how long it waited and took, and its queue. Each is read when asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import plain_text, quoted_list, quoted_value
from xlqueue.messages import Fix, Message, Placeholder
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.logs.given import Findings, LogLayout
from xlqueue.reading.logs.outcomes import are_several, by_words, having, key_of, matching, no_outcomes, tally
from xlqueue.reading.logs.roles import MOST_QUEUES, Roles, direction_of
from xlqueue.reading.logs.table import LogTable
from xlqueue.reading.logs.timings import Timings
from xlqueue.reading.logs.vocabulary import CallOutcome, may_follow_an_answer

NO_QUEUE = "(no queue)"
_NO_AGENT = {"", "0", "-", "na", "n/a", "#n/a", "none", "null", "no_server", "no agent", "unassigned"}


@dataclass(frozen=True)
class CallQueues:
    #: ("",) where the log names none.
    names: tuple[str, ...]
    index: Ints


class Calls:
    def __init__(self, table: LogTable, roles: Roles, layout: LogLayout) -> None:
        if not len(table):
            raise FileError("It has headers but no calls. Export the log again, with a row for each call.")
        self.table, self.roles, self.layout, self.findings = table, roles, layout, Findings()
        self.findings.warnings.extend(table.sheet.assumed)
        self.timings = Timings(table, roles, layout, self.findings)
        #: The column that the outcomes were read from, once they have been.
        self.outcome_header: str | None = None

    @cached_property
    def inbound(self) -> Bools:
        inbound = np.ones(len(self.table), dtype=bool)
        for header in self.roles["direction"]:
            column = self.table.column(header)
            out = column.map(lambda cell, header=header: direction_of(header, cell) < 0)  # type: ignore[misc]
            if not (inbound & ~out).any():
                self.findings.warnings.append(f'By "{header}", no call came in. All were counted even so.')
            elif (inbound & out).any():
                self.findings.notes.append(
                    f'Outbound and internal calls were left out, by "{header}": '
                    f"{tally(column, inbound & out)}."
                )
                inbound &= ~out
        return inbound

    @cached_property
    def outcomes(self) -> Ints:
        """Each call's `CallOutcome`. All are unknown if nothing in the log tells."""
        layout = self.layout
        outcomes = self._as_named() if layout.abandoned else self._as_found()
        if layout.answered and not layout.abandoned:
            header = self._outcome_column([*layout.answered])
            answered = having(
                self.table.column(header), header, layout.answered, Fix("answered"), self.findings.notes
            )
            others = np.where(outcomes == CallOutcome.ABANDONED, outcomes, CallOutcome.IGNORED)
            outcomes = np.where(answered, CallOutcome.ANSWERED, others)
        if self.outcome_header and (ignored := self.inbound & (outcomes == CallOutcome.IGNORED)).any():
            left_out = tally(self.table.column(self.outcome_header), ignored)
            self.findings.notes.append(f"Calls with other outcomes were left out: {left_out}.")
        return np.where(self.inbound, outcomes, CallOutcome.IGNORED)

    def _outcome_column(self, values: list[str]) -> str:
        """The column that is named, or else the likeliest one that has any of these values."""
        if self.layout.outcome:
            return self.table.spelling(self.layout.outcome)
        likely = [*self.roles["outcome"], *self.roles["abandoned flag"], *self.roles["answered flag"]]
        for headers in likely, list(self.table.headers):
            found = [header for header in headers if matching(self.table.column(header), values).any()]
            if len(found) == 1:
                return found[0]
        if found:
            reason = f"Several columns have the outcome {quoted_list(values)}."
        else:
            reason = f"No column has the outcome {quoted_list(values)}."
        raise FileError(
            Message(
                "{reason}",
                "Name the column with {fix}: one of {names}.",
                reason=reason,
                fix=Fix("outcome"),
                names=quoted_list(found or headers, 40),
            )
        )

    def _as_named(self) -> Ints:
        self.outcome_header = header = self._outcome_column([*self.layout.abandoned])
        column, notes = self.table.column(header), self.findings.notes
        abandoned = having(column, header, self.layout.abandoned, Fix("abandoned"), notes)
        if self.layout.answered:
            answered = having(column, header, self.layout.answered, Fix("answered"), notes)
        else:
            others = ~abandoned & column.filled
            # A column that marks only the abandons leaves the answered calls blank.
            answered = others if others.any() else ~abandoned
            if are_several(column, answered & self.inbound):
                notes.append(
                    Message(
                        "These outcomes all count as answered: {outcomes}.",
                        "To leave some out, name the others with {fix}.",
                        outcomes=tally(column, answered & self.inbound),
                        fix=Fix("answered"),
                    )
                )
        if not self.layout.outcome:
            self.findings.sources.append(f'outcomes from "{header}"')
        return np.select(
            [abandoned, answered], [CallOutcome.ABANDONED, CallOutcome.ANSWERED], CallOutcome.IGNORED
        )

    def _as_found(self) -> Ints:
        roles, talked = self.roles, self.timings.talked
        headers = [*roles["abandoned flag"], *roles["answered flag"], *roles["outcome"]]
        is_named = bool(self.layout.outcome or self.layout.answered)
        readings = {}
        for header in [self._outcome_column([*self.layout.answered])] if is_named else headers:
            column = self.table.column(header)
            outcomes = by_words(column, header, talked)
            # "Caller hung up" may only say who ended the conversation.
            hung_up = (outcomes == CallOutcome.ABANDONED) & column.map(
                lambda cell: may_follow_an_answer(text_of(cell))
            )
            if is_named or talked is None or (talked & hung_up).sum() <= hung_up.sum() / 2:
                readings[header] = outcomes
        if not readings:
            return self._by_signs_of_an_answer()
        # "Answered: no" is the weakest sign of a hang-up, since it covers voicemail too.
        header = min(
            readings,
            key=lambda each: (
                not (readings[each] == CallOutcome.ABANDONED).any(),
                each in roles["answered flag"],
            ),
        )
        self.outcome_header, outcomes = header, readings[header]
        for other in readings.keys() & roles["answered flag"]:
            outcomes[(outcomes == CallOutcome.ANSWERED) & (readings[other] != CallOutcome.ANSWERED)] = (
                CallOutcome.DIVERTED
            )
        lost = (outcomes == CallOutcome.ABANDONED) & self.inbound
        hang_ups = f", where a hang-up is {tally(self.table.column(header), lost)}" if lost.any() else ""
        self.findings.sources.append(f'outcomes from "{header}"{hang_ups}')
        return outcomes

    def _by_signs_of_an_answer(self) -> Ints:
        answered, header = self.timings.talked, self.roles.first("talk", "handle", "answered")
        if answered is None and (header := self.roles.first("agent")):
            answered = self.table.column(header).map(lambda cell: plain_text(text_of(cell)) not in _NO_AGENT)
        if answered is None:
            return np.full(len(self.table), CallOutcome.UNKNOWN)
        if (lost := int((~answered & self.inbound).sum())) > 0:
            self.findings.warnings.append(
                f'No column says how calls ended, so those with no "{header}" were taken as hang-ups: '
                f"{lost:,}."
            )
        return np.where(answered, CallOutcome.ANSWERED, CallOutcome.ABANDONED)

    @cached_property
    def waits(self) -> Floats:
        """Seconds; NaN for a call that says nothing of patience. Raises unless the hang-ups are clear."""
        outcomes, findings = self.outcomes, self.findings
        abandoned, unknown = outcomes == CallOutcome.ABANDONED, outcomes == CallOutcome.UNKNOWN
        if self.outcome_header:
            self._check_outcomes(self.outcome_header, unknown)
        elif unknown.any():
            raise no_outcomes(list(self.table.headers))
        rows = (outcomes != CallOutcome.IGNORED) & ~unknown
        waits, name = self.timings.waits(rows, abandoned)
        blank = rows & np.isnan(waits)
        if abandoned.any() and blank[abandoned].all():
            count = int(abandoned.sum())
            hang_ups_have = f"All {count:,} hang-ups have" if count > 1 else "The one hang-up has"
            raise FileError(
                Message(
                    "{hang_ups_have} a blank wait in {name}, "
                    "so the log does not show how long callers wait before they leave.",
                    "Export it with each abandoned call's time in the queue; "
                    "a speed of answer covers only the answered calls.",
                    hang_ups_have=hang_ups_have,
                    name=name,
                )
            )
        if blank.any():
            findings.notes.append(f"Calls with no value for {name} were left out: {blank.sum():,}.")
        if (lost := int((blank & abandoned).sum())) > abandoned.sum() / 20:
            findings.warnings.append(
                f"{lost:,} of the {abandoned.sum():,} hang-ups have a blank wait. If they did wait, "
                "callers are less patient than the fit says."
            )
        return np.where(rows & (waits >= 0), waits, math.nan)

    def _check_outcomes(self, header: str, unknown: Bools) -> None:
        column, notes = self.table.column(header), self.findings.notes
        strange = unknown & column.filled
        if strange.sum() > (self.outcomes == CallOutcome.ABANDONED).sum() / 10:
            raise FileError(
                Message(
                    'It is not clear which calls hung up. "{header}" has {outcomes}.',
                    "Give each outcome that is a hang-up, as {abandoned}, "
                    "and each that is an answer, as {answered}.",
                    header=header,
                    outcomes=tally(column, self.inbound),
                    abandoned=Fix("abandoned", Placeholder("VALUE")),
                    answered=Fix("answered", Placeholder("VALUE")),
                )
            )
        if unknown.any():
            notes.append(f"Calls with other outcomes were left out: {tally(column, unknown)}.")
        if (diverted := self.outcomes == CallOutcome.DIVERTED).any():
            notes.append(
                Message(
                    "Calls that were neither answered nor abandoned count as willing to wait longer: "
                    "{outcomes}.",
                    "If they chose to leave, name every hang-up with {fix}.",
                    outcomes=tally(column, diverted),
                    fix=Fix("abandoned"),
                )
            )

    @cached_property
    def handled(self) -> Bools:
        """The calls that may have a handle time."""
        return np.isin(self.outcomes, (CallOutcome.ANSWERED, CallOutcome.UNKNOWN))

    def handle_times(self) -> Floats | None:
        """Seconds, with 0 where a call has none. None if the log has no such column."""
        return self.timings.handle_times(self.handled, self.outcomes == CallOutcome.ABANDONED)

    def queues(self, rows: Bools, fix_for: Callable[[str], Fix]) -> CallQueues:
        """Find the queues of these rows. `fix_for` gives the job's way to name a header as their column."""
        header = self.roles.first("queue") if self.layout.queue is None else self.layout.queue
        if not header:
            if self.layout.queue is None and (groups := self.roles["group"]):
                self.findings.notes.append(
                    Message(
                        "All calls were taken as one queue.",
                        "If each {group} has its own agents, give {fix}.",
                        group=quoted_value(groups[0]),
                        fix=fix_for(groups[0]),
                    )
                )
            return CallQueues(("",), np.zeros(int(rows.sum()), dtype=np.intp))
        spellings: dict[str, str] = {}
        column = self.table.column(header).take(rows)
        if len(column.values) > MOST_QUEUES + 1:
            raise FileError(
                f'"{header}" has {len(column.values) - 1:,} different values, '
                f"and a log may have {MOST_QUEUES:,} queues. Name the column of queues."
            )
        # Cisco puts a star after the queue that answered the call.
        column = column.converted(lambda cell: text_of(cell).removesuffix("*"))
        column = column.converted(lambda name: spellings.setdefault(key_of(str(name)), str(name)))
        codes, index = np.unique(column.codes, return_inverse=True)
        self.findings.sources.append(f'queues from "{self.table.spelling(header)}"')
        return CallQueues(tuple(str(column.values[code]) or NO_QUEUE for code in codes), index)

    def describe(self) -> str:
        return f"A log with a row for each call, in {self.table.range}: {'; '.join(self.findings.sources)}."
