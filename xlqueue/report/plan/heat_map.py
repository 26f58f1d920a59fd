"""Heat maps: a row for each day and a column for each time, for all queues and then for each."""

from dataclasses import replace
from typing import Any

import numpy as np
from openpyxl.formatting.rule import ColorScaleRule
from openpyxl.utils import get_column_letter

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.wording import clock_text, queue_name
from xlqueue.report import style
from xlqueue.report.columns import OutputColumn
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.cells import put

MOST_TIMES = 288
#: What times are rounded down to where there are more of them than that.
COARSE_SECONDS = 900
MOST_QUEUES = 50
MOST_CELLS = 2_000_000
HEADER_ROW = 3

_CELL = replace(style.BODY, size=9, align="center")
_LABEL = replace(style.BODY, size=9, align="left")


def add_heat_maps(book: Book, plan_totals: PlanTotals) -> None:
    """None are added where the intervals have no times."""
    plan = plan_totals.plan
    if (plan.intervals.time[plan_totals.timeline.rows] < 0).any():
        return
    title = "Agents needed on the phones, before breaks and absence are added"
    _add(book, plan_totals, "Heat map", title, plan.agents, signed=False)
    if plan.roster:
        title = "The roster against the agents to schedule: red is short, blue is over"
        _add(book, plan_totals, "Over and under", title, plan.over_under, signed=True)


def _add(book: Book, plan_totals: PlanTotals, name: str, title: str, values: Floats, *, signed: bool) -> None:
    timeline, queues = plan_totals.timeline, plan_totals.plan.intervals.queues
    starts = plan_totals.plan.intervals.time
    if len(np.unique(starts)) > MOST_TIMES:
        starts = starts // COARSE_SECONDS * COARSE_SECONDS
    # A time at which no row could be planned keeps its column, so that the gap shows.
    times = np.unique(starts[starts >= 0])
    room = MOST_CELLS // (len(timeline.dates) * len(times)) - 1
    if room < 0:
        return
    shown = plan_totals.largest_queues(min(MOST_QUEUES, room)) if len(queues) > 1 else []
    blocks = _blocks(
        plan_totals, values[timeline.rows], np.searchsorted(times, starts[timeline.rows]), len(times), shown
    )
    grid = np.vstack([cells for _, _, cells in blocks])
    labels = _labels(plan_totals, blocks)

    places = int(bool((np.nan_to_num(grid) % 1).any()))
    number = "0.0" if places else "0"
    look = _CELL.showing(f"+{number};-{number};0" if signed else number)
    width = max(5.3, len(f"{np.nan_to_num(np.abs(grid)).max():+.{places}f}") + 0.5)
    label_widths = [max(16, *(len(str(each)) + 1 for each in column.values)) for column in labels]
    sheet = book.add_sheet(name, [*label_widths, *[width] * len(times)], landscape=True)
    sheet.sheet_view.showGridLines = False
    put(sheet, 1, 1, title, replace(style.HEADING, rule=None))
    if 1 < len(queues) > len(shown):
        put(sheet, 2, 1, f"The {len(shown)} largest queues have rows of their own.", _LABEL)
    header = [*(column.name for column in labels), *map(clock_text, times.tolist())]
    for index, text in enumerate(header):
        align = "left" if index < len(labels) else "center"
        put(sheet, HEADER_ROW, index + 1, text, replace(style.HEADER, size=9, wrap=False, align=align))
    columns = [*labels, *(OutputColumn("", cells) for cells in grid.T)]
    book.add_rows(sheet, columns, [*[_LABEL] * len(labels), *[look] * len(times)], len(labels))

    top, left, right = HEADER_ROW + 1, get_column_letter(len(labels) + 1), get_column_letter(len(columns))
    for _, _, cells in blocks:
        sheet.conditional_formatting.add(
            f"{left}{top}:{right}{top + len(cells) - 1}", _colours(cells, signed)
        )
        top += len(cells)


#: A name, its days, and a row of cells for each day followed by a blank one.
Block = tuple[str, Ints, Floats]


def _blocks(
    plan_totals: PlanTotals, values: Floats, time_index: Ints, times: int, queues: list[int]
) -> list[Block]:
    timeline = plan_totals.timeline

    def block(name: str, rows: Ints, cells: Floats) -> Block:
        days, day_index = np.unique(timeline.day[rows], return_inverse=True)
        grid = np.full((len(days) + 1, times), np.nan)
        np.fmax.at(grid, (day_index, time_index[rows]), cells[rows])
        return name, days, grid

    together = timeline.at_once(np.nan_to_num(values), np.zeros_like(time_index))
    blocks = [block("All queues", np.arange(len(values)), np.where(np.isnan(values), np.nan, together))]
    for queue in queues:
        name = queue_name(plan_totals.plan.intervals.queues[queue])
        blocks.append(block(name, np.flatnonzero(plan_totals.queue_index == queue), values))
    return blocks


def _labels(plan_totals: PlanTotals, blocks: list[Block]) -> list[OutputColumn]:
    labels = plan_totals.timeline.day_labels()
    queue = OutputColumn("Queue", [text for name, days, _ in blocks for text in (*[name] * len(days), "")])
    day = OutputColumn(
        "Day", [text for _, days, _ in blocks for text in (*(labels[each] for each in days), "")]
    )
    return [queue, day] if len(plan_totals.plan.intervals.queues) > 1 else [day]


def _colours(cells: Floats, signed: bool) -> Any:
    most = float(np.nan_to_num(np.abs(cells)).max()) or 1.0
    if signed:
        return ColorScaleRule("num", -most, "EE7B6F", "num", 0, style.WHITE, "num", most, "6FA8DC")
    return ColorScaleRule("num", 0, style.WHITE, "num", most / 2, "FFE699", "num", most, "F08A4B")
