"""Bytes to text, in the encoding that the file marks, the user names or the bytes suggest."""

import codecs
import re

from xlqueue.errors import FileError
from xlqueue.messages import AnyMessage, Fix, Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("cp1252", "cp850", "mac_roman")
_WESTERN_LETTER = re.compile("[áàâãäçéèêëíîïñóôõöúùüßÁÉÍÓÚÄÖÜÑ]")
_OTHERS = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "gb18030", "big5", "cp932", "cp949"]
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SAMPLE_BYTES = 200_000


def decode(data: bytes, encoding: str | None = None) -> tuple[str, tuple[AnyMessage, ...]]:
    """The text, and what had to be assumed. A byte-order mark beats `encoding`."""
    if data.startswith(codecs.BOM_UTF8):
        data, encoding = data.removeprefix(codecs.BOM_UTF8), None
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if named := marked or encoding or _unmarked_utf16(data):
        return _decode_as(data, named), ()
    try:
        return data.decode(), ()
    except UnicodeDecodeError:
        text = data.decode(errors="surrogateescape")
    stray = len(text) - len(text.encode(errors="ignore").decode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - stray
    if sound >= stray:
        guess, text = "UTF-8 with some cp1252", _STRAY_BYTE.sub(_as_western, text)
    else:
        guess = _code_page(data)
        text = data.decode(guess, "replace")
    warning = Message(
        "The encoding is not UTF-8, and was taken as {guess}.",
        "If names look wrong, give {fix}.",
        guess=guess,
        fix=Fix("encoding"),
    )
    return text, (warning,)


def _decode_as(data: bytes, encoding: str) -> str:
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


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) < len(even) / 10:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) < len(odd) / 10:
        return "utf-16-be"
    return None


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _code_page(data: bytes) -> str:
    start = max(0, next(re.finditer(rb"[\x80-\xff]", data)).start() - 100)
    sample = data[start : start + _SAMPLE_BYTES]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    # Western accents stand in ones and twos. Detectors often miss them, having so few letters to go on.
    if sum(len(run) > 2 for run in runs) <= len(runs) / 10:
        return max(_WESTERN, key=lambda name: len(_WESTERN_LETTER.findall(sample.decode(name, "replace"))))
    from charset_normalizer import from_bytes

    words = dict.fromkeys(re.findall(rb"[@-~]*[\x80-\xff][ @-\xff]*", sample.rpartition(b"\n")[0] or sample))
    best = from_bytes(b" ".join(words), cp_isolation=_OTHERS).best()
    return best.encoding if best else _WESTERN[0]
