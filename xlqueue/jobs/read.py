"""Run the job read: find out how a planner's file is read, and which settings would pin that reading."""

from dataclasses import dataclass

from xlqueue.errors import FileError
from xlqueue.inputs.settings import Settings
from xlqueue.jobs.listener import SILENT, Listener
from xlqueue.jobs.pins import hints_of, pinned_settings
from xlqueue.jobs.request import Request
from xlqueue.jobs.runner import reading_progress
from xlqueue.reading.interpretation import Interpretation, Remarks
from xlqueue.reading.intervals import Intervals
from xlqueue.reading.read import opened, understand
from xlqueue.reading.rows.assemble import read_rows
from xlqueue.reading.rows.units_and_roles import UnitsAndRoles


@dataclass(frozen=True)
class Inspection:
    """How a file was read, as far as the reader got."""

    #: It has no tables where the file is a call log.
    interpretation: Interpretation
    #: What the cells showed about the columns, up to any error.
    learnt: UnitsAndRoles
    #: The intervals, or else the question that the user must answer first.
    outcome: Intervals | FileError
    #: Those that were given, and those that pin the reading.
    settings: Settings


def run_read(request: Request, listener: Listener = SILENT) -> Inspection:
    """Read a request's file as `xlqueue plan` would, and return how it was read. Nothing is staffed.

    The result has the tables and units found, the intervals or else the FileError that stopped the reading,
    and the settings. Unless reading failed or the file is a call log, those gain settings that state what was
    worked out, so that a later export is read the same way.
    """
    settings = request.read_settings()
    hints = hints_of(settings)
    interpretation = Interpretation([], Remarks())
    learnt = UnitsAndRoles()
    try:
        with reading_progress(listener), opened(request.source, hints) as sheets:
            understood = understand(sheets, hints)
            if isinstance(understood, Intervals):
                return Inspection(interpretation, learnt, understood, settings)
            interpretation = understood
            rows = read_rows(interpretation, hints)
            learnt = rows.learnt
            intervals = rows.intervals_or_raise()
    except FileError as error:
        return Inspection(interpretation, learnt, error, settings)
    pinned = pinned_settings(settings, sheets, interpretation, learnt, intervals)
    return Inspection(interpretation, learnt, intervals, pinned)
