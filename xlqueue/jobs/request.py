"""What a job is asked to do, and the steps that the jobs on a forecast share."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from xlqueue.errors import FileError, UnreadableError
from xlqueue.inputs.settings import Settings
from xlqueue.inputs.settings_file import read_settings
from xlqueue.inputs.words import quoted_value
from xlqueue.jobs.listener import Listener
from xlqueue.messages import Message
from xlqueue.planning.plan.plan import Plan, make_plan
from xlqueue.planning.plan.profile import spread, without_cures_for_totals
from xlqueue.reading.formats.frames import is_frame, sheet_of
from xlqueue.reading.formats.progress import READING_STEPS, reporting_to
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import Hints
from xlqueue.reading.intervals import Intervals
from xlqueue.reading.read import read_intervals, read_profile, read_totals
from xlqueue.report.files import check_destination, check_fits
from xlqueue.report.output import SUFFIXES

AnyPath = str | os.PathLike[str]
#: A path, a mapping of columns, or a DataFrame, whose type cannot be named without pandas.
FileOrTable = Any


@dataclass(frozen=True)
class Request:
    file: Path
    #: None where the caller takes the result itself.
    output: Path | None = None
    settings_file: Path | None = None
    #: Role to header.
    columns: Mapping[str, str] = field(default_factory=dict)
    #: Settings by name, as typed. They beat the settings file.
    flags: Mapping[str, object] = field(default_factory=dict)
    #: A table from memory, for which `file` is only a name.
    data: Sheet | None = None

    @property
    def source(self) -> Path | Sheet:
        return self.data or self.file

    @classmethod
    def from_python(
        cls,
        file: FileOrTable,
        output: AnyPath | None,
        settings: AnyPath | None,
        columns: Mapping[str, str] | None,
        flags: Mapping[str, object],
    ) -> Self:
        data = sheet_of(file) if is_frame(file) else None
        return cls(
            Path("the data") if data else _as_path("file", file),
            None if output is None else _as_path("output", output),
            None if settings is None else _as_path("settings", settings),
            {} if columns is None else columns,
            flags,
            data,
        )


def _as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        other = ", a DataFrame or a mapping of columns" * (name == "file")
        raise UnreadableError(f"{name} is {quoted_value(value)}. Give the name of a file{other}.")
    return Path(value)


def staff_file(request: Request, listener: Listener) -> Plan:
    """Check that the output may be written, then read the file and staff it."""
    settings = read_settings(request.settings_file, request.flags, request.columns)
    profile = _profile_path(request, settings)
    # Where the file is missing, that is the thing to say, and reading it will.
    if request.output and (request.data or request.file.exists()):
        check_destination(request.output, (request.file, request.settings_file, profile), SUFFIXES)
    hints = Hints.of(settings)
    with listener.progress("Reading", READING_STEPS) as advance, reporting_to(advance):
        intervals = (
            _spread_totals(request, hints, profile) if profile else read_intervals(request.source, hints)
        )
    listener.tell_understood(intervals.understood)
    # A report that cannot hold the intervals is refused before the time is spent on staffing them.
    if request.output and request.output.suffix.lower() == ".xlsx":
        check_fits(len(intervals), len(intervals.others))
    with listener.progress("Staffing", len(intervals)) as advance:
        return make_plan(intervals, settings, advance)


def _profile_path(request: Request, settings: Settings) -> Path | None:
    """A settings file names it from its own folder, so that a scheduled run finds it from anywhere."""
    given = settings.general.get("profile")
    if given is None or given.value is None:
        return None
    if request.settings_file and request.flags.get("profile") is None:
        return request.settings_file.parent / given.value
    return Path(given.value)


def _spread_totals(request: Request, hints: Hints, profile: Path) -> Intervals:
    totals = read_totals(request.source, replace(hints, minutes=None, queue_minutes={}))
    # What names a part of the totals' file must not spread to the profile.
    own = Hints(
        date_order=hints.date_order, decimal=hints.decimal, encoding=hints.encoding, minutes=hints.minutes
    )
    needs_aht = (~totals.has("aht") & (totals.calls > 0)).any()
    own = replace(own, aht_unit=hints.aht_unit) if needs_aht else replace(own, columns={"aht": ""})
    try:
        return spread(totals, read_profile(profile, own), profile.name)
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
