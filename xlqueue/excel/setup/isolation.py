"""Make xlqueue's private Python ignore PYTHONHOME, PYTHONPATH and modules in the current folder.

`python -I` does that for one run, but pip's xlqueue.exe does not give the flag, and nor does the VBA in
workbooks of xlqueue 0.1.0. A file python._pth beside python.exe does it for every run.
"""

import os
from contextlib import suppress
from pathlib import Path

from xlqueue.excel.setup import windows
from xlqueue.excel.setup.places import Profile


def isolate(python: Path, profile: Profile) -> None:
    """Write a ._pth file beside `python`, which fixes the folders that it imports from.

    Do nothing if it has one, or if it is not one of xlqueue's private Pythons, since the user's other
    programs would change too. The file is removed again if xlqueue then fails to load. An OSError is ignored.
    """
    pth_file = python.with_suffix("._pth")
    if pth_file.exists() or not python.is_relative_to(profile.environments):
        return
    # The add-in works without the file, so nothing here may stop the install.
    with suppress(OSError):
        base = _base_python_folder(python, profile)
        pth_file.write_text(f"{base / 'DLLs'}\n{base / 'Lib'}\n{base}\nimport site\n", "utf-8")
        # With this file, a Python that keeps its library elsewhere does not start at all.
        if windows.failure_to_load(python):
            pth_file.unlink()


def _base_python_folder(python: Path, profile: Profile) -> Path:
    """Return the folder of the Python from which the virtual environment of `python` was made.

    A folder inside the user's profile is given relative to the folder of `python`.
    """
    environment = python.parent.parent
    lines = (environment / "pyvenv.cfg").read_text("utf-8").splitlines()
    [home_line] = [line for line in lines if line.startswith("home")]
    base = Path(home_line.partition("=")[2].strip())
    if base.is_relative_to(profile.home):
        # A # starts a comment in a ._pth file, so leave out the user's name, which may hold one.
        return Path(os.path.relpath(base, python.parent))
    return base
