"""Tell what a header or a label means, from its words alone.

`meaning_of` gives a header's role by trying the rules of `_RULES` in order. Each rule returns a `Meaning`,
or None to pass the header on. The cells under a header are weighed later, in `roles/`.
"""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from xlqueue.inputs.declarations import BY_ROW
from xlqueue.inputs.words import words_of
from xlqueue.reading.cells.calendar import MONTH_NAMED
from xlqueue.reading.formats.limits import MAX_COLUMNS
from xlqueue.reading.layout import words

#: The roles of columns that are not calls offered or mean handle times, but could be mistaken for them.
#: "achieved" is a service level that was measured, and "other" is any other figure that is no input.
LOOK_ALIKES = ("answered", "abandoned", "talk", "wrap", "hold", "total handle", "achieved", "other")

#: The header only hints at its role, as "Forecast" does at calls.
HINT_RANK = 1
#: The header names its role, as "Calls" does.
PLAIN_RANK = 2
#: The header names its role more exactly than a plain one, as "Inbound calls" does.
EXACT_RANK = 3
#: No header could be better, as with "Calls offered".
BEST_RANK = 4

#: Only this many characters of a text are read, which bounds the time that the patterns take.
_LONGEST_HEADER = 200
#: Enough for every header of the widest sheet, twice over.
_HEADERS_CACHED = 2 * MAX_COLUMNS
#: Two to five words with nothing between them, such as "callsoffered".
_RUN_TOGETHER = re.compile(rf"\b(?:{words.STEMS}){{2,5}}\b")
_TRAILING_UNIT = re.compile(r" (%|pct|s|secs?|seconds)$")
_DIGIT = re.compile(r"\d")
_BETWEEN_WORDS = re.compile(r"[\s_()\[\]:]+")
#: In "DE calls" and "NO calls" the capitals are countries, and not the French for "of" or short for "number".
_COUNTRY_CODES = ("DE", "NO")
#: The words that add nothing to "Grand total", "Total geral" or "Todas las colas".
_FILLER_IN_TOTALS = re.compile(r"(?i)\b(grand|general|geral|las|les|as)\b")


@dataclass(frozen=True)
class Meaning:
    """What a header says that its column holds, and how clearly it says so."""

    #: An input such as "calls", a label such as "start", or one of `LOOK_ALIKES`. None for an unknown header.
    role: str | None = None
    #: From `HINT_RANK` to `BEST_RANK`. Of two columns with one role, that with the higher rank is used.
    rank: int = PLAIN_RANK


#: The meaning of a header that is understood, and is of no use to a plan.
OTHER = Meaning("other")

_cached_any_of = cache(words.any_of)


@lru_cache(maxsize=_HEADERS_CACHED)
def _plain_words(text: str) -> str:
    """Return a text's words in lower case, with no accents or punctuation, and split if run together.

    An ending such as "including abandoned" is dropped. Only the first `_LONGEST_HEADER` characters are read.

    >>> _plain_words("CALLSOFFERED (incl. abandoned)")
    'calls offered'
    """
    plain = words_of(text[:_LONGEST_HEADER])
    without_aside = words.ASIDE.sub("", plain).strip()
    return _RUN_TOGETHER.sub(lambda run: " ".join(re.findall(words.STEMS, run[0])), without_aside)


def says(text: str, *patterns: re.Pattern[str]) -> bool:
    """Tell whether a header or a label has a word that matches any of these patterns from `words`."""
    return _cached_any_of(*patterns).search(_plain_words(text)) is not None


def says_only(text: str, *patterns: re.Pattern[str]) -> bool:
    """Tell whether a text has no words but those that these patterns match. That is true of a blank one."""
    other_words = _cached_any_of(*patterns).sub("", _plain_words(text))
    return not other_words.strip()


@lru_cache(maxsize=_HEADERS_CACHED)
def meaning_of(header: str) -> Meaning:
    """Return the role that a header gives its column, such as "calls" or "start", with its rank.

    The role is None if the header is not known. The rank says how clearly it names that role, from 1 for a
    hint to 4.

    >>> meaning_of("Calls offered")
    Meaning(role='calls', rank=4)
    """
    for rule in _RULES:
        meaning = rule(header)
        if meaning is not None:
            return meaning
    return Meaning()


def _as_declared_input(header: str) -> Meaning | None:
    """Return the meaning of a header that is one of those declared for an input, such as "Max occupancy (%)".

    The role is the input's name. A header that is only that name has the weak `HINT_RANK`. A unit at the end
    is ignored. Return None for any other header.
    """
    text = _TRAILING_UNIT.sub("", _plain_words(header))
    for name, declaration in BY_ROW.items():
        if not declaration.headers:
            continue
        if re.fullmatch(declaration.headers, text):
            return Meaning(name)
        if text == name.replace("_", " "):
            return Meaning(name, HINT_RANK)
    return None


def _is_other_figure(header: str) -> bool:
    """Tell whether a header is that of a percentage, a rate, an extreme or a count of something else."""
    return says(header, words.OTHER_MEASURE, words.PERCENT)


def _is_total_time(header: str) -> bool:
    """Tell whether a header for a length of time says that it is a total, and not that it is a mean."""
    return says(header, words.TOTAL) and not says(header, words.AVERAGE, words.AHT)


def _as_handle_time(header: str) -> Meaning | None:
    """Return the meaning of a header with a word for handle time, or None if it has no such word.

    The role is "aht" for a mean, "total handle" for a total, "other" for a figure such as a percentage or a
    maximum, and "answered" for "Handle" alone. An "aht" ranks higher if it says that it is a mean, and lower
    if it is a target.
    """
    if not says(header, words.AHT, words.HANDLE):
        return None
    # Genesys Cloud's "Handle" is a count.
    if _plain_words(header) == "handle":
        return Meaning("answered")
    if _is_other_figure(header):
        return OTHER
    if _is_total_time(header):
        return Meaning("total handle")
    rank = EXACT_RANK if says(header, words.AVERAGE, words.AHT) else PLAIN_RANK
    if says(header, words.TARGET):
        # "Target AHT" gives way to "AHT".
        rank -= 1
    return Meaning("aht", rank)


def _as_patience_or_shrinkage(header: str) -> Meaning | None:
    """Return the role "patience", or else "shrinkage", for a header with a word for it, or else None."""
    if says(header, words.PATIENCE):
        return Meaning("patience")
    if says(header, words.SHRINKAGE):
        return Meaning("shrinkage")
    return None


def _as_service_level(header: str) -> Meaning | None:
    """Return the meaning of a header with a word for a target, service level or answer time, or else None.

    The role is "target" for the share to be answered in time, "within" for the answer time, "achieved" for a
    measured service level, and "other" where the header is about something else, such as agents or a mean.
    """
    if not says(header, words.TARGET, words.SERVICE_LEVEL, words.ANSWER_TIME):
        return None
    is_about_something_else = says(header, words.OUTCOME, words.AVERAGE, words.ABANDONED, words.AGENTS)
    if is_about_something_else or "asa" in _plain_words(header).split():
        return OTHER
    # In "SL 20 s" the header gives the answer time itself, so the column holds the share.
    holds_shares = says(header, words.PERCENT) or _DIGIT.search(header)
    if not holds_shares and says(header, words.ANSWER_TIME, words.ELAPSED):
        return _answer_time_meaning(header)
    return _share_in_time_meaning(header)


def _answer_time_meaning(header: str) -> Meaning:
    """Return the meaning of a header about the answer time: the 20 seconds in a service level of 80/20.

    With a word for target or required, the role is "within". Failing that, it is "other" if the header has
    "answered", and otherwise "within" at the weak `HINT_RANK`.
    """
    if says(header, words.TARGET, words.REQUIRED):
        return Meaning("within")
    # "Answered within threshold" is a count of calls.
    if "answered" in _plain_words(header):
        return OTHER
    return Meaning("within", HINT_RANK)


def _share_in_time_meaning(header: str) -> Meaning:
    """Return the meaning of a header that may speak of the 80% in a service level of 80/20.

    With no word for target or required, the role is "achieved". With one, it is "target" at `EXACT_RANK` if
    the header names a service level, "other" if it names something else such as calls or waits, and otherwise
    "target" at the weak `HINT_RANK`.
    """
    if not says(header, words.TARGET, words.REQUIRED):
        return Meaning("achieved")
    if says(header, words.SERVICE_LEVEL):
        return Meaning("target", EXACT_RANK)
    is_target_for_something_else = says(header, words.OTHER_MEASURE, words.WAIT, words.CALLS, words.TALK)
    return OTHER if is_target_for_something_else else Meaning("target", HINT_RANK)


def _as_part_of_handle_time(header: str) -> Meaning | None:
    """Return the role "wrap", "hold" or "talk" for a header of that part of a handle time, or else None.

    It has the weak `HINT_RANK` unless it says that it is a mean. The role is "other" if the header names a
    figure such as a percentage, or has no word for a mean, a total or a length of time.
    """
    if says(header, words.WRAP):
        role = "wrap"
    elif says(header, words.HOLD):
        role = "hold"
    elif says(header, words.TALK):
        role = "talk"
    else:
        return None
    is_length_of_time = says(header, words.AVERAGE, words.ELAPSED, words.TOTAL)
    if _is_other_figure(header) or not is_length_of_time:
        return OTHER
    # What is not called a mean may be a total, as in the tables of Avaya's systems.
    return Meaning(role, PLAIN_RANK if says(header, words.AVERAGE) else HINT_RANK)


def _as_wait(header: str) -> Meaning | None:
    """Return the role "other" (unused) for a wait such as "ASA" or "Time to abandon", or else None."""
    if says(header, words.WAIT):
        return OTHER
    if says(header, words.AVERAGE, words.ELAPSED) and says(header, words.ANSWERED, words.ABANDONED):
        return OTHER
    return None


def _as_interval_length(header: str) -> Meaning | None:
    """Return the role "minutes" for a header that names an interval's length, or None for any other.

    "Interval length" has the usual rank, and "Minutes" or "Length" alone the weak `HINT_RANK`. A header with
    a word for calls or for a start gives None.
    """
    if not says(header, words.LENGTH, words.MINUTES):
        return None
    if says(header, words.CALLS, words.OFFERED, words.BEGINNING):
        return None
    names_an_interval = says(header, words.TIME) and not says(header, words.HOUR)
    if names_an_interval:
        return Meaning("minutes")
    if says_only(header, words.MINUTES) or _plain_words(header).startswith("length"):
        return Meaning("minutes", HINT_RANK)
    return None


def _as_call_length(header: str) -> Meaning | None:
    """Return the role "aht", at the weak `HINT_RANK`, for a header such as "Duration", or None for any other.

    The role is "other" if that header also names a total, or a figure such as a percentage or a maximum.
    """
    if not says(header, words.MAYBE_HANDLE):
        return None
    if _is_total_time(header) or _is_other_figure(header):
        return OTHER
    return Meaning("aht", HINT_RANK)


def _as_agents(header: str) -> Meaning | None:
    """Return the meaning of a header about agents, or None if it is not, or has a word for calls.

    The role is "scheduled" for the number on the schedule: ranked highest for "Scheduled", then for "Planned
    staff", and lowest for "Agents" alone. Any other figure, such as the agents required, has the role
    "other".
    """
    if not says(header, words.SCHEDULED, words.AGENTS, words.REQUIRED):
        return None
    if says(header, words.CALLS, words.OFFERED):
        return None
    if _is_other_figure(header) or says(header, words.REQUIRED, words.ELAPSED, words.ABANDONED):
        return OTHER
    if says(header, words.SCHEDULED):
        return Meaning("scheduled", EXACT_RANK)
    if says(header, words.PLANNED):
        return Meaning("scheduled")
    return Meaning("scheduled", HINT_RANK) if says_only(header, words.AGENTS) else OTHER


def _as_count(header: str) -> Meaning | None:
    """Return the role "calls" (offered), "answered" or "abandoned" for a count's header, or else None.

    "Answered + abandoned" is "calls". A percentage, a rate, an extreme or a count of something else has the
    role "other", but a queue's label such as "Queue ID" gives None.
    """
    # "Queue ID" is a label, though "ID" marks any other header as of no use.
    if says(header, words.QUEUE) and says_only(header, words.QUEUE, words.NUMBER, words.NAME):
        return None
    if _is_other_figure(header):
        return OTHER
    if says(header, words.ABANDONED):
        is_answered_plus_abandoned = says(header, words.ANSWERED) and "+" in header
        return Meaning("calls" if is_answered_plus_abandoned else "abandoned")
    # "ACD calls" were answered, but "ACD calls offered" need not have been.
    is_offered_to_acd = says(header, words.OFFERED) and "acd" in _plain_words(header)
    if says(header, words.ANSWERED) and not is_offered_to_acd:
        return Meaning("answered")
    return _as_calls_offered(header)


def _as_calls_offered(header: str) -> Meaning | None:
    """Return the role "calls", with a rank, for a header that names the calls offered, or None for any other.

    From the highest rank down, it says "Offered", "Inbound", "Calls", or only hints as "Forecast" or "Calls
    queued" does. The header must be known to name no other count.
    """
    if says(header, words.OFFERED):
        return Meaning("calls", BEST_RANK)
    if says(header, words.INCOMING):
        return Meaning("calls", EXACT_RANK)
    if says(header, words.CALLS):
        # Only some calls are queued. Amazon Connect's "Contacts queued" are all of them, and is in OFFERED.
        return Meaning("calls", HINT_RANK if "queued" in _plain_words(header) else PLAIN_RANK)
    if words.ONE_CALL.fullmatch(_plain_words(header)):
        return Meaning("calls")
    is_label = says(header, words.DATE, words.TIME, words.QUEUE, words.WEEK)
    if says(header, words.MAYBE_CALLS) and not is_label:
        return Meaning("calls", HINT_RANK)
    return None


def _as_queue(header: str) -> Meaning | None:
    """Return the role "queue" for a header with a word such as "Queue" or "Skill", and None for any other.

    It ranks one higher for "Queue" alone or with a word for name, and one lower with a word such as "ID".
    """
    if not says(header, words.QUEUE):
        return None
    is_name = says(header, words.NAME) or _plain_words(header) == "queue"
    rank = EXACT_RANK if is_name else PLAIN_RANK
    if says(header, words.NUMBER):
        rank -= 1
    return Meaning("queue", rank)


def _as_start_or_end(header: str) -> Meaning | None:
    """Return the role "start" or "end" for a header that names that time of an interval, or else None.

    "Time" or "Interval" is a start, and ranks higher with a word such as "Start". "Start date" and "Week
    beginning" give None.
    """
    says_beginning = says(header, words.BEGINNING)
    if says(header, words.END) and not says_beginning:
        return Meaning("end")
    if says(header, words.TIME):
        return Meaning("start", EXACT_RANK if says_beginning else PLAIN_RANK)
    # "Start date" and "Week beginning" are dates.
    if says_beginning and not says(header, words.DATE, words.WEEK):
        return Meaning("start", EXACT_RANK)
    return None


def _as_date(header: str) -> Meaning | None:
    """Return the role "date" for a header with a word for a date, a day or a week, and None for any other.

    A week alone has the weak `HINT_RANK`.
    """
    if says(header, words.DATE):
        return Meaning("date")
    if says(header, words.WEEK):
        return Meaning("date", HINT_RANK)
    return None


#: The first rule that knows a header decides. Lengths of time come before counts, and labels come last,
#: since "Inbound handle time" has a word for each of the three.
_RULES = (
    _as_declared_input,
    _as_handle_time,
    _as_patience_or_shrinkage,
    _as_service_level,
    _as_part_of_handle_time,
    _as_wait,
    _as_interval_length,
    _as_call_length,
    _as_agents,
    _as_count,
    _as_queue,
    _as_start_or_end,
    _as_date,
)


def queue_words_of(text: str) -> str:
    """Return the words of a header that may name a queue, by dropping those for measures and units.

    >>> queue_words_of("Sales calls offered"), queue_words_of("Calls offered")
    ('Sales', '')
    """
    # Where all the text is in capitals, they do not mark a country.
    countries = () if text.isupper() else _COUNTRY_CODES
    pieces = _BETWEEN_WORDS.split(text)
    return " ".join(piece for piece in pieces if piece in countries or not _is_neutral(piece))


def _is_neutral(text: str) -> bool:
    """Tell whether every word of a text is a measure, a unit or the like, which names no queue.

    That is true of a text with no words.
    """
    return all(words.NEUTRAL.fullmatch(word) for word in _plain_words(text).split())


def names_a_part(text: str) -> bool:
    """Tell whether a name is that of a period or a page, such as "Week 2", "March 2026" or "Sheet3"."""
    subject_words = _plain_words(queue_words_of(text)).split()
    if not subject_words:
        return False
    return all(word in MONTH_NAMED or words.PART.fullmatch(word) for word in subject_words)


def names_all_queues(text: str) -> bool:
    """Tell whether a name stands for all queues together, as "Total calls" does and "Total Care" does not."""
    if not says(text, words.TOTAL, words.EVERYTHING):
        return False
    subject = _FILLER_IN_TOTALS.sub("", queue_words_of(text))
    return says_only(subject, words.TOTAL, words.EVERYTHING, words.QUEUE)


def labels_a_total(text: str) -> bool:
    """Tell whether a row with this label, and no time, sums up others: as a total, a mean or an extreme."""
    # Beside a digit, as in "30 min", the word "min" is a unit.
    if says(text, words.EXTREME) and not _DIGIT.search(text):
        return True
    # German Excel labels its totals "Ergebnis", alone or at the end of a longer word.
    return says(text, words.TOTAL, words.AVERAGE, words.EVERYTHING) or "ergebnis" in _plain_words(text)
