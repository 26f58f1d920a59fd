"""Hold the rules for a file in which no calls are left, and for tables that have no calls."""

from xlqueue.messages import HEADER, Fix, Message, Placeholder, as_message, join_messages
from xlqueue.reading.cells.durations import unit_in
from xlqueue.reading.roles.choice.named_columns import list_headers
from xlqueue.reading.roles.choice.other_numbers import ARE_SHARES, SHARES_CODE
from xlqueue.reading.roles.choice.state import TableChoice, TableVerdicts, likeliest_table
from xlqueue.reading.roles.evidence import are_factors
from xlqueue.reading.roles.rules import Verdict, first_verdict, keep, leave_out
from xlqueue.reading.roles.table.candidate import Candidate, TimeDetail
from xlqueue.units import HOURS_A_DAY

#: This many headers that are small whole numbers suggest a grid with hours across the top.
_FEWEST_HOURS_ACROSS = 3


def _unread_tables(choice: TableChoice) -> list[Candidate]:
    """List the remaining tables from which nothing was read. One may have calls under an unknown header."""
    return [table for table in choice.remaining if not table.blocks]


def ask_if_only_shares(choice: TableChoice) -> TableVerdicts:
    """Return a verdict that asks for calls or daily totals, on the first table left out as shares of 100%.

    Return {} if there is no such table, or if one remains that has calls or from which nothing was read.
    """
    if choice.with_calls or _unread_tables(choice):
        return {}
    for table, reason in choice.left_out.items():
        if as_message(reason).has_code(SHARES_CODE):
            question = Message(
                "The table at {cells} cannot be planned. {why}",
                "Multiply them by each day's calls, or give this file as {fix} for a file of daily totals.",
                cells=table.region.range,
                why=ARE_SHARES,
                fix=Fix("profile"),
            )
            return choice.ask_about(table, question)
    return {}


def ask_for_column_of_calls(choice: TableChoice) -> TableVerdicts:
    """Return a verdict that asks which column has the calls, or {} if a table of calls remains.

    The question lists the headers of the finest in time, and then longest, of the remaining tables from
    which nothing was read, or else of all the tables.
    """
    if choice.with_calls:
        return {}
    table = likeliest_table(_unread_tables(choice) or choice.tables)
    question = Message(
        "No column was recognised as the calls offered. The columns are {names}.",
        "Name it with {one}, or a column for each queue with {several}.",
        names=list_headers(table),
        one=Fix.column("calls", HEADER),
        several=Fix.column("calls", Placeholder("ONE,OTHER")),
    )
    if _may_have_hours_across(table):
        if_hours = "If the numbers across the top are hours, type them as times, such as 08:00."
        question = join_messages([question, if_hours])
    if choice.has_several_sheets:
        question = Message("{message}", "For another sheet, give {fix}.", message=question, fix=Fix("sheet"))
    return choice.ask_about(table, question)


def _may_have_hours_across(table: Candidate) -> bool:
    """Tell whether at least `_FEWEST_HOURS_ACROSS` of a table's headers are whole numbers from 0 to 24."""
    headers = [column.name for column in table.columns]
    hours = [header for header in headers if header.isdecimal() and int(header) <= HOURS_A_DAY]
    return len(hours) >= _FEWEST_HOURS_ACROSS


def _leave_out_without_intervals(table: Candidate, choice: TableChoice) -> Verdict | None:
    """Return a verdict that leaves out a table with nothing read from it or no times of day, or else None."""
    if not table.blocks or table.detail != TimeDetail.TIMES:
        return leave_out(table.refusal or "It has no calls offered.")
    return None


def _keep_without_handle_times(table: Candidate, choice: TableChoice) -> Verdict | None:
    """Return a verdict that keeps a table with no handle times, such as a roster, or None if it has some."""
    if not table.has("aht"):
        return keep("It gives something else that the job wants.")
    return None


def _leave_out_factors_of_handle_time(table: Candidate, choice: TableChoice) -> Verdict | None:
    """Return a verdict that leaves out a whole table whose handle times average about 1, as factors do.

    Return None if they do not, or if their header or the user gives a unit, such as minutes.
    """
    header = next(block.fields["aht"][0].header for block in table.blocks if "aht" in block.fields)
    has_unit = unit_in(header) or choice.hints.aht_unit or choice.hints.aht_units
    if are_factors(table.numbers("aht")) and not has_unit:
        return leave_out("Its numbers lie about 1, so they are factors, and not handle times.")
    return None


def _leave_out_needless_handle_times(table: Candidate, choice: TableChoice) -> Verdict | None:
    """Return a verdict that leaves out a table of handle times that nothing needs, or else None.

    That is one with no scheduled agents, where every row of every remaining table of calls has a handle
    time.
    """
    if not table.has("scheduled") and all(map(_has_every_handle_time, choice.with_calls)):
        return leave_out("It has no calls, and they have handle times of their own.")
    return None


def _has_every_handle_time(table: Candidate) -> bool:
    """Tell whether every row of every block of a table has a handle time."""
    return all("aht" in block.fields and block.fields["aht"][0].cells.filled.all() for block in table.blocks)


#: Whether a table without calls adds something to the tables that have them.
WITHOUT_CALLS_RULES = (
    _leave_out_without_intervals,
    _keep_without_handle_times,
    _leave_out_factors_of_handle_time,
    _leave_out_needless_handle_times,
)


def leave_out_tables_that_add_nothing(choice: TableChoice) -> TableVerdicts:
    """Return a verdict, to keep or leave out, for each remaining table without calls.

    By `WITHOUT_CALLS_RULES`, one is kept if it has times of day, and gives something that the tables of
    calls need, such as a roster or missing handle times.
    """
    without_calls = [table for table in choice.remaining if not table.has("calls")]
    return {table: first_verdict(WITHOUT_CALLS_RULES, table, choice) for table in without_calls}
