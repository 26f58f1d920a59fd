"""Describe the workbook of a fitted log: a page for all its calls and for each queue, and the charts' points.

A fit has no intervals, settings or assumptions, so it gives the writer its sheets and not a `Report`.
"""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from xlqueue.fitting import PatienceFit
from xlqueue.inputs.distribution_text import format_distribution
from xlqueue.messages import Wording
from xlqueue.output_columns import SUMMARY_SHEET
from xlqueue.planning.fit import LogFit, QueueFit
from xlqueue.report import style
from xlqueue.report.charts import Chart
from xlqueue.report.columns import Columns, OutputColumn
from xlqueue.report.fit.charts import hazard_chart, survival_chart
from xlqueue.report.fit.text import ranking_basis, settings_to_use
from xlqueue.report.sheets import (
    ChartDataSheet,
    ChartRow,
    Headline,
    HeadlineBand,
    LabelledValues,
    PagePart,
    PageSheet,
    PageTitle,
    Paragraphs,
    ReportSheet,
    SectionHeading,
    ShortTable,
)

_WIDTHS = (27, 48, 11, 17)
_QUEUE_WIDTHS = (27, 12, 14, 12, 12, 12, 12)
#: Only the busiest queues get a page of their own, and only so many of the queues' warnings are shown.
_MOST_QUEUES = 20
#: Excel allows 31 characters.
_LONGEST_SHEET_NAME = 28
#: The queues are compared by the share of callers who are still willing to wait after so many seconds.
_COMPARED_WAITS = (20, 60, 120)


def fit_sheets(fit: LogFit, source: Path, wording: Wording) -> list[ReportSheet]:
    """List descriptions of the sheets of the workbook for the patience fitted to the call log `source`.

    They are Queues, a comparison, if there are several; Summary, for all calls; a page for each of the
    `_MOST_QUEUES` busiest queues that has a fitted patience; and then the data of each page's two charts.
    """
    subtitle = f"Fitted to {source.name}"
    pages: list[ReportSheet] = []
    if fit.queues:
        pages.append(PageSheet("Queues", _QUEUE_WIDTHS, list(_comparison_parts(fit, subtitle, wording))))

    with_pages: list[tuple[QueueFit, PatienceFit]] = [(fit, fit.patience)]
    with_pages += [(queue, queue.patience) for queue in fit.queues[:_MOST_QUEUES] if queue.patience]
    chart_data: list[ReportSheet] = []
    for number, (queue, patience) in enumerate(with_pages):
        title = "Callers' patience"
        if fit.queues:
            title += f": {queue.name or 'all queues together'}"
        charts = {"Survival": survival_chart(patience), "Hazard": hazard_chart(patience)}
        parts = [PageTitle(title, subtitle), *_fit_parts(queue, patience, list(charts.values()), wording)]
        name = _sheet_name(number, queue.name) if number else SUMMARY_SHEET
        pages.append(PageSheet(name, _WIDTHS, parts, prints_on_one_page=True))
        for kind, chart in charts.items():
            chart_data.append(ChartDataSheet(f"{kind} {number}" if number else kind, [chart.points]))
    return pages + chart_data


def _sheet_name(number: int, queue: str) -> str:
    """Return "NUMBER QUEUE" as a name for a sheet, cut to `_LONGEST_SHEET_NAME` characters.

    Anything but letters, digits and the marks _ ( ) & - becomes a space. The number keeps names unique.
    """
    allowed = re.sub(r"[^\w ()&-]", " ", f"{number} {queue}")
    return allowed[:_LONGEST_SHEET_NAME].strip()


def _comparison_parts(fit: LogFit, subtitle: str, wording: Wording) -> Iterator[PagePart]:
    """Yield the parts of the sheet Queues, which compares the patience of a call log's queues.

    They are the title, warnings, a table with a row for each queue and one for all, and then the settings
    with which to plan each queue.
    """
    yield PageTitle("Callers' patience, by queue", subtitle)
    yield Paragraphs(wording.word_all([*fit.warnings, *fit.queue_warnings[:_MOST_QUEUES]]), style.WARNING)
    yield SectionHeading("Callers still willing to wait, and handle time")
    yield ShortTable(_comparison([*fit.queues, fit]), ends_with_total=True)
    yield Paragraphs(["A blank is where the log has too little to say."], style.SUBTITLE)
    for queue in fit.queues:
        yield SectionHeading(f"Plan {queue.name} with")
        yield LabelledValues(settings_to_use(queue))


def _comparison(queues: Sequence[QueueFit]) -> Columns:
    """Return a table with a row for each queue: its name, calls, hang-ups, patience and mean handle time.

    Patience is the share of callers still willing to wait after each of `_COMPARED_WAITS`. Times are in
    seconds, and what could not be fitted is NaN. A fit with no name is labelled "All queues".
    """
    hang_ups = [queue.patience.abandoned if queue.patience else 0 for queue in queues]
    columns = [
        OutputColumn("Queue", [queue.name or "All queues" for queue in queues]),
        OutputColumn("Calls", [queue.calls for queue in queues], style.WHOLE),
        OutputColumn("Hung up after waiting", hang_ups, style.WHOLE),
    ]
    for seconds in _COMPARED_WAITS:
        shares = np.array([_share_still_willing(queue.patience, seconds) for queue in queues])
        columns.append(OutputColumn(f"After {seconds} s", shares, style.PERCENT))
    aht = np.array([queue.handle_time.mean if queue.handle_time else math.nan for queue in queues])
    return [*columns, OutputColumn("AHT (s)", aht, style.WHOLE)]


def _share_still_willing(patience: PatienceFit | None, seconds: float) -> float:
    """Return the share of callers whose patience exceeds `seconds`, by the curve fitted to a call log.

    It is NaN if there is no fit, or if `seconds` is past the curve's last time.
    """
    if patience is None or seconds > patience.curve.times[-1]:
        return math.nan
    return float(patience.curve.survival(np.array([seconds]))[0])


def _fit_parts(
    fit: QueueFit, patience: PatienceFit, charts: Sequence[Chart], wording: Wording
) -> Iterator[PagePart]:
    """Yield one fit's page below its title: counts, warnings, settings to use, families, charts and notes."""
    yield HeadlineBand(
        [
            Headline("Calls", fit.calls, style.WHOLE),
            Headline("Waited", patience.queued, style.WHOLE),
            Headline("Hung up after waiting", patience.abandoned, style.WHOLE),
        ]
    )
    yield Paragraphs(wording.word_all(fit.warnings), style.WARNING)
    yield SectionHeading("Plan with")
    yield LabelledValues(settings_to_use(fit))
    yield SectionHeading("Or with a family of patience, the best first")
    yield ShortTable(_ranking(patience))
    yield Paragraphs([ranking_basis(patience)], style.SUBTITLE)
    for chart in charts:
        yield ChartRow([chart], rows=17)
    yield SectionHeading("Notes")
    yield Paragraphs(wording.word_all(fit.notes))


def _ranking(patience: PatienceFit) -> Columns:
    """Return a table of the fitted families of patience, the best first.

    Its columns are the family's name, the fitted law as text for the setting `patience`, the gap (its mean
    distance from the log's share still waiting), and the log-likelihood.
    """
    fits = patience.fits.values()
    return [
        OutputColumn("Family", list(patience.fits)),
        OutputColumn("Text for patience", [format_distribution(fit.law) for fit in fits]),
        OutputColumn("Gap", [fit.gap for fit in fits], "0.00%"),
        OutputColumn("Log-likelihood", [fit.log_likelihood for fit in fits], style.TENTHS),
    ]
