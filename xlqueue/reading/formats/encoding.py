"""Decode bytes as text, in the encoding that the file marks, the user names or the bytes suggest."""

import codecs
import re

from xlqueue.errors import FileError
from xlqueue.messages import AnyMessage, Fix, Message

#: UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: Western Europe's code pages on Windows, DOS and the old Macintosh. The first wins a tie.
_WESTERN_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
#: Central European, Cyrillic, Greek, Hebrew, Arabic, Chinese (two), Japanese and Korean.
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "gb18030", "big5", "cp932", "cp949"]

#: UTF-16 with no mark is recognised from this many bytes.
_UTF16_SAMPLE_BYTES = 2000
#: A code page is guessed from this many bytes, which start a little before the first that is not ASCII.
_SAMPLE_BYTES = 200_000
_LEAD_IN_BYTES = 100

_WESTERN_LETTER = re.compile("[áàâãäçéèêëíîïñóôõöúùüßÁÉÍÓÚÄÖÜÑ]")
#: The stand-in that the error handler "surrogateescape" leaves for a byte that is not UTF-8.
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_NON_ASCII_RUN = re.compile(rb"[\x80-\xff]+")
#: Words that have a byte beyond ASCII. Digits and separators, which say nothing of the language, end them.
_NON_ASCII_PHRASE = re.compile(
    rb"""
    [@-~]*              # any ASCII letters that start the word
    [\x80-\xff]
    [ @-\xff]*          # further letters of any kind, and spaces
    """,
    re.VERBOSE,
)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, tuple[AnyMessage, ...]]:
    """Return the text in a file's bytes, and a tuple that has a warning if the encoding had to be guessed.

    A byte-order mark overrules `encoding`, which is the one that the user gave. With neither, UTF-16 and
    UTF-8 are tried before any guess. Raise FileError if a marked or given encoding is unknown or does not
    fit.
    """
    if data.startswith(codecs.BOM_UTF8):
        # The rest is still checked, since another program may have added rows in another encoding.
        data = data.removeprefix(codecs.BOM_UTF8)
        encoding = None
    known_encoding = _marked_encoding(data) or encoding or _unmarked_utf16(data)
    if known_encoding:
        return _decode_as(data, known_encoding), ()
    try:
        return data.decode("utf-8"), ()
    except UnicodeDecodeError:
        pass
    text, guess = _decode_by_guess(data)
    warning = Message(
        "The encoding is not UTF-8, and was taken as {guess}.",
        "If names look wrong, give {fix}.",
        guess=guess,
        fix=Fix("encoding"),
    )
    return text, (warning,)


def _marked_encoding(data: bytes) -> str | None:
    """Return "utf-16" or "utf-32" if the bytes start with that encoding's byte-order mark, or else None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    return None


def _unmarked_utf16(data: bytes) -> str | None:
    """Return "utf-16-le" or "utf-16-be" if bytes with no byte-order mark look like that, or else None.

    Each ASCII character of UTF-16 has one zero byte, which is the second if the order is little-endian. So
    over half of the opening pairs of bytes must have a zero on one side, and under a tenth on the other.
    """
    first_bytes = data[:_UTF16_SAMPLE_BYTES:2]
    second_bytes = data[1:_UTF16_SAMPLE_BYTES:2]
    if _is_mostly_zero(second_bytes) and _is_seldom_zero(first_bytes):
        return "utf-16-le"
    if _is_mostly_zero(first_bytes) and _is_seldom_zero(second_bytes):
        return "utf-16-be"
    return None


def _is_mostly_zero(data: bytes) -> bool:
    """Tell whether more than half of some bytes are zero."""
    return data.count(0) > len(data) / 2


def _is_seldom_zero(data: bytes) -> bool:
    """Tell whether fewer than a tenth of some bytes are zero."""
    return data.count(0) < len(data) / 10


def _decode_as(data: bytes, encoding: str) -> str:
    """Decode bytes in a named encoding. Raise FileError for an unknown name, or bytes that do not fit it."""
    try:
        return data.decode(encoding)
    except LookupError:
        raise FileError(
            Message(
                '"{encoding}" is not an encoding.',
                "Give {fix}, cp1252 or the like.",
                encoding=encoding,
                fix=Fix("encoding", "utf-8", is_example=True),
            )
        ) from None
    except UnicodeError:
        # Saving it again is a cure even at a front door that has no setting for the encoding.
        raise FileError(
            Message(
                "It is not whole {encoding} text. Save it again as CSV UTF-8.",
                "Or give the right one with {fix}.",
                encoding=encoding,
                fix=Fix("encoding"),
            )
        ) from None


def _decode_by_guess(data: bytes) -> tuple[str, str]:
    """Return the text in bytes that are not wholly UTF-8, and the name of the encoding that was guessed.

    Files that were joined may mix encodings. One with at least as many sound UTF-8 letters beyond ASCII as
    bad bytes is read as "UTF-8 with some cp1252". Any other is read in the single likeliest code page.
    """
    text = data.decode("utf-8", errors="surrogateescape")
    bad_bytes = len(text) - len(text.encode("utf-8", errors="ignore").decode("utf-8"))
    non_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    sound_letters = non_ascii - bad_bytes
    if sound_letters >= bad_bytes:
        return _ESCAPED_BYTE.sub(_as_cp1252, text), "UTF-8 with some cp1252"
    code_page = _guess_code_page(data)
    return data.decode(code_page, errors="replace"), code_page


def _as_cp1252(escaped_byte: re.Match[str]) -> str:
    """Return the character that a byte which was not UTF-8 stands for in cp1252."""
    byte = escaped_byte[0].encode("utf-8", errors="surrogateescape")
    return byte.decode("cp1252", errors="replace")


def _guess_code_page(data: bytes) -> str:
    """Return the name of the likeliest code page, such as "cp1252", for bytes that are not all ASCII.

    Where the other bytes nearly all stand in ones and twos, it is the Western code page that gives the most
    accented letters. Otherwise charset-normalizer chooses among `_OTHER_CODE_PAGES`.
    """
    first_non_ascii = next(_NON_ASCII_RUN.finditer(data)).start()
    start = max(0, first_non_ascii - _LEAD_IN_BYTES)
    sample = data[start : start + _SAMPLE_BYTES]
    # Western accents stand in ones and twos. Detectors often miss them, having so few letters to go on.
    runs = _NON_ASCII_RUN.findall(sample)
    long_runs = sum(len(run) > 2 for run in runs)
    if long_runs <= len(runs) / 10:
        return max(_WESTERN_CODE_PAGES, key=lambda code_page: _count_western_letters(sample, code_page))
    return _detect_other_code_page(sample)


def _count_western_letters(sample: bytes, code_page: str) -> int:
    """Count the accented letters of Western Europe that bytes give in a code page."""
    return len(_WESTERN_LETTER.findall(sample.decode(code_page, errors="replace")))


def _detect_other_code_page(sample: bytes) -> str:
    """Ask charset-normalizer which of `_OTHER_CODE_PAGES` bytes are in. Return cp1252 if it finds none."""
    # Few files need this library, so the others do not wait for it to load.
    from charset_normalizer import from_bytes

    # The sample may end in the middle of a character, so its last line is dropped.
    whole_lines = sample.rpartition(b"\n")[0] or sample
    distinct_phrases = dict.fromkeys(_NON_ASCII_PHRASE.findall(whole_lines))
    best = from_bytes(b" ".join(distinct_phrases), cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else _WESTERN_CODE_PAGES[0]
