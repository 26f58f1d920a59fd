"""Discard what C code prints, which `contextlib.redirect_stdout` cannot catch."""

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_STDOUT_DESCRIPTOR = 1


@contextmanager
def silenced_stdout() -> Iterator[None]:
    """Discard all that the process writes to standard output within the block, if on the main thread."""
    with ExitStack() as cleanup:
        # Two threads that each swapped the output might leave it shut for good.
        if threading.current_thread() is threading.main_thread():
            # Under pythonw.exe there is no output to protect.
            with suppress(OSError):
                _redirect_to_null(cleanup)
        yield


def _redirect_to_null(cleanup: ExitStack) -> None:
    """Point standard output at the null device, and add the steps that restore it to `cleanup`."""
    c_library = ctypes.CDLL("ucrtbase" if os.name == "nt" else None)
    c_library.fflush(None)
    original = os.dup(_STDOUT_DESCRIPTOR)
    # These run from last to first, so what C has buffered is flushed before the output is restored.
    cleanup.callback(os.close, original)
    cleanup.callback(os.dup2, original, _STDOUT_DESCRIPTOR)
    cleanup.callback(c_library.fflush, None)
    with Path(os.devnull).open("wb") as null_device:
        os.dup2(null_device.fileno(), _STDOUT_DESCRIPTOR)
