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
    """Leave out the tables on sheets that are named like "Total" or "All queues"."""
    totals = [table for table in choice.with_calls if names_all_queues(table.sheet_name)]
    return choice.leave_out_unless_all(totals, _REPEATS_OTHERS)


@unless_range_is_given
def leave_out_by_products(choice: TableChoice) -> TableVerdicts:
    """Leave out the tables on sheets that are named like "Pivot", "Example" or "Sales old"."""
    sheet_names = by_products_among({table.sheet_name for table in choice.with_calls})
    by_products = [table for table in choice.with_calls if table.sheet_name in sheet_names]
    return choice.leave_out_unless_all(by_products, _REPEATS_OTHERS)


@unless_range_is_given
def leave_out_same_calls_in_another_shape(choice: TableChoice) -> TableVerdicts:
    """Leave out a grid of a list, hours of half-hours or a sum of sheets, unless its sheet names a queue."""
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
    """Tell whether a table repeats one of the others, or all their grids, or all their lists."""
    if len(table.calls) < FEWEST / 2 or not table.calls.any():
        return False
    singles = [[other] for other in others]
    grids = [other for other in others if other.is_grid]
    lists = [other for other in others if not other.is_grid]
    return any(_repeats(table, sources) for sources in (*singles, grids, lists))


def _repeats(table: Candidate, sources: list[Candidate]) -> bool:
    """Tell whether a table has the total calls of `sources`, which share a shape, and is the copy."""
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
    """Rate how much a table says: first a handle time, then that its numbers are calls, then being a list."""
    return table.has("aht"), not table.is_assumed, not table.is_grid


@unless_range_is_given
def leave_out_summaries_without_days(choice: TableChoice) -> TableVerdicts:
    """Leave out each table without days whose name is that of a sheet with a table that has days."""
    sheets_with_days = {table.sheet_name for table in choice.with_calls if table.has_days}
    summaries = [
        table for table in choice.with_calls if not table.has_days and table.name in sheets_with_days
    ]
    return choice.leave_out_unless_all(summaries, _REPEATS_OTHERS)
