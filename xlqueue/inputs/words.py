"""Text as it is compared, without case, accents or punctuation, and as a message quotes it."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from itertools import pairwise

_CAMEL_CASE = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_INITIALS = re.compile(r"(?<=\b[A-Z])\.(?=[A-Z]\b)")
_LONGEST_QUOTE = 60
_WORD = re.compile(r"[^\W\d_]+|\d+|%")
# A distribution's brackets, which are passed over, or else a semicolon or a comma before the next name.
_SEPARATOR = re.compile(r"(\([^()]*\))|[;\n]|,(?=\s*[a-zA-Z][\w -]*=)")


def plain_text(text: str) -> str:
    """Lower case, with no accents, odd spaces or invisible marks, and the digits of any script as 0 to 9."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("−", "-").replace("’", "'"))
        kept = (letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))
        text = "".join(str(unicodedata.decimal(letter, letter)) for letter in kept)
    return text.replace("\0", "").casefold().strip()


def bare_text(text: str) -> str:
    """Plain text, without the quoting that stops Excel from converting it: '120 or ="120"."""
    text = plain_text(text)
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """ "AvgHandle_Time (Sec.)" is "avg handle time sec"."""
    return " ".join(_WORD.findall(plain_text(_CAMEL_CASE.sub(" ", _INITIALS.sub("", text)))))


def split_settings(text: str) -> list[str]:
    """The parts of text such as "waiting_room=20; balk=10%"."""
    cuts = [found.start() for found in _SEPARATOR.finditer(text) if not found[1]]
    return list(filter(str.strip, (text[start + 1 : end] for start, end in pairwise([-1, *cuts, len(text)]))))


def same_name(one: str, other: str) -> bool:
    return plain_text(one).split() == plain_text(other).split()


def quoted_value(value: object) -> str:
    """A value as a message quotes it."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:,.10g}"
    text = str(value)
    text = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
    return f'"{text}"' if isinstance(value, str) else text


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists them all."""
    names = list(known)
    nearest = get_close_matches(name[:100], names, n=1, cutoff=0.55)
    return f'Did you mean "{nearest[0]}"?' if nearest else f"Use one of: {', '.join(names)}."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def quoted_list(names: list[str], most: int = 8) -> str:
    """Names in quotes, as a message lists them."""
    quoted = [f'"{name[:_LONGEST_QUOTE]}"' for name in names[:most]]
    if len(names) > most:
        quoted.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))
