"""A roster as an xlsx report."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from xlqueue.messages import AnyMessage, Wording
from xlqueue.planning.plan.summary import scope
from xlqueue.planning.shifts.schedule import Schedule
from xlqueue.planning.shifts.summary import findings, overall_totals, queue_totals, what_was_assumed
from xlqueue.report import style
from xlqueue.report.columns import OutputColumn
from xlqueue.report.plan.book import add_settings
from xlqueue.report.plan.tables import sheet_columns, titled
from xlqueue.report.shifts.charts import MOST_DAYS, Day, add_chart_data
from xlqueue.report.shifts.tables import column, cover_table, shift_table
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.findings_page import FindingsPage
from xlqueue.report.xlsx.page import Page

_CHART_ROWS = 16
_PRINTED_ROWS = 72


def shifts_book(schedule: Schedule, source: Path, warnings: Sequence[AnyMessage], wording: Wording) -> Book:
    book = Book("Shifts")
    totals = titled(column(name, values) for name, values in queue_totals(schedule).items())
    summary = FindingsPage(book, schedule.plan.intervals.queues, totals)
    _add_shifts(book, schedule)
    timeline = Page(book, "Timeline", summary.widths)
    summary.add_sheet_if_needed()
    _add_days(book, schedule)
    _add_intervals(book, schedule, wording)
    add_settings(book, schedule.plan, source, warnings, wording, "shifts")
    days = add_chart_data(book, schedule)

    summary.title("Shifts", f"{source.name}: {scope(schedule.plan_totals)}")
    summary.figures(_headlines(schedule))
    busiest = max(days, key=lambda day: day.intervals.series["Cover"].sum(), default=None)
    summary.findings(
        wording.word_all(findings(schedule)), wording.word_all(warnings), busiest.cover() if busiest else None
    )
    summary.totals("By queue", what_was_assumed(schedule))
    _fill_timeline(timeline, days)
    return book


def _headlines(schedule: Schedule) -> list[tuple[str, object, str]]:
    totals = overall_totals(schedule)
    captions = {"paid_hours": "Paid hours", "efficiency": "Efficiency", "service_level": "Service level"}
    captions |= {"shifts_worked": "Shifts worked", "hours_saved": "Hours saved by the daily target"}
    return [
        (caption, totals[name], column(name, np.array([totals[name]])).number_format)
        for name, caption in captions.items()
        if not np.isnan(totals.get(name, np.nan))
    ]


def _add_shifts(book: Book, schedule: Schedule) -> None:
    columns = {each.name: each for each in shift_table(schedule, as_text=False)}
    # Headed "Agents", this column would be read by `simulate` as a second roster.
    columns["agents"] = replace(columns["agents"], name="agents_needed")
    for name in ("end", "break_start", "break_end"):
        columns[name] = replace(columns[name], number_format=style.TIME)
    order = ("queue", "shift", "start", "end", "break_start", "break_end", "agents", "paid_hours", "cost")
    book.add_table(
        "Shifts", titled(columns[name] for name in order if name == "shift" or any(columns[name].values))
    )


def _add_days(book: Book, schedule: Schedule) -> None:
    plan_totals, queues = schedule.plan_totals, schedule.plan.intervals.queues
    if len(days := plan_totals.timeline.day_labels()) > 1:
        queue, day, totals = plan_totals.by_queue_and_day()
        labels = [OutputColumn("Queue", [queues[each] for each in queue])] * any(queues)
        labels.append(OutputColumn("Day", [days[each] for each in day]))
        names = {"required_hours": "scheduled_hours", "hours_on_shift": "rostered_hours"}
        names |= {name: f"roster_{name}" for name in ("service_level", "abandon")}
        book.add_table(
            "By day", [*labels, *titled(column(new, totals[old]) for new, old in names.items())], 1
        )


def _add_intervals(book: Book, schedule: Schedule, wording: Wording) -> None:
    labels = [each for each in sheet_columns(schedule.plan, wording) if each.name in ("Queue", "Start")]
    others = titled(each for each in cover_table(schedule, wording) if each.name not in ("queue", "start"))
    book.add_table("Intervals", [*labels, *others], len(labels))


def _fill_timeline(page: Page, days: list[Day]) -> None:
    note = f"These are the {MOST_DAYS} days with the most paid hours. " * (len(days) == MOST_DAYS)
    page.title(
        "Timeline", f"{note}A bar is one shift, with its number of agents. The sheet Shifts has them all."
    )
    page_top = 1
    for day in days:
        height = 6 + len(day.shifts.labels)
        if day is not days[0] and page.row + height + _CHART_ROWS > page_top + _PRINTED_ROWS:
            page.new_printed_page()
            page_top = page.row
        page.charts([day.bars()], rows=height)
        has_calls = not np.isnan(day.intervals.series["Achieved"]).all()
        page.charts([day.cover(), *[day.service_level()] * has_calls], rows=_CHART_ROWS)
