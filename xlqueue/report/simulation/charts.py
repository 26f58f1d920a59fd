"""Describe a simulation's charts: for the worst day of each queue, its service, abandonment and agents."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.planning.simulation.simulated_plan import SimulatedPlan
from xlqueue.planning.wording import long_day, queue_name
from xlqueue.reading.intervals import Intervals
from xlqueue.report import style
from xlqueue.report.charts import Axis, Chart, ChartPoints, Trace, chart_title, service_level_axis
from xlqueue.report.columns import OutputColumn, declared_columns
from xlqueue.report.sheets import ChartRow, PageBreak, PagePart, PageTitle
from xlqueue.report.simulation.tables import WITH_BANDS
from xlqueue.timeline.days import clock_text
from xlqueue.timeline.timeline import Timeline
from xlqueue.units import MINUTES_A_DAY

MOST_QUEUES = 6
#: An axis of abandonment that ends below this needs tenths of a point.
_LITTLE_ABANDONMENT = 0.08


def worst_day_points(check: SimulatedPlan) -> list[ChartPoints]:
    """List the points of the worst day of each queue, with the worst queues first.

    The worst has the most real misses, and then the most calls. Intervals without calls are left out.
    """
    intervals = check.plan.intervals
    # All the calls together weigh less than one miss.
    badness = check.simulated.missed + intervals.calls / (1 + np.nansum(intervals.calls))
    days = []
    for run in check.runs:
        with_calls = run.timeline.take(check.simulated.verdict[run.rows] != "")
        if len(with_calls):
            days.append(_worst_day(intervals, with_calls, badness))
    days.sort(key=lambda subject_and_rows: -badness[subject_and_rows[1]].sum())

    series = _series(check)
    point_sets = []
    for subject, rows in days[:MOST_QUEUES]:
        labels = OutputColumn("Point", [_label(intervals, row) for row in rows.tolist()])
        of_the_day = [replace(column, values=np.asarray(column.values)[rows]) for column in series]
        point_sets.append(ChartPoints(labels, of_the_day, subject))
    return point_sets


def _worst_day(intervals: Intervals, timeline: Timeline, badness: Floats) -> tuple[str, Ints]:
    """Return what to call the day of one queue's rows that has the most `badness`, and that day's rows."""
    rows = timeline.rows
    queue = intervals.queue_of(rows[0])
    names = [queue_name(queue)] if queue else []
    # A day or a night shift is charted whole, as is a file with one row a day.
    if intervals.minutes[rows].sum() > MINUTES_A_DAY and len(rows) > len(timeline.days):
        worst = int(np.bincount(timeline.day_index, badness[rows]).argmax())
        rows = rows[timeline.day_index == worst]
        names.append(f"the worst day ({long_day(timeline.days.labels()[worst])})")
    return ", ".join(names), rows


def _label(intervals: Intervals, row: int) -> str:
    """Label a row by its time of day, or else by its day, or else by its number."""
    if intervals.time[row] >= 0:
        return clock_text(intervals.time[row])
    (start,) = intervals.start_texts(slice(row, row + 1))
    return start or str(row + 1)


def _series(check: SimulatedPlan) -> list[OutputColumn]:
    """Return every series that the charts draw, with a value for each row of the file."""
    plan = check.plan
    simulated = check.simulated
    series = declared_columns(
        {"calls": plan.intervals.calls, "agents": simulated.agents, "target": plan.demand["target"]}
    )
    for name in WITH_BANDS:
        band = simulated.bands[name]
        series.append(OutputColumn.declared(f"promised_{name}", getattr(check.promised, name)))
        series.append(OutputColumn.declared(f"simulated_{name}", band.value))
        series.append(_shares(f"{name}_low", band.low))
        series.append(_shares(f"{name}_band", band.high - band.low))
    missed = np.where(simulated.missed, simulated.bands["service_level"].value, np.nan)
    series.append(_shares("missed_service_level", missed))
    if check.repaired and simulated.missed.any():
        series.append(OutputColumn.declared("repaired_agents", check.repaired.agents))
        for name in WITH_BANDS:
            series.append(OutputColumn.declared(f"repaired_{name}", check.repaired.bands[name].value))
    return series


def _shares(name: str, values: Floats) -> OutputColumn:
    """Return a series of shares that only a chart needs, headed by its name in words."""
    return OutputColumn(name, values, style.PERCENT, name.replace("_", " ").capitalize())


def service_level_chart(points: ChartPoints) -> Chart:
    """Chart a day's promised and simulated service level, with its target and a dot on each real miss."""
    axis = service_level_axis(points["service_level_low"], points["target"], margin=0.02)
    marks = [
        Trace("Target", "target", style.GREY, "dashed"),
        Trace("Real miss", "missed_service_level", style.RED, "dots"),
    ]
    return _banded_chart(points, "service_level", axis, marks)


def _abandonment_chart(points: ChartPoints) -> Chart:
    """Chart a day's promised and simulated abandonment."""
    is_large = points["simulated_abandon"].max() > _LITTLE_ABANDONMENT
    return _banded_chart(points, "abandon", Axis("Abandonment", "0%" if is_large else "0.0%"))


def _banded_chart(points: ChartPoints, measure: str, axis: Axis, marks: Sequence[Trace] = ()) -> Chart:
    """Chart a measure as promised, as simulated with its 95% band, and after any repair, under `marks`."""
    traces = [
        # The band is stacked on an unpainted area that reaches to its lower edge.
        Trace("", f"{measure}_low", None, "area", is_in_legend=False),
        Trace("95% band", f"{measure}_band", style.PALE_BLUE, "area"),
        Trace("Promised", f"promised_{measure}", style.ORANGE),
        *_after_repair(points, measure),
        Trace("Simulated", f"simulated_{measure}", style.NAVY),
        *marks,
    ]
    return Chart(chart_title(axis.title, points.subject), points, traces, axis, form="stacked")


def _agents_chart(points: ChartPoints) -> Chart:
    """Chart a day's calls as bars, and its agents before and after any repair as lines."""
    return Chart(
        chart_title("Calls and agents", points.subject),
        points,
        [Trace("Calls", "calls", style.PALE_BLUE, "bars")],
        Axis("Calls", style.GENERAL),
        right_traces=[*_after_repair(points, "agents"), Trace("Agents on the phones", "agents", style.NAVY)],
        right_axis=Axis("Agents", style.GENERAL),
    )


def _after_repair(points: ChartPoints, name: str) -> list[Trace]:
    """Return the line of the named series after a repair, or no line if nothing was repaired."""
    series = f"repaired_{name}"
    return [Trace("After repair", series, style.GREEN)] if series in points else []


def chart_page(days: Sequence[ChartPoints]) -> Iterator[PagePart]:
    """Yield the sheet Charts, with a printed page for each of the days."""
    subtitle = "Intervals without calls are left out. The sheet Intervals has every result."
    if len(days) > 1:
        subtitle = f"The queues with most misses come first. {subtitle}"
    yield PageTitle("Charts", subtitle)
    for number, points in enumerate(days):
        if number:
            yield PageBreak()
        yield ChartRow([service_level_chart(points)], rows=18)
        if points["simulated_abandon"].any():
            yield ChartRow([_abandonment_chart(points)], rows=18)
        yield ChartRow([_agents_chart(points)], rows=18)
