"""Say where the Excel files come from, and where they go in a user's Windows profile."""

import os
from dataclasses import dataclass
from pathlib import Path

from xlqueue.excel.setup import windows

ADDIN = "xlqueue.xlam"
WORKBOOK = "Staffing.xlsm"
NO_MACROS = "Staffing-no-macros.xlsx"

_SHELL_FOLDERS = r"HKEY_CURRENT_USER\Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders"


def shipped(name: str) -> Path:
    """Return the path of a built Excel file: beside this module in a wheel, or in a checkout's workbook/."""
    here = Path(__file__).resolve().parent
    if (here / name).exists():
        return here / name
    checkout = here.parents[2]
    return checkout / "workbook" / name


@dataclass(frozen=True)
class Profile:
    """One Windows user's folders, and the places in them where xlqueue installs its files."""

    #: %USERPROFILE%.
    home: Path
    #: %APPDATA%.
    roaming: Path
    #: %LOCALAPPDATA%.
    local: Path
    #: The Documents folder, wherever it has been moved to.
    documents: Path

    @property
    def addin(self) -> Path:
        """Return the add-in's path in XLSTART, a folder that Excel opens at start and trusts by default."""
        return self.roaming / "Microsoft" / "Excel" / "XLSTART" / ADDIN

    @property
    def conf(self) -> Path:
        """Return the path of .xlqueue/xlqueue.conf in the user's home, which names the Python to start.

        xlwings' VBA builds the same path from the project's name.
        """
        return self.home / ".xlqueue" / "xlqueue.conf"

    @property
    def receipt(self) -> Path:
        """Return the path of workbooks.json, beside xlqueue.conf.

        It lists the installed workbooks with their checksums, which tell which were edited since.
        """
        return self.conf.with_name("workbooks.json")

    @property
    def environments(self) -> Path:
        """Return the folder of xlqueue's private Python environments: xlqueue, in %LOCALAPPDATA%."""
        return self.local / "xlqueue"

    @property
    def workbooks(self) -> Path:
        """Return the folder in which the workbooks are installed: xlqueue, in the user's Documents."""
        return self.documents / "xlqueue"


def current_profile() -> Profile | None:
    """Return the current Windows user's folders, or None unless USERPROFILE and APPDATA are both set.

    The Documents folder comes from the registry, or else is the one in the user's home.
    """
    if not (os.environ.get("USERPROFILE") and os.environ.get("APPDATA")):
        return None
    home = Path(os.environ["USERPROFILE"])
    # OneDrive and company policies move the Documents folder.
    documents = windows.registry_value(_SHELL_FOLDERS, "Personal")
    return Profile(
        home=home,
        roaming=Path(os.environ["APPDATA"]),
        local=Path(os.environ.get("LOCALAPPDATA") or home / "AppData" / "Local"),
        documents=Path(os.path.expandvars(documents)) if documents else home / "Documents",
    )
