"""Read and compose xlqueue.conf, from which xlwings' VBA learns which Python to start.

VBA reads the file with `Input #`: quoted pairs in the ANSI code page, with no byte-order mark.
It then expands %VARIABLES%, which keeps the user's name, and any accents in it, out of the file.
"""

import codecs
import csv
import io
from pathlib import Path

from xlqueue.excel.setup import windows
from xlqueue.excel.setup.places import Profile

_INTERPRETER_SETTING = "INTERPRETER_WIN"


def contents_for(python: Path, profile: Profile) -> bytes:
    """Return the bytes of an xlqueue.conf that makes Excel start `python`. Nothing is written.

    The user's other settings are kept, except that the workbook's folder is never put on Python's path. The
    encoding is Windows' ANSI code page.
    """
    settings = _read_settings(profile)
    settings[_INTERPRETER_SETTING] = _path_with_variable(python, profile)
    # Otherwise any .py file beside a workbook could take the place of a library.
    settings["ADD_WORKBOOK_TO_PYTHONPATH"] = "false"
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(settings.items())
    return text.getvalue().encode(windows.code_page(), errors="replace")


def interpreter(profile: Profile) -> Path | None:
    """Return the Python that the user's xlqueue.conf tells Excel to start, with its %VARIABLES% expanded.

    Return None if the file is missing, names no interpreter, or starts with a byte-order mark, which VBA
    misreads.
    """
    if not profile.conf.is_file():
        return None
    if profile.conf.read_bytes().startswith(codecs.BOM_UTF8):
        # VBA takes a byte-order mark for a part of the first setting's name.
        return None
    path = _read_settings(profile).get(_INTERPRETER_SETTING, "")
    for variable, folder in _folders_by_variable(profile).items():
        path = path.replace(variable, str(folder))
    return Path(path) if path else None


def _read_settings(profile: Profile) -> dict[str, str]:
    """Return the settings in the user's xlqueue.conf by their upper-case names, or {} if there is no file.

    Lines that are not a pair, or have characters that cannot be printed, are skipped.
    """
    if not profile.conf.is_file():
        return {}
    data = profile.conf.read_bytes().removeprefix(codecs.BOM_UTF8)
    text = data.decode(windows.code_page(), errors="replace")
    rows = csv.reader(line for line in text.splitlines() if line.isprintable())
    return {row[0].upper(): row[1] for row in rows if len(row) == 2}


def _path_with_variable(path: Path, profile: Profile) -> str:
    """Return a path as text, with %LOCALAPPDATA% or else %USERPROFILE% in place of that folder.

    A path in neither folder is unchanged.
    """
    for variable, folder in _folders_by_variable(profile).items():
        if path.is_relative_to(folder):
            return str(variable / path.relative_to(folder))
    return str(path)


def _folders_by_variable(profile: Profile) -> dict[str, Path]:
    """Return the user's folders by their variables: "%LOCALAPPDATA%" first, and then "%USERPROFILE%"."""
    return {"%LOCALAPPDATA%": profile.local, "%USERPROFILE%": profile.home}
