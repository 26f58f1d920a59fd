"""Hold the rules for tables that give the calls of other tables over again, and would count them twice."""

from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import names_all_queues, says
from xlqueue.reading.layout.versions import by_products_among
from xlqueue.reading.roles.choice.state import (
    MOST_COMPARED,
    TableChoice,
    TableVerdicts,
    unless_range_is_given,
)
from xlqueue.reading.roles.evidence import FEWEST
from xlqueue.reading.roles.table.candidate import Candidate

_REPEATS_OTHERS = "It seems to be a total, a copy or a summary of the others."
#: Two totals are the same if they differ by less than this many calls.
_SAME_TOTAL = 0.01


@unless_range_is_given
def leave_out_sheets_of_totals(choice: TableChoice) -> TableVerdicts:
    """Return verdicts that leave out the tables of calls on sheets named like "Total" or "All queues".

    Return {} if no table of calls would remain.
    """
    totals = [table for table in choice.with_calls if names_all_queues(table.sheet_name)]
    return choice.leave_out_unless_all(totals, _REPEATS_OTHERS)


@unless_range_is_given
def leave_out_by_products(choice: TableChoice) -> TableVerdicts:
    """Return verdicts that leave out the tables of calls on sheets named like "Pivot" or "Example".

    "Sales old" counts too, beside "Sales". Return {} if no table of calls would remain.
    """
    sheet_names = by_products_among({table.sheet_name for table in choice.with_calls})
    by_products = [table for table in choice.with_calls if table.sheet_name in sheet_names]
    return choice.leave_out_unless_all(by_products, _REPEATS_OTHERS)


@unless_range_is_given
def leave_out_same_calls_in_another_shape(choice: TableChoice) -> TableVerdicts:
    """Return verdicts that leave out each table that gives the same total calls as others, rearranged.

    Examples are a grid of days made from a list, hours made from half-hours, and a sum of sheets. A table
    whose sheet is named like a queue is kept. Return {} if no table of calls would remain, or there are more
    than `MOST_COMPARED`.
    """
    tables = choice.with_calls
    if not 1 < len(tables) <= MOST_COMPARED:
        return {}
    copies = []
    for table in tables:
        others = [other for other in tables if other is not table]
        if _is_copy(table, others) and not says(table.sheet_name, words.QUEUE_NAME):
            copies.append(table)
    return choice.leave_out_unless_all(copies, _REPEATS_OTHERS)


def _is_copy(table: Candidate, others: list[Candidate]) -> bool:
    """Tell whether a table gives the calls of other tables over again, with the same total.

    It is compared with each of `others`, with all those that are grids of days together, and with all the
    rest together. A table with no calls, or under half of `FEWEST` intervals, is never a copy.
    """
    if len(table.calls) < FEWEST / 2 or not table.calls.any():
        return False
    singles = [[other] for other in others]
    grids = [other for other in others if other.is_grid]
    lists = [other for other in others if not other.is_grid]
    return any(_repeats(table, sources) for sources in (*singles, grids, lists))


def _repeats(table: Candidate, sources: list[Candidate]) -> bool:
    """Tell whether a table is a copy or a summary of `sources`, which are all lists or all grids of days.

    The total calls must agree, and the sources must have at least `FEWEST` intervals and a whole multiple of
    the table's. With equally many, the table must have the other layout and say less than the first source,
    by `_fullness`. With fewer, it must have the other layout or a single source.
    """
    source_intervals = sum(len(source.calls) for source in sources)
    # Each interval of a copy stands for the same number of the sources' intervals.
    if source_intervals < FEWEST or source_intervals % len(table.calls):
        return False
    source_calls = sum(source.calls.sum() for source in sources)
    if abs(table.calls.sum() - source_calls) >= _SAME_TOTAL:
        return False
    has_other_shape = sources[0].is_grid != table.is_grid
    if source_intervals == len(table.calls):
        return has_other_shape and _fullness(table) < _fullness(sources[0])
    # A queue may have the calls of two others by chance, but not in another shape too.
    return len(sources) == 1 or has_other_shape


def _fullness(table: Candidate) -> tuple[bool, bool, bool]:
    """Return a key that is greater for a table that says more.

    Its parts are whether the table has handle times, whether its numbers are labelled as calls, and whether
    it is a list and not a grid of days.
    """
    return table.has("aht"), not table.is_assumed, not table.is_grid


@unless_range_is_given
def leave_out_summaries_without_days(choice: TableChoice) -> TableVerdicts:
    """Return verdicts that leave out the tables of calls that seem to sum up a sheet over its days.

    Such a table has no dates or weekdays, and has the name of a sheet with a table of calls that does.
    """
    sheets_with_days = {table.sheet_name for table in choice.with_calls if table.has_days}
    summaries = [
        table for table in choice.with_calls if not table.has_days and table.name in sheets_with_days
    ]
    return choice.leave_out_unless_all(summaries, _REPEATS_OTHERS)
