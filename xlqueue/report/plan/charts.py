"""The charts of a plan, and the sheet that holds their points."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.plan.views import View, view_of
from xlqueue.planning.wording import long_day, queue_name
from xlqueue.report import style
from xlqueue.report.columns import OutputColumn
from xlqueue.report.plan.tables import figures, titled
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.charts import Axis, Trace, category_chart, column_cells
from xlqueue.report.xlsx.page import Page

MOST_QUEUES = 10
#: More bars than this would be hairlines.
MOST_BARS = 110
_FIRST_SERIES_COLUMN = 3


@dataclass(frozen=True)
class ChartedView:
    """A view, and where its points stand."""

    subject: str
    view: View
    sheet: Any
    first_row: int

    def calls_and_agents(self) -> Any:
        view, series = self.view, self.view.series
        few = len(view.labels) <= MOST_BARS
        agents = [Trace("Agents to schedule", self._cells("scheduled"), style.NAVY)]
        if "rostered" in series:
            agents.append(Trace("On the roster", self._cells("rostered"), style.ORANGE))
        elif not np.array_equal(series["agents"], series["scheduled"], equal_nan=True):
            agents.append(Trace("Needed on the phones", self._cells("agents"), style.GREEN))
        small = np.nanmax(series["scheduled"]) < 10, np.nanmax(series["calls"]) < 10
        agents_format, calls_format = (style.GENERAL if each else style.WHOLE for each in small)
        return category_chart(
            f"Calls and agents: {self.subject}, {view.step}",
            self._column(_FIRST_SERIES_COLUMN - 1),
            [Trace("Calls", self._cells("calls"), style.PALE_BLUE, "bars" if few else "area")],
            Axis(view.calls_unit, calls_format),
            right=(agents, Axis(view.agents_unit, agents_format)),
            cycle=view.cycle,
        )

    def backlog(self) -> Any:
        return category_chart(
            f"Backlog: {self.subject}, {self.view.step}",
            self._column(_FIRST_SERIES_COLUMN - 1),
            [Trace("Items waiting", self._cells("backlog"), style.PALE_BLUE, "area")],
            Axis("Items"),
            right=(
                [Trace("Oldest item", self._cells("oldest_hours"), style.ORANGE)],
                Axis("Hours", style.GENERAL),
            ),
            cycle=self.view.cycle,
        )

    def outcome(self) -> Any:
        """The service level, or for deferred work alone its backlog."""
        series = self.view.series
        if "backlog" in series and np.isnan(series["service_level"]).all():
            return self.backlog()
        traces = [
            Trace("With this plan", self._cells("service_level"), style.GREEN),
            Trace("Target", self._cells("target"), style.GREY, "dashed"),
        ]
        if "roster_service_level" in series:
            traces.append(Trace("With the roster", self._cells("roster_service_level"), style.ORANGE))
        lowest = np.fmin.reduce(
            [series["target"], series.get("roster_service_level", series["target"])], None
        )
        low = max(math.floor(np.nan_to_num(lowest) * 10 - 0.5) / 10, 0)
        return category_chart(
            f"Service level: {self.subject}, {self.view.step}",
            self._column(_FIRST_SERIES_COLUMN - 1),
            traces,
            Axis("Service level", "0%", low, 1),
            cycle=self.view.cycle,
        )

    def _cells(self, name: str) -> Any:
        return self._column(_FIRST_SERIES_COLUMN + list(self.view.series).index(name))

    def _column(self, column: int) -> Any:
        return column_cells(self.sheet, column, self.first_row, len(self.view.labels))


def add_chart_data(book: Book, plan_totals: PlanTotals) -> list[ChartedView]:
    """The whole plan first, then its busiest day, then its largest queues."""
    views = _views(plan_totals)
    names = [f"{subject}, {view.step}" for subject, view in views for _ in view.labels]
    # LibreOffice shows as many labels as fit, so the spaces keep them apart.
    labels = [f"\N{EN SPACE}{label}\N{EN SPACE}" for _, view in views for label in view.labels]
    series = (
        figures(name, np.concatenate([view.series[name] for _, view in views])) for name in views[0][1].series
    )
    sheet = book.add_table(
        "Chart data", [OutputColumn("Chart", names), OutputColumn("Point", labels), *titled(series)]
    )
    first_rows = 2 + np.cumsum([0, *(len(view.labels) for _, view in views[:-1])])
    return [ChartedView(*named, sheet, row) for named, row in zip(views, first_rows.tolist(), strict=True)]


def _views(plan_totals: PlanTotals) -> list[tuple[str, View]]:
    timeline, queues = plan_totals.timeline, plan_totals.plan.intervals.queues
    days = timeline.day_labels()
    everything = "all queues" if len(queues) > 1 else "the whole plan"
    subjects = [(everything, np.ones(len(timeline.rows), dtype=bool))]
    if len(days) > 1 and timeline.slot.max() >= len(days):
        busiest = int(np.bincount(timeline.day, plan_totals.plan.intervals.calls[timeline.rows]).argmax())
        subjects.append(
            (f"the busiest day ({long_day(days[busiest]) or 'no date'})", timeline.day == busiest)
        )
    if len(queues) > 1:
        subjects += [
            (queue_name(queues[i]), plan_totals.queue_index == i)
            for i in plan_totals.largest_queues(MOST_QUEUES)
        ]
    return [(subject, view_of(plan_totals, among)) for subject, among in subjects]


def fill_charts(page: Page, plan_totals: PlanTotals, charted: list[ChartedView]) -> None:
    many = len(plan_totals.plan.intervals.queues) > MOST_QUEUES
    note = f"The {MOST_QUEUES} largest queues have charts of their own. " if many else ""
    page.title("Charts", note + "The numbers behind them are on the sheet Chart data.")
    for number, each in enumerate(charted):
        if number and number % 2 == 0:
            page.new_printed_page()
        page.charts([each.calls_and_agents()], rows=19)
        page.charts([each.outcome()], rows=14)
        page.skip()
