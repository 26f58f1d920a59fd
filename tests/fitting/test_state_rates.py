from bisect import bisect
from itertools import accumulate

import numpy as np
import pytest

from xlqueue.errors import XlqueueError
from xlqueue.fitting import estimate_rates
from xlqueue.queueing.steady.whitt import StateRates, solve_states

AGENTS, ROOM = 3, 4
STATES, PLACES = np.arange(AGENTS + ROOM + 1), np.arange(1, ROOM + 1)
ARRIVAL, SERVICE = 0.014 + 0.002 * STATES, (1 + 0.1 * STATES) / 300
BY_PLACE = np.tril(np.broadcast_to(0.002 * PLACES, (ROOM, ROOM)))
BY_LENGTH_AND_PLACE = np.tril(0.004 * PLACES / np.sqrt(PLACES[:, None]))


def simulated(alpha, events=150_000):
    """Each call's times in the Markovian queue, event by event."""
    rng, now, calls, busy, waiting = np.random.default_rng(1), 0.0, [], [], []
    for pause, pick in zip(rng.exponential(size=events), rng.random(events), strict=True):
        state, length = len(busy) + len(waiting), len(waiting)
        birth = ARRIVAL[state] * (length < ROOM)
        rates = list(accumulate([birth, *[SERVICE[state]] * len(busy), *alpha[length - 1, :length]]))
        now += pause / rates[-1]
        event = bisect(rates, pick * rates[-1])
        if event == 0:
            calls.append([now, np.nan, np.nan])
            waiting.append(calls[-1])
        else:
            (busy.pop(event - 1) if event <= len(busy) else waiting.pop(len(busy) - event))[2] = now
        if waiting and len(busy) < AGENTS:
            busy.append(waiting.pop(0))
            busy[-1][1] = now
    return rng.permutation([call for call in calls if call[2] > 0]).T


def test_recovers_the_rates_of_a_simulated_markovian_queue_and_its_measures():
    arrived, answered, left = simulated(BY_LENGTH_AND_PLACE)
    rates = estimate_rates(arrived, answered, left, AGENTS)
    assert rates.waiting_room == ROOM
    assert rates.arrival[:-1] == pytest.approx(ARRIVAL[:-1], rel=0.07)
    assert rates.service[1:] == pytest.approx(SERVICE[1:], rel=0.07)
    assert rates.abandonment == pytest.approx(BY_LENGTH_AND_PLACE, rel=0.07)

    true = StateRates(
        agents=AGENTS, waiting_room=ROOM, arrival=ARRIVAL, service=SERVICE, abandonment=BY_LENGTH_AND_PLACE
    )
    solution = solve_states(rates)
    assert solution.served_within(60) == pytest.approx(solve_states(true).served_within(60), abs=0.01)
    assert solution.p_abandon == pytest.approx(np.isnan(answered).mean(), abs=1e-3)


def test_pooled_rates_are_by_place_alone():
    rates = estimate_rates(*simulated(BY_PLACE, 80_000), AGENTS, pooled=True)
    assert rates.abandonment == pytest.approx(0.002 * PLACES, rel=0.07)


def test_a_log_worked_by_hand_with_a_tie_and_a_caller_who_balks():
    calls = [(0, 0, 10), (2, np.nan, 7), (4, 10, 16), (5, np.nan, 5), (16, 16, 18), (20, 20, 25)]
    rates = estimate_rates(*np.transpose(calls), agents=1)
    # Until the last arrival, 0 to 3 callers were present for 2, 10, 5 and 3 s.
    assert rates.arrival == pytest.approx([2 / 2, 1 / 10, 1 / 5, 0])
    assert rates.service[1:3] == pytest.approx([2 / 10, 1 / 5])
    assert rates.abandonment == pytest.approx(np.array([[0, 0], [0, 1 / 3]]))


def test_a_log_in_which_nobody_waits_needs_no_room():
    starts = np.arange(0.0, 100, 10)
    assert solve_states(estimate_rates(starts, starts, starts + 5, agents=2)).p_wait == 0


@pytest.mark.parametrize("agents", [2, 5])
def test_the_wrong_number_of_agents_is_refused(agents):
    with pytest.raises(XlqueueError, match="agents who were taking calls"):
        estimate_rates(*simulated(BY_PLACE, 2000), agents)


@pytest.mark.parametrize(
    ("calls", "message"),
    [
        ([(0, 1, 5), (3, 2, 9)], "Call 2 arrived at 3"),
        ([(0, 1, np.nan), (3, 4, 9)], "Call 1 arrived at 0"),
        ([(0, 0, 5)], "any length of time"),
        ([(0, 0, 5), (1, 5, 9)], "No answered call ended"),
    ],
)
def test_a_log_that_gives_no_rates_is_refused(calls, message):
    with pytest.raises(XlqueueError, match=message):
        estimate_rates(*np.transpose(calls), agents=1)
