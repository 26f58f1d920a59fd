import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from xlqueue.simulation.calls import BALKS, ENDLESS, SimulatedCalls
from xlqueue.simulation.first_come import FirstComeSwitchboard


def offer(switchboard, calls):
    arrival, handle_time, patience, room = np.array(calls, dtype=float).reshape(-1, 4).T
    return switchboard.offer(SimulatedCalls(arrival, handle_time, patience), room)


def outcomes(fates):
    kinds = np.array([fates.blocked, fates.answered, fates.balked, fates.reneged])
    assert (kinds.sum(axis=0) == 1).all()
    names = np.array(["blocked", "answered", "balked", "reneged"])[kinds.argmax(axis=0)]
    return list(zip(names.tolist(), fates.wait.tolist(), strict=True))


def second_by_second(calls, roster):
    """The same queue with a real line of callers and a clock. All times are whole seconds."""
    fates, line, in_progress, agents = {}, [], [], 0

    def answer(now):
        while line and len(in_progress) < agents:
            arrival, handle_time, *_ = calls[line[0]]
            fates[line.pop(0)] = "answered", now - arrival
            in_progress.append(now + handle_time)

    for now in range(100):
        agents = roster.get(now, agents)
        in_progress[:] = [end for end in in_progress if end > now]
        answer(now)
        for call in [call for call in line if calls[call][0] + calls[call][2] <= now]:
            line.remove(call)
            fates[call] = "reneged", calls[call][2]
        for call, (arrival, _, patience, room) in enumerate(calls):
            if arrival != now:
                continue
            if len(in_progress) >= agents and len(line) >= room:
                fates[call] = "blocked", 0
            elif len(in_progress) >= agents and patience == BALKS:
                fates[call] = "balked", 0
            else:
                line.append(call)
                answer(now)
    return [fates[call] for call in range(len(calls))]


CALLS = st.lists(
    st.tuples(st.integers(0, 30), st.integers(1, 15), st.integers(0, 20), st.sampled_from([0, 1, 2, 4, 99])),
    min_size=10,
    max_size=40,
).map(sorted)


@given(CALLS, st.dictionaries(st.integers(0, 40), st.integers(0, 5), min_size=1), st.integers(0, 10))
def test_every_fate_matches_a_queue_stepped_second_by_second(calls, roster, cut):
    switchboard = FirstComeSwitchboard([], sorted(roster.items()))
    fates = outcomes(offer(switchboard, calls[:cut])) + outcomes(offer(switchboard, calls[cut:]))
    assert fates == second_by_second(calls, roster)


def test_an_agent_finishes_the_call_before_leaving():
    calls = [(0, 50, ENDLESS, math.inf), (1, 80, ENDLESS, math.inf), (20, 5, ENDLESS, math.inf)]
    # The first to finish, at 50, is the one who goes home.
    assert offer(FirstComeSwitchboard([0, 0], [(10, 1)]), calls).wait.tolist() == [0, 0, 61]


def test_a_dip_in_the_roster_gives_no_free_overtime():
    calls = [(0, 50, ENDLESS, math.inf), (0, 60, ENDLESS, math.inf), (15, 5, ENDLESS, math.inf)]
    assert offer(FirstComeSwitchboard([0, 0], [(10, 1), (20, 2)]), calls).wait.tolist() == [0, 0, 35]


def test_a_caller_whom_no_agent_will_reach_is_not_answered():
    assert not offer(FirstComeSwitchboard([0], [(10, 0)]), [(11, 5, ENDLESS, math.inf)]).answered.any()
