"""Describe a chart, and the points that it draws. `xlsx/charts.py` turns it into an Excel chart."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.report import style
from xlqueue.report.columns import Columns, OutputColumn


@dataclass(frozen=True, eq=False)
class ChartPoints:
    """The numbers behind one or more charts, with a row for each point. A `ChartDataSheet` holds them."""

    #: Each point's text, or for a scatter chart its x.
    labels: OutputColumn
    series: Columns
    #: What their sheet says of them in its column Chart. With None, the sheet has no such column.
    subject: str | None = None

    def __len__(self) -> int:
        return len(self.labels.values)

    def __contains__(self, name: str) -> bool:
        return any(column.name == name for column in self.series)

    def __getitem__(self, name: str) -> Floats:
        """Return the values of the series that has the given name."""
        values_by_name = {column.name: column.values for column in self.series}
        return np.asarray(values_by_name[name])


@dataclass(frozen=True)
class Trace:
    """One series as a chart draws it."""

    #: What the legend calls it.
    label: str
    #: The name of its column among the chart's points.
    series: str
    #: None leaves it unpainted, as the base on which others are stacked.
    colour: str | None
    kind: Literal["line", "dashed", "dots", "bars", "area"] = "line"
    _: KW_ONLY
    is_in_legend: bool = True


@dataclass(frozen=True)
class Axis:
    """An axis of numbers. Excel chooses each of `low`, `high` and `step` that is None."""

    title: str = ""
    number_format: str = style.WHOLE
    low: float | None = 0
    high: float | None = None
    step: float | None = None


@dataclass(frozen=True)
class Chart:
    """Some traces over one set of points. Areas are drawn first, then bars, and lines on top."""

    title: str
    points: ChartPoints
    traces: Sequence[Trace]
    axis: Axis
    _: KW_ONLY
    #: "stacked" piles up the areas or the bars. "gantt" does too, and lays the bars on their side.
    form: Literal["plain", "stacked", "gantt"] = "plain"
    #: With this, the labels are numbers and the chart is a scatter chart of lines.
    x_axis: Axis | None = None
    #: Further traces, drawn against `right_axis`.
    right_traces: Sequence[Trace] = ()
    right_axis: Axis = Axis()
    #: The labels that are shown are a multiple of this many points apart, such as those in a day.
    cycle: int = 1
    has_legend: bool = True


def service_level_axis(*series: Floats, margin: float = 0.05) -> Axis:
    """Return an axis titled "Service level" that ends at 100% and starts below every value of the series.

    It starts at the highest multiple of 10% that is at least `margin` under the lowest value, but not below
    0. Values and `margin` are fractions, and NaN is ignored.
    """
    lowest = np.nan_to_num(np.fmin.reduce(series, axis=None))
    low = math.floor(10 * lowest - 10 * margin) / 10
    return Axis("Service level", "0%", max(low, 0), 1)


def chart_title(what: str, subject: str | None) -> str:
    """Return "WHAT: SUBJECT", such as "Service level: Sales", or `what` alone if there is no subject."""
    return f"{what}: {subject}" if subject else what
