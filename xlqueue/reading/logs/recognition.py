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
from xlqueue.reading.layout.meanings import meaning_of, says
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
#: The rank of a header that plainly names a count of calls. One of rank 1, such as "Count", only hints at it.
_PLAIN_RANK = 2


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
        """Gather the signs from the roles of a table's columns."""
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
    """Take rows that start at any time for calls, unless they could be intervals with careless stamps."""
    if not has_scattered_starts(signs.roles):
        return None
    if signs.has_references:
        return True
    if signs.has_counts:
        return signs.has_outcomes and signs.has_single_lengths
    describes_calls = signs.has_outcomes or signs.has_single_lengths or signs.roles.has("agent")
    return describes_calls or not signs.roles.other_numbers


def _by_crowded_days(signs: _SignsOfCalls) -> bool | None:
    """Take rows with a call's length for calls, if they have no times and there are many to a date."""
    if signs.has_single_lengths and signs.roles.has("length") and _has_crowded_days(signs.roles):
        return True
    return None


def _by_counts(signs: _SignsOfCalls) -> bool | None:
    """Take rows that count calls for intervals."""
    return False if signs.has_counts else None


def _by_references(signs: _SignsOfCalls) -> bool | None:
    """Take rows with call references for calls, if two of three other signs agree."""
    if not signs.has_references:
        return None
    other_signs = (signs.has_outcomes, signs.has_lengths, not _hints_at_counts(signs.roles))
    return sum(other_signs) >= 2


def _by_unknown_numbers(signs: _SignsOfCalls) -> bool | None:
    """Take rows with numbers that have no role for intervals, since those may be calls by another name."""
    return False if signs.roles.other_numbers else None


def _by_outcomes(signs: _SignsOfCalls) -> bool | None:
    """Take rows with a length and an outcome for calls, if the outcome cannot be a count of 0 or 1."""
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
    """List the headers of the columns that seem to count the calls of their row."""
    named = [header for header in roles.numbers if _rank_as_count(header) >= _PLAIN_RANK]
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
    """Tell whether a column has a different value for every few rows. A call may have a row for each leg."""
    return len(roles.sample.column(header).values) > len(roles.sample) / 4


def _has_crowded_days(roles: LogRoles) -> bool:
    """Tell whether a table has dates but no times, with more rows to a date than a daily report has."""
    header = roles.first("date")
    has_numbers_as_times = any(meaning_of(other).role == "start" for other in roles.other_numbers)
    if not header or roles.has("start") or has_numbers_as_times or _hints_at_counts(roles):
        return False
    # A column's values begin with the blank.
    date_count = len(roles.sample.column(header).values) - 1
    return len(roles.sample) > _MOST_ROWS_A_DAY * date_count


def _has_flags_in_words(roles: LogRoles) -> bool:
    """Tell whether a flag for answers or hang-ups is yes or no. Ones and zeros could be small counts."""
    flags = roles.headers("answered flag", "abandoned flag")
    return any(np.isnan(numbers_in(roles.sample.column(header))).all() for header in flags)


def has_scattered_starts(roles: LogRoles) -> bool:
    """Tell whether a table's rows start at any time of day, and not at the steps of intervals."""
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
    """Tell whether most of some times are a whole number of steps apart. Both are in seconds."""
    # Intervals may start at any time, so a few of the times are each tried as the origin.
    origins = times[:: len(times) // _FEWEST_TIMES]
    offsets = (times[:, None] - origins + _JITTER) % step
    return bool((offsets <= 2 * _JITTER).mean(axis=0).max() > _MOST)


def _are_evenly_spaced(times: Floats) -> bool:
    """Tell whether most gaps between some times, which are in seconds and in order, are equally long."""
    gap_minutes = np.round(np.diff(times) / SECONDS_A_MINUTE)
    _, counts = np.unique(gap_minutes, return_counts=True)
    return bool(counts.max() > _MOST * len(gap_minutes))


def _repeats_unevenly(roles: LogRoles, seconds: Floats) -> bool:
    """Tell whether some starts come up much more often than others, in a table that counts no calls."""
    if count_columns(roles) or (roles.other_numbers and not roles.has("outcome")):
        return False
    _, counts = np.unique(seconds, return_counts=True)
    return bool(counts.std() > _LEAST_VARIATION * counts.mean())
