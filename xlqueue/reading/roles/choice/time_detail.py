"""Hold the rules that keep only the tables which place their calls best in time."""

from dataclasses import replace

from xlqueue.messages import Fix, as_message
from xlqueue.reading.roles.choice.state import TableChoice, TableVerdicts, likeliest_table
from xlqueue.reading.roles.table.candidate import TimeDetail


def _best_detail(choice: TableChoice) -> TimeDetail:
    """Return the finest of TIMES, DAYS and NO_STARTS among the remaining tables of calls.

    If the job wants totals by day, week or month, return DAYS if any table has that. With no tables, return
    NO_STARTS.
    """
    details = {table.detail for table in choice.with_calls}
    if choice.hints.wanted.rows_are_periods and TimeDetail.DAYS in details:
        return TimeDetail.DAYS
    return max(details, default=TimeDetail.NO_STARTS)


def ask_about_refused_table(choice: TableChoice) -> TableVerdicts:
    """Return a verdict that asks the question which stopped a remaining table from being read, or else {}.

    Only tables at least as fine in time as the best table of calls count, and the finest and then longest is
    asked about. If other tables have calls, a suggested column applies only to this table's sheet.
    """
    best_detail = _best_detail(choice)
    refused = [table for table in choice.remaining if table.refusal and table.detail >= best_detail]
    if not refused:
        return {}
    likeliest = likeliest_table(refused)
    question = as_message(likeliest.refusal)
    if choice.with_calls and likeliest.sheet_name:
        # The fix for one sheet must not cost the others their calls.
        question = question.with_fixes_changed(lambda fix: _for_one_sheet(fix, likeliest.sheet_name))
    return choice.ask_about(likeliest, question)


def _for_one_sheet(fix: Fix, sheet_name: str) -> Fix:
    """Return a suggested setting limited to one sheet, as "Sheet!role", if it names a column's header.

    Return any other as it is.
    """
    if fix.is_column and isinstance(fix.value, str):
        return replace(fix, setting=f"{sheet_name}!{fix.setting}")
    return fix


def leave_out_other_detail(choice: TableChoice) -> TableVerdicts:
    """Return verdicts that leave out the tables of calls that are less fine in time than the finest.

    Daily totals beside half-hours are an example. If the job wants totals by day, week or month and a table
    has days without times, all other kinds are left out instead.
    """
    best_detail = _best_detail(choice)
    others = [table for table in choice.with_calls if table.detail != best_detail]
    return choice.leave_out_unless_all(others, "Another table places its calls better in time.")


def keep_largest_without_starts(choice: TableChoice) -> TableVerdicts:
    """Return verdicts that leave out every table of calls but the one with the most rows.

    Return {} if any remaining table of calls has times or days.
    """
    tables = choice.with_calls
    if not tables or _best_detail(choice) != TimeDetail.NO_STARTS:
        return {}
    largest = likeliest_table(tables)
    smaller = [table for table in tables if table is not largest]
    return choice.leave_out_unless_all(smaller, "It has no starts, and another is larger.")
