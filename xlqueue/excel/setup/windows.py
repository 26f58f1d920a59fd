"""Ask Windows about its registry, code page, programs and files. Nothing here changes a setting."""

import contextlib
import locale
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

NEEDS_WINDOWS = (
    "The worksheet formulas need Excel for Windows. The command line works here: try xlqueue plan --help."
)

_PROGRAM_TIMEOUT_SECONDS = 120
#: The marks of a file from the internet and of one from a restricted site.
_BLOCKED_ZONES = (b"ZoneId=3", b"ZoneId=4")


def is_windows() -> bool:
    """Tell whether this Python runs on Windows."""
    return sys.platform == "win32"


def code_page() -> str:
    """Return the encoding in which VBA reads files and names them: the ANSI code page, even in UTF-8 mode."""
    return locale.getencoding()


def registry_value(key: str, name: str) -> str:
    """Return a registry value as text, or "" if it is absent or cannot be read.

    `key` starts with its hive, such as HKEY_CURRENT_USER. The name "" asks for the key's default value.
    """
    if sys.platform == "win32":
        import winreg

        hive, path = key.split("\\", 1)
        with contextlib.suppress(OSError), winreg.OpenKey(getattr(winreg, hive), path) as opened_key:
            value, _ = winreg.QueryValueEx(opened_key, name)
            return str(value)
    return ""


def first_registry_value(keys: Iterable[str], name: str) -> str:
    """Return the named value of the first registry key that has one, or "" if none has."""
    for key in keys:
        value = registry_value(key, name)
        if value:
            return value
    return ""


def failure_to_run(command: Sequence[str | Path]) -> str:
    """Run a program, and return why it did not start or did not succeed, or "" if it succeeded.

    The reason is the exception's text, the last line on stderr, or else the exit status. The program is
    stopped after `_PROGRAM_TIMEOUT_SECONDS`.
    """
    try:
        process = subprocess.run(
            command, capture_output=True, errors="replace", timeout=_PROGRAM_TIMEOUT_SECONDS, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    if process.returncode == 0:
        return ""
    last_error_line = process.stderr.strip().rpartition("\n")[2]
    return last_error_line or f"exit status {process.returncode}"


def failure_to_load(python: Path) -> str:
    """Start `python` as Excel does, and return why the worksheet functions do not load, or "" if they do."""
    return failure_to_run([python, "-I", "-c", "import xlqueue.excel.udfs"])


def is_blocked(file: Path) -> bool:
    """Tell whether a file is marked as coming from the internet, so that Excel refuses its macros."""
    try:
        # Windows keeps the mark in an alternate data stream of the file.
        mark = Path(f"{file}:Zone.Identifier").read_bytes()
    except OSError:
        return False
    return any(zone in mark for zone in _BLOCKED_ZONES)
