"""Read a file's tables, have the rules choose among them, and tell the user what was and was not planned."""

from xlqueue.inputs.words import quoted_list
from xlqueue.messages import Fix, Message, as_message
from xlqueue.output_columns import INTERVALS_SHEET, is_our_workbook
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Interpretation, Remarks, Table
from xlqueue.reading.layout.regions import find_regions
from xlqueue.reading.roles.choice.state import TableChoice
from xlqueue.reading.roles.choice.table_rules import choose_tables
from xlqueue.reading.roles.table.candidate import Candidate, TimeDetail
from xlqueue.reading.roles.table.reader import read_candidate
from xlqueue.reading.roles.values.unused import settings_not_read


def find_reading(sheets: list[Sheet], hints: Hints) -> Interpretation:
    """Return which of the sheets' tables are planned, and each column's role.

    The blocks have fields for the value roles of `hints.wanted`, which must include "calls". Where the
    file could be read in more than one way, the result has a question for the user.
    """
    if "calls" not in hints.wanted.value_roles:
        raise ValueError('A job must want the role "calls", since tables are chosen by their calls.')
    if not hints.range and is_our_workbook(sheet.name for sheet in sheets):
        # The report's other sheets are made from this one.
        report = find_reading([sheet for sheet in sheets if sheet.name == INTERVALS_SHEET], hints)
        if report.blocks:
            return report
    choice = choose_tables(_find_candidates(sheets, hints), hints, has_several_sheets=len(sheets) > 1)
    tables = [_as_table(candidate, choice) for candidate in choice.tables]
    reading = Interpretation(tables, _remarks_on_tables(choice), choice.question)
    reading.remarks.warn(*settings_not_read(sheets, reading.blocks, hints.wanted))
    reading.remarks.say(*_sheets_not_used(sheets, choice))
    return reading


def _find_candidates(sheets: list[Sheet], hints: Hints) -> list[Candidate]:
    """Return the tables of the sheets, each read by itself.

    Hidden sheets are read only if the user gave a range, or no visible table has calls or a question at the
    detail that the job wants: times of day, or days. If still none has, titles that name another measure are
    ignored, provided that just one table then has calls.
    """
    detail = TimeDetail.DAYS if hints.wanted.rows_are_periods else TimeDetail.TIMES
    # A range may name a hidden sheet.
    first_choice = [sheet for sheet in sheets if not sheet.hidden or hints.range]
    second_choice = [sheet for sheet in sheets if sheet.hidden and not hints.range]
    tables: list[Candidate] = []
    for some_sheets in (first_choice, second_choice):
        tables += _read_tables(some_sheets, hints)
        if any(table.has("calls") or table.refusal for table in tables if table.detail == detail):
            return tables
    return _with_titles_doubted(tables, detail, hints)


def _read_tables(sheets: list[Sheet], hints: Hints) -> list[Candidate]:
    """Return each of the sheets' tables that has any rows, read by itself, in the order of the sheets."""
    tables = []
    for sheet in sheets:
        for region in find_regions(sheet):
            if len(region.rows):
                tables.append(read_candidate(region, hints))
    return tables


def _with_titles_doubted(tables: list[Candidate], detail: TimeDetail, hints: Hints) -> list[Candidate]:
    """Return the tables, with those of this `detail` in time read again as calls despite their titles.

    Unless exactly one table of that detail then has calls, return `tables` as they were.
    """
    doubted = [
        read_candidate(table.region, hints, doubt_titles=True) if table.detail == detail else table
        for table in tables
    ]
    with_calls = [table for table in doubted if table.detail == detail and table.has("calls")]
    return doubted if len(with_calls) == 1 else tables


def _as_table(candidate: Candidate, choice: TableChoice) -> Table:
    """Return a table's sheet, range, column roles and blocks, with the reason it is left out, or ""."""
    return Table(
        sheet=candidate.sheet_name,
        range=candidate.region.range,
        columns=candidate.column_roles,
        blocks=candidate.blocks,
        left_out=choice.left_out.get(candidate, ""),
    )


def _remarks_on_tables(choice: TableChoice) -> Remarks:
    """Return the remarks and warnings of the tables that are used, and the warnings in `choice`.

    A table that is left out, but looks like input, adds a warning that says why. That is only a remark if
    nothing labels its numbers as calls and it has at most one time of day.
    """
    remarks = Remarks()
    for table in choice.tables:
        if table not in choice.left_out:
            remarks.say(*table.remarks.understood)
            remarks.warn(*table.remarks.warnings, *table.region.sheet.assumed)
        elif _looks_like_input(table):
            not_planned = _not_planned(table, as_message(choice.left_out[table]))
            # Numbers with no times, of which nothing says that they are calls, are no cause for alarm.
            if table.is_assumed and not table.has_many_times:
                remarks.say(not_planned)
            else:
                remarks.warn(not_planned)
    remarks.warn(*choice.warnings)
    return remarks


def _looks_like_input(table: Candidate) -> bool:
    """Tell whether a table has several times of day, or several rows with calls or handle times."""
    has_values = table.has("calls") or table.has("aht")
    return table.has_many_times or (has_values and len(table.region.rows) > 1)


def _not_planned(table: Candidate, why: Message) -> Message:
    """Return the message that a table was not planned, with its sheet, its first cell of data and `why`."""
    first = table.region.first_place(int(table.region.rows[0]))
    if not table.sheet_name:
        return Message("The table at {first} was not planned. {why}", first=first, why=why)
    return Message(
        'The table on sheet "{sheet}" at {first} was not planned. {why}',
        about=[table.sheet_name],
        sheet=table.sheet_name,
        first=first,
        why=why,
    )


def _sheets_not_used(sheets: list[Sheet], choice: TableChoice) -> list[Message]:
    """Return a remark that lists the visible sheets with no table in use, and one for the hidden sheets.

    Either is left out if it would list no sheet.
    """
    used_names = {table.sheet_name for table in choice.remaining}
    unused = [sheet for sheet in sheets if sheet.name not in used_names]
    visible = [sheet.name for sheet in unused if not sheet.hidden]
    hidden = [sheet.name for sheet in unused if sheet.hidden]
    remarks = []
    if visible:
        remarks.append(
            Message(
                "Sheets not used: {names}.",
                "To plan one, give {fix}.",
                names=quoted_list(visible),
                fix=Fix("sheet"),
            )
        )
    if hidden:
        remarks.append(
            Message(
                "Hidden sheets not used: {names}.",
                "To plan one, give {fix}.",
                names=quoted_list(hidden),
                fix=Fix("sheet"),
            )
        )
    return remarks
