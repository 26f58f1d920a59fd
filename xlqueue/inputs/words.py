"""Prepare a user's text for comparing, without case, accents or punctuation, and for quoting in a message."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

#: The most characters of a user's text that a message repeats.
_LONGEST_QUOTE = 60
#: A name is cut to this many characters before it is matched, since difflib is slow on long text.
_LONGEST_MISSPELLING = 100
#: How like a known name a misspelt one must be for it to be offered, on difflib's scale from 0 to 1.
_LEAST_SIMILARITY = 0.55
#: Unicode's categories for accents (nonspacing marks) and for invisible format characters.
_ACCENTS_AND_INVISIBLES = ("Mn", "Cf")

_CAMEL_CASE_BOUNDARY = re.compile(
    r"""
      (?<=[a-zà-ÿ]) (?=[A-Z])           # between the words of HandleTime
    | (?<=[A-Z]{2}) (?=[A-Z][a-z]{2})   # between those of AHTSeconds, but nowhere in AHTs
    """,
    re.VERBOSE,
)
#: A point between two lone capitals, such as the first two points of A.H.T.
_POINT_BETWEEN_INITIALS = re.compile(r"(?<=\b[A-Z])\.(?=[A-Z]\b)")
_WORD = re.compile(
    r"""
      [^\W\d_]+     # letters of any script
    | \d+           # digits, so that sl20 is two words
    | %
    """,
    re.VERBOSE,
)
_SETTING_SEPARATOR = re.compile(
    r"""
      (?P<brackets> \( [^()]* \) )      # (scv=3, quick=0.9), matched only so that nothing in it separates
    | [;\n]
    | , (?= \s* [a-zA-Z][\w -]* = )     # a comma before the next name=, and so not that of balk=0,15
    """,
    re.VERBOSE,
)


def plain_text(text: str) -> str:
    """Return text stripped and in lower case, with no accents, odd spaces or invisible marks.

    The digits of any script become 0 to 9.
    """
    if not text.isascii():
        text = text.replace("\N{MINUS SIGN}", "-").replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")
        # This form parts each accent from its letter, and makes odd spaces ordinary.
        letters = unicodedata.normalize("NFKD", text)
        kept = (letter for letter in letters if unicodedata.category(letter) not in _ACCENTS_AND_INVISIBLES)
        text = "".join(str(unicodedata.decimal(letter, letter)) for letter in kept)
    return text.replace("\0", "").casefold().strip()


def bare_text(text: str) -> str:
    """Return `plain_text`, without the quoting that stops Excel from converting a value: '120 or ="120"."""
    text = plain_text(text)
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text.removeprefix("'")


def is_blank(value: object) -> bool:
    """Tell whether a value is None, or text with nothing but spaces."""
    return value is None or (isinstance(value, str) and not value.strip())


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """Return the words of a header or a label as plain text, with one space between each and the next.

    >>> words_of("AvgHandle_Time (Sec.)")
    'avg handle time sec'
    """
    text = _POINT_BETWEEN_INITIALS.sub("", text)
    text = _CAMEL_CASE_BOUNDARY.sub(" ", text)
    return " ".join(_WORD.findall(plain_text(text)))


def split_settings(text: str) -> list[str]:
    """Split text into its settings, which keep their spaces. Blank ones are left out.

    >>> split_settings("waiting_room=20;balk=0,15,aht_shape=hyperexponential(scv=3, quick=0.9);")
    ['waiting_room=20', 'balk=0,15', 'aht_shape=hyperexponential(scv=3, quick=0.9)']
    """
    parts = []
    start = 0
    for separator in _SETTING_SEPARATOR.finditer(text):
        if not separator["brackets"]:
            parts.append(text[start : separator.start()])
            start = separator.end()
    parts.append(text[start:])
    return [part for part in parts if part.strip()]


def same_name(one: str, other: str) -> bool:
    """Tell whether two names are the same but for case, accents and the amount of space between words."""
    return plain_text(one).split() == plain_text(other).split()


def quoted_value(value: object) -> str:
    """Return a value as a message shows it: text in quotes and cut short, and TRUE or FALSE as in Excel.

    A float gets 10 significant digits, and commas between thousands.
    """
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:,.10g}"
    text = str(value)
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "…"
    return f'"{text}"' if isinstance(value, str) else text


def suggest(name: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the known name nearest to a wrong one, or lists all if none is near."""
    names = list(known)
    nearest = get_close_matches(name[:_LONGEST_MISSPELLING], names, n=1, cutoff=_LEAST_SIMILARITY)
    if nearest:
        return f'Did you mean "{nearest[0]}"?'
    return f"Use one of: {', '.join(names)}."


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 row" or "1,200 rows". The plural always adds an s."""
    if count == 1:
        return f"{count:,} {noun}"
    return f"{count:,} {noun}s"


def quoted_list(names: list[str], most: int = 8) -> str:
    """Return names in quotes as a message lists them, and only count those after the first `most`.

    >>> print(quoted_list(["Sales", "Care", "Billing", "Retention"], most=2))
    "Sales", "Care" and 2 more
    """
    items = [f'"{name[:_LONGEST_QUOTE]}"' for name in names[:most]]
    if len(names) > most:
        items.append(f"{len(names) - most:,} more")
    if len(items) <= 1:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"
