"""The report's first sheet: the whole plan on one page."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.planning.plan.summary import (
    about_other_work,
    against_erlang_c,
    against_the_roster,
    assumptions,
    scope,
)
from xlqueue.planning.plan.totals import PlanTotals, Totals
from xlqueue.planning.plan.views import period_labels
from xlqueue.planning.wording import queue_name, shortened
from xlqueue.report import style
from xlqueue.report.columns import OutputColumn
from xlqueue.report.plan.tables import figures, has_line_limit, title_of, titled
from xlqueue.report.xlsx.page import Page

#: The first column is two of the others wide, so that six headline figures share the page evenly.
WIDTHS = (21, *[10.5] * 10)
MOST_QUEUES = 8
MOST_PERIODS = 14
MOST_WARNINGS = 8

_HEADLINES = ("agent_hours", "scheduled_hours", "fte", "peak_agents")
_PLAN = (
    "calls",
    "agent_hours",
    "scheduled_hours",
    "fte",
    "peak_agents",
    "service_level",
    "abandon",
    "asa",
    "occupancy",
    "erlang_c_agent_hours",
)
_ROSTER = (
    "rostered_hours",
    "hours_under",
    "hours_over",
    "roster_service_level",
    "roster_abandon",
    "roster_asa",
)


def fill_summary(
    page: Page, plan_totals: PlanTotals, source: Path, warnings: Sequence[str], chart: Any
) -> None:
    page.title("Staffing plan", f"{source.name}: {scope(plan_totals)}")
    service = (
        ("occupancy", "peak_backlog") if plan_totals.plan.deferred.all() else ("service_level", "abandon")
    )
    page.figures(
        [_headline(plan_totals, name) for name in (*_HEADLINES, *service) if name in plan_totals.overall]
    )
    page.skip(height=6)
    page.paragraphs(
        [against_erlang_c(plan_totals), *against_the_roster(plan_totals), *about_other_work(plan_totals)],
        replace(style.PARAGRAPH, size=11),
    )
    if warnings:
        page.heading("Warnings")
        page.paragraphs((shortened(text, 500) for text in warnings[:MOST_WARNINGS]), style.WARNING)
        if len(warnings) > MOST_WARNINGS:
            page.paragraphs([f"The sheet Settings lists all {len(warnings)} warnings."], style.WARNING)
    page.skip(height=6)
    page.charts([chart], rows=16)
    _tables(page, plan_totals)
    page.heading("What was assumed")
    page.pairs(assumptions(plan_totals).items())


def _headline(plan_totals: PlanTotals, name: str) -> tuple[str, object, str]:
    value = plan_totals.overall[name]
    number_format = _figures(plan_totals, name, np.array([value])).number_format
    return title_of(name), value if np.isfinite(value) else "–", number_format


def _tables(page: Page, plan_totals: PlanTotals) -> None:
    timeline, queues = plan_totals.timeline, plan_totals.plan.intervals.queues
    # Blocking takes the place of ASA, which the other sheets have, since service level says nothing of it.
    names = ["p_block" if name == "asa" and has_line_limit(plan_totals.plan) else name for name in _PLAN]
    unit = (
        "month"
        if plan_totals.is_from_totals and plan_totals.has_months
        else timeline.finest_unit(MOST_PERIODS)
    )
    tables: list[tuple[str, OutputColumn, Totals]] = []
    if len(queues) > 1:
        shown = (
            plan_totals.largest_queues(MOST_QUEUES) if len(queues) > MOST_QUEUES else list(range(len(queues)))
        )
        heading = _heading("queue", "largest", len(shown), len(queues))
        labels = OutputColumn("Queue", [queue_name(queues[index]) for index in shown])
        tables.append(
            (heading, labels, {name: values[shown] for name, values in plan_totals.by_queue.items()})
        )
    if len(timeline.dates) > 1:
        periods = period_labels(timeline, unit)
        labels = OutputColumn(unit.capitalize(), periods[:MOST_PERIODS])
        heading = _heading(unit, "first", len(labels.values), len(periods))
        tables.append((heading, labels, plan_totals.by_period(unit)))
    if not tables:
        tables.append(("In all", OutputColumn("", []), plan_totals.by_queue))
    for heading, labels, totals in tables:
        page.heading(heading)
        page.table(_with_total(plan_totals, labels, totals, names), total=True)
    if plan_totals.plan.roster:
        _, labels, totals = tables[0]
        page.heading("What the roster achieves, after shrinkage")
        blocking = ["roster_p_block"] * has_line_limit(plan_totals.plan)
        page.table(
            _with_total(plan_totals, labels, totals, ["scheduled_hours", *_ROSTER, *blocking]), total=True
        )


def _heading(noun: str, which: str, shown: int, count: int) -> str:
    return f"By {noun}" if shown == count else f"By {noun}: the {which} {shown} of {count:,}"


def _with_total(
    plan_totals: PlanTotals, labels: OutputColumn, totals: Totals, names: Sequence[str]
) -> list[OutputColumn]:
    count = len(labels.values)
    columns = (
        _figures(plan_totals, name, np.append(totals[name][:count], plan_totals.overall[name]))
        for name in names
    )
    return [replace(labels, values=[*labels.values, "Total"]), *titled(columns)]


def _figures(plan_totals: PlanTotals, name: str, values: Floats) -> OutputColumn:
    """Tenths beside a large total are noise, and may not fit."""
    total = plan_totals.overall["scheduled_hours" if "hours" in name else name]
    return OutputColumn(name, values, style.WHOLE) if total >= 1000 else figures(name, values)
