"""When each call of a log arrived, and which calls count as offered."""

from collections.abc import Mapping

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import quoted_list, quoted_value
from xlqueue.messages import HEADER, Fix, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.logs.calls import Calls
from xlqueue.reading.logs.vocabulary import CallOutcome
from xlqueue.units import SECONDS_A_DAY


def read_arrivals(calls: Calls, named: Mapping[str, str]) -> tuple[Floats, Floats, Bools]:
    """Days since 1970 (all NaN if the log has no dates), seconds after midnight, and the calls to count."""
    table, findings = calls.table, calls.findings
    header = named.get("start") or calls.roles.first("start", "queued", "answered")
    if not header:
        raise FileError(
            Message(
                "It is a log with a row for each call, but has no times of day, "
                "so its calls cannot be counted into intervals.",
                "Export it with the time of each call, or name that column with {fix}. "
                "The columns are {names}.",
                fix=Fix.column("start", HEADER),
                names=quoted_list(list(table.headers), 40),
            )
        )
    header = table.spelling(header)
    starts = dates = calls.timings.moments(header)
    date_header = named.get("date") or header
    if np.isnan(starts.day).all() and "date" not in named:
        stamped = (
            each for each in calls.roles["start"] if not np.isnan(calls.timings.moments(each).day).all()
        )
        date_header = calls.roles.first("date") or next(stamped, header)
    dates = calls.timings.moments(date_header)
    findings.sources.append(f"starts from {quoted_list(list(dict.fromkeys((date_header, header))))}")
    findings.warnings.extend(dates.assumed)
    if starts.has_zone:
        findings.notes.append("Times are kept as they are written, without their time zone.")
    if header in calls.roles["answered"]:
        findings.warnings.append(f'The log has no time of arrival, so calls were counted at "{header}".')
    is_dated = not np.isnan(dates.day).all()
    if not is_dated:
        _check_one_day(calls, named)
    rows = _offered(calls)
    no_day = np.isnan(dates.day) & is_dated
    if (unplaced := rows & (np.isnan(starts.clock) | no_day)).any():
        row = int(unplaced.argmax())
        column = date_header if no_day[row] else header
        cell = text_of(table.column(column)[row])
        first = f"{table.place(column, row)}, where {column} is {quoted_value(cell) if cell else 'blank'}"
        if unplaced.sum() > rows.sum() / 5:
            raise FileError(
                Message(
                    "{unplaced:,} of the {calls:,} calls have no date and time that can be read, "
                    "the first at {first}.",
                    "Fill them in, or name other columns with {start} and {date}.",
                    unplaced=unplaced.sum(),
                    calls=rows.sum(),
                    first=first,
                    start=Fix.column("start", HEADER),
                    date=Fix.column("date", HEADER),
                )
            )
        findings.problems.append(
            f"Calls with no date and time that can be read were left out: {unplaced.sum():,}, "
            f"the first at {first}."
        )
    if not (rows := rows & ~unplaced).any():
        raise FileError("None of its calls came in for an agent. Export the log with the inbound calls.")
    later_days, clock = np.divmod(starts.clock, SECONDS_A_DAY)
    return dates.day + later_days, clock, rows


def _check_one_day(calls: Calls, named: Mapping[str, str]) -> None:
    """Several days counted as one would be staffed for all their calls at once."""
    for header in calls.table.headers if named.get("date") != "" else ():
        if (
            says(header, words.DATE, words.WEEK)
            and 2 < len(calls.table.column(header).values) < len(calls.table) / 2
        ):
            raise FileError(
                f'Its calls seem to span several days, but "{header}" has no dates that can be read. '
                "Add a column of dates such as 2026-03-17."
            )
    calls.findings.warnings.append("The log has no dates, so all its calls were taken to be of one day.")


def _offered(calls: Calls) -> Bools:
    """The calls for an agent. A hang-up that the log shows never to have joined the queue is not one."""
    rows = calls.outcomes != CallOutcome.IGNORED
    if not (calls.roles["start"] and (header := calls.roles.first("queued"))):
        return rows
    lost = calls.outcomes == CallOutcome.ABANDONED
    early = lost & np.isnan(calls.timings.moments(header).clock)
    if not 0 < early.sum() < lost.sum():
        return rows
    calls.findings.notes.append(
        f'Hang-ups with no "{header}" never joined the queue, and were left out: {early.sum():,}.'
    )
    return rows & ~early


def check_references(calls: Calls, hour: Floats, rows: Bools, insists: bool) -> None:
    """A log with a row for each leg or event of a call would be staffed several times over."""
    header = max(calls.roles["id"], key=lambda each: len(calls.table.column(each).values), default=None)
    if header is None:
        return
    codes = calls.table.column(header).codes.astype(np.int64)
    rows = rows & (codes != 0)
    # Systems use their numbers again, so only rows of one hour are taken to be of one call.
    distinct = len(np.unique(codes[rows] + (codes.max() + 1) * hour[rows].astype(np.int64)))
    if distinct == rows.sum():
        return
    finding = f'{rows.sum():,} rows have only {distinct:,} different values of "{header}".'
    if distinct < 0.6 * rows.sum() and not insists:
        raise FileError(
            Message(
                "{finding}",
                "If a call has a row for each of its steps, export the log with one row for each call. "
                "If every row is a call of its own, give {fix}.",
                finding=finding,
                fix=Fix.column("calls", ""),
            )
        )
    calls.findings.warnings.append(f"{finding} Each row was counted as a call: remove any that are copies.")
