"""Write a file whole or not at all, and never over a file that the job reads."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from xlqueue.errors import FileError

SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
LONGEST_NAME = 255


def check_destination(path: Path, inputs: Iterable[Path | None], suffixes: Sequence[str]) -> None:
    """Raise FileError if writing to `path` would fail or overwrite an input, or if its suffix is not allowed.

    Call it before the work, so that nobody waits for a refusal.
    """
    with _explaining_os_errors(path):
        for source in inputs:
            if source and source.exists() and path.exists() and path.samefile(source):
                raise FileError(
                    f"Writing {path} would overwrite the input {source}. Give the output another name."
                )
        _check_name(path, suffixes)
        _check_can_be_replaced(path)


def _check_name(path: Path, suffixes: Sequence[str]) -> None:
    """Raise FileError unless a path could name a file with one of the suffixes, in a folder that exists.

    The file need not exist. A path that is a folder is refused, as is a name of over `LONGEST_NAME`
    characters. A name that the operating system rejects raises OSError.
    """
    if path.is_dir():
        raise FileError(f"{path} is a folder. Give a file's name, such as {path / ('out' + suffixes[0])}.")
    if path.suffix.lower() not in suffixes:
        raise FileError(f"Cannot tell what to write to {path}. End its name with {' or '.join(suffixes)}.")
    if not path.parent.is_dir():
        raise FileError(f"Cannot write {path}: there is no folder {path.parent}. Create it first.")
    # On Windows, exists() only says no to a name that is too long, or that holds a ? or the like.
    if len(path.name) > LONGEST_NAME:
        raise FileError(f"Cannot write {path}: its name is too long. Choose a shorter one.")
    with suppress(FileNotFoundError):
        path.stat()


def _check_can_be_replaced(path: Path) -> None:
    """Raise FileError or OSError if something stands at a path, and is not a file that can be written."""
    if not path.exists():
        return
    if not path.is_file():
        raise FileError(f"{path} is not an ordinary file. Give the output another name.")
    # This fails where the file is read-only, or where Excel on Windows holds it open.
    path.open("r+b").close()


def check_fits(rows: int, columns: int, header_rows: int = 1) -> None:
    """Raise FileError if an Excel sheet has no room for so many rows and columns under its header rows."""
    _check_room(rows, SHEET_ROWS - header_rows, "rows")
    _check_room(columns, SHEET_COLUMNS, "columns")


def _check_room(needed: int, room: int, rows_or_columns: str) -> None:
    """Raise FileError if a sheet needs more rows, or more columns, than it has room for."""
    if needed > room:
        raise FileError(
            f"The report needs {needed:,} {rows_or_columns}, and a sheet has room for {room:,}. "
            "Write a .csv file instead, or split the input."
        )


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Give a stream to a temporary file, which replaces `path` only if the `with` block raises nothing.

    Otherwise `path` stays as it was, and the temporary file is deleted. A symbolic link is followed, and an
    existing file keeps its permissions. Any OSError becomes a FileError that says what to do.
    """
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".xlqueue-{secrets.token_hex(4)}.tmp")
    try:
        with _explaining_os_errors(path):
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _explaining_os_errors(path: Path) -> Iterator[None]:
    """Turn any OSError in the block into a FileError that says why `path` cannot be written."""
    try:
        yield
    except OSError as error:
        raise FileError(f"Cannot write {path}: {_cause_and_cure(error, path)}") from error


def _cause_and_cure(error: OSError, path: Path) -> str:
    """Say why a file could not be written and what to do, in words that follow "Cannot write FILE:"."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space, or write to another disk."
    if isinstance(error, PermissionError) and os.path.exists(path):  # noqa: PTH110 (Path.exists can raise)
        return "it is open in Excel or another program, or is read-only. Close it, or use another name."
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return "you may not write to that folder. Choose another."
    return f"{error.strerror or error}. Try another name or folder."
