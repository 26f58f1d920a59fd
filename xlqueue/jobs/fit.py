"""Run the job fit: read a call log, and estimate its patience and handle times."""

from pathlib import Path

from xlqueue.jobs.listener import SILENT, Listener
from xlqueue.jobs.runner import reading_progress
from xlqueue.planning.fit import LogFit, fit_log
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.logs.call_log import LogLayout, read_call_log
from xlqueue.report.files import check_destination
from xlqueue.report.fit.sheets import fit_sheets
from xlqueue.report.xlsx.workbook import write_workbook


def run_fit(
    log: Path, layout: LogLayout, output: Path | None, listener: Listener = SILENT, data: Sheet | None = None
) -> LogFit:
    """Return the patience and handle times fitted to a call log, and write a workbook to any `output`.

    `layout` is what the user says of the log's columns. With `data`, that is read and `log` is only a name.
    `listener` is told of progress, warnings and notes. An `output` that is not a writable .xlsx file raises
    FileError before the log is read.
    """
    if output:
        check_destination(output, [log], [".xlsx"])
    with reading_progress(listener):
        calls = read_call_log(log, layout, data)
    with listener.progress("Fitting", len(calls.queues)) as advance:
        fit = fit_log(calls, advance)
    listener.warn([*fit.warnings, *fit.queue_warnings])
    listener.note(fit.notes)
    if output:
        write_workbook(output, f"Patience in {log.name}", fit_sheets(fit, log, listener.wording))
    return fit
