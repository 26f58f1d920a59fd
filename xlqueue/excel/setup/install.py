"""Install and uninstall the add-in, its settings file and the workbooks, in a user's Windows profile."""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from xlqueue.errors import FileError
from xlqueue.excel.setup import conf
from xlqueue.excel.setup.isolation import isolate
from xlqueue.excel.setup.places import ADDIN, NO_MACROS, WORKBOOK, Profile, shipped
from xlqueue.report.files import whole_file

#: Each workbook to install, with the words that introduce its path to the user.
_WORKBOOK_LABELS = {
    NO_MACROS: "The workbook for where macros are blocked",
    WORKBOOK: "The workbook to start from",
}


def install(profile: Profile, python: Path) -> list[str]:
    """Install the add-in, point it to `python`, and copy the workbooks. Return the lines to show the user.

    The add-in and its settings file are both written, or else neither is and a FileError is raised. A
    workbook that cannot be written is only reported. If `python` is xlqueue's private one, it is also made to
    ignore PYTHONPATH.
    """
    isolate(python, profile)
    # Files are written afresh, not copied, so they carry no mark of the internet and need no unblocking.
    contents = {
        profile.addin: shipped(ADDIN).read_bytes(),
        profile.conf: conf.contents_for(python, profile),
    }
    _write_all_or_none(contents)
    lines = [f"The add-in is installed: {profile.addin}"]
    for name, label in _WORKBOOK_LABELS.items():
        try:
            lines.append(f"{label}: {_install_workbook(name, profile)}")
        except FileError as error:
            # The formulas work without the workbook, and Windows may guard the Documents folder.
            lines.append(f"{error} Or copy the workbook yourself from {shipped(name)}")
    return lines


def uninstall(profile: Profile) -> list[str]:
    """Delete the add-in, xlqueue.conf, the installed workbooks and their list. Return the lines to show.

    Workbooks that were edited since are kept, and xlqueue's folders go only if they are empty. Raise a
    FileError if a file cannot be removed.
    """
    receipt = _read_receipt(profile)
    edited = [file for file, checksum in receipt.items() if _checksum(file) != checksum and file.exists()]
    lines = []
    for file in [profile.addin, *receipt, profile.conf, profile.receipt]:
        if file in edited:
            lines.append(f"Kept, because you have changed it: {file}")
        elif file.exists():
            try:
                file.unlink()
            except OSError as error:
                raise FileError(f"{file} could not be removed ({_reason(error)}). {_cure(error)}") from None
            lines.append(f"Removed {file}")
    for folder in (profile.conf.parent, profile.workbooks):
        # A folder that is not empty raises an OSError, and stays.
        with suppress(OSError):
            folder.rmdir()
    return lines or ["The add-in was not installed."]


def _install_workbook(name: str, profile: Profile) -> Path:
    """Copy the shipped workbook `name` to the user's folder, record its checksum, and return its path.

    A file that the user has edited is not replaced: the copy is then Staffing (2).xlsm, and so on. Raise a
    FileError if it cannot be written.
    """
    receipt = _read_receipt(profile)
    shipped_checksum = _checksum(shipped(name))
    file = profile.workbooks / name
    copy_number = 1
    while _holds_users_work(file, receipt, shipped_checksum):
        copy_number += 1
        file = file.with_stem(f"{Path(name).stem} ({copy_number})")
    receipt[file] = shipped_checksum
    receipt_text = json.dumps({str(path): checksum for path, checksum in receipt.items()}, indent=1)
    _write_all_or_none({file: shipped(name).read_bytes(), profile.receipt: receipt_text.encode()})
    return file


def _holds_users_work(file: Path, receipt: Mapping[Path, str], shipped_checksum: str) -> bool:
    """Tell whether a workbook exists, and is neither as it was installed nor as it is shipped now.

    `receipt` has the checksum that each workbook had when it was installed, by its path.
    """
    if not file.exists():
        return False
    installed_checksum = receipt.get(file, shipped_checksum)
    return _checksum(file) not in {shipped_checksum, installed_checksum}


def _read_receipt(profile: Profile) -> dict[Path, str]:
    """Return the checksum that each workbook had when it was installed, by its path.

    Return {} if the file that lists them is missing or cannot be read.
    """
    try:
        checksums = json.loads(profile.receipt.read_bytes())
        return {Path(path): checksum for path, checksum in checksums.items()}
    except (OSError, ValueError, AttributeError):
        # Without a receipt that can be read, every workbook counts as the user's own.
        return {}


def _checksum(file: Path) -> str:
    """Return a file's SHA-256 in hexadecimal, or "" if the file cannot be read."""
    try:
        return hashlib.sha256(file.read_bytes()).hexdigest()
    except OSError:
        return ""


def _write_all_or_none(contents: Mapping[Path, bytes]) -> None:
    """Write every file, or else leave every one as it was and raise a FileError."""
    old_contents: dict[Path, bytes | None] = {}
    for file, data in contents.items():
        try:
            old_data = file.read_bytes() if file.exists() else None
            _write_file(file, data)
        except (OSError, FileError) as error:
            _restore(old_contents)
            cause = error.__cause__ or error
            raise FileError(f"{file} could not be written ({_reason(cause)}). {_cure(cause)}") from None
        old_contents[file] = old_data


def _restore(old_contents: Mapping[Path, bytes | None]) -> None:
    """Give files their old contents back. None says that a file did not exist, so it is deleted."""
    for file, old_data in old_contents.items():
        if old_data is None:
            file.unlink()
        else:
            _write_file(file, old_data)


def _write_file(file: Path, data: bytes) -> None:
    """Write a file whole or not at all, making its folder if need be."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(file) as stream:
        stream.write(data)


def _reason(error: BaseException) -> str:
    """Return the system's words for an error, such as "Permission denied", or else the error's own text."""
    return getattr(error, "strerror", None) or str(error)


def _cure(error: BaseException) -> str:
    """Return a sentence of advice about a file that could not be written or removed.

    It is to close Excel after a PermissionError, and otherwise to check the folder.
    """
    if isinstance(error, PermissionError):
        return "Close Excel, then try again."
    return "Check that folder, then try again."
