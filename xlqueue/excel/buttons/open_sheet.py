"""The whole job of a ribbon button: a sheet as it stands in Excel in, a new report and what to say out."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, fields
from itertools import chain, count, repeat
from pathlib import Path
from typing import Any

from xlqueue.errors import FileError, XlqueueError
from xlqueue.excel.buttons.settings_sheet import SETTINGS_FILE, SheetSettings
from xlqueue.excel.buttons.wording import RIBBON_WORDING, has_row
from xlqueue.inputs.declarations import NONE
from xlqueue.jobs.fit import run_fit
from xlqueue.jobs.listener import Listener
from xlqueue.jobs.plan import run_plan
from xlqueue.jobs.request import Request
from xlqueue.jobs.simulate import run_simulation
from xlqueue.messages import AnyMessage
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.formats.files import read_sheets, without_file_name
from xlqueue.reading.formats.sheet import Sheet, cell_name
from xlqueue.reading.logs.call_log import LogLayout
from xlqueue.reading.read import DATA_NAME

#: Characters, of what was understood and again of the warnings. The report has them all.
_MOST_SAID = 700
_WHERE_SETTINGS_ARE = "To give a setting, choose Settings on the xlqueue tab."


@dataclass(frozen=True)
class OpenSheet:
    book: str
    #: The workbook's folder, then Excel's default one. A workbook has none until it is saved, and one on
    #: OneDrive has a web address.
    folders: Sequence[str]
    name: str
    rows: Sequence[Sequence[Cell]]
    #: The place of the first cell, counted from 0.
    top: int = 0
    left: int = 0
    is_selection: bool = False
    is_filtered: bool = False

    @property
    def address(self) -> str:
        last = cell_name(self.top + len(self.rows) - 1, self.left + len(self.rows[0]) - 1)
        return f"{cell_name(self.top, self.left)}:{last}"

    def as_read(self) -> Sheet:
        """The cells in their places, so that a message gives the addresses that Excel shows."""
        margin: list[Cell] = [""] * self.left
        sheet = Sheet.of(self.name, chain(repeat((), self.top), ([*margin, *row] for row in self.rows)))
        if not sheet.columns:
            raise FileError("It is empty. Go to the sheet with your data.")
        return read_sheets(sheet)[0]


@dataclass(frozen=True)
class ButtonResult:
    message: str
    #: None where the message is a question to settle.
    report: Path | None = None


@dataclass
class _Notes(Listener):
    """The listener of a button, which keeps the job's messages for the one box that it shows at the end."""

    wording = RIBBON_WORDING
    understood: list[str] = field(default_factory=list)
    #: Rows that were left out come first, since they matter most and the box has little room.
    warnings: list[str] = field(default_factory=list)

    def tell_understood(self, messages: Iterable[AnyMessage]) -> None:
        """Keep how the sheet was read."""
        self.understood += self.wording.word_all(messages)

    def warn(self, messages: Iterable[AnyMessage]) -> None:
        """Keep warnings."""
        self.warnings += self._labelled("Warning", messages)

    def note(self, messages: Iterable[AnyMessage]) -> None:
        """Keep a fit's notes, among the warnings."""
        self.warnings += self._labelled("Note", messages)

    def tell_rows_left_out(self, label: str, reasons: Iterable[AnyMessage]) -> None:
        """Keep why some rows have no result, ahead of the warnings."""
        self.warnings = self._labelled(label, reasons) + self.warnings

    def _labelled(self, label: str, messages: Iterable[AnyMessage]) -> list[str]:
        """Word messages, each with a label before it."""
        return [f"{label}: {text}" for text in self.wording.word_all(messages)]


def _plan(request: Request, settings: SheetSettings, notes: Listener) -> object:
    return run_plan(request, notes)


def _simulate(request: Request, settings: SheetSettings, notes: Listener) -> object:
    days, repair, overtime = map(settings.given.get, ("days", "repair", "overtime"))
    return run_simulation(request, days, repair, overtime, notes)


def _fit(request: Request, settings: SheetSettings, notes: Listener) -> object:
    given = {each.name: settings.given.get(each.name) for each in fields(LogLayout)}
    layout: dict[str, Any] = given | {name: settings.several(name) for name in ("abandoned", "answered")}
    return run_fit(request.file, LogLayout(**layout), request.output, notes, request.data)


#: By the word that ends the name of the job's report.
JOBS: dict[str, Callable[[Request, SheetSettings, Listener], object]] = {
    "staffing": _plan,
    "simulation": _simulate,
    "fit": _fit,
}


def run_on_sheet(job: str, sheet: OpenSheet, settings: SheetSettings) -> ButtonResult:
    read = f'the selection {sheet.address} of "{sheet.name}"' if sheet.is_selection else f'"{sheet.name}"'
    notes = _Notes()
    if sheet.is_filtered:
        notes.warn(["The rows that the filter hides were read too."])
    try:
        report = _new_report(sheet, job)
        JOBS[job](_request(sheet, settings, report), settings, notes)
    except XlqueueError as error:
        # The first line names the sheet, so the workbook's name would add nothing.
        question = without_file_name(error.message, (sheet.book, DATA_NAME))
        parts = [f"No report was made from {read}.", RIBBON_WORDING.word(question)]
        if any(map(has_row, question.fixes)):
            parts.append(_WHERE_SETTINGS_ARE)
        if sheet.is_selection:
            parts.append("To read the whole sheet, select only one cell.")
        return ButtonResult("\n\n".join(parts))
    parts = [f"From {read}, xlqueue wrote {report}", _first(notes.understood), _first(notes.warnings)]
    return ButtonResult("\n\n".join(filter(None, parts)), report)


def _request(sheet: OpenSheet, settings: SheetSettings, report: Path) -> Request:
    # These let the report say how to repeat the run. A single column may be lines that the reader splits.
    is_table = sheet.is_selection and len(sheet.rows[0]) > 1
    flags = settings.flags | {"sheet": sheet.name, "range": sheet.address if is_table else None}
    # A bare name is a file beside the report, since Excel's current folder could be any.
    files = {
        name: report.parent / settings.given[name]
        for name in ("profile", SETTINGS_FILE)
        if settings.given.get(name, NONE).lower() != NONE
    }
    if "profile" in files:
        flags["profile"] = str(files["profile"])
    return Request(
        Path(sheet.book), report, files.get(SETTINGS_FILE), settings.columns, flags, sheet.as_read()
    )


def _new_report(sheet: OpenSheet, ending: str) -> Path:
    """A name that no file has, in the first folder that takes it. So no report is ever replaced."""
    for folder in filter(Path.is_absolute, map(Path, sheet.folders)):
        for number in count(1):
            path = folder / f"{Path(sheet.book).stem}-{ending}{f'-{number}' * (number > 1)}.xlsx"
            try:
                path.touch(exist_ok=False)
                path.unlink()
            except FileExistsError:
                continue
            except OSError:
                break
            return path
    raise FileError("There is no folder for the report. Save the workbook in one that you may write to.")


def _first(lines: Sequence[str]) -> str:
    """As many lines as a message has room for."""
    kept: list[str] = []
    for line in lines:
        if kept and len("\n".join([*kept, line])) > _MOST_SAID:
            return "\n".join([*kept, f"The report has {len(lines) - len(kept):,} more."])
        kept.append(line)
    return "\n".join(kept)
