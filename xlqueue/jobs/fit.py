"""The whole job: a call log in, its patience and handle times out."""

from pathlib import Path

from xlqueue.jobs.listener import SILENT, Listener
from xlqueue.planning.fit import LogFit, fit_log
from xlqueue.reading.formats.progress import READING_STEPS, reporting_to
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.logs.call_log import LogLayout, read_call_log
from xlqueue.report.files import check_destination
from xlqueue.report.fit.book import write_fit


def run_fit(
    log: Path, layout: LogLayout, output: Path | None, listener: Listener = SILENT, data: Sheet | None = None
) -> LogFit:
    if output:
        check_destination(output, [log], [".xlsx"])
    with listener.progress("Reading", READING_STEPS) as advance, reporting_to(advance):
        calls = read_call_log(log, layout, data)
    with listener.progress("Fitting", len(calls.queues)) as advance:
        fit = fit_log(calls, advance)
    listener.warn([*fit.warnings, *fit.queue_warnings])
    listener.note(fit.notes)
    if output:
        write_fit(output, log, fit, listener.wording)
    return fit
