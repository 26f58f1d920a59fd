import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.planning.plans import intervals_of, plan_of, undated
from xlqueue.planning.plan.over_time import period_labels, plan_over_time
from xlqueue.planning.plan.totals import PlanTotals

NAN = math.nan
CALLS = np.array([5.0, 400.0, 0.0, 60.0])


def totals_of(intervals, **flags):
    return PlanTotals(plan_of(intervals, **flags))


def days_from_monday(offsets):
    return [np.datetime64("2026-03-02T08:00") + np.timedelta64(day, "D") for day in offsets]


def test_hours_count_each_intervals_own_length():
    totals = totals_of(intervals_of([100, 50], minutes=[30, 15]), shrinkage="30%").overall
    assert (totals["calls"], totals["agent_hours"], totals["scheduled_hours"]) == (150, 10.5, 15)


def test_shares_are_weighted_by_calls_and_asa_by_calls_answered():
    plan_totals = totals_of(intervals_of(CALLS), patience=60, target="50%")
    outcome, totals = plan_totals.plan.outcome, plan_totals.overall
    assert totals["service_level"] == pytest.approx(np.average(outcome.service_level, weights=CALLS))
    assert totals["abandon"] == pytest.approx(np.average(outcome.abandon, weights=CALLS))
    assert totals["asa"] == pytest.approx(np.average(outcome.asa, weights=CALLS * (1 - outcome.abandon)))
    assert totals["occupancy"] == pytest.approx(np.average(outcome.occupancy, weights=CALLS))


@pytest.mark.parametrize(
    "flags", [{}, {"short_abandon": 10, "balk": "10%"}, {"waiting_room": 2, "retry": "50%"}]
)
def test_total_service_levels_of_two_definitions_count_the_same_calls_in_time(flags):
    intervals = intervals_of(CALLS, rostered=[1, 30, 0, 7])
    offered, answered = (
        totals_of(intervals, patience=40, definition=name, **flags).overall
        for name in ("offered", "answered")
    )
    share_answered = 1 - offered["roster_abandon"]
    assert offered["roster_service_level"] == pytest.approx(answered["roster_service_level"] * share_answered)


def test_blocking_is_a_share_of_all_calls_and_the_rest_are_of_those_with_a_line():
    plan_totals = totals_of(intervals_of(CALLS), patience=60, waiting_room=1)
    outcome, totals = plan_totals.plan.outcome, plan_totals.overall
    assert totals["p_block"] == pytest.approx(np.average(outcome.p_block, weights=CALLS))
    assert totals["abandon"] == pytest.approx(
        np.average(outcome.abandon, weights=CALLS * (1 - outcome.p_block))
    )


def test_rows_that_are_not_planned_count_in_no_total():
    totals = totals_of(intervals_of([100, 900], target=[NAN, 1])).overall
    assert (totals["calls"], totals["agent_hours"], totals["erlang_c_agent_hours"]) == (100, 7, 7)


def test_roster_hours_over_do_not_cancel_hours_under():
    totals = totals_of(intervals_of([100] * 3, rostered=[16, 11, NAN])).overall
    assert (totals["rostered_hours"], totals["hours_over"], totals["hours_under"]) == (13.5, 1, 1.5)


def test_an_interval_with_nobody_rostered_leaves_the_asa_of_the_answered_calls():
    plan_totals = totals_of(intervals_of([100, 100], rostered=[12, 0]), patience=60)
    assert plan_totals.overall["roster_asa"] == pytest.approx(plan_totals.plan.roster.asa[0])


@pytest.mark.parametrize(
    ("days", "paid"),
    [
        ([0], 8),
        ([0, 1, 2], 24),
        (range(5), 40),
        (range(6), 40),
        (range(7), 40),
        (range(28), 160),
        ([0, 7], 16),
    ],
)
def test_fte_is_scheduled_hours_over_a_full_timers_hours(days, paid):
    totals = totals_of(intervals_of([100] * len(days), start=days_from_monday(days))).overall
    assert totals["fte"] == pytest.approx(7 * len(days) / paid)


def test_a_part_week_has_the_fte_of_a_whole_one_and_a_day_has_its_shifts():
    plan_totals = totals_of(intervals_of([100] * 10, start=days_from_monday(range(10))))
    assert plan_totals.by_period("week")["fte"] == pytest.approx([49 / 40] * 2)
    assert plan_totals.by_period("day")["fte"] == pytest.approx([7 / 8] * 10)


def test_a_night_shift_is_one_day_for_fte():
    intervals = intervals_of([100, 100], start=["2026-03-02T23:30", "2026-03-03T00:00"])
    assert totals_of(intervals, fte_hours=35).overall["fte"] == pytest.approx(14 / 7)


def test_times_without_dates_are_one_day_unless_they_repeat():
    assert totals_of(intervals_of([100, 100], **undated(2))).overall["fte"] == 14 / 8
    repeated = totals_of(intervals_of([100, 100], start=days_from_monday([0, 1]), **undated(2))).overall
    assert math.isnan(repeated["fte"])
    assert repeated["peak_agents"] == 14


def test_the_hour_that_repeats_when_the_clocks_go_back_does_not_double_the_peak():
    starts = [f"2026-10-25T{time}" for time in ("01:00", "01:30", "01:00", "01:30") * 2]
    totals = totals_of(intervals_of([100] * 8, start=starts, queue=list("AAAABBBB"))).overall
    assert (totals["peak_agents"], totals["agent_hours"]) == (28, 56)


@given(
    st.dictionaries(
        st.tuples(st.sampled_from([15, 30, 60]), st.integers(0, 7)), st.integers(0, 99), min_size=1
    )
)
def test_peak_is_the_most_agents_at_one_minute_across_queues_of_any_interval(calls):
    minutes = [length for length, _ in calls]
    offsets = [length * number for length, number in calls]
    starts = np.datetime64("2026-03-02T08:00") + np.array(offsets)
    plan_totals = totals_of(
        intervals_of(list(calls.values()), minutes=minutes, queue=list(map(str, minutes)), start=starts)
    )
    by_minute = np.zeros(480)
    for offset, length, agents in zip(offsets, minutes, plan_totals.plan.agents, strict=True):
        by_minute[offset : offset + length] += agents
    assert plan_totals.overall["peak_agents"] == by_minute.max()


def test_queues_days_and_weeks_each_add_up_to_the_whole():
    days = [9, 0, 3, 3, 8, 0]
    plan_totals = totals_of(
        intervals_of([10, 20, 30, 40, 50, 60], queue=list("ABABAA"), start=days_from_monday(days))
    )
    assert plan_totals.by_queue["calls"].tolist() == [150, 60]
    assert plan_totals.by_queue["fte"].sum() == pytest.approx(plan_totals.overall["fte"])
    assert plan_totals.by_period("day")["calls"].tolist() == [80, 70, 50, 10]
    assert plan_totals.by_period("week")["calls"].tolist() == [150, 60]
    assert period_labels(plan_totals.timeline.days, "week") == ["2 Mar – 5 Mar 2026", "10 Mar – 11 Mar 2026"]
    queue, day, totals = plan_totals.by_queue_and_day()
    assert list(zip(queue, day, totals["calls"], strict=True))[-2:] == [(1, 0, 20), (1, 1, 40)]


@pytest.mark.parametrize(
    ("days", "step", "points"), [(7, "by interval", 7), (31, "by day", 31), (365, "by week", 53)]
)
def test_a_chart_has_few_points_and_no_dip_in_a_short_week(days, step, points):
    plan_totals = totals_of(intervals_of([100] * days, start=days_from_monday(range(days))))
    view = plan_over_time(plan_totals.plan, plan_totals.timeline)
    assert (view.step, len(view.labels)) == (step, points)
    assert view.series["calls"].tolist() == [100] * points
