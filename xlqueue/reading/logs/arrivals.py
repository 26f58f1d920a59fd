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
        """Return each row's clock hour, counted from 1970, or from midnight if it has no date."""
        return np.nan_to_num(self.day) * HOURS_A_DAY + self.clock // SECONDS_AN_HOUR


def read_arrivals(calls: Calls) -> CallArrivals:
    """Read each call's date and time of arrival. Raise FileError if too few calls have them."""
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
    """Return the header of the times of arrival: the one named, or that of the earliest step in the log."""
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
    """Return the header of the dates of arrival. It is that of the times, if they or no others have dates."""
    if "date" in calls.named:
        return calls.named["date"] or time_header
    if calls.timings.moments(time_header).has_dates:
        return time_header
    dated_starts = (
        header for header in calls.roles.headers("start") if calls.timings.moments(header).has_dates
    )
    return calls.roles.first("date") or next(dated_starts, time_header)


def _say_where_from(calls: Calls, date_header: str, time_header: str) -> None:
    """Tell the user which columns gave the arrivals, and what was assumed of them."""
    remarks = calls.remarks
    headers = [time_header] if date_header == time_header else [date_header, time_header]
    remarks.sources.append(f"starts from {quoted_list(headers)}")
    remarks.warn(*calls.timings.moments(date_header).assumed)
    if calls.timings.moments(time_header).has_zone:
        remarks.say("Times are kept as they are written, without their time zone.")
    if time_header in calls.roles.headers("answered"):
        remarks.warn(f'The log has no time of arrival, so calls were counted at "{time_header}".')


def _joined_the_queue(calls: Calls) -> Bools:
    """Mark the calls for an agent, without any hang-ups that the log shows never to have joined the queue."""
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
    """Note that calls with no date and time were left out, or raise FileError if there are many."""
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
