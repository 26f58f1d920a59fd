"""Run a button's job on a sheet as it stands in Excel, saved or not, and write a new report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from itertools import chain, count, repeat
from pathlib import Path
from typing import Any

from xlqueue.errors import FileError, XlqueueError
from xlqueue.excel.buttons.message_box import MessageBox
from xlqueue.excel.buttons.settings_sheet import SETTINGS_FILE, SheetSettings
from xlqueue.excel.buttons.wording import RIBBON_WORDING, has_row
from xlqueue.inputs.declarations import NONE
from xlqueue.jobs.fit import run_fit
from xlqueue.jobs.listener import Listener
from xlqueue.jobs.plan import run_plan
from xlqueue.jobs.request import Request
from xlqueue.jobs.simulate import run_simulation
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.formats.files import read_sheets, without_file_name
from xlqueue.reading.formats.sheet import Sheet, cell_name
from xlqueue.reading.logs.call_log import LogLayout
from xlqueue.reading.read import DATA_NAME


@dataclass(frozen=True)
class OpenSheet:
    """The cells that a button sends: the user's selection, or else all that is used of the active sheet."""

    #: The workbook's file name, without its folder.
    book: str
    #: Where to try to put the report: the workbook's folder, then Excel's default one. A workbook has no
    #: folder until it is saved, and one on OneDrive has a web address.
    folders: Sequence[str]
    #: The sheet's name.
    name: str
    rows: Sequence[Sequence[Cell]]
    #: The row and the column of the first cell, counted from 0.
    top: int = 0
    left: int = 0
    is_selection: bool = False
    #: Whether a filter hides some rows. They are among `rows` all the same.
    is_filtered: bool = False

    @property
    def address(self) -> str:
        """Return where the cells are on their sheet, such as "B2:D97"."""
        bottom = self.top + len(self.rows) - 1
        right = self.left + len(self.rows[0]) - 1
        return f"{cell_name(self.top, self.left)}:{cell_name(bottom, right)}"

    @property
    def description(self) -> str:
        """Return what a message calls these cells: their sheet's name in double quotes.

        For a selection, it is a phrase such as: the selection B2:D9 of "Week".
        """
        if self.is_selection:
            return f'the selection {self.address} of "{self.name}"'
        return f'"{self.name}"'

    def as_sheet(self) -> Sheet:
        """Return the cells as a `Sheet`, at their own addresses, as if it had been read from a file.

        A single column of CSV lines is split into columns. Raise a FileError if every cell is blank.
        """
        # Blanks above and to the left keep the cells in place, so that messages give Excel's addresses.
        rows_above = repeat((), self.top)
        margin: list[Cell] = [""] * self.left
        indented_rows = ([*margin, *row] for row in self.rows)
        sheet = Sheet.of(self.name, chain(rows_above, indented_rows))
        if not sheet.columns:
            raise FileError("It is empty. Go to the sheet with your data.")
        return read_sheets(sheet)[0]


@dataclass(frozen=True)
class ButtonResult:
    """What Excel does when a button's job ends: it shows a message, and opens any report."""

    message: str
    #: None where the job failed, so that the message says what the user must settle.
    report: Path | None = None


def _plan(request: Request, settings: SheetSettings, listener: Listener) -> None:
    """Staff the request's sheet and write its report, telling `listener` of warnings.

    `settings` is unused, since the request has all that this job needs.
    """
    run_plan(request, listener)


def _simulate(request: Request, settings: SheetSettings, listener: Listener) -> None:
    """Staff the request's sheet, simulate that plan and write its report, telling `listener` of warnings.

    `settings` gives the simulation's days, repair and overtime.
    """
    run_simulation(
        request,
        days=settings.given.get("days"),
        repair=settings.given.get("repair"),
        overtime=settings.given.get("overtime"),
        listener=listener,
    )


def _fit(request: Request, settings: SheetSettings, listener: Listener) -> None:
    """Fit patience and handle time to the request's sheet, which is a call log, and write the report.

    `settings` gives any headers of the log's columns, its unit of waits, and the outcomes that mean abandoned
    or answered.
    """
    # Each field of a layout is set by the row of the same name, if the settings sheet has one.
    layout: dict[str, Any] = {field.name: settings.given.get(field.name) for field in fields(LogLayout)}
    layout["abandoned"] = settings.listed("abandoned")
    layout["answered"] = settings.listed("answered")
    run_fit(request.file, LogLayout(**layout), request.output, listener, request.data)


#: Each job by its button's tag in workbook/ribbon.xml, which also ends the name of the job's report.
_JOBS: dict[str, Callable[[Request, SheetSettings, Listener], None]] = {
    "staffing": _plan,
    "simulation": _simulate,
    "fit": _fit,
}


def run_on_sheet(job: str, sheet: OpenSheet, settings: SheetSettings) -> ButtonResult:
    """Run the job "staffing", "simulation" or "fit" on a sheet, and write its report to a new file.

    Return the message to show, with any warnings, and the report's path. An XlqueueError is not raised: it
    becomes the message, and the path is None.
    """
    box = MessageBox()
    if sheet.is_filtered:
        box.warn(["The rows that the filter hides were read too."])
    try:
        report = _new_report_path(sheet, job)
        request = _request(sheet, settings, report)
        _JOBS[job](request, settings, box)
    except XlqueueError as error:
        return ButtonResult(_explain_failure(sheet, error))
    paragraphs = [f"From {sheet.description}, xlqueue wrote {report}", *box.paragraphs()]
    return ButtonResult("\n\n".join(paragraphs), report)


def _explain_failure(sheet: OpenSheet, error: XlqueueError) -> str:
    """Return the paragraphs that say that no report was made from a sheet, and the error's reason.

    Tips follow where they apply: where to give a setting that the error asks for, and how to read the whole
    sheet in place of a selection.
    """
    # The first line names the sheet, so the workbook's name would add nothing.
    reason = without_file_name(error.message, (sheet.book, DATA_NAME))
    paragraphs = [f"No report was made from {sheet.description}.", RIBBON_WORDING.word(reason)]
    if any(map(has_row, reason.fixes)):
        paragraphs.append("To give a setting, choose Settings on the xlqueue tab.")
    if sheet.is_selection:
        paragraphs.append("To read the whole sheet, select only one cell.")
    return "\n\n".join(paragraphs)


def _request(sheet: OpenSheet, settings: SheetSettings, report: Path) -> Request:
    """Return a job's request to read these cells with these settings, and write its output to `report`.

    It records the sheet's name, and the address of a selection that has several columns. A profile or a
    settings file with a relative path is looked for in the report's folder.
    """
    # The sheet and the range let the report say how to repeat the run. A single column is given no range,
    # since it may hold lines of a CSV file, which the reader splits into more columns.
    is_table = sheet.is_selection and len(sheet.rows[0]) > 1
    flags = settings.flags | {"sheet": sheet.name, "range": sheet.address if is_table else None}
    profile = _file_named_by("profile", settings, report.parent)
    if profile is not None:
        flags["profile"] = str(profile)
    return Request(
        file=Path(sheet.book),
        output=report,
        settings_file=_file_named_by(SETTINGS_FILE, settings, report.parent),
        columns=settings.columns,
        flags=flags,
        data=sheet.as_sheet(),
    )


def _file_named_by(setting: str, settings: SheetSettings, folder: Path) -> Path | None:
    """Return the path that a setting gives, or None if it is blank or "none".

    A bare name is taken to be in `folder`, since Excel's current folder could be any.
    """
    name: str = settings.given.get(setting, NONE)
    return None if name.lower() == NONE else folder / name


def _new_report_path(sheet: OpenSheet, job: str) -> Path:
    """Return an unused path such as week-staffing.xlsx, from the workbook's name and the job's.

    It is in the first of the sheet's folders that can be written to, and has a number added if the name is
    taken. Raise a FileError if there is no such folder.
    """
    stem = f"{Path(sheet.book).stem}-{job}"
    for folder in map(Path, sheet.folders):
        # Neither a blank nor a web address is an absolute path.
        path = _unused_path(folder, stem) if folder.is_absolute() else None
        if path is not None:
            return path
    raise FileError("There is no folder for the report. Save the workbook in one that you may write to.")


def _unused_path(folder: Path, stem: str) -> Path | None:
    """Return the first of stem.xlsx, stem-2.xlsx and so on that is not yet in `folder`.

    The file is made and deleted again, to test the folder. Return None if it cannot be made.
    """
    numbered_names = (f"{stem}-{number}.xlsx" for number in count(2))
    for name in chain([f"{stem}.xlsx"], numbered_names):
        path = folder / name
        try:
            # Only making a file shows for sure that the folder allows it.
            path.touch(exist_ok=False)
            path.unlink()
        except FileExistsError:
            continue
        except OSError:
            break
        return path
    return None
