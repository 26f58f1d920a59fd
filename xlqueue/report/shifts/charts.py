"""The charts of a roster, and the sheet that holds their points."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.shapes import GraphicalProperties

from xlqueue.numerics.arrays import Floats
from xlqueue.planning.plan.totals import Totals
from xlqueue.planning.shifts.schedule import Schedule, Team
from xlqueue.planning.shifts.wording import time_of_day
from xlqueue.planning.wording import queue_name, shortened
from xlqueue.report import style
from xlqueue.report.columns import OutputColumn
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.charts import Axis, Trace, category_chart, column_cells
from xlqueue.rostering.placing import Placements
from xlqueue.units import SECONDS_A_DAY

MOST_DAYS = 14
_FORMATS = {"Achieved": style.PERCENT, "Aim": style.PERCENT}
_FORMATS |= dict.fromkeys(("Lead-in", "Before the break", "Break", "After the break"), style.DURATION)


@dataclass(frozen=True)
class ChartPoints:
    """Labels and series, and where they stand on the sheet."""

    labels: list[str]
    series: Totals
    first_row: int


@dataclass(frozen=True)
class Day:
    """One day of one queue: its intervals, and the shifts that start in it."""

    subject: str
    intervals: ChartPoints
    shifts: ChartPoints
    sheet: Any
    #: The sheet's headings.
    names: list[str]

    def cover(self) -> Any:
        points = self.intervals
        traces = [
            Trace("On shift", self._cells(points, "Cover"), style.PALE_BLUE, "bars"),
            Trace("Required by each interval's own target", self._cells(points, "Need"), style.NAVY),
        ]
        return self._by_interval("Cover against need", traces, Axis("Agents", style.GENERAL))

    def service_level(self) -> Any:
        points = self.intervals
        traces = [
            Trace("With these shifts", self._cells(points, "Achieved"), style.GREEN),
            Trace("Target", self._cells(points, "Aim"), style.GREY, "dashed"),
        ]
        lowest = np.fmin.reduce([points.series["Achieved"], points.series["Aim"]], None)
        axis = Axis("Service level", "0%", max(math.floor(np.nan_to_num(lowest) * 10 - 0.5) / 10, 0), 1)
        return self._by_interval("Service level", traces, axis)

    def bars(self) -> Any:
        """Each bar is stacked on an unpainted one that reaches to its start."""
        points = self.shifts
        traces = [
            Trace(name, self._cells(points, heading), colour, "bars")
            for name, heading, colour in (
                ("", "Lead-in", style.WHITE),
                ("At work", "Before the break", style.BLUE),
                ("Break", "Break", style.ORANGE),
                ("At work again", "After the break", style.BLUE),
            )
        ]
        starts, lengths = points.series["Lead-in"], np.sum(list(points.series.values()), axis=0)
        first, last = math.floor(24 * starts.min() + 1e-9), math.ceil(24 * lengths.max() - 1e-9)
        axis = Axis("", style.TIME, first / 24, last / 24)
        chart = category_chart(f"Shifts{self.subject}", self._cells(points, "Point"), traces, axis)
        chart.type, chart.grouping, chart.overlap = "bar", "stacked", 100
        chart.series[0].graphicalProperties = GraphicalProperties(noFill=True)
        chart.legend.legendEntry = [LegendEntry(idx=index, delete=True) for index in (0, 3)]
        if not points.series["Break"].any():
            chart.legend = None
        chart.x_axis.scaling.orientation, chart.x_axis.axPos, chart.y_axis.axPos = "maxMin", "l", "t"
        chart.x_axis.tickLblSkip = chart.x_axis.tickMarkSkip = 1
        chart.y_axis.majorUnit = math.ceil((last - first) / 16) / 24
        return chart

    def _by_interval(self, title: str, traces: list[Trace], axis: Axis) -> Any:
        labels = self._cells(self.intervals, "Point")
        in_an_hour = sum(label[:2] == self.intervals.labels[0][:2] for label in self.intervals.labels)
        return category_chart(f"{title}{self.subject}", labels, traces, axis, cycle=in_an_hour)

    def _cells(self, points: ChartPoints, name: str) -> Any:
        return column_cells(self.sheet, self.names.index(name) + 1, points.first_row, len(points.labels))


def add_chart_data(book: Book, schedule: Schedule) -> list[Day]:
    """The days with the most paid hours, by queue and in order of time."""
    blocks: list[ChartPoints] = []
    subjects, row = [], 2
    for team, day, shifts in _largest_days(schedule):
        queue = schedule.plan.intervals.queues[team.queue_hours.queue]
        parts = [*[queue_name(queue)] * bool(queue), *filter(None, [team.queue_hours.day_name(day)])]
        subjects.append(": " * bool(parts) + ", ".join(parts))
        for labels, series in (_of_intervals(schedule, team, day), _of_shifts(team, shifts)):
            blocks.append(ChartPoints(labels, series, row))
            row += len(labels)
    if not blocks:
        return []
    columns = [OutputColumn("Point", [label for block in blocks for label in block.labels])]
    for name in (*blocks[0].series, *blocks[1].series):
        values = [block.series.get(name, np.full(len(block.labels), np.nan)) for block in blocks]
        columns.append(OutputColumn(name, np.concatenate(values), _FORMATS.get(name, style.GENERAL)))
    sheet, names = book.add_table("Chart data", columns), [column.name for column in columns]
    return [Day(*each, sheet, names) for each in zip(subjects, blocks[::2], blocks[1::2], strict=True)]


def _day_of(team: Team, seconds: Any) -> Any:
    """A single night is charted whole."""
    hours = team.queue_hours.hours
    return (
        np.full_like(seconds, hours.start[0] // SECONDS_A_DAY)
        if hours.end[-1] - hours.start[0] <= SECONDS_A_DAY
        else seconds // SECONDS_A_DAY
    )


def _largest_days(schedule: Schedule) -> list[tuple[Team, int, Any]]:
    found = []
    for number, team in enumerate(schedule.teams):
        placed = team.roster.placed
        hours = np.bincount(_day_of(team, placed.start), placed.paid_hours * team.roster.agents)
        found += [(-hours[day], number, day) for day in np.flatnonzero(hours).tolist()]
    chosen = [
        (schedule.teams[number], day)
        for number, day in sorted(each[1:] for each in sorted(found)[:MOST_DAYS])
    ]
    return [
        (team, day, np.flatnonzero(_day_of(team, team.roster.placed.start) == day)) for team, day in chosen
    ]


def _of_intervals(schedule: Schedule, team: Team, day: int) -> tuple[list[str], Totals]:
    plan, queue_hours = schedule.plan, team.queue_hours
    assert plan.roster
    within = _day_of(team, queue_hours.hours.start) == day

    def by_interval(of_all_rows: Floats) -> Floats:
        values = np.full(len(within), np.nan)
        values[queue_hours.interval] = of_all_rows[queue_hours.rows]
        return values[within]

    series = {
        "Need": by_interval(plan.scheduled),
        "Cover": team.roster.cover[within],
        "Achieved": by_interval(np.where(plan.intervals.calls > 0, plan.roster.service_level, np.nan)),
        "Aim": by_interval(plan.demand["target"]),
    }
    return [time_of_day(start) for start in queue_hours.hours.start[within]], series


def _of_shifts(team: Team, which: Any) -> tuple[list[str], Totals]:
    placed: Placements = team.roster.placed.take(which)
    labels = [
        f"{agents:,.0f} × {shortened(team.shifts[kind].name.partition(';')[0], 20)} at {time_of_day(start)}"
        for agents, kind, start in zip(team.roster.agents[which], placed.kind, placed.start, strict=True)
    ]
    midnight = placed.start.min() // SECONDS_A_DAY * SECONDS_A_DAY
    lengths = np.diff(placed[1:], axis=0, prepend=midnight) / SECONDS_A_DAY
    return labels, dict(
        zip(("Lead-in", "Before the break", "Break", "After the break"), lengths, strict=True)
    )
