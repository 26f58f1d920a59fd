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
    """Read each call's outcome as the user names them, or else by the log's words, or else by its times."""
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
        """Return each call's outcome. Outbound calls are ignored, and so are outcomes that were not named."""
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
        """Mark the calls that came in, and note the others. A column by which none came in is not used."""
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
        """Return the header that the user named for the outcomes, or else that of a column with some labels.

        Raise FileError unless one column alone has any of them, among the likely columns or among all.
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
        """Mark the rows that have any of the outcomes that the user gave for a setting.

        An outcome that no row has may be mistyped, so it is noted. Raise FileError if no row has any.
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
        """Return the header of the outcomes and each call's outcome, where the user named the hang-ups."""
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
        """Mark the calls with any outcome but a hang-up as answered, and say so if that covers several."""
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
        """Take as answered only the outcomes that the user named. Keep the hang-ups, and ignore the rest."""
        header = self._header_with(self._given.answered)
        answered = self._rows_with(header, self._given.answered, Fix("answered"))
        others = np.where(outcomes == CallOutcome.ABANDONED, outcomes, CallOutcome.IGNORED)
        return np.where(answered, CallOutcome.ANSWERED, others)

    def _as_found(self) -> tuple[str | None, Ints]:
        """Return the header of the column that best shows the hang-ups, if any, and each call's outcome."""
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
        """Read the outcomes by the words of each column that may have them, or of the one that is named."""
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
        """Take each call with no talk, time of answer or agent as a hang-up, if the log has such a column."""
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

    `talked` marks the calls that reached an agent, if the log shows that. A word that is not known is an
    answer if most of its calls did.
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
    """Return some outcomes with `flagged` where a column says yes, and its opposite where it says no."""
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
    """Tell whether most calls with words such as "Caller hung up" had first talked to an agent."""
    may_have_talked = column.map(lambda cell: may_follow_an_answer(text_of(cell)))
    rang_off = (outcomes == CallOutcome.ABANDONED) & may_have_talked
    return bool((talked & rang_off).sum() > rang_off.sum() / 2)


def check_hang_ups_are_clear(endings: CallEndings, table: LogTable, remarks: Remarks) -> None:
    """Raise FileError unless a log shows which calls hung up. Say how any other outcomes are treated."""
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
