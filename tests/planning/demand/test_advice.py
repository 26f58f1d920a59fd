import math

import pytest

from tests.planning.plans import intervals_of, plan_of
from tests.wording import all_printed, printed
from xlqueue.planning.demand.file_rows import first_problems
from xlqueue.planning.plan.warnings import plan_warnings

SOUND = {"patience": 120, "max_abandon": "5%"}


def test_a_sound_plan_has_no_warnings():
    assert plan_warnings(plan_of(intervals_of([100, 0], aht=[180, 9000]), **SOUND)) == []


def test_a_limit_that_is_met_exactly_is_no_warning():
    assert plan_warnings(plan_of(intervals_of([2000]), max_occupancy="90%", fractional=True, **SOUND)) == []


def test_a_limit_on_abandonment_that_the_user_chose_is_not_questioned():
    plan = plan_of(intervals_of([100]), patience=20, max_abandon="25%")
    assert plan.outcome.abandon[0] > 0.05
    assert plan_warnings(plan) == []


@pytest.mark.parametrize(
    ("intervals", "flags", "expected"),
    [
        (intervals_of([100]), {}, "No patience was given, so"),
        (intervals_of([100, 100], queue=["A", "B"]), {"queues": {"A": SOUND}}, "given for 1 interval of B"),
        (intervals_of([100]), {"patience": 20}, "Abandonment is above 5% in 1 interval"),
        (intervals_of([100]), SOUND | {"patience": 2}, "mean patience is only 2 seconds"),
        (intervals_of([50, 2000, 3000]), SOUND, "Occupancy is above 90% in 2 intervals"),
        (intervals_of([100, 100, 20], aht=900), SOUND, "in the worst interval. To staff for it"),
        (intervals_of([4000], minutes=1440), SOUND, "up to 1,440 minutes hide the peaks"),
        (intervals_of([100]), {"waiting_room": 1, **SOUND}, "find every line busy is above 1%"),
        (intervals_of([100, 100], target=[1, 0.8]), SOUND, "1 row of 2 could not be planned"),
        (
            intervals_of([100, 100], rostered=[0, 14]),
            SOUND,
            "too few agents to clear the calls in 1 interval",
        ),
        (intervals_of([100, 100], rostered=[math.nan, 14]), SOUND, "roster is blank in 1 interval"),
        (intervals_of([100], rostered=5), {"waiting_room": 9, **SOUND}, "Under the roster, blocking"),
        (intervals_of([100], warnings=("Day first.",)), SOUND, "Day first."),
    ],
)
def test_each_cause_gives_its_own_warning_alone(intervals, flags, expected):
    (warning,) = plan_warnings(plan_of(intervals, **flags))
    assert expected in printed(warning)


def test_a_row_with_no_answer_is_named_by_its_queue_and_start():
    lines = list(first_problems(plan_of(intervals_of([100] * 9, queue="Sales", target=[0.8] + [1] * 8))))
    assert len(lines) == 5
    assert printed(lines[0]).startswith("Sales 2026-03-02T08:30:00: No number of agents")


@pytest.mark.parametrize(("balk", "warned"), [(0, True), ("20%", False)])
def test_a_limit_on_abandonment_does_nothing_where_nobody_hangs_up(balk, warned):
    warnings = plan_warnings(plan_of(intervals_of([100]), max_abandon="3%", balk=balk))
    assert ("limit on abandonment does nothing" in all_printed(warnings)) == warned


@pytest.mark.parametrize(("flags", "is_rough"), [({}, True), ({"patience": 120}, False)])
def test_a_carried_backlog_of_callers_who_never_hang_up_is_called_rough(flags, is_rough):
    plan = plan_of(intervals_of([300] * 4, rostered=22), carry_over=True, **flags)
    assert ("only rough" in all_printed(plan_warnings(plan))) == is_rough
