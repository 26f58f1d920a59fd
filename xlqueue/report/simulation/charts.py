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
    """List the points to chart for each queue's worst day, worst first, for at most `MOST_QUEUES` queues.

    The worst day has the most intervals that miss a limit by more than chance explains, and then the most
    calls. A point is an interval with calls, and has its agents and its promised and simulated results.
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
    """Return a title for one queue's worst day, and that day's positions among `intervals`.

    `timeline` has the queue's rows. The worst day has the highest sum of `badness`, which has a score for
    each of `intervals`. If the rows last 24 hours or less in all, or are one to a day, all are returned, and
    the title is only the queue's name, or "".
    """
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
    """Return a row's time of day, such as "08:30", or else its day, or else its number counted from 1."""
    if intervals.time[row] >= 0:
        return clock_text(intervals.time[row])
    (start,) = intervals.start_texts(slice(row, row + 1))
    return start or str(row + 1)


def _series(check: SimulatedPlan) -> list[OutputColumn]:
    """Return every column that a simulation's charts draw, each with a value for every row of the input.

    They are calls, agents and target; service level and abandonment as promised and as simulated, with each
    95% band's low end and height; and the simulated service level only where a limit is missed, else NaN. If
    a repair had misses to fix, its agents, service level and abandonment follow.
    """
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
    """Return a column of fractions shown as percentages, headed by its name in words, as in "Abandon low"."""
    return OutputColumn(name, values, style.PERCENT, name.replace("_", " ").capitalize())


def service_level_chart(points: ChartPoints) -> Chart:
    """Return a chart of a day's service level by interval, as the formulas promise and as simulated.

    It also has the 95% band, the target, any level after agents were added, and a red dot on each interval
    that misses a limit by more than chance explains.
    """
    axis = service_level_axis(points["service_level_low"], points["target"], margin=0.02)
    marks = [
        Trace("Target", "target", style.GREY, "dashed"),
        Trace("Real miss", "missed_service_level", style.RED, "dots"),
    ]
    return _banded_chart(points, "service_level", axis, marks)


def _abandonment_chart(points: ChartPoints) -> Chart:
    """Return a chart of the share who abandon in each interval of a day, as promised and as simulated.

    It also has the simulation's 95% band, and any share after agents were added to repair the plan.
    """
    is_large = points["simulated_abandon"].max() > _LITTLE_ABANDONMENT
    return _banded_chart(points, "abandon", Axis("Abandonment", "0%" if is_large else "0.0%"))


def _banded_chart(points: ChartPoints, measure: str, axis: Axis, marks: Sequence[Trace] = ()) -> Chart:
    """Return a chart of `measure`, "service_level" or "abandon", as the formulas promise and as simulated.

    It also has the simulation's 95% band, and any values after agents were added to repair the plan. `marks`
    are further traces to draw on top, such as the target. The title is the axis's and the points' subject.
    """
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
    """Return a chart of a day's calls as bars, with its agents as a line against a right-hand axis.

    If agents were added to repair the plan, a second line shows the agents after that.
    """
    return Chart(
        chart_title("Calls and agents", points.subject),
        points,
        [Trace("Calls", "calls", style.PALE_BLUE, "bars")],
        Axis("Calls", style.GENERAL),
        right_traces=[*_after_repair(points, "agents"), Trace("Agents on the phones", "agents", style.NAVY)],
        right_axis=Axis("Agents", style.GENERAL),
    )


def _after_repair(points: ChartPoints, name: str) -> list[Trace]:
    """List the one green line "After repair" for the series repaired_NAME, or none if `points` lack it.

    A repair adds agents where the simulation missed a limit. `name` is such as "agents" or "service_level".
    """
    series = f"repaired_{name}"
    return [Trace("After repair", series, style.GREEN)] if series in points else []


def chart_page(days: Sequence[ChartPoints]) -> Iterator[PagePart]:
    """Yield the parts of a simulation's sheet Charts: its title, and then a printed page for each day.

    A day has charts of its service level, of its abandonment unless there is none, and of its calls and
    agents.
    """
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
