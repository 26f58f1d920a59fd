"""Tell a call log, which has a row for each call, from a table of intervals.

Calls come at any time, and have outcomes and references. Intervals keep to a step, and have counts.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from xlqueue.inputs.words import words_of
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.numbers import numbers_in
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import PLAIN_RANK, meaning_of, says
from xlqueue.reading.logs.moments import read_moments
from xlqueue.reading.logs.roles import LogRoles
from xlqueue.units import SECONDS_A_DAY, SECONDS_A_MINUTE

#: Fewer different times of day than this show no pattern.
_FEWEST_TIMES = 5
#: A daily report has no more rows to a date than this.
_MOST_ROWS_A_DAY = 30
#: Reports stamp an interval up to this many seconds off its start, as in 08:29:59.
_JITTER = 5
_FIVE_MINUTES = 5 * SECONDS_A_MINUTE
#: Times keep to a step if more than this share of them do.
_MOST = 0.7
#: The calls in each minute vary by more than this share of their mean. The rows of a report do not.
_LEAST_VARIATION = 0.2


@dataclass(frozen=True)
class _SignsOfCalls:
    """What several of the rules ask about a table."""

    roles: LogRoles
    #: Whether a column of call references has mostly different values.
    has_references: bool
    #: Whether a column says how each row ended, or when it was answered.
    has_outcomes: bool
    #: Whether a column has lengths of time, which may be averages.
    has_lengths: bool
    #: Whether a column has lengths of time that its header does not call averages.
    has_single_lengths: bool
    #: Whether a column seems to count calls.
    has_counts: bool

    @classmethod
    def of(cls, roles: LogRoles) -> Self:
        """Find whether a table has call IDs, outcomes, durations, unaveraged ones and counts of calls."""
        lengths = roles.headers("wait", "talk", "handle", "length")
        return cls(
            roles=roles,
            has_references=any(_is_mostly_distinct(roles, header) for header in roles.headers("id")),
            has_outcomes=roles.has("outcome", "answered flag", "abandoned flag", "answered"),
            has_lengths=bool(lengths),
            has_single_lengths=any(not says(header, words.AVERAGE, words.AHT) for header in lengths),
            has_counts=bool(count_columns(roles)),
        )


def _by_scattered_starts(signs: _SignsOfCalls) -> bool | None:
    """Judge a table whose rows start at any time of day: True for a call log, False for intervals.

    Return None if the starts are not scattered. Call IDs make it a log. With counts of calls, it needs both
    outcomes and unaveraged durations. Without them it needs either, or agents, or to have no unexplained
    numbers.
    """
    if not has_scattered_starts(signs.roles):
        return None
    if signs.has_references:
        return True
    if signs.has_counts:
        return signs.has_outcomes and signs.has_single_lengths
    describes_calls = signs.has_outcomes or signs.has_single_lengths or signs.roles.has("agent")
    return describes_calls or not signs.roles.other_numbers


def _by_crowded_days(signs: _SignsOfCalls) -> bool | None:
    """Return True, for a call log, if rows have a call's length and a date but no time, many to a date.

    Many is more than `_MOST_ROWS_A_DAY` on average. Otherwise return None, which leaves it undecided.
    """
    if signs.has_single_lengths and signs.roles.has("length") and _has_crowded_days(signs.roles):
        return True
    return None


def _by_counts(signs: _SignsOfCalls) -> bool | None:
    """Return False, for a table of intervals, if a column counts calls, and otherwise None for undecided."""
    return False if signs.has_counts else None


def _by_references(signs: _SignsOfCalls) -> bool | None:
    """Judge a table that has call IDs: True for a call log, False for intervals. Return None if it has none.

    It is a log if two of these hold: it has outcomes, it has durations, and no header hints at a count of
    calls.
    """
    if not signs.has_references:
        return None
    other_signs = (signs.has_outcomes, signs.has_lengths, not _hints_at_counts(signs.roles))
    return sum(other_signs) >= 2


def _by_unknown_numbers(signs: _SignsOfCalls) -> bool | None:
    """Return False, for a table of intervals, if a column of numbers has no role in a log, or else None.

    Those numbers may be counts of calls by another name. None leaves it undecided.
    """
    return False if signs.roles.other_numbers else None


def _by_outcomes(signs: _SignsOfCalls) -> bool | None:
    """Return True, for a call log, if rows have unaveraged durations and outcomes, or None for undecided.

    Outcomes that are only ones and zeros could be small counts, so they serve only in a table with no starts
    or dates.
    """
    roles = signs.roles
    is_timeless = signs.has_outcomes and not roles.has("start", "date")
    is_no_count = roles.has("outcome", "answered") or _has_flags_in_words(roles) or is_timeless
    return True if signs.has_single_lengths and is_no_count else None


#: Each rule gives True for a log, False for intervals, or None to leave it to the rules after it.
_RULES: tuple[Callable[[_SignsOfCalls], bool | None], ...] = (
    _by_scattered_starts,
    _by_crowded_days,
    _by_counts,
    _by_references,
    _by_unknown_numbers,
    _by_outcomes,
)


def is_log(roles: LogRoles) -> bool:
    """Tell whether a table has a row for each call, by the first rule that decides, or False if none does."""
    signs = _SignsOfCalls.of(roles)
    for rule in _RULES:
        verdict = rule(signs)
        if verdict is not None:
            return verdict
    return False


def count_columns(roles: LogRoles) -> list[str]:
    """List the headers of the columns that seem to count the calls of their row.

    The header must plainly name calls, answers or hang-ups, and the column must have a number above 1 and not
    just number the rows.
    """
    named = [header for header in roles.numbers if _rank_as_count(header) >= PLAIN_RANK]
    return [header for header in named if _holds_counts(roles, header)]


def _rank_as_count(header: str) -> int:
    """Return how surely a header names a count of calls, or 0 if it does not."""
    meaning = meaning_of(header)
    return meaning.rank if meaning.role in ("calls", "answered", "abandoned") else 0


def _hints_at_counts(roles: LogRoles) -> bool:
    """Tell whether any column of numbers has a header that might name a count of calls."""
    return any(map(_rank_as_count, roles.numbers))


def _holds_counts(roles: LogRoles, header: str) -> bool:
    """Tell whether a column has numbers above 1, and is not a column such as "Call" that numbers its rows."""
    numbers = numbers_in(roles.sample.column(header))
    numbers = numbers[~np.isnan(numbers)]
    is_serial = (np.diff(numbers) > 0).all() and bool(words.ONE_CALL.fullmatch(words_of(header)))
    return bool((numbers > 1).any() and not is_serial)


def _is_mostly_distinct(roles: LogRoles, header: str) -> bool:
    """Tell whether a column's different values, with the blank, are over a quarter of the sampled rows.

    The share is low because a call may have a row for each of its legs.
    """
    return len(roles.sample.column(header).values) > len(roles.sample) / 4


def _has_crowded_days(roles: LogRoles) -> bool:
    """Tell whether a table has dates but no times, and over `_MOST_ROWS_A_DAY` rows to a date on average.

    It is False if any header over numbers hints at a start time or a count of calls.
    """
    header = roles.first("date")
    has_numbers_as_times = any(meaning_of(other).role == "start" for other in roles.other_numbers)
    if not header or roles.has("start") or has_numbers_as_times or _hints_at_counts(roles):
        return False
    # A column's values begin with the blank.
    date_count = len(roles.sample.column(header).values) - 1
    return len(roles.sample) > _MOST_ROWS_A_DAY * date_count


def _has_flags_in_words(roles: LogRoles) -> bool:
    """Tell whether any yes-or-no column of answers or hang-ups has only words, and no numbers.

    Ones and zeros could be small counts.
    """
    flags = roles.headers("answered flag", "abandoned flag")
    return any(np.isnan(numbers_in(roles.sample.column(header))).all() for header in flags)


def has_scattered_starts(roles: LogRoles) -> bool:
    """Tell whether a table's rows start at any time of day, as calls do, and not on a grid of intervals.

    It is False with no column of times, with fewer than `_FEWEST_TIMES` different ones, or if most are on a
    five-minute grid. Evenly spaced whole minutes count only if some recur much more often than others.
    """
    header = roles.first("start", "queued", "answered")
    if not header:
        return False
    seconds = read_moments(roles.sample.column(header), header).clock
    times = np.unique(seconds[~np.isnan(seconds)] % SECONDS_A_DAY)
    if len(times) < _FEWEST_TIMES or _keep_to_a_step(times, _FIVE_MINUTES):
        return False
    if not (_keep_to_a_step(times, SECONDS_A_MINUTE) and _are_evenly_spaced(times)):
        return True
    # These are intervals of a minute or so, or else a busy log that is kept to the minute.
    return _repeats_unevenly(roles, seconds)


def _keep_to_a_step(times: Floats, step: int) -> bool:
    """Tell whether more than the share `_MOST` of some times lie on one grid with a spacing of `step`.

    Both are in seconds. The grid may start anywhere, and a time may be `_JITTER` seconds off it.
    """
    # Intervals may start at any time, so a few of the times are each tried as the origin.
    origins = times[:: len(times) // _FEWEST_TIMES]
    offsets = (times[:, None] - origins + _JITTER) % step
    return bool((offsets <= 2 * _JITTER).mean(axis=0).max() > _MOST)


def _are_evenly_spaced(times: Floats) -> bool:
    """Tell whether more than the share `_MOST` of the gaps between times are equal, to the nearest minute.

    The times are in seconds, and in ascending order.
    """
    gap_minutes = np.round(np.diff(times) / SECONDS_A_MINUTE)
    _, counts = np.unique(gap_minutes, return_counts=True)
    return bool(counts.max() > _MOST * len(gap_minutes))


def _repeats_unevenly(roles: LogRoles, seconds: Floats) -> bool:
    """Tell whether the number of rows at each time of day in `seconds` varies as calls would.

    Its standard deviation must be over `_LEAST_VARIATION` of its mean. It is False for a table that counts
    calls, or that has unexplained numbers and no column of outcomes.
    """
    if count_columns(roles) or (roles.other_numbers and not roles.has("outcome")):
        return False
    _, counts = np.unique(seconds, return_counts=True)
    return bool(counts.std() > _LEAST_VARIATION * counts.mean())
