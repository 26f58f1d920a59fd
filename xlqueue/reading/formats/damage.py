"""Explain why a workbook cannot be opened: it is damaged, or it has a password."""

from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import PasswordError

from xlqueue.errors import FileError

HAS_PASSWORD = "It has a password. Open it in Excel, and save a copy without one."


@contextmanager
def explaining_damage() -> Iterator[None]:
    """Turn whatever a library raises for a bad workbook, within the `with` block, into a FileError.

    It says that the file has a password, or else that it is damaged. A FileError, KeyboardInterrupt,
    MemoryError or SystemExit passes unchanged.
    """
    try:
        yield
    except (FileError, KeyboardInterrupt, MemoryError, SystemExit):
        raise
    # A damaged file can raise anything, and a panic in calamine is not an Exception.
    except BaseException as error:
        # xlrd and zipfile have no class of error for a password, so only their words show it.
        if isinstance(error, PasswordError) or "encrypted" in str(error):
            raise FileError(HAS_PASSWORD) from error
        raise FileError(
            "It is damaged, cut short or not a workbook. Export it again, or save a copy from Excel."
        ) from error
