import math

from tests.planning.plans import intervals_of, plan_of, undated
from xlqueue.planning.plan.assumptions import assumptions
from xlqueue.planning.plan.summary import against_erlang_c, scope
from xlqueue.planning.plan.totals import PlanTotals


def test_scope_names_what_the_file_tells():
    two_days = intervals_of([1, 1], queue=["A", "B"], start=["2026-03-03", "2026-03-02"])
    assert (
        scope(PlanTotals(plan_of(two_days)))
        == "2 intervals of 30 min in 2 queues, Mon 2 Mar 2026 to Tue 3 Mar 2026"
    )
    assert scope(PlanTotals(plan_of(intervals_of([1], **undated(1))))) == "1 interval of 30 min"


def test_erlang_c_may_ask_for_more_the_same_or_fewer():
    def sentence(**flags):
        return against_erlang_c(PlanTotals(plan_of(intervals_of([100]), **flags)))

    assert "7 agent hours and 0.9 FTE: 1 h (16.7%) more" in sentence(patience=60)
    assert "the same 7 agent hours" in sentence()
    assert "fewer than this plan" in sentence(patience=60, max_abandon="0.5%")


def test_assumptions_tell_queues_and_columns_apart():
    intervals = intervals_of([100, 100], queue=["A", "B"], shrinkage=0.2, within=[10, math.nan])
    found = assumptions(
        PlanTotals(plan_of(intervals, {"B": {"patience": 90, "lines": 40}}, max_occupancy="85%", aht="4:00"))
    )
    assert found["Shrinkage"] == "Each row's own, from the file."
    assert found["Target"] == "A row's own where the file gives it. Otherwise: 80% in 20 s"
    assert found["Patience"] == "A: nobody hangs up. B: 90 s on average (exponential)."
    assert found["Other limits"] == "occupancy at most 85%"
    assert found["Other options"] == "A: none. B: lines 40."
    assert found["Handle time"] == "240 s, where the file gives none"
    assert found["FTE"].startswith("Scheduled hours ÷ 8,")
