"""A fitted log as a workbook: a summary with charts, and the figures behind the charts."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from xlqueue.fitting import PatienceFit
from xlqueue.inputs.distribution_text import format_distribution
from xlqueue.messages import Wording
from xlqueue.numerics.arrays import Floats
from xlqueue.planning.fit import LogFit, QueueFit
from xlqueue.queueing.distributions import Law
from xlqueue.report import style
from xlqueue.report.columns import OutputColumn, row_count
from xlqueue.report.fit.text import ranking_basis, settings_to_use
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.charts import Axis, Trace, column_cells, scatter_chart
from xlqueue.report.xlsx.page import Page

_WIDTHS = (27, 48, 11, 17)
_QUEUE_WIDTHS = (27, 12, 14, 12, 12, 12, 12)
_COLOURS = {
    "exponential": style.RED,
    "weibull": style.GREEN,
    "lognormal": style.ORANGE,
    "gamma": style.GREY,
    "hyperexponential": style.BLUE,
}
# Past this share of the waits, too few calls are left to draw.
_CHARTED_SHARE = 0.98
_MOST_STEPS = 60
_ABANDONS_A_STEP = 15
#: Only the busiest queues get a page of their own.
_MOST_PAGES = 20


def write_fit(path: Path, source: Path, fit: LogFit, wording: Wording) -> None:
    book, subtitle = Book(f"Patience in {source.name}"), f"Fitted to {source.name}"
    if fit.queues:
        _compare_queues(Page(book, "Queues", _QUEUE_WIDTHS), fit, subtitle, wording)
    fits = [
        (fit, fit.patience),
        *((each, each.patience) for each in fit.queues[:_MOST_PAGES] if each.patience),
    ]
    names = ["Summary", *(_sheet_name(number, each.name) for number, (each, _) in enumerate(fits[1:], 1))]
    # The pages stand before the sheets of figures behind their charts.
    pages = [Page(book, name, _WIDTHS, one_page=True) for name in names]
    for number, (page, (each, patience)) in enumerate(zip(pages, fits, strict=True)):
        whose = f": {each.name or 'all queues together'}" if fit.queues else ""
        page.title(f"Callers' patience{whose}", subtitle)
        _write_page(book, page, each, patience, f" {number}" if number else "", wording)
    book.save(path)


def _sheet_name(number: int, queue: str) -> str:
    """The number keeps it apart from the others, once it is cut to what Excel allows."""
    return re.sub(r"[^\w ()&-]", " ", f"{number} {queue}")[:28].strip()


def _compare_queues(page: Page, fit: LogFit, subtitle: str, wording: Wording) -> None:
    page.title("Callers' patience, by queue", subtitle)
    page.paragraphs(wording.word_all([*fit.warnings, *fit.queue_warnings[:_MOST_PAGES]]), style.WARNING)
    page.heading("Callers still willing to wait, and handle time")
    rows = [*fit.queues, fit]
    fits = [each.patience for each in rows]

    def share(patience: PatienceFit | None, seconds: float) -> float:
        is_seen = patience and seconds <= patience.curve.times[-1]
        return float(patience.curve.survival(np.array([seconds]))[0]) if patience and is_seen else math.nan

    columns = [
        OutputColumn("Queue", [each.name or "All queues" for each in rows]),
        OutputColumn("Calls", [each.calls for each in rows], style.WHOLE),
        OutputColumn("Hung up after waiting", [each.abandoned if each else 0 for each in fits], style.WHOLE),
        *(
            OutputColumn(
                f"After {seconds} s", np.array([share(each, seconds) for each in fits]), style.PERCENT
            )
            for seconds in (20, 60, 120)
        ),
        OutputColumn(
            "AHT (s)",
            np.array([each.handle_time.mean if each.handle_time else math.nan for each in rows]),
            style.WHOLE,
        ),
    ]
    page.table(columns, total=True)
    page.paragraphs(["A blank is where the log has too little to say."], style.SUBTITLE)
    for queue in fit.queues:
        page.heading(f"Plan {queue.name} with")
        page.pairs(settings_to_use(queue))


def _write_page(
    book: Book, page: Page, fit: QueueFit, patience: PatienceFit, suffix: str, wording: Wording
) -> None:
    page.figures(
        [
            ("Calls", fit.calls, style.WHOLE),
            ("Waited", patience.queued, style.WHOLE),
            ("Hung up after waiting", patience.abandoned, style.WHOLE),
        ]
    )
    page.paragraphs(wording.word_all(fit.warnings), style.WARNING)
    page.heading("Plan with")
    page.pairs(settings_to_use(fit))
    page.heading("Or with a family of patience, the best first")
    page.table(_ranking(patience))
    page.paragraphs([ranking_basis(patience)], style.SUBTITLE)
    page.charts([_survival_chart(book, patience, f"Survival{suffix}")], rows=17)
    page.charts([_hazard_chart(book, patience, f"Hazard{suffix}")], rows=17)
    page.heading("Notes")
    page.paragraphs(wording.word_all(fit.notes))


def _ranking(patience: PatienceFit) -> list[OutputColumn]:
    fits = patience.fits.values()
    return [
        OutputColumn("Family", list(patience.fits)),
        OutputColumn("Text for patience", [format_distribution(each.law) for each in fits]),
        OutputColumn("Gap", [each.gap for each in fits], "0.00%"),
        OutputColumn("Log-likelihood", [each.log_likelihood for each in fits], style.TENTHS),
    ]


def _survival_chart(book: Book, patience: PatienceFit, sheet_name: str) -> Any:
    seconds = _edges(patience, _MOST_STEPS)
    shares = {"Log (Kaplan-Meier)": patience.waits.survival(seconds)}
    shares |= {name: patience.waits.as_seen(each.law, seconds) for name, each in patience.fits.items()}
    shares["curve"] = patience.curve.survival(seconds)
    lowest = math.floor(10 * min(each[-1] for each in shares.values())) / 10
    axis = Axis("Share of callers", "0%" if lowest < 0.9 else style.PERCENT, min(lowest, 0.9), 1)
    return _chart(book, sheet_name, "Callers still willing to wait", seconds, shares, axis)


def _hazard_chart(book: Book, patience: PatienceFit, sheet_name: str) -> Any:
    edges = _edges(patience, min(max(patience.abandoned // _ABANDONS_A_STEP, 4), _MOST_STEPS))
    rates = {"Log": 60 * patience.waits.hazards(edges)}
    for name, law in _laws(patience).items():
        rates[name] = 60 * np.diff(law.cumulative_hazard(edges)) / np.diff(edges)
    axis = Axis("Hang-ups a minute, per caller", style.HUNDREDTHS)
    return _chart(book, sheet_name, "Rate of hanging up (hazard)", (edges[:-1] + edges[1:]) / 2, rates, axis)


def _laws(patience: PatienceFit) -> dict[str, Law]:
    return {**{name: each.law for name, each in patience.fits.items()}, "curve": patience.curve}


def _edges(patience: PatienceFit, most_steps: int) -> Floats:
    """Even steps of a round size, no finer than the log's own rounding."""
    waits = patience.waits
    end = waits.quantile(_CHARTED_SHARE)
    power = 10.0 ** math.floor(math.log10(end / most_steps))
    step = next(power * each for each in (1, 2, 5, 10) if power * each * most_steps >= end)
    if waits.step:
        step = math.ceil(step / waits.step) * waits.step
    return np.arange(math.ceil(end / step) + 1, dtype=np.float64) * step


def _chart(
    book: Book, sheet_name: str, title: str, seconds: Floats, lines: dict[str, Floats], axis: Axis
) -> Any:
    """A sheet of the lines, of which the first is the log's, and their chart."""
    number_format = style.PERCENT if "%" in axis.number_format else "0.000"
    columns = [
        OutputColumn("Wait (s)", seconds),
        *(OutputColumn(name, line, number_format) for name, line in lines.items()),
    ]
    sheet = book.add_table(sheet_name, columns)
    times, log, *fitted = (column_cells(sheet, at + 1, 2, row_count(columns)) for at in range(len(columns)))
    log_name, *names = lines
    traces = [Trace(log_name, log, style.NAVY)]
    traces += [
        Trace(name, cells, _COLOURS[name], "dashed")
        for name, cells in zip(names, fitted, strict=True)
        if name in _COLOURS
    ]
    return scatter_chart(title, times, traces, Axis("Seconds waited", style.GENERAL), axis)
