"""Rosters against brute force, which lists the placements for itself, minute by minute."""

import math
from collections import Counter
from functools import cache
from itertools import combinations_with_replacement

import numpy as np
import pytest

from benchmarks import shifts as instances
from xlqueue.errors import OutOfRangeError
from xlqueue.inputs.shift_text import parse_shifts
from xlqueue.rostering import search
from xlqueue.rostering.formulation import CoveringProblem, DailyTarget
from xlqueue.rostering.placing import OpenHours
from xlqueue.rostering.programme import Clock
from xlqueue.rostering.roster import Budget, NoCoverError, choose_shifts
from xlqueue.rostering.tidy import Tidier

HOUR, DAY = 3600, 86_400
NO_HURRY = 1e5


def hours_of(starts, length=HOUR, wraps_round=False):
    starts = np.rint(np.array(starts) * HOUR).astype(int)
    return OpenHours(starts, starts + length, wraps_round)


def roster_for(hours, need, *texts, seconds=NO_HURRY, daily=None):
    return choose_shifts(
        hours, np.array(need, float), parse_shifts(texts), Budget(seconds, len(hours)), daily
    )


def worked(hours, start, break_start, break_end, end):
    """1 for each interval that is worked in full; None if any minute of the shift is closed."""
    period = hours.end[-1] - hours.start[0] if hours.wraps_round else math.inf

    def minutes(first, last):
        return {(second - hours.start[0]) % period for second in range(first, last, 60)}

    intervals = list(map(minutes, hours.start, hours.end))
    if not minutes(start, end) <= set().union(*intervals):
        return None
    at_work = minutes(start, break_start) | minutes(break_end, end)
    return tuple(int(each <= at_work) for each in intervals)


def placements(hours, shifts):
    """Each one's cover, its cost, and its kind and day."""
    for shift in shifts:
        for start in hours.start.tolist():
            if shift.starts and not any(
                first <= start % DAY <= last if first <= last else not last < start % DAY < first
                for first, last in shift.starts
            ):
                continue
            offsets = [shift.length]
            if shift.break_length:
                every_start = (
                    (each - start) % DAY if hours.wraps_round else each - start for each in hours.start
                )
                offsets = [each for each in every_start if shift.after[0] <= each <= shift.after[1]]
            for offset in offsets or shift.after[:1]:
                pause = start + offset
                if cover := worked(hours, start, pause, pause + shift.break_length, start + shift.length):
                    yield cover, shift.paid_hours * shift.cost, (shift, start // DAY)


def least_cost(hours, need, shifts):
    options = list(placements(hours, shifts))

    @cache
    def rest(need, used):
        first = next((index for index, agents in enumerate(need) if agents > 0), None)
        if first is None:
            return 0.0
        costs = [math.inf]
        for cover, cost, cap in options:
            if cover[first] and used.count(cap) < cap[0].most:
                left = tuple(max(agents - covered, 0) for agents, covered in zip(need, cover, strict=True))
                counted = sorted((*used, cap), key=str) if cap[0].most < math.inf else used
                costs.append(cost + rest(left, tuple(counted)))
        return min(costs)

    return rest(tuple(need), ())


def check(roster, hours, need, texts):
    """The roster's own times cover the need and keep to the caps."""
    shifts, placed = parse_shifts(texts), roster.placed
    cover, used = np.zeros(len(hours)), Counter()
    for kind, *times, agents in zip(*placed, roster.agents, strict=True):
        cover += agents * np.array(worked(hours, *times))
        used[shifts[kind], times[0] // DAY] += agents
    assert cover.tolist() == roster.cover.tolist()
    assert (cover >= need).all()
    assert all(agents <= shift.most for (shift, _), agents in used.items())
    assert roster.cost == pytest.approx(sum(n * each.paid_hours * each.cost for (each, _), n in used.items()))


SETTINGS = [
    (hours_of(range(8, 15)), ["5h; break=1h; after=1h-3h", "3h; cost=1.1", "2h; cost=1.3; most=2"]),
    (hours_of(range(8, 15)), ["4.5h; break=20min; after=2h-3h", "2h; cost=1.5"]),
    (hours_of(range(8, 15)), ["4h; break=30min; after=1.25h-1.5h", "3h; starts=08:00,10:00-12:00"]),
    (hours_of([8, 9, 10, 13, 14, 15, 32, 33, 34]), ["3h; most=2", "2h; most=2; cost=1.2"]),
    (
        hours_of(range(0, 24, 4), 4 * HOUR, wraps_round=True),
        ["12h; starts=20:00-04:00", "8h; cost=1.25; most=3"],
    ),
    (hours_of(range(6, 30, 3), 3 * HOUR, wraps_round=True), ["12h; break=3h; after=3h-6h", "6h; most=1"]),
    (
        OpenHours(np.array([16, 17, 18, 20, 22, 23]) * 1800, np.array([17, 18, 20, 22, 23, 24]) * 1800),
        ["2h", "3h; break=30min; after=30min-2h", "90min; cost=1.05"],
    ),
]


@pytest.mark.parametrize(("hours", "texts"), SETTINGS)
def test_the_cost_is_the_least_that_brute_force_finds(hours, texts):
    rng, feasible = np.random.default_rng(len(texts[0])), 0
    for _ in range(8):
        need = rng.integers(0, 4, len(hours))
        least = least_cost(hours, need.tolist(), parse_shifts(texts))
        if least == math.inf:
            with pytest.raises(NoCoverError):
                roster_for(hours, need, *texts)
            continue
        roster, feasible = roster_for(hours, need, *texts), feasible + 1
        assert roster.cost == roster.bound == pytest.approx(least)
        check(roster, hours, need, texts)
    assert feasible


@pytest.mark.parametrize("is_concave", [True, False])
def test_a_daily_target_costs_the_least_that_brute_force_finds(is_concave):
    hours, texts, rng = hours_of(range(8, 13)), ["4h", "2h; cost=1.2"], np.random.default_rng(3)
    options, most = list(placements(hours, parse_shifts(texts))), 8
    for _ in range(4):
        need, gains = rng.integers(0, 2, 5), rng.uniform(0.5, 9, (5, 3))
        gains = -np.sort(-gains) if is_concave else gains
        earned, shortfall = np.pad(gains.cumsum(axis=1), ((0, 0), (1, 0))), gains.sum(axis=1) * 0.55

        def passes(cover, need=need, earned=earned, shortfall=shortfall):
            more = np.minimum(cover - need, 3).astype(int)
            return (more >= 0).all() and earned[range(5), more].sum() >= shortfall.sum()

        rosters = (each for size in range(1, most) for each in combinations_with_replacement(options, size))
        least = min(
            sum(o[1] for o in each) for each in rosters if passes(np.sum([o[0] for o in each], axis=0))
        )
        roster = roster_for(hours, need, *texts, daily=DailyTarget(shortfall, gains))
        assert least < most * 2.4
        assert roster.cost == roster.bound == pytest.approx(least)
        assert passes(roster.cover)


def test_among_equal_costs_there_are_few_different_shifts():
    for length in (HOUR, 900):
        hours = hours_of(np.arange(8, 16, length / HOUR), length)
        roster = roster_for(hours, [10] * len(hours), "2h", "4h", "8h")
        assert (roster.placed.kind.tolist(), roster.agents.tolist()) == ([2], [10])


def test_among_equal_costs_spare_cover_is_spread():
    # The shift for 11:00 could as well start at 10:00, on top of cover that is spare already.
    roster = roster_for(
        hours_of(range(8, 14)), [2, 1, 1, 3, 2, 2], "3h; starts=08:00,11:00", "2h; most=1; starts=10:00-11:00"
    )
    assert roster.cover.tolist() == [2, 2, 2, 3, 3, 2]


def test_shifts_keep_out_of_hours_with_no_need_where_that_is_free():
    need = np.zeros(96)
    need[32:72], need[32:36] = 3, 5
    roster = roster_for(hours_of(np.arange(96) / 4, 900, wraps_round=True), need, "4h", "6h")
    assert not roster.cover[need == 0].any()


def test_fractions_are_rounded_up_but_not_rounding_errors():
    assert roster_for(hours_of([8, 9]), [2.01, 3 + 1e-12], "1h").cover.tolist() == [3, 3]


def test_no_need_gives_no_shifts():
    roster = roster_for(hours_of([8, 9]), [0, 0], "8h")
    assert (len(roster.agents), roster.cost, roster.bound) == (0, 0, 0)


def test_the_intervals_that_cannot_be_covered_are_named():
    hours = hours_of([8, 9, 10, 11, 32, 33, 34, 35])
    with pytest.raises(NoCoverError) as unreached:
        roster_for(hours, [1] * 8, "3h; starts=08:00")
    with pytest.raises(NoCoverError) as capped:
        roster_for(hours, [2, 2, 2, 2, 2, 2, 3, 2], "4h; most=2")
    assert (unreached.value.intervals.tolist(), unreached.value.capped) == ([3, 7], False)
    assert (capped.value.intervals.tolist(), capped.value.capped) == ([6], True)


@pytest.mark.parametrize("cap", ["", "; most=6"])
def test_with_no_time_there_is_still_a_roster_and_a_true_bound(cap):
    hours, texts = hours_of(range(48), wraps_round=True), [f"7h; break=1h; after=2h-4h{cap}"]
    need = np.random.default_rng(5).integers(1, 3, 48) - (np.arange(48) % 24 < 9)
    hurried, best = roster_for(hours, need, *texts, seconds=0), roster_for(hours, need, *texts)
    check(hurried, hours, need, texts)
    assert 0 < hurried.bound <= best.bound == best.cost <= hurried.cost
    assert cap or hurried.bound < hurried.cost


def test_progress_adds_up_to_the_intervals():
    told, hours = [], hours_of([8, 9, 10, 32, 33, 34])
    choose_shifts(hours, np.array([1.0, 2, 0, 1, 1, 1]), parse_shifts("2h"), Budget(NO_HURRY, 6, told.append))
    assert (sum(told), min(told)) == (6, 0)


def test_too_large_a_problem_is_refused():
    hours = hours_of(np.arange(30 * 288) / 12, 300, wraps_round=True)
    with pytest.raises(OutOfRangeError, match="too many ways"):
        roster_for(hours, np.ones(len(hours)), "8.5h; break=30min; after=3h-5h")


def test_the_known_optima_of_real_volumes(shared):
    days, week = instances.bank_days(5, shared / "data"), instances.unbroken_days(5, 7, shared / "data")
    found = [instances.ours(need, NO_HURRY)[1:] for need in (days[:1], days, week)]
    assert found == [(2678, True), (11_298, True), (15_580, True)]


def test_moving_agents_keeps_the_cost_and_the_cover_and_gathers_them():
    hours, need = hours_of(range(24)), np.array([0] * 8 + [5, 3, 3, 3] + [0] * 12, float)
    problem = CoveringProblem(hours, need, parse_shifts("4h"), None)
    programme, starts = problem.programme(problem.parts()[0]), problem.placed.start // HOUR
    untidy = 3.0 * (starts == 8) + (starts == 5) + (starts == 7)
    assert (
        Tidier(programme, untidy, Clock(math.inf)).move_agents(untidy).tolist()
        == (5 * (starts == 8)).tolist()
    )


def test_a_stretch_too_large_to_prove_ends_near_its_bound(monkeypatch):
    hours, texts = hours_of(range(72), wraps_round=True), ["7h; break=1h; after=2h-4h"]
    need = np.random.default_rng(1).integers(9000, 12_000, 72)
    best = roster_for(hours, need, *texts)
    monkeypatch.setattr(search, "MOST_ENTRIES_TO_PROVE", 0)
    near = roster_for(hours, need, *texts)
    check(near, hours, need, texts)
    assert near.bound <= best.cost <= near.cost <= near.bound * 1.0005


def test_the_bound_is_not_rounded_past_a_roster_that_is_paid_for_an_extra_hour():
    starts = HOUR * np.arange(8)
    extra_seconds = np.array([0, 0, HOUR, 0, 0, 0, 0, 0], dtype=float)
    hours = OpenHours(starts, starts + HOUR, extra_seconds=extra_seconds)
    problem = CoveringProblem(hours, np.ones(8), parse_shifts(["8h"]), None)
    (part,) = problem.parts()
    assert problem.programme(part).tighten_bound(9.0) == 9
