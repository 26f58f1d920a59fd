"""The charts of a simulation, and the sheet that holds their points."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.planning.simulation.simulated_plan import SimulatedPlan
from xlqueue.planning.wording import clock_text, long_day, queue_name
from xlqueue.report import style
from xlqueue.report.columns import OutputColumn
from xlqueue.report.simulation.tables import column, headed
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.charts import Axis, Trace, category_chart, column_cells

MOST_QUEUES = 6
_FIRST_SERIES_COLUMN = 3


@dataclass(frozen=True)
class ChartedDay:
    """One day of one queue, and where its points stand."""

    subject: str
    series: dict[str, Floats]
    sheet: Any
    first_row: int

    def charts(self) -> list[Any]:
        abandonment = [self._abandonment()] if self.series["simulated_abandon"].any() else []
        return [self._service_level(), *abandonment, self._agents()]

    def _service_level(self) -> Any:
        lowest = min(self.series["service_level_low"].min(), self.series["target"].min())
        axis = Axis("Service level", "0%", max(math.floor(lowest * 10 - 0.2) / 10, 0), 1)
        marks = [
            Trace("Target", self._cells("target"), style.GREY, "dashed"),
            Trace("Real miss", self._cells("missed_service_level"), style.RED),
        ]
        chart = self._banded("service_level", marks, axis)
        # openpyxl keeps the plots of a combined chart only here.
        misses = chart._charts[-1].series[-1]
        misses.graphicalProperties = _unpainted()
        misses.marker.symbol, misses.marker.size = "circle", 5
        return chart

    def _abandonment(self) -> Any:
        whole_points = self.series["simulated_abandon"].max() > 0.08
        return self._banded("abandon", [], Axis("Abandonment", "0%" if whole_points else "0.0%"))

    def _banded(self, name: str, marks: list[Trace], axis: Axis) -> Any:
        """The band is an area stacked on an unpainted one that reaches to its lower edge."""
        traces = [
            Trace("", self._cells(f"{name}_low"), kind="area"),
            Trace("95% band", self._cells(f"{name}_band"), style.PALE_BLUE, "area"),
            Trace("Promised", self._cells(f"promised_{name}"), style.ORANGE),
            *self._if_repaired(name),
            Trace("Simulated", self._cells(f"simulated_{name}"), style.NAVY),
            *marks,
        ]
        chart = category_chart(f"{axis.title}{self.subject}", self._labels(), traces, axis)
        chart.grouping = "stacked"
        chart.series[0].graphicalProperties = _unpainted()
        chart.legend.legendEntry = [LegendEntry(idx=0, delete=True)]
        return chart

    def _agents(self) -> Any:
        agents = self._if_repaired("agents")
        agents.append(Trace("Agents on the phones", self._cells("agents"), style.NAVY))
        return category_chart(
            f"Calls and agents{self.subject}",
            self._labels(),
            [Trace("Calls", self._cells("calls"), style.PALE_BLUE, "bars")],
            Axis("Calls", style.GENERAL),
            right=(agents, Axis("Agents", style.GENERAL)),
        )

    def _if_repaired(self, name: str) -> list[Trace]:
        name = f"repaired_{name}"
        return [Trace("After repair", self._cells(name), style.GREEN)] if name in self.series else []

    def _labels(self) -> Any:
        return self._column(_FIRST_SERIES_COLUMN - 1)

    def _cells(self, name: str) -> Any:
        return self._column(_FIRST_SERIES_COLUMN + list(self.series).index(name))

    def _column(self, number: int) -> Any:
        return column_cells(self.sheet, number, self.first_row, len(self.series["calls"]))


def _unpainted() -> Any:
    return GraphicalProperties(noFill=True, ln=LineProperties(noFill=True))


def add_chart_data(book: Book, check: SimulatedPlan) -> list[ChartedDay]:
    """The worst day of each queue, and the worst queues first."""
    days, series = _worst_days(check), _series(check)
    if not days:
        return []
    intervals, rows = check.plan.intervals, np.concatenate([rows for _, rows in days])
    names = [subject.removeprefix(": ") for subject, rows in days for _ in rows]
    starts = intervals.start_texts()
    labels = [
        clock_text(intervals.time[row]) if intervals.time[row] >= 0 else starts[row] or str(row + 1)
        for row in rows
    ]
    columns = [headed(column(name, values[rows])) for name, values in series.items()]
    sheet = book.add_table(
        "Chart data", [OutputColumn("Chart", names), OutputColumn("Point", labels), *columns]
    )
    first_rows = 2 + np.cumsum([0, *(len(rows) for _, rows in days)])
    return [
        ChartedDay(subject, {name: values[rows] for name, values in series.items()}, sheet, int(first_row))
        for (subject, rows), first_row in zip(days, first_rows, strict=False)
    ]


def _series(check: SimulatedPlan) -> dict[str, Floats]:
    simulated, repaired = check.simulated, check.repaired
    series = {
        "calls": check.plan.intervals.calls,
        "agents": simulated.agents,
        "target": check.plan.demand["target"],
    }
    for name in ("service_level", "abandon"):
        value, low, high = simulated.bands[name]
        series |= {f"promised_{name}": getattr(check.promised, name), f"simulated_{name}": value}
        series |= {f"{name}_low": low, f"{name}_band": high - low}
    series["missed_service_level"] = np.where(simulated.missed, series["simulated_service_level"], np.nan)
    if repaired and simulated.missed.any():
        series["repaired_agents"] = repaired.agents
        series |= {f"repaired_{name}": repaired.bands[name].value for name in ("service_level", "abandon")}
    return series


def _worst_days(check: SimulatedPlan) -> list[tuple[str, Ints]]:
    """Each one's subject and its rows with calls. The worst has the most misses, and then the most calls."""
    intervals, timeline = check.plan.intervals, check.plan_totals.timeline
    day = np.zeros(len(intervals), dtype=np.intp)
    day[timeline.rows] = timeline.day
    badness = check.simulated.missed + intervals.calls / (1 + np.nansum(intervals.calls))
    found, labels = [], timeline.day_labels()
    for sequence in check.sequences:
        rows = sequence[check.simulated.verdict[sequence] != ""]
        if not len(rows):
            continue
        queue = intervals.queues[intervals.queue_index[rows[0]]]
        parts = [queue_name(queue)] if queue else []
        # A day or a night shift is charted whole, as is a file with one row a day.
        if intervals.minutes[rows].sum() > 24 * 60 and len(rows) > len(set(day[rows])):
            worst = int(np.bincount(day[rows], badness[rows]).argmax())
            rows = rows[day[rows] == worst]
            parts.append(f"the worst day ({long_day(labels[worst])})")
        found.append((": " * bool(parts) + ", ".join(parts), rows))
    return sorted(found, key=lambda each: -badness[each[1]].sum())[:MOST_QUEUES]
