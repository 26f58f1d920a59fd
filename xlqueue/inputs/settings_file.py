"""The settings file: TOML with settings at the top, a [columns] section, and [queues.NAME] sections."""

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

MAX_BYTES = 1_000_000


def read_settings(path: Path | None, flags: Mapping[str, object], columns: Mapping[str, str]) -> Settings:
    """The settings of a file, if there is one, under those that were given directly."""
    if not isinstance(columns, Mapping) or not all(
        isinstance(each, str) for each in (*columns, *columns.values())
    ):
        raise UnreadableError(
            f'columns is {quoted_value(columns)}. Give each role and its header as text: {{"calls": "Offered"}}.'
        )
    stored = _stored(path) if path else Settings()
    return stored.overridden(read_section(flags), columns)


def _stored(path: Path) -> Settings:
    document = _document(path)
    with _placed(str(path)):
        columns, queues = _table(document, "columns"), _table(document, "queues")
        for name, value in document.items():
            if isinstance(value, dict):
                raise UnreadableError(
                    f"There is no section [{name}]. Put settings for all queues at the top, "
                    "a queue's own under [queues.NAME], and headers under [columns]."
                )
        general = read_section(document, STORED_SETTINGS)
        for role, header in columns.items():
            if not isinstance(header, str):
                raise UnreadableError(
                    f"Under [columns], {role} is {quoted_value(header)}. Give a column's header in quotes; "
                    "if it is a setting, move it above the first [section]."
                )
    return Settings(general, columns, _queue_sections(path, queues), path)


def _queue_sections(path: Path, queues: Mapping[str, Any]) -> dict[str, Section]:
    sections, seen = {}, set()
    for name, named in queues.items():
        with _placed(f"{path}, queue {quoted_value(name)}"):
            if not isinstance(named, dict) or any(isinstance(each, dict) for each in named.values()):
                raise UnreadableError(
                    'Start the section of a queue with its name in quotes: [queues."NAME"].'
                )
            if plain_text(name) in seen:
                raise UnreadableError("It has two sections. Keep one.")
            seen.add(plain_text(name))
            sections[name] = read_section(named, QUEUE_SETTINGS)
    return sections


def _table(document: dict[str, Any], name: str) -> dict[str, Any]:
    table = document.pop(name, {})
    if not isinstance(table, dict):
        raise UnreadableError(f"{name} must be a section: [columns], or [queues.NAME] in single brackets.")
    return table


def _document(path: Path) -> dict[str, Any]:
    text = _text(path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        quoted = text.split("\n")[int(line[1]) - 1] if line else text.rstrip().rpartition("\n")[2]
        quoted = quoted.replace("\N{NO-BREAK SPACE}", "<no-break space>")
        raise FileError(
            f"{path} is not valid TOML: {error}: {quoted_value(quoted.strip())}. Write each setting once, "
            'with all but plain numbers in straight quotes: target = "80%".'
        ) from error


def _text(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise FileError(f"Cannot read the settings file {path}: {error.strerror}. Check its name.") from error
    if len(data) > MAX_BYTES:
        raise FileError(f"{path} is over {MAX_BYTES:,} bytes, too long for a settings file. Check its name.")
    # Notepad and PowerShell mark what they save, and PowerShell 5 saves UTF-16.
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise FileError(f"{path} is not UTF-8 text. In Notepad, use Save As and choose UTF-8.") from error


@contextmanager
def _placed(place: str) -> Iterator[None]:
    try:
        yield
    except XlqueueError as error:
        raise type(error)(Message("In {place}: {reason}", place=place, reason=error.message)) from error
