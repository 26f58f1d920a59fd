"""Say which role a header of a log suggests, without looking at the cells under it."""

import re
from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

from xlqueue.inputs.words import words_of
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says, says_only
from xlqueue.reading.logs import vocabulary

#: What a column of a log can hold.
LogRole = Literal[
    # The call's date, and the time at which it reached each step.
    "date",
    "start",
    "queued",
    "dequeued",  # It left the queue, answered or not.
    "answered",
    "ended",
    "wrapping",  # The wrap-up began.
    "wrapped",  # The wrap-up ended.
    # Lengths of time.
    "wait",
    "abandon wait",  # A wait that only the hang-ups have.
    "talk",
    "hold",
    "wrap",
    "handle",
    "length",  # The call's duration, which may include its wait.
    # Labels.
    "outcome",
    "answered flag",  # Yes or no, as is the next.
    "abandoned flag",
    "direction",
    "queue",
    "group",  # A topic or a department, which may be a queue.
    "agent",
    "id",  # The call's reference.
]


class RankedRole(NamedTuple):
    """A role, and how surely a column has it. Of two columns with one role, the higher rank is used."""

    role: LogRole
    rank: float


#: The rank of a header that plainly has its role. A header of rank 1 only hints at it.
PLAIN = 2


def is_call_id(header: str) -> bool:
    """Tell whether a header names a call's reference, as "Call ID" and "N° d'appel" do."""
    if says(header, vocabulary.CALL_ID):
        return True
    has_both = says(header, vocabulary.CALL) and says(header, vocabulary.REFERENCE)
    return has_both and says_only(header, vocabulary.CALL, vocabulary.REFERENCE, vocabulary.OF)


def _marks_an_end(header: str) -> bool:
    """Tell whether a header speaks of the end of something, and not of its start."""
    return says(header, vocabulary.LEAVING) and not says(header, words.BEGINNING)


def _marks_no_step(header: str) -> bool:
    """Tell whether a header names a time of day that the reader has no use for.

    Those are the times of ringing, holds, transfers, callbacks and the like, and the end of the voice menu.
    """
    if says(header, vocabulary.OTHER_MOMENT, vocabulary.RING):
        return True
    return _marks_an_end(header) and says(header, vocabulary.MENU)


def _marks_the_answer(header: str) -> bool:
    """Tell whether a header speaks of the answer, service, talk or agent, and so of the time of answer.

    "Conversation start" does not count, since it is the start of the whole call.
    """
    patterns = (vocabulary.ANSWER, vocabulary.SERVICE, vocabulary.TALK, vocabulary.AGENT)
    return says(header, *patterns) and not says(header, vocabulary.CALL_START)


def moment_role(header: str) -> RankedRole | None:
    """Return which event of a call a header of times of day names, with a rank for how surely.

    The role is "queued", "dequeued", "answered", "ended", "wrapping", "wrapped", or else "start". Return None
    for a time that is of no use, such as that of a hold or a transfer.
    """
    has = partial(says, header)
    is_end = _marks_an_end(header)
    if has(vocabulary.WRAP):
        return RankedRole("wrapped" if is_end else "wrapping", PLAIN)
    if _marks_no_step(header):
        return None
    if has(vocabulary.HANG_UP) or "dequeue" in words_of(header):
        return RankedRole("dequeued", PLAIN)
    if has(vocabulary.QUEUEING, vocabulary.WAIT):
        return RankedRole("dequeued" if is_end else "queued", PLAIN)
    if is_end:
        return RankedRole("ended", PLAIN)
    if _marks_the_answer(header):
        return RankedRole("answered", PLAIN)
    return RankedRole("start", _rank_as_start(header))


def _rank_as_start(header: str) -> int:
    """Rank a header as that of the start: 3 for a word such as "Arrival", 2 for "Time" or "Date", else 1."""
    if says(header, vocabulary.ARRIVAL):
        return 3
    return PLAIN if says(header, words.TIME, words.DATE) else 1


def _is_talk_plus_wrap_up(header: str) -> bool:
    """Tell whether a header speaks of both talk and wrap-up, as "Handle time (talk and wrap-up)" does."""
    return says(header, vocabulary.TALK) and says(header, vocabulary.WRAP)


def _is_whole_call(header: str) -> bool:
    """Tell whether a header names a duration, other than that of an interval."""
    return says(header, words.LENGTH) and not says(header, vocabulary.INTERVAL)


def _is_call_with_unit(header: str) -> bool:
    """Tell whether a header has a word for a call and one for seconds or minutes, as "Call seconds" does."""
    return says(header, vocabulary.CALL) and says(header, words.SECONDS, words.MINUTES)


def _names(*patterns: re.Pattern[str]) -> Callable[[str], bool]:
    """Make the test of whether a header has any of some words."""
    return lambda header: says(header, *patterns)


def _names_time_of(*patterns: re.Pattern[str]) -> Callable[[str], bool]:
    """Make the test of whether a header has any of some words, with a word such as "time" or "duration"."""
    return lambda header: says(header, vocabulary.LENGTH) and says(header, *patterns)


#: A test of a header, and the role that it gives a column of lengths of time. The first that passes wins.
_DURATION_RULES = (
    (_is_talk_plus_wrap_up, RankedRole("handle", PLAIN)),
    (_names(vocabulary.WRAP), RankedRole("wrap", PLAIN)),
    (_names(vocabulary.TALK), RankedRole("talk", PLAIN)),
    (_names(vocabulary.HOLD), RankedRole("hold", PLAIN)),
    (_names_time_of(vocabulary.HANG_UP), RankedRole("abandon wait", PLAIN)),
    # These two cover every call, so they outrank a speed of answer.
    (_names(vocabulary.WAIT), RankedRole("wait", 3)),
    (_names_time_of(vocabulary.QUEUEING), RankedRole("wait", 3)),
    (_names(vocabulary.RING), RankedRole("wait", 1)),
    (_names_time_of(vocabulary.SERVICE, vocabulary.CONNECTED), RankedRole("talk", 1)),
    (_names(vocabulary.HANDLE), RankedRole("handle", PLAIN)),
    (_names(words.WAIT), RankedRole("wait", PLAIN)),
    (_names_time_of(vocabulary.ANSWER), RankedRole("wait", PLAIN)),
    (_is_whole_call, RankedRole("length", PLAIN)),
    (_is_call_with_unit, RankedRole("length", 1)),
)


def duration_role(header: str) -> RankedRole | None:
    """Return which part of a call a header of durations names, with a rank for how surely, or None.

    The role is "wait", "abandon wait", "talk", "hold", "wrap", "handle" or "length", by the first of
    `_DURATION_RULES` that applies. Counts, rates, the voice menu and a queue's name give None.
    """
    if says(header, vocabulary.NOT_A_LENGTH, vocabulary.MENU) or says_only(header, words.QUEUE, words.NAME):
        return None
    return next((role for applies_to, role in _DURATION_RULES if applies_to(header)), None)


def names_a_moment(header: str) -> bool:
    """Tell whether a header is plainly that of a time of day, and not of a length of time.

    It must have a word such as "arrival", "end" or "at", and none for a duration or for seconds.
    """
    if says(header, words.LENGTH, words.SECONDS):
        return False
    return says(header, vocabulary.ARRIVAL, vocabulary.LEAVING, vocabulary.TIME_OF_DAY)


def may_be_serial(header: str) -> bool:
    """Tell whether numbers under a header may stand for dates or times, as Excel's and Unix's do.

    They may if it speaks of a date, a time, the answer, the queue, an arrival or an end.
    """
    patterns = (words.DATE, words.TIME, vocabulary.ANSWER, vocabulary.QUEUEING)
    return says(header, *patterns) or names_a_moment(header)


def rank_as_queue(header: str) -> int:
    """Return how surely a header names the queue: 0 if it does not, 1 if it might, and 2 to 5 if it does."""
    if says(header, vocabulary.NOT_A_QUEUE) and not says_only(header, words.QUEUE, words.NAME):
        return 0
    if not says(header, words.QUEUE):
        return 1 if says(header, vocabulary.MAYBE_QUEUE) else 0
    # "Queue name" beats "Queue", which beats "Queue ID" and "Campaign".
    rank = 4
    if says(header, words.NAME):
        rank += 1
    if says(header, vocabulary.REFERENCE):
        rank -= 1
    if says(header, vocabulary.WIDER_THAN_A_QUEUE):
        rank -= 1
    return rank
