"""Read a settings file: TOML with settings at the top, a [columns] section, and [queues.NAME] sections."""

import codecs
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from xlqueue.errors import FileError, UnreadableError, XlqueueError
from xlqueue.inputs.declarations import QUEUE_SETTINGS, STORED_SETTINGS
from xlqueue.inputs.settings import Section, Settings, read_section
from xlqueue.inputs.words import plain_text, quoted_value
from xlqueue.messages import Message

#: A longer file is surely some other file, named by mistake.
MAX_BYTES = 1_000_000

#: The place in a message of tomllib, such as "Invalid value (at line 2, column 10)". Before Python 3.14
#: its errors have no attribute for the line.
_LINE_IN_TOML_ERROR = re.compile(r"at line (?P<number>\d+)")


def read_settings(path: Path | None, flags: Mapping[str, object], columns: Mapping[str, str]) -> Settings:
    """Read a settings file, if there is one, and lay over it the settings that were given directly.

    `flags` has typed values by setting, with None for one that was not given. `columns` has headers by role.
    """
    if not _maps_text_to_text(columns):
        raise UnreadableError(
            f"columns is {quoted_value(columns)}. "
            'Give each role and its header as text: {"calls": "Offered"}.'
        )
    stored = _read_file(path) if path else Settings()
    return stored.overridden(read_section(flags), columns)


def _maps_text_to_text(value: object) -> bool:
    """Tell whether a value is a mapping whose keys and values are all text."""
    if not isinstance(value, Mapping):
        return False
    return all(isinstance(key, str) and isinstance(item, str) for key, item in value.items())


def _read_file(path: Path) -> Settings:
    """Return the checked settings in a TOML file: the general ones, [columns] and each [queues.NAME].

    Any error names the file.
    """
    document = _parse_toml(path)
    with _errors_placed_in(str(path)):
        columns = _pop_table(document, "columns")
        queues = _pop_table(document, "queues")
        _refuse_other_tables(document)
        general = read_section(document, STORED_SETTINGS)
        _check_headers(columns)
    return Settings(general=general, columns=columns, queues=_read_queue_sections(path, queues), path=path)


def _pop_table(document: dict[str, Any], name: str) -> dict[str, Any]:
    """Remove a table from a TOML document and return it, or return an empty one if there is none.

    Raise UnreadableError if the key holds anything but a table.
    """
    table = document.pop(name, {})
    if not isinstance(table, dict):
        raise UnreadableError(f"{name} must be a section: [columns], or [queues.NAME] in single brackets.")
    return table


def _refuse_other_tables(document: Mapping[str, Any]) -> None:
    """Raise UnreadableError if a TOML document still has a table.

    The caller has already removed [columns] and [queues], which are the only ones allowed.
    """
    for name, value in document.items():
        if isinstance(value, dict):
            raise UnreadableError(
                f"There is no section [{name}]. Put settings for all queues at the top, "
                "a queue's own under [queues.NAME], and headers under [columns]."
            )


def _check_headers(columns: Mapping[str, Any]) -> None:
    """Raise UnreadableError if a value in a settings file's [columns] table is not text."""
    for role, header in columns.items():
        if not isinstance(header, str):
            raise UnreadableError(
                f"Under [columns], {role} is {quoted_value(header)}. Give a column's header in quotes; "
                "if it is a setting, move it above the first [section]."
            )


def _read_queue_sections(path: Path, queues: Mapping[str, Any]) -> dict[str, Section]:
    """Return the checked settings of each table under a settings file's [queues], by the queue's name.

    Raise UnreadableError for an entry that is not a flat table, and for two names that differ only in case
    or accents. Errors name `path` and the queue.
    """
    sections = {}
    names_seen = set()
    for name, table in queues.items():
        with _errors_placed_in(f"{path}, queue {quoted_value(name)}"):
            # Without quotes, a name with a point in it makes one table inside another.
            if not isinstance(table, dict) or any(isinstance(value, dict) for value in table.values()):
                raise UnreadableError(
                    'Start the section of a queue with its name in quotes: [queues."NAME"].'
                )
            if plain_text(name) in names_seen:
                raise UnreadableError("It has two sections. Keep one.")
            names_seen.add(plain_text(name))
            sections[name] = read_section(table, QUEUE_SETTINGS)
    return sections


def _parse_toml(path: Path) -> dict[str, Any]:
    """Return the TOML document in a file. If it is not valid, raise FileError and quote the wrong line."""
    text = _read_text(path)
    try:
        return tomllib.loads(text)
    # Thousands of opening brackets exhaust the parser's stack.
    except (ValueError, RecursionError) as error:
        # A no-break space would look like the ordinary space that TOML wants.
        line = _line_at_fault(text, error).replace("\N{NO-BREAK SPACE}", "<no-break space>")
        raise FileError(
            f"{path} is not valid TOML: {error}: {quoted_value(line.strip())}. Write each setting once, "
            'with all but plain numbers in straight quotes: target = "80%".'
        ) from error


def _line_at_fault(text: str, error: Exception) -> str:
    """Return the line of text that an error of tomllib names, or else the last line that is not blank."""
    found = _LINE_IN_TOML_ERROR.search(str(error))
    if found:
        return text.split("\n")[int(found["number"]) - 1]
    return text.rstrip().split("\n")[-1]


def _read_text(path: Path) -> str:
    """Return the text of a settings file, which is in UTF-8, or in UTF-16 with a byte order mark.

    Raise FileError if it cannot be opened or decoded, or is longer than `MAX_BYTES`.
    """
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise FileError(f"Cannot read the settings file {path}: {error.strerror}. Check its name.") from error
    if len(data) > MAX_BYTES:
        raise FileError(f"{path} is over {MAX_BYTES:,} bytes, too long for a settings file. Check its name.")
    # Notepad and PowerShell put a byte order mark on what they save, and PowerShell 5 saves UTF-16.
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise FileError(f"{path} is not UTF-8 text. In Notepad, use Save As and choose UTF-8.") from error


@contextmanager
def _errors_placed_in(place: str) -> Iterator[None]:
    """Put "In <place>:" before the message of any `XlqueueError` that the block raises."""
    try:
        yield
    except XlqueueError as error:
        message = Message("In {place}: {reason}", place=place, reason=error.message)
        raise type(error)(message) from error
