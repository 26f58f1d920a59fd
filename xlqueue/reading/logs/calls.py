"""Hold a log's calls, and read their outcomes, waits and handle times when a job first asks for them."""

from functools import cached_property

import numpy as np

from xlqueue.errors import FileError
from xlqueue.messages import Message
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.logs.given import FitHints, header_or_empty
from xlqueue.reading.logs.handle_times import read_handle_times
from xlqueue.reading.logs.log_table import LogTable
from xlqueue.reading.logs.outcome_words import CallOutcome
from xlqueue.reading.logs.outcomes import CallEndings, check_hang_ups_are_clear, read_outcomes
from xlqueue.reading.logs.roles import LogRoles
from xlqueue.reading.logs.timings import Timings
from xlqueue.reading.logs.waits import read_waits


class Calls:
    """The calls of a log. Every array has an entry for each row of `table`.

    Reading anything adds to `remarks`, so the user hears only of the columns that a job has used.
    """

    def __init__(self, table: LogTable, roles: LogRoles, hints: Hints, fit_hints: FitHints) -> None:
        """Prepare to read a table's calls. Raise FileError if it has no rows."""
        if not len(table):
            raise FileError("It has headers but no calls. Export the log again, with a row for each call.")
        self.table = table
        self.roles = roles
        self.hints = hints
        #: The headers that the user has named for this sheet, by role. "" says that no column has the role.
        self.named = hints.columns_on(table.sheet.name)
        self.remarks = Remarks(warnings=list(table.sheet.assumed))
        self.timings = Timings(table, roles, hints, fit_hints, self.remarks)
        #: What to ask, once the handle times are read, if their bare numbers do not look like seconds.
        self.unit_question: Message | None = None

    def named_header(self, role: str) -> str | None:
        """Return the header that the user named for a role, "" if they said "none", or None if nothing."""
        return header_or_empty(self.named.get(role))

    @cached_property
    def _endings(self) -> CallEndings:
        """Return each row's outcome, the header that they came from, and which rows are inbound calls."""
        return read_outcomes(self.timings)

    @property
    def outcomes(self) -> Ints:
        """Return each row's `CallOutcome` as an integer: ANSWERED, ABANDONED, DIVERTED, IGNORED or UNKNOWN.

        IGNORED is for a call that was not for an agent. The others are all UNKNOWN if nothing in the log
        tells.
        """
        return self._endings.outcomes

    @property
    def abandoned(self) -> Bools:
        """Mark the calls whose callers hung up before an answer."""
        return self.outcomes == CallOutcome.ABANDONED

    @property
    def offered(self) -> Bools:
        """Mark the rows that are calls for an agent, which are all whose outcome is not IGNORED."""
        return self.outcomes != CallOutcome.IGNORED

    @property
    def handled(self) -> Bools:
        """Mark the calls that may have a handle time: those answered, and those of unknown outcome."""
        return np.isin(self.outcomes, (CallOutcome.ANSWERED, CallOutcome.UNKNOWN))

    def read_waits(self) -> Floats:
        """Return each row's wait in seconds, and add to `remarks` how the waits were read.

        It is NaN for a call that was not for an agent, has an unknown outcome or has no usable wait. Raise
        FileError unless the log shows which calls hung up, and how long they waited.
        """
        check_hang_ups_are_clear(self._endings, self.table, self.remarks)
        has_known_outcome = self.offered & (self.outcomes != CallOutcome.UNKNOWN)
        return read_waits(self.timings, has_known_outcome, self.abandoned)

    def read_handle_times(self) -> Floats | None:
        """Return each row's handle time in seconds, with 0 where it has none, or None if no call has one.

        This adds to `remarks`, and sets `unit_question` to what to ask if the numbers do not look like
        seconds. Raise FileError if the columns are in doubt or mostly unusable.
        """
        handle_times = read_handle_times(self.timings, self.named_header("aht"), self.handled, self.abandoned)
        if handle_times is None:
            return None
        self.unit_question = handle_times.unit_question
        return handle_times.seconds

    def describe(self) -> str:
        """Say where the log is, and which columns gave what has been read so far."""
        return f"A log with a row for each call, in {self.table.range}: {'; '.join(self.remarks.sources)}."
