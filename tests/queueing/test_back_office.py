"""Test back-office staffing against a linear programme, and against working through the items in turn."""

import numpy as np
import pytest
from scipy import optimize

from xlqueue.queueing.back_office import Workload


def workload(seed):
    """Draw a few half-hours of work, some of them with no items."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 16))
    items = rng.integers(0, 200, size) * (rng.random(size) < rng.uniform(0.3, 1.2)) * 1.0
    within = rng.choice([0, 1700, 1800, 3600, 9000, 40_000])
    return Workload(items, np.full(size, 1800.0), rng.uniform(100, 900, size), np.full(size, float(within)))


def least_cost(load, bend):
    """Find the least sum over intervals of the agents above `bend`, or with None the least peak."""
    size = len(load.items)
    reach = int(load.within[0] // 1800)
    pairs = [(row, (row + later) % size) for row in range(size) for later in range(min(reach + 1, size))]
    taken = np.array([[row == first for first, _ in pairs] for row in range(size)], dtype=float)
    worked = np.array([[row == then for _, then in pairs] for row in range(size)], dtype=float)
    excess = np.eye(size) if bend else np.ones((size, 1))
    return optimize.linprog(
        np.append(np.zeros(len(pairs)), np.ones(excess.shape[1])),
        np.hstack([worked, -excess]),
        np.full(size, bend or 0.0),
        np.hstack([taken, 0 * excess]),
        load.items * load.aht / 1800,
    ).fun


def worked_through(load, agents, cycles=40):
    """Return the items waiting after each interval of many cycles, and the most intervals that any waited."""
    pile = []
    waiting = []
    longest = 0
    for step in range(cycles * len(agents)):
        row = step % len(agents)
        if load.items[row]:
            pile.append([step, load.items[row], load.aht[row]])
        time = agents[row] * 1800
        while pile and time > 0:
            arrival_step, items, aht = pile.pop(0)
            done = min(items, time / aht)
            time -= done * aht
            if items - done > 1e-6:
                pile.insert(0, [arrival_step, items - done, aht])
                break
            longest = max(longest, step - arrival_step)
        waiting.append(sum(items for _, items, _ in pile))
    return waiting, max(longest, step - pile[0][0] + 1 if pile else 0)


@pytest.mark.parametrize("seed", range(60))
def test_the_agents_are_the_most_level_that_leave_no_item_late(seed):
    load = workload(seed)
    agents = load.level_agents()
    assert agents.max() == pytest.approx(least_cost(load, None), abs=1e-7)
    for bend in np.quantile(agents, [0.2, 0.6]) + 0.01:
        assert np.maximum(agents - bend, 0).sum() == pytest.approx(least_cost(load, bend), abs=1e-6)
    for staff in (agents, np.ceil(agents)):
        waiting, longest = worked_through(load, staff)
        assert longest <= load.within[0] // 1800
        left = load.steady_work_left(staff)
        backlog, oldest = load.waiting(left)
        assert backlog == pytest.approx(waiting[-len(staff) :], abs=1e-4)
        assert load.backlog(staff, 0) == pytest.approx(waiting[: len(staff)], abs=1e-4)
        assert oldest.max() <= load.within[0]
        assert load.share_in_time(left).min() == 1


def test_a_roster_that_starts_late_leaves_items_late():
    load = Workload(np.array([12.0, 0, 0]), np.full(3, 3600.0), np.full(3, 900.0), np.full(3, 3600.0))
    left = load.steady_work_left(np.array([0.0, 1, 5]))
    assert [values.tolist() for values in load.waiting(left)] == [[12, 8, 0], [3600, 6000, 0]]
    assert load.share_in_time(left)[0] == pytest.approx(1 / 3, abs=1e-6)
    assert np.isinf(load.steady_work_left(np.array([0.0, 1, 1]))).all()


def test_items_keep_their_order_where_answer_times_or_lengths_differ():
    load = Workload(
        np.array([4.0, 4, 0]), np.array([3600.0, 1800, 7200]), np.full(3, 900.0), np.array([1e5, 0, 0])
    )
    assert load.level_agents() == pytest.approx([1, 2, 0])
