"""Take the steps that jobs share: read a file to a demand, staff it, and deliver a report."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from xlqueue.errors import FileError
from xlqueue.inputs.settings import Settings
from xlqueue.jobs.listener import Listener
from xlqueue.jobs.request import Request
from xlqueue.messages import Message
from xlqueue.planning.demand.file_demand import FileDemand
from xlqueue.planning.demand.file_rows import FileRows, first_problems
from xlqueue.planning.plan.plan import Plan, make_plan
from xlqueue.planning.plan.profile import spread, without_cures_for_totals
from xlqueue.reading.formats.progress import READING_STEPS, reporting_to
from xlqueue.reading.hints import Hints
from xlqueue.reading.intervals import Intervals
from xlqueue.reading.read import read_intervals, read_profile, read_totals
from xlqueue.reading.wanted import INTERVALS, Wanted
from xlqueue.report.files import check_destination, check_fits
from xlqueue.report.report import Report
from xlqueue.report.write import SUFFIXES, write_report


def read_demand(request: Request, listener: Listener, wanted: Wanted = INTERVALS) -> FileDemand:
    """Read a request's file and settings, and return its intervals with each one's inputs for staffing.

    `wanted` says which columns to look for. With the setting `profile`, the file is instead read as totals by
    day, week or month, and spread over intervals. `listener` is told of progress and how the file was read.
    An output that cannot be written, or is too big for a sheet, raises FileError here, before any staffing.
    """
    settings = request.read_settings()
    profile = _profile_path(request, settings)
    # A missing input matters more than a bad output, so it is left for the reader to report.
    if request.output and (request.data or request.file.exists()):
        check_destination(request.output, (request.file, request.settings_file, profile), SUFFIXES)
    hints = Hints.of(settings, wanted)
    with reading_progress(listener):
        if profile:
            intervals = _spread_totals(request, hints, profile)
        else:
            intervals = read_intervals(request.source, hints)
    listener.tell_understood(intervals.understood)
    if request.output and request.output.suffix.lower() == ".xlsx":
        check_fits(len(intervals), len(intervals.others))
    return FileDemand.of(intervals, settings)


def staff_file(request: Request, listener: Listener) -> Plan:
    """Read a request's file, and return the plan of the agents that each interval needs. Nothing is written.

    `listener` is told of progress, and how the file was read.
    """
    file_demand = read_demand(request, listener)
    with listener.progress("Staffing", len(file_demand.intervals)) as advance:
        return make_plan(file_demand, advance)


def deliver(report: Report, rows: FileRows, request: Request, listener: Listener, left_out: str) -> None:
    """Tell the listener a report's warnings and why the first rows without a result have none, then write it.

    `rows` are the input's rows, and `left_out` is the label before each reason, such as "Not planned".
    Nothing is written unless the request names an output file.
    """
    listener.warn(report.warnings)
    listener.tell_rows_left_out(left_out, first_problems(rows))
    if request.output:
        with listener.progress("Writing", len(rows.intervals)) as advance:
            write_report(request.output, report, advance)


@contextmanager
def reading_progress(listener: Listener) -> Iterator[None]:
    """Show the listener how far the reading of any file within the block has got."""
    with listener.progress("Reading", READING_STEPS) as advance, reporting_to(advance):
        yield


def _profile_path(request: Request, settings: Settings) -> Path | None:
    """Return the path in the setting `profile`, the history by which totals are spread, or None if unset.

    A relative path in a settings file is taken from that file's folder, and one in a flag is left as it is.
    """
    given = settings.general.get("profile")
    if given is None or given.value is None:
        return None
    if request.settings_file and request.flags.get("profile") is None:
        # A settings file names it from its own folder, so that a scheduled run finds it from anywhere.
        return request.settings_file.parent / given.value
    return Path(given.value)


def _spread_totals(request: Request, hints: Hints, profile: Path) -> Intervals:
    """Read a request's file of totals by day, week or month, and return them shared out among intervals.

    `profile` is a file of past intervals, whose pattern gives the shares. A FileError from reading or using
    it is raised without any advice on settings that apply only to the file of totals.
    """
    totals = read_totals(request.source, replace(hints, minutes=None, queue_minutes={}))
    try:
        return spread(totals, read_profile(profile, _profile_hints(hints, totals)), profile.name)
    except FileError as error:
        cause = without_cures_for_totals(error.message)
        if cause == error.message:
            raise
        raise FileError(
            Message(
                "{cause} Settings cannot choose a part of the profile.",
                "Give as the profile a table by interval, in a file of its own, "
                "with the headers Date, Time, Calls and perhaps AHT.",
                cause=cause,
            )
        ) from None


def _profile_hints(hints: Hints, totals: Intervals) -> Hints:
    """Return how to read a profile, the file of past intervals by which `totals` are spread.

    Of the totals' `hints`, it keeps only the order of dates, the decimal mark, the encoding and the
    interval's length. If some total has calls but no handle time, it keeps the unit of handle time too.
    Otherwise it says to read no handle times from the profile.
    """
    shared = Hints(
        date_order=hints.date_order, decimal=hints.decimal, encoding=hints.encoding, minutes=hints.minutes
    )
    lacks_aht = ~totals.has("aht") & (totals.calls > 0)
    if lacks_aht.any():
        return replace(shared, aht_unit=hints.aht_unit)
    # An empty header says that no column has the role.
    return replace(shared, columns={"aht": ""})
