"""Choose which table of a file is its call log, and say what else was left out."""

from xlqueue.errors import FileError
from xlqueue.inputs.words import counted, plain_text, quoted_list
from xlqueue.messages import Fix, Message
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.layout import words
from xlqueue.reading.layout.areas import on_sheet
from xlqueue.reading.layout.meanings import meaning_of, says
from xlqueue.reading.logs.calls import Calls
from xlqueue.reading.logs.cells_in_rows import texts_in_row
from xlqueue.reading.logs.checks import check_one_unit
from xlqueue.reading.logs.given import FitHints, LogLayout
from xlqueue.reading.logs.recognition import count_columns, is_log
from xlqueue.reading.logs.sheet_tables import PossibleLog, SheetTables, tables_named

#: A sheet's tables, and the one among them that would be its log.
_SheetAndLog = tuple[SheetTables, PossibleLog]
#: A forecast's headers are looked for in so many rows at the top of a sheet.
_FORECAST_HEADER_ROWS = 20
#: How the headers of a pivot table begin. It only summarises a log.
_PIVOT_HEADERS = ("count of", "sum of")


def find_log_to_fit(sheets: list[Sheet], layout: LogLayout) -> Calls:
    """Return the calls of the table that is likeliest to be the log, in a file that is said to have one.

    The first sheet with such a table is used, visible ones first, and the result's remarks tell of the sheets
    and tables left out. Raise FileError if no table could be a log, or if its sheet has more calls in a table
    with much the same headers.
    """
    visible_first = sorted(sheets, key=lambda sheet: sheet.hidden)
    (tables, log), *on_other_sheets = _logs_to_fit(visible_first, layout)
    _check_one_table(tables, log)
    calls = Calls(log.table, log.roles, layout.hints, layout.fit_hints)
    if on_other_sheets:
        calls.remarks.warn(
            Message(
                'Only the sheet "{sheet}" was read.',
                "To fit {others}, give {fix}.",
                sheet=log.sheet.name,
                others=quoted_list([other.sheet.name for _, other in on_other_sheets]),
                fix=Fix("sheet"),
            )
        )
    _tell_of_other_tables(tables, log, calls.remarks)
    return calls


def _logs_to_fit(sheets: list[Sheet], layout: LogLayout) -> list[_SheetAndLog]:
    """List each sheet's likeliest log, as a pair of all the sheet's tables and that one, in sheet order.

    A log must have any headers that the user named. Unless they named both the waits and the outcomes, tables
    that count calls or show no waits are dropped while others remain. Raise FileError if there is no table,
    or if nothing was named and every table counts calls.
    """
    named = [header for header in (layout.wait, layout.outcome, layout.queue) if header]
    found = tables_named(sheets, named) if named else _likeliest_tables(sheets)
    if layout.wait and layout.outcome:
        return found
    logs = [(tables, log) for tables, log in found if not count_columns(log.roles) or is_log(log.roles)]
    if not logs and not named:
        raise FileError(
            "Its rows count calls, and a fit needs a row for each call. Export the call records, or work "
            "out a mean patience from this report with CC_PATIENCE."
        )
    return [(tables, log) for tables, log in logs if _may_show_waits(log)] or logs or found


def _likeliest_tables(sheets: list[Sheet]) -> list[_SheetAndLog]:
    """List a pair for each sheet with headers: all its tables, and the one likeliest to be a call log.

    Raise FileError if no sheet has a row of headers.
    """
    searched = map(SheetTables, sheets)
    found = [(tables, log) for tables in searched if (log := tables.evident_log() or tables.likeliest())]
    if not found:
        raise FileError(
            "It has no row of headers. Add one, with a name such as Wait or Outcome for each column."
        )
    return found


def _may_show_waits(log: PossibleLog) -> bool:
    """Tell whether a table has a column from which waits could be read or worked out."""
    return log.roles.has("wait", "answered", "dequeued", "hold")


def find_log_to_plan(sheets: list[Sheet], hints: Hints) -> Calls | None:
    """Return the calls of a file's log, or None if the file is to be read as a forecast by interval.

    It is a forecast if the user named a column of calls, if no sheet evidently has a log, or if another sheet
    has a forecast. An empty name for the calls says that it is a log. Raise FileError if it has several logs,
    or if a unit of handle time is given for a single queue.
    """
    # A named column of calls makes the file a forecast, and an empty name makes it a log.
    named_calls = hints.headers_named_as("calls")
    if any(named_calls):
        return None
    logs = _logs_to_plan(sheets, is_said_to_be_log=hints.columns.get("calls") == "")
    if not logs:
        return None
    other_sheets = [sheet for sheet in sheets if all(sheet is not log.sheet for _, log in logs)]
    if not named_calls and any(map(_is_forecast, other_sheets)):
        return None
    _check_one_sheet([log for _, log in logs])
    tables, log = logs[0]
    _check_one_table(tables, log)
    check_one_unit(hints)
    calls = Calls(log.table, log.roles, hints, FitHints())
    _warn_of_counts(log, calls.remarks)
    _warn_of_a_forecast(tables, log, calls.remarks)
    _tell_of_other_tables(tables, log, calls.remarks)
    if other_sheets:
        names = quoted_list([sheet.name for sheet in other_sheets])
        calls.remarks.say(f"Other sheets were left out: {names}.")
    return calls


def _logs_to_plan(sheets: list[Sheet], *, is_said_to_be_log: bool) -> list[_SheetAndLog]:
    """List a pair for each visible sheet that evidently has a call log: all its tables, and that log.

    If none has and `is_said_to_be_log`, each sheet's likeliest table with rows is listed instead. Hidden
    sheets are searched only if all are hidden.
    """
    visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
    searched = [SheetTables(sheet) for sheet in visible]
    logs = [(tables, log) for tables in searched if (log := tables.evident_log())]
    if logs or not is_said_to_be_log:
        return logs
    return [(tables, log) for tables in searched if (log := tables.likeliest()) and len(log.table)]


def _is_forecast(sheet: Sheet) -> bool:
    """Tell whether a sheet beside a log holds intervals of its own, and is not just a summary of the log.

    Its top rows must have a header for starts, and one for calls unless its name says calls. A pivot table's
    headers do not count, and nor does a sheet that is hidden or is named as a summary.
    """
    if sheet.hidden or says(sheet.name, words.BY_PRODUCT, words.EVERYTHING):
        return False
    rows = range(min(sheet.height, _FORECAST_HEADER_ROWS))
    texts = [text for row in rows for text in texts_in_row(sheet, row)]
    roles = {meaning_of(text).role for text in texts if not plain_text(text).startswith(_PIVOT_HEADERS)}
    return "start" in roles and ("calls" in roles or meaning_of(sheet.name).role == "calls")


def _check_one_sheet(logs: list[PossibleLog]) -> None:
    """Raise FileError if several sheets have a log."""
    if len(logs) > 1:
        raise FileError(
            Message(
                "Several sheets have a row for each call: {sizes}.",
                "Put all the calls on one sheet, or choose one, as in {fix}.",
                sizes=", ".join(f'"{log.sheet.name}" ({counted(len(log.table), "row")})' for log in logs),
                fix=Fix("sheet", logs[0].sheet.name, is_example=True),
            )
        )


def _check_one_table(tables: SheetTables, log: PossibleLog) -> None:
    """Raise FileError if a log's sheet has more calls, in another table with much the same headers."""
    twins = [other for other in tables.others_than(log) if _shares_most_headers(log, other) and other.is_log]
    if twins:
        all_logs = [log.table, *(twin.table for twin in twins)]
        raise FileError(
            Message(
                "Several tables have a row for each call: {sizes}.",
                "Put all the calls under one row of headers, or each table on a sheet of its own.",
                sizes=", ".join(f"{table.range} ({counted(len(table), 'row')})" for table in all_logs),
            )
        )


def _shares_most_headers(log: PossibleLog, other: PossibleLog) -> bool:
    """Tell whether another table has more than half of a log's headers."""
    return 2 * sum(map(other.table.has, log.table.headers)) > len(log.table.headers)


def _warn_of_counts(log: PossibleLog, remarks: Remarks) -> None:
    """Warn if a column of a log seems to count calls, since its rows may then be intervals after all."""
    headers = count_columns(log.roles)
    if headers:
        remarks.warn(
            Message(
                "Each row was taken as one call.",
                'If "{header}" counts the calls of its row, give {fix}.',
                header=headers[0],
                fix=Fix.column("calls", headers[0]),
            )
        )


def _warn_of_a_forecast(tables: SheetTables, log: PossibleLog, remarks: Remarks) -> None:
    """Add a warning to `remarks` if another table of a log's sheet has start times and counts of calls.

    That table may be what the user meant to plan, so the warning gives its range.
    """
    others = [other for other in tables.others_than(log) if not other.is_log]
    forecasts = [other.table for other in others if other.roles.has("start") and count_columns(other.roles)]
    if forecasts:
        remarks.warn(
            Message(
                "The log was planned, and not the intervals in {cells}.",
                "To plan those, give {fix}.",
                cells=forecasts[0].range,
                fix=Fix("range", on_sheet(log.sheet.name, forecasts[0].corners)),
            )
        )


def _tell_of_other_tables(tables: SheetTables, log: PossibleLog, remarks: Remarks) -> None:
    """Say which other tables of a log's sheet were left out, and warn of any that seem to hold calls too."""
    others = tables.others_than(log)
    with_calls = [other.table.range for other in others if other.is_log]
    without_calls = [other.table.range for other in others if not other.is_log]
    if with_calls:
        remarks.warn(
            Message(
                "Only {log} was read, though there seem to be calls in {others} too.",
                "To include them, put all the calls under one row of headers.",
                log=log.table.range,
                others=quoted_list(with_calls),
            )
        )
    if without_calls:
        remarks.say(f"Other tables were left out: {quoted_list(without_calls)}.")
