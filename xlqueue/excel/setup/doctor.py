"""Check each known reason why the formulas fail, and give its cure.

A function whose name ends in `_problem` returns what is wrong and what to do, or "" if all is well.
The text follows a `Finding`'s subject, which is what "it" refers to.
"""

import sys
from collections.abc import Iterator
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from xlqueue.excel.setup import conf, windows
from xlqueue.excel.setup.finding import Finding
from xlqueue.excel.setup.places import ADDIN, Profile, shipped
from xlqueue.excel.setup.policies import check_policies

_REINSTALL = "Close Excel and run install.ps1 again."
_EXCEL_PATH_KEYS = (
    r"HKEY_CURRENT_USER\Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe",
    r"HKEY_LOCAL_MACHINE\Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe",
)


def check_python(python: Path) -> Iterator[Finding]:
    """Yield a finding on whether the worksheet functions load in `python`, which must be the one running.

    On Windows, yield two more: that it is not from the Microsoft Store, and that xlwings' DLLs are there.
    """
    yield Finding("Solver", _solver_problem(python))
    if windows.is_windows():
        yield Finding("Python", _store_python_problem())
        yield Finding("xlwings' DLLs", _dll_problem(python))


def check_files(profile: Profile, python: Path) -> Iterator[Finding]:
    """Yield a finding, passed or not, for each of four checks of the installed files.

    The add-in is there and current, xlqueue.conf points to `python`, VBA can spell both their paths, and no
    file with macros is marked as downloaded.
    """
    yield Finding("Add-in", _addin_problem(profile))
    yield Finding("Interpreter setting", _interpreter_problem(profile, python))
    yield Finding("Folder names", _folder_name_problem(profile, python))
    yield Finding("Downloaded files", _blocked_file_problem(profile))


def check_windows(profile: Profile, python: Path) -> Iterator[Finding]:
    """Yield a finding on whether desktop Excel is installed, then one for each kind of company policy.

    Those are the policies that can stop the add-in, or the xlqueue command installed with `python`.
    """
    yield Finding("Excel", _excel_problem(profile))
    yield from check_policies(python)


def excel_path() -> str:
    """Return the path of excel.exe that the registry holds, or "" if it holds none."""
    return windows.first_registry_value(_EXCEL_PATH_KEYS, "")


def _solver_problem(python: Path) -> str:
    """Return why the worksheet functions do not load and what to do, or "" if they load.

    They are imported in this process. On Windows they are also tried in `python -I`, as Excel starts it,
    unless this process is isolated already.
    """
    try:
        import_module("xlqueue.excel.udfs")
    except (ImportError, OSError) as error:
        return f"it does not load ({error}). {_REINSTALL}"
    # Excel's Python is isolated, and so misses libraries that this one found by PYTHONPATH or `pip --user`.
    may_differ_in_excel = sys.platform == "win32" and not sys.flags.isolated
    if may_differ_in_excel:
        failure = windows.failure_to_load(python)
        if failure:
            return f"it does not load as Excel starts it, with python -I ({failure}). {_REINSTALL}"
    return ""


def _store_python_problem() -> str:
    """Return a complaint and its cure if the running Python comes from the Microsoft Store, or else ""."""
    if _is_from_store(sys.base_prefix):
        return "it comes from the Microsoft Store, out of Excel's reach. Run install.ps1 to get another."
    return ""


def _is_from_store(path: str) -> bool:
    """Tell whether a path has "WindowsApps" in it, in any case: the Microsoft Store's folder for programs."""
    return "windowsapps" in path.lower()


def _dll_problem(python: Path) -> str:
    """Return which of xlwings' 32-bit and 64-bit DLLs are missing and what to do, or "" if neither is.

    They must be of xlwings' installed version, and lie beside `python` or in the folder above.
    """
    # Both are needed, since the one that is loaded depends on Excel, not on Python.
    needed = {f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)}
    found = {dll.name.lower() for folder in python.parents[:2] for dll in folder.glob("xlwings*.dll")}
    missing = sorted(needed - found)
    if not missing:
        return ""
    return (
        f"{' and '.join(missing)} should be in {python.parents[1]}. Antivirus sometimes removes them: "
        f"if yours did, ask IT to allow them. They come only with an x64 Python. {_REINSTALL}"
    )


def _addin_problem(profile: Profile) -> str:
    """Return a complaint and its cure if the add-in is missing or is not the one shipped, or else ""."""
    if not profile.addin.is_file():
        return f"{profile.addin} is missing. {_REINSTALL}"
    if profile.addin.read_bytes() != shipped(ADDIN).read_bytes():
        return f"{profile.addin} is of another version, so its VBA may not match the DLL. {_REINSTALL}"
    return ""


def _interpreter_problem(profile: Profile, python: Path) -> str:
    """Return what is wrong with the Python that xlqueue.conf names and what to do, or "" if all is well.

    It is wrong if there is none, if it is gone, or if it is not in the same folder as `python`.
    """
    configured = conf.interpreter(profile)
    if configured is None:
        return f"Excel can find no interpreter path in {profile.conf}. {_REINSTALL}"
    if not configured.is_file():
        return f"Excel is set to start {configured}, which is gone. {_REINSTALL}"
    if configured.parent != python.parent:
        return (
            f"Excel is set to start {configured}, not this Python. "
            "To use this one, run: xlqueue excel install"
        )
    return ""


def _folder_name_problem(profile: Profile, python: Path) -> str:
    """Return a complaint and its cure if VBA cannot spell the path of xlqueue.conf or `python`, or else "".

    VBA can spell only the letters of Windows' ANSI code page.
    """
    for path in (profile.conf, python):
        try:
            str(path).encode(windows.code_page())
        except UnicodeEncodeError:
            return (
                f"Excel's VBA cannot spell {path} in this computer's code page ({windows.code_page()}). "
                "Ask IT to set the language for non-Unicode programs, under Region, to that name's language."
            )
    return ""


def _blocked_file_problem(profile: Profile) -> str:
    """Return which installed files are marked as from the internet and how to unblock them, or "" if none.

    The add-in and the .xlsm files in xlqueue's folder of workbooks are checked.
    """
    files_with_macros = [profile.addin, *profile.workbooks.glob("*.xlsm")]
    blocked = [str(file) for file in files_with_macros if windows.is_blocked(file)]
    if not blocked:
        return ""
    return (
        f"Excel blocks the macros of {', '.join(blocked)}. "
        "Right-click it, choose Properties, and tick Unblock."
    )


def _excel_problem(profile: Profile) -> str:
    """Return a complaint if Excel is not installed or comes from the Microsoft Store, or else ""."""
    path = excel_path()
    if path:
        is_from_store = _is_from_store(path)
    else:
        is_from_store = any(profile.local.glob("Packages/Microsoft.Office.Desktop*"))
    if is_from_store:
        return "it comes from the Microsoft Store, and cannot reach Python. Ask IT for desktop Office."
    if not path:
        return "it is not installed. The command line works without it."
    return ""
