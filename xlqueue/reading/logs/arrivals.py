"""Read when each call of a log arrived, and which calls count as offered."""

from dataclasses import dataclass

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import quoted_list, quoted_value
from xlqueue.messages import HEADER, Fix, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.logs.calls import Calls
from xlqueue.reading.logs.checks import check_one_day
from xlqueue.units import HOURS_A_DAY, SECONDS_A_DAY, SECONDS_AN_HOUR

#: A log is refused if more than one call in so many has no date and time.
_CALLS_AN_UNPLACED = 5


@dataclass(frozen=True)
class CallArrivals:
    """When each row of a log arrived."""

    #: Days since 1970. All are NaN if the log has no dates.
    day: Floats
    #: Seconds after midnight.
    clock: Floats
    #: The rows to count: the calls that were offered to an agent, and whose arrival can be read.
    is_counted: Bools

    @property
    def has_dates(self) -> bool:
        """Tell whether any row has a date."""
        return not np.isnan(self.day).all()

    @property
    def hours(self) -> Floats:
        """Return the whole hours from 1970 to each row's arrival, or from midnight if it has no date.

        A row with no time of day gives NaN.
        """
        return np.nan_to_num(self.day) * HOURS_A_DAY + self.clock // SECONDS_AN_HOUR


def read_arrivals(calls: Calls) -> CallArrivals:
    """Read the day and time of day at which each row of a log arrived, and mark the rows to count.

    Those are the calls that joined the queue for an agent and have a readable arrival. Sources and
    assumptions are added to `calls.remarks`. Raise FileError if no call can be counted, if more than one in
    `_CALLS_AN_UNPLACED` has no arrival, or if a log with no dates seems to span several days.
    """
    time_header = _header_of_times(calls)
    times = calls.timings.moments(time_header)
    date_header = _header_of_dates(calls, time_header)
    dates = calls.timings.moments(date_header)
    _say_where_from(calls, date_header, time_header)
    if not dates.has_dates:
        check_one_day(calls)

    is_offered = _joined_the_queue(calls)
    lacks_date = np.isnan(dates.day) & dates.has_dates
    is_unplaced = is_offered & (np.isnan(times.clock) | lacks_date)
    if is_unplaced.any():
        row = int(is_unplaced.argmax())
        first = _describe_cell(calls, date_header if lacks_date[row] else time_header, row)
        _report_unplaced(calls, first, int(is_unplaced.sum()), int(is_offered.sum()))
    is_counted = is_offered & ~is_unplaced
    if not is_counted.any():
        raise FileError("None of its calls came in for an agent. Export the log with the inbound calls.")
    # A time of 24:00 or later is on the next day.
    later_days, clock = np.divmod(times.clock, SECONDS_A_DAY)
    return CallArrivals(dates.day + later_days, clock, is_counted)


def _header_of_times(calls: Calls) -> str:
    """Return the header of the column of arrival times, or raise FileError if the log has none.

    It is the one that the user named as "start", or else that of the time at which calls started, joined the
    queue or were answered, in that order of preference.
    """
    header = calls.named.get("start") or calls.roles.first("start", "queued", "answered")
    if not header:
        raise FileError(
            Message(
                "It is a log with a row for each call, but has no times of day, "
                "so its calls cannot be counted into intervals.",
                "Export it with the time of each call, or name that column with {fix}. "
                "The columns are {names}.",
                fix=Fix.column("start", HEADER),
                names=calls.table.listed_headers,
            )
        )
    return calls.table.spelling(header)


def _header_of_dates(calls: Calls, time_header: str) -> str:
    """Return the header of the column from which to read the dates of arrival.

    It is the first of these: the one that the user named, `time_header` if its cells have dates, a column of
    dates, another column of starts that has dates. It is `time_header` too if there is none, or the user said
    that there is none.
    """
    if "date" in calls.named:
        return calls.named["date"] or time_header
    if calls.timings.moments(time_header).has_dates:
        return time_header
    dated_starts = (
        header for header in calls.roles.headers("start") if calls.timings.moments(header).has_dates
    )
    return calls.roles.first("date") or next(dated_starts, time_header)


def _say_where_from(calls: Calls, date_header: str, time_header: str) -> None:
    """Add to `calls.remarks` which columns gave the arrivals, and what was assumed of their dates.

    Also note a time zone that was ignored, and warn if the times are those of the answer.
    """
    remarks = calls.remarks
    headers = [time_header] if date_header == time_header else [date_header, time_header]
    remarks.sources.append(f"starts from {quoted_list(headers)}")
    remarks.warn(*calls.timings.moments(date_header).assumed)
    if calls.timings.moments(time_header).has_zone:
        remarks.say("Times are kept as they are written, without their time zone.")
    if time_header in calls.roles.headers("answered"):
        remarks.warn(f'The log has no time of arrival, so calls were counted at "{time_header}".')


def _joined_the_queue(calls: Calls) -> Bools:
    """Mark the rows that are calls for an agent, less the hang-ups that never joined the queue.

    Those are hang-ups with no time of joining it, in a log that has a start time too. They are left out, with
    a note in `calls.remarks`, only if some other hang-up does have that time.
    """
    offered = calls.offered
    header = calls.roles.first("queued")
    if not (header and calls.roles.has("start")):
        return offered
    left_early = calls.abandoned & np.isnan(calls.timings.moments(header).clock)
    # If no hang-up has the time, the system only writes it for answered calls.
    if not 0 < left_early.sum() < calls.abandoned.sum():
        return offered
    calls.remarks.say(
        f'Hang-ups with no "{header}" never joined the queue, and were left out: {left_early.sum():,}.'
    )
    return offered & ~left_early


def _describe_cell(calls: Calls, header: str, row: int) -> str:
    """Say where a cell is and what it holds, as in 'B6, where Start is "soon"'."""
    text = text_of(calls.table.column(header)[row])
    return f"{calls.table.place(header, row)}, where {header} is {quoted_value(text) if text else 'blank'}"


def _report_unplaced(calls: Calls, first: str, unplaced_count: int, call_count: int) -> None:
    """Add to the log's problems that `unplaced_count` calls with no readable arrival were left out.

    Raise FileError instead if they are more than one in `_CALLS_AN_UNPLACED` of `call_count`. `first`
    describes the first cell at fault.
    """
    if unplaced_count > call_count / _CALLS_AN_UNPLACED:
        raise FileError(
            Message(
                "{unplaced:,} of the {calls:,} calls have no date and time that can be read, "
                "the first at {first}.",
                "Fill them in, or name other columns with {start} and {date}.",
                unplaced=unplaced_count,
                calls=call_count,
                first=first,
                start=Fix.column("start", HEADER),
                date=Fix.column("date", HEADER),
            )
        )
    calls.remarks.problems.append(
        f"Calls with no date and time that can be read were left out: {unplaced_count:,}, "
        f"the first at {first}."
    )
