"""Say what a word in a log means for a call: how it ended, or whether it came in or went out."""

from enum import IntEnum

from xlqueue.inputs.words import plain_text, words_of
from xlqueue.reading.cells.column import Cell, text_of
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.logs import vocabulary

#: Only so many characters of an outcome are read, as in `says`.
_LONGEST_OUTCOME = 200


class CallOutcome(IntEnum):
    """How a call ended."""

    UNKNOWN = 0
    ANSWERED = 1
    ABANDONED = 2
    #: Not answered. That is a hang-up, unless the log has a word of its own for those.
    MISSED = 3
    #: Taken out of the queue through no choice of the caller's.
    DIVERTED = 4
    #: No call for an agent at all.
    IGNORED = 5


class Direction(IntEnum):
    """Which way a call went. Each is the negative of its opposite."""

    #: It went out, or stayed inside the firm.
    OUTBOUND = -1
    UNKNOWN = 0
    INBOUND = 1


#: The first that matches wins, so that "Abandoned in IVR" is ignored and "Voicemail hang-up" is diverted.
_OUTCOME_PATTERNS = (
    (vocabulary.NOT_OFFERED, CallOutcome.IGNORED),
    (vocabulary.ABANDONED, CallOutcome.ABANDONED),
    (vocabulary.DIVERTED, CallOutcome.DIVERTED),
    (vocabulary.MISSED, CallOutcome.MISSED),
    (vocabulary.GAVE_UP, CallOutcome.ABANDONED),
    (vocabulary.ANSWERED, CallOutcome.ANSWERED),
)
#: These give a direction only under a header such as "Direction" or "Type".
_SHORT_DIRECTIONS = {
    **dict.fromkeys(("in", "i", "ib"), Direction.INBOUND),
    **dict.fromkeys(("out", "o", "ob"), Direction.OUTBOUND),
}


def outcome_of(text: str) -> CallOutcome:
    """Return the outcome that text such as "Abandoned" or "Voicemail" stands for, or UNKNOWN if none.

    A negation turns it round: "Not answered" is MISSED, and "Not abandoned" is ANSWERED.
    """
    matches = (outcome for pattern, outcome in _OUTCOME_PATTERNS if says(text, pattern))
    outcome = next(matches, CallOutcome.UNKNOWN)
    # `says` cannot look for these, since it drops "sin" or "sem" and whatever follows.
    is_negated = vocabulary.NOT.search(words_of(text[:_LONGEST_OUTCOME]))
    if not is_negated:
        return outcome
    if outcome == CallOutcome.ANSWERED:
        return CallOutcome.MISSED
    if outcome == CallOutcome.ABANDONED:
        # In "Abandoned, not answered" it is the answer that is denied.
        return CallOutcome.MISSED if says(text, vocabulary.ANSWER) else CallOutcome.ANSWERED
    return outcome


def may_follow_an_answer(text: str) -> bool:
    """Tell whether text speaks of putting the phone down, as "Caller hung up" does.

    Unlike "Abandoned", that may only say who ended a conversation.
    """
    return says(text, vocabulary.RINGING_OFF)


def flagged_by(header: str) -> CallOutcome:
    """Return the outcome that a yes stands for under a header such as "Answered (Y/N)" or "Abandoned".

    It is UNKNOWN if the header speaks of neither answers nor hang-ups, or names a measure such as a time, a
    count or a rate and has no "Y/N".
    """
    is_measure = says(header, vocabulary.NOT_A_LENGTH, words.ELAPSED, words.OTHER_MEASURE)
    if is_measure and not says(header, vocabulary.YES_OR_NO):
        return CallOutcome.UNKNOWN
    if not says(header, vocabulary.ANSWER, vocabulary.HANG_UP):
        return CallOutcome.UNKNOWN
    # The "no" of "yes/no" would turn the outcome round.
    return outcome_of(vocabulary.YES_OR_NO.sub("", words_of(header)))


def direction_of(header: str, cell: Cell) -> Direction:
    """Return whether a cell under a header says that its call was INBOUND or OUTBOUND, or else UNKNOWN.

    The cell may be a word such as "Inbound", a short form such as "in" under a header such as "Direction", or
    a yes or no under one such as "Outbound". An internal call counts as OUTBOUND.
    """
    text = plain_text(text_of(cell))
    if says(header, vocabulary.DIRECTION) and text in _SHORT_DIRECTIONS:
        return _SHORT_DIRECTIONS[text]
    if text in vocabulary.YES:
        return _direction_named_in(header)
    if text in vocabulary.NO:
        return Direction(-_direction_named_in(header))
    return _direction_named_in(text)


def _direction_named_in(text: str) -> Direction:
    """Return the direction that some words name, or UNKNOWN if they name both or neither."""
    is_inbound = says(text, vocabulary.INBOUND)
    if is_inbound == says(text, vocabulary.OUTBOUND):
        return Direction.UNKNOWN
    return Direction.INBOUND if is_inbound else Direction.OUTBOUND
