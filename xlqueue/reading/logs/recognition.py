"""Telling a log, with a row for each call, from a table of intervals."""

import numpy as np

from xlqueue.inputs.words import words_of
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.numbers import numbers_in
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import meaning_of, says
from xlqueue.reading.logs.moments import read_moments
from xlqueue.reading.logs.roles import Roles
from xlqueue.units import SECONDS_A_DAY

_FEWEST_CALLS = 5
_CROWDED = 30
#: Reports stamp an interval up to this many seconds off its start, as in 08:29:59.
_JITTER = 5


def count_columns(roles: Roles) -> list[str]:
    """The columns that seem to count the calls of their row."""
    return [header for header in roles.numbers if _names_a_count(header) and _has_counts(roles, header)]


def _names_a_count(header: str, least_rank: int = 2) -> bool:
    meaning = meaning_of(header)
    return meaning.role in ("calls", "answered", "abandoned") and meaning.rank >= least_rank


def _has_counts(roles: Roles, header: str) -> bool:
    numbers = numbers_in(roles.sample.column(header))
    numbers = numbers[~np.isnan(numbers)]
    # A column headed "Call" may number the calls.
    is_serial = (np.diff(numbers) > 0).all() and bool(words.ONE_CALL.fullmatch(words_of(header)))
    return bool((numbers > 1).any() and not is_serial)


def is_log(roles: Roles) -> bool:
    """Calls come at any time, with outcomes and references. Intervals keep to a step, and have counts."""
    has_id = any(_is_unique(roles, header) for header in roles["id"])
    has_outcome = bool(roles.first("outcome", "answered flag", "abandoned flag", "answered"))
    lengths = [header for role in ("wait", "talk", "handle", "length") for header in roles[role]]
    has_length = any(not says(header, words.AVERAGE, words.AHT) for header in lengths)
    is_counted = bool(count_columns(roles))
    if _has_scattered_starts(roles):
        if is_counted:
            return has_id or (has_outcome and has_length)
        return has_id or has_outcome or has_length or bool(roles["agent"]) or not roles.other_numbers
    if has_length and roles["length"] and _has_crowded_days(roles):
        return True
    if has_id:
        is_plain = not any(_names_a_count(header, 1) for header in roles.numbers)
        return not is_counted and has_outcome + bool(lengths) + is_plain >= 2
    # Any other column of numbers could be calls under a name that is not known.
    if is_counted or roles.other_numbers:
        return False
    is_timeless = has_outcome and not roles.first("start", "date")
    return has_length and (bool(roles.first("outcome", "answered")) or _has_words(roles) or is_timeless)


def _is_unique(roles: Roles, header: str) -> bool:
    return len(roles.sample.column(header).values) > len(roles.sample) / 4


def _has_crowded_days(roles: Roles) -> bool:
    """Whether there are dates but no times, with more rows to a date than a daily report would have."""
    header = roles.first("date")
    is_timed = roles["start"] or any(meaning_of(each).role == "start" for each in roles.other_numbers)
    if not header or is_timed or any(_names_a_count(each, 1) for each in roles.numbers):
        return False
    return len(roles.sample) > _CROWDED * (len(roles.sample.column(header).values) - 1)


def _has_words(roles: Roles) -> bool:
    """Whether a flag is yes or no. Ones and zeros could be the counts of quiet intervals."""
    flags = roles["answered flag"] + roles["abandoned flag"]
    return any(np.isnan(numbers_in(roles.sample.column(header))).all() for header in flags)


def _has_scattered_starts(roles: Roles) -> bool:
    header = roles.first("start", "queued", "answered")
    if not header:
        return False
    clock = read_moments(roles.sample.column(header), header).clock
    times = np.unique(clock[~np.isnan(clock)] % SECONDS_A_DAY)
    if len(times) < _FEWEST_CALLS:
        return False
    # Intervals keep their place within five minutes, wherever they start, or else within a minute.
    for step in (300, 60):
        offsets = (times[:, None] - times[:: len(times) // 5] + _JITTER) % step
        if (offsets <= 2 * _JITTER).mean(axis=0).max() <= 0.7:
            continue
        gaps = np.round(np.diff(times) / 60)
        is_even = np.unique(gaps, return_counts=True)[1].max() > 0.7 * len(gaps)
        if step == 300 or (is_even and not _repeats_unevenly(roles, clock)):
            return False
    return True


def _repeats_unevenly(roles: Roles, clock: Floats) -> bool:
    """A busy log that is kept to the minute has every minute, but not equally often."""
    counts = np.unique(clock, return_counts=True)[1]
    may_be_counted = count_columns(roles) or (roles.other_numbers and not roles["outcome"])
    return not may_be_counted and counts.std() > 0.2 * counts.mean()
