"""Read how each call of a log ended: answered, abandoned, diverted, or not for an agent at all."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import plain_text, quoted_list, quoted_value
from xlqueue.messages import Fix, Message, Placeholder
from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.reading.cells.column import Column, text_of
from xlqueue.reading.cells.numbers import numbers_in
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.logs import vocabulary
from xlqueue.reading.logs.labels import count_labels, list_labels, rows_labelled
from xlqueue.reading.logs.log_table import MOST_HEADERS_LISTED, LogTable
from xlqueue.reading.logs.outcome_words import (
    CallOutcome,
    Direction,
    direction_of,
    flagged_by,
    may_follow_an_answer,
    outcome_of,
)
from xlqueue.reading.logs.timings import Timings

#: What a column of agents has, as plain text, for a call that nobody answered.
_NO_AGENT = {"", "0", "-", "na", "n/a", "#n/a", "none", "null", "no_server", "no agent", "unassigned"}
#: The hang-ups are not clear if there is more than one unknown outcome for every so many of them.
_HANG_UPS_AN_UNKNOWN = 10


@dataclass(frozen=True)
class CallEndings:
    """How each row of a log ended."""

    #: The `CallOutcome` of each row. All are UNKNOWN if nothing in the log tells, and none is MISSED.
    outcomes: Ints
    #: The header of the column that they were read from, or None if no column gives them.
    header: str | None
    #: Whether each row is a call that came in. The others are IGNORED.
    inbound: Bools


def read_outcomes(timings: Timings) -> CallEndings:
    """Return each row's `CallOutcome`, the header that they came from, and which rows are inbound calls.

    The outcomes that the user named decide, or else the log's own words, or else whether a call has talk, a
    time of answer or an agent. How they were read is added to `timings.remarks`.
    """
    return _OutcomeReader(timings).read()


class _OutcomeReader:
    """Reads the outcomes of one log, and adds to its remarks where they came from."""

    def __init__(self, timings: Timings) -> None:
        self._timings = timings
        self._table = timings.table
        self._roles = timings.roles
        self._given = timings.fit_hints
        self._remarks = timings.remarks

    def read(self) -> CallEndings:
        """Return each row's `CallOutcome`, their column's header or None, and which rows are inbound.

        Outbound calls are IGNORED. If the user named the answers, so is whatever is neither one of those nor
        a hang-up. The remarks say what was left out.
        """
        if self._given.abandoned:
            header, outcomes = self._as_named()
        else:
            header, outcomes = self._as_found()
            if self._given.answered:
                outcomes = self._with_named_answers(outcomes)
        is_ignored = self._inbound & (outcomes == CallOutcome.IGNORED)
        if header and is_ignored.any():
            left_out = list_labels(self._table.column(header), is_ignored)
            self._remarks.say(f"Calls with other outcomes were left out: {left_out}.")
        return CallEndings(np.where(self._inbound, outcomes, CallOutcome.IGNORED), header, self._inbound)

    @cached_property
    def _inbound(self) -> Bools:
        """Mark the rows that no column of directions calls outbound or internal, and note those left out.

        A column that would leave no calls at all is not used, and gets a warning.
        """
        inbound = np.ones(len(self._table), dtype=bool)
        for header in self._roles.headers("direction"):
            column = self._table.column(header)
            outbound = column.map(partial(direction_of, header), int) == Direction.OUTBOUND
            if not (inbound & ~outbound).any():
                self._remarks.warn(f'By "{header}", no call came in. All were counted even so.')
            elif (inbound & outbound).any():
                left_out = list_labels(column, inbound & outbound)
                self._remarks.say(f'Outbound and internal calls were left out, by "{header}": {left_out}.')
                inbound &= ~outbound
        return inbound

    def _header_with(self, labels: Sequence[str]) -> str:
        """Return the header that the user named for the outcomes, or else that of the column with `labels`.

        That is the only column with any of those texts among the columns that look like outcomes, or failing
        that among all. Raise FileError if there is none, or several.
        """
        if self._given.outcome:
            return self._table.spelling(self._given.outcome)
        likely_headers = self._roles.headers("outcome", "abandoned flag", "answered flag")
        all_headers = list(self._table.headers)
        for headers in (likely_headers, all_headers):
            matching = [
                header for header in headers if rows_labelled(self._table.column(header), labels).any()
            ]
            if len(matching) == 1:
                return matching[0]
        if matching:
            reason = f"Several columns have the outcome {quoted_list(list(labels))}."
        else:
            reason = f"No column has the outcome {quoted_list(list(labels))}."
        raise FileError(
            Message(
                "{reason}",
                "Name the column with {fix}: one of {names}.",
                reason=reason,
                fix=Fix("outcome"),
                names=quoted_list(matching or all_headers, MOST_HEADERS_LISTED),
            )
        )

    def _rows_with(self, header: str, labels: Sequence[str], setting: Fix) -> Bools:
        """Mark the rows whose cell under `header` is any of `labels`, which the user gave for `setting`.

        A label that no row has may be mistyped, so it is noted in the remarks. Raise FileError if no row has
        any.
        """
        column = self._table.column(header)
        absent = [label for label in labels if not rows_labelled(column, [label]).any()]
        if absent:
            complaint = (
                f"No call has the {header} {quoted_value(absent[0])}. The log has {list_labels(column)}."
            )
            if len(absent) == len(labels):
                raise FileError(
                    Message(
                        "{complaint}",
                        "Give one of those for {setting}, or use a longer log.",
                        complaint=complaint,
                        setting=setting,
                    )
                )
            self._remarks.say(complaint)
        return rows_labelled(column, labels)

    def _as_named(self) -> tuple[str | None, Ints]:
        """Return the header of the outcomes and each row's `CallOutcome`, where the user named the hang-ups.

        Those are ABANDONED. The answers that they named, or all other outcomes if they named none, are
        ANSWERED, and the rest are IGNORED.
        """
        header = self._header_with(self._given.abandoned)
        abandoned = self._rows_with(header, self._given.abandoned, Fix("abandoned"))
        if self._given.answered:
            answered = self._rows_with(header, self._given.answered, Fix("answered"))
        else:
            answered = self._others_as_answered(self._table.column(header), abandoned)
        if not self._given.outcome:
            self._remarks.sources.append(f'outcomes from "{header}"')
        choices = [CallOutcome.ABANDONED, CallOutcome.ANSWERED]
        return header, np.select([abandoned, answered], choices, CallOutcome.IGNORED)

    def _others_as_answered(self, column: Column, abandoned: Bools) -> Bools:
        """Mark as answered the rows that are not `abandoned` and whose cell in `column` is filled.

        If there are none, the blank rows are marked instead. If the marked rows have several outcomes, the
        remarks list them.
        """
        answered = ~abandoned & column.filled
        if not answered.any():
            # A column that marks only the hang-ups leaves the answered calls blank.
            answered = ~abandoned
        if len(count_labels(column, answered & self._inbound)) > 1:
            self._remarks.say(
                Message(
                    "These outcomes all count as answered: {outcomes}.",
                    "To leave some out, name the others with {fix}.",
                    outcomes=list_labels(column, answered & self._inbound),
                    fix=Fix("answered"),
                )
            )
        return answered

    def _with_named_answers(self, outcomes: Ints) -> Ints:
        """Return `outcomes` with ANSWERED for just those rows whose outcome the user named as an answer.

        Other hang-ups stay ABANDONED, and the rest become IGNORED.
        """
        header = self._header_with(self._given.answered)
        answered = self._rows_with(header, self._given.answered, Fix("answered"))
        others = np.where(outcomes == CallOutcome.ABANDONED, outcomes, CallOutcome.IGNORED)
        return np.where(answered, CallOutcome.ANSWERED, others)

    def _as_found(self) -> tuple[str | None, Ints]:
        """Return the header of the column that best shows the hang-ups, and each row's `CallOutcome` by it.

        An answer that a yes-or-no column of answers denies becomes DIVERTED. If no column has outcomes the
        header is None, and calls are judged by whether they have talk, a time of answer or an agent.
        """
        by_header = self._outcomes_by_header()
        if not by_header:
            return None, self._by_signs_of_an_answer()
        answered_flags = [header for header in self._roles.headers("answered flag") if header in by_header]
        with_hang_ups = [header for header in by_header if (by_header[header] == CallOutcome.ABANDONED).any()]
        # "Answered: no" is the weakest sign of a hang-up, since it covers voicemail too.
        header = min(with_hang_ups or by_header, key=lambda header: header in answered_flags)
        outcomes = by_header[header]
        for flag in answered_flags:
            is_contradicted = (outcomes == CallOutcome.ANSWERED) & (by_header[flag] != CallOutcome.ANSWERED)
            outcomes[is_contradicted] = CallOutcome.DIVERTED
        source = f'outcomes from "{header}"'
        abandoned = (outcomes == CallOutcome.ABANDONED) & self._inbound
        if abandoned.any():
            source += f", where a hang-up is {list_labels(self._table.column(header), abandoned)}"
        self._remarks.sources.append(source)
        return header, outcomes

    def _outcomes_by_header(self) -> dict[str, Ints]:
        """Return each row's `CallOutcome` according to each column that may hold outcomes, by its header.

        If the user named the column or the answers, only that column is read. Otherwise a column that only
        says who ended a conversation is left out.
        """
        talked = self._timings.talked
        if self._given.outcome or self._given.answered:
            header = self._header_with(self._given.answered)
            return {header: _outcomes_by_words(self._table.column(header), header, talked)}
        by_header = {}
        for header in self._roles.headers("abandoned flag", "answered flag", "outcome"):
            column = self._table.column(header)
            outcomes = _outcomes_by_words(column, header, talked)
            if talked is None or not _only_says_who_rang_off(column, outcomes, talked):
                by_header[header] = outcomes
        return by_header

    def _by_signs_of_an_answer(self) -> Ints:
        """Return ANSWERED for each row with a sign of an answer, and ABANDONED, with a warning, for the rest.

        The sign is a talk or handle time, or else a time of answer, or else an agent, whichever column the
        log has. All are UNKNOWN if it has none of them.
        """
        answered = self._timings.talked
        header = self._roles.first("talk", "handle", "answered")
        if answered is None:
            header = self._roles.first("agent")
            if not header:
                return np.full(len(self._table), CallOutcome.UNKNOWN)
            answered = self._table.column(header).map(lambda cell: plain_text(text_of(cell)) not in _NO_AGENT)
        hang_up_count = int((~answered & self._inbound).sum())
        if hang_up_count:
            self._remarks.warn(
                f'No column says how calls ended, so those with no "{header}" were taken as hang-ups: '
                f"{hang_up_count:,}."
            )
        return np.where(answered, CallOutcome.ANSWERED, CallOutcome.ABANDONED)


def _outcomes_by_words(column: Column, header: str, talked: Bools | None) -> Ints:
    """Return each call's `CallOutcome`, by the word or the yes or no in its cell.

    `talked` marks the calls that reached an agent, or is None if the log does not show that. An unknown word
    is an answer if most of its calls did; without `talked`, a blank is one if all else is a lost call. A
    missed call is ABANDONED, or DIVERTED if the column has a word of its own for hang-ups.
    """
    outcomes = column.map(lambda cell: outcome_of(text_of(cell)), int)
    flagged = flagged_by(header)
    if flagged != CallOutcome.UNKNOWN:
        outcomes = _with_flags(outcomes, column, flagged)
    if talked is not None:
        calls_by_word = np.maximum(np.bincount(column.codes), 1)
        share_talked = np.bincount(column.codes, talked) / calls_by_word
        outcomes[(outcomes == CallOutcome.UNKNOWN) & (share_talked[column.codes] > 0.5)] = (
            CallOutcome.ANSWERED
        )
    elif np.isin(outcomes[column.filled], (CallOutcome.ABANDONED, CallOutcome.MISSED)).all():
        # A column that marks only the lost calls leaves the answered calls blank.
        outcomes[~column.filled] = CallOutcome.ANSWERED
    has_word_for_hang_ups = (outcomes == CallOutcome.ABANDONED).any()
    missed_means = CallOutcome.DIVERTED if has_word_for_hang_ups else CallOutcome.ABANDONED
    return np.where(outcomes == CallOutcome.MISSED, missed_means, outcomes)


def _with_flags(outcomes: Ints, column: Column, flagged: CallOutcome) -> Ints:
    """Return `outcomes` with `flagged` where a column says yes or 1, and its opposite where it says no or 0.

    The opposite of ANSWERED is MISSED, and that of any other is ANSWERED. Blanks count as no if the column
    has a yes but never a no.
    """
    numbers = numbers_in(column)
    texts = column.map(lambda cell: plain_text(text_of(cell)), object)
    is_yes = np.isin(texts, list(vocabulary.YES)) | (numbers == 1)
    is_no = np.isin(texts, list(vocabulary.NO)) | (numbers == 0)
    if is_yes.any() and not is_no.any():
        # A column that marks only one outcome leaves the other blank.
        is_no = ~column.filled
    opposite = CallOutcome.MISSED if flagged == CallOutcome.ANSWERED else CallOutcome.ANSWERED
    return np.select([is_no, is_yes], [opposite, flagged], outcomes)


def _only_says_who_rang_off(column: Column, outcomes: Ints, talked: Bools) -> bool:
    """Tell whether most of a column's hang-ups with words such as "Caller hung up" had talked to an agent.

    If so, the column says who ended the conversation, and not who abandoned. `outcomes` has each row's
    `CallOutcome` by this column, and `talked` marks the calls that reached an agent.
    """
    may_have_talked = column.map(lambda cell: may_follow_an_answer(text_of(cell)))
    rang_off = (outcomes == CallOutcome.ABANDONED) & may_have_talked
    return bool((talked & rang_off).sum() > rang_off.sum() / 2)


def check_hang_ups_are_clear(endings: CallEndings, table: LogTable, remarks: Remarks) -> None:
    """Raise FileError unless a log shows which calls hung up.

    It does not if nothing gives the outcomes, or if there is more than one unknown word for every
    `_HANG_UPS_AN_UNKNOWN` hang-ups. Otherwise note in `remarks` that any unknown outcomes are left out, and
    that any diverted calls count as willing to wait longer.
    """
    is_unknown = endings.outcomes == CallOutcome.UNKNOWN
    if endings.header is None:
        if is_unknown.any():
            raise _no_outcomes_error(table)
        return
    column = table.column(endings.header)
    hang_up_count = (endings.outcomes == CallOutcome.ABANDONED).sum()
    if (is_unknown & column.filled).sum() > hang_up_count / _HANG_UPS_AN_UNKNOWN:
        raise FileError(
            Message(
                'It is not clear which calls hung up. "{header}" has {outcomes}.',
                "Give each outcome that is a hang-up, as {abandoned}, "
                "and each that is an answer, as {answered}.",
                header=endings.header,
                outcomes=list_labels(column, endings.inbound),
                abandoned=Fix("abandoned", Placeholder("VALUE")),
                answered=Fix("answered", Placeholder("VALUE")),
            )
        )
    if is_unknown.any():
        remarks.say(f"Calls with other outcomes were left out: {list_labels(column, is_unknown)}.")
    is_diverted = endings.outcomes == CallOutcome.DIVERTED
    if is_diverted.any():
        remarks.say(
            Message(
                "Calls that were neither answered nor abandoned count as willing to wait longer: {outcomes}.",
                "If they chose to leave, name every hang-up with {fix}.",
                outcomes=list_labels(column, is_diverted),
                fix=Fix("abandoned"),
            )
        )


def _no_outcomes_error(table: LogTable) -> FileError:
    """Make the error for a log in which nothing shows which calls hung up."""
    return FileError(
        Message(
            "No column was recognised as saying which calls hung up.",
            "Name it and its value for a hang-up, as in {outcome} with {abandoned}. The columns are {names}.",
            outcome=Fix("outcome", "Result", is_example=True),
            abandoned=Fix("abandoned", "Lost", is_example=True),
            names=table.listed_headers,
        )
    )
