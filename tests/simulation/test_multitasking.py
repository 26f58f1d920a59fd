"""Chat and blending, against Markov chains that are written out here."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

from tests.simulation.experiments import agents
from xlqueue.errors import OutOfRangeError
from xlqueue.queueing.distributions import Exponential, Fixed
from xlqueue.queueing.model import Model, Queue
from xlqueue.simulation import simulate
from xlqueue.simulation.calls import SimulatedCalls
from xlqueue.simulation.days import Scenario
from xlqueue.simulation.first_come import FirstComeSwitchboard
from xlqueue.simulation.multitasking import Duty, MultitaskingSwitchboard
from xlqueue.simulation.trial import Experiment


def least_loaded_chain(rate, times, staff, patience, room):
    """Abandonment, blocking and occupancy. A state is each agent's chats, in rising order, and the queue."""
    most = len(times)
    full = (most,) * staff
    states = [(held, 0) for held in combinations_with_replacement(range(most + 1), staff)]
    states += [(full, waiting) for waiting in range(1, room + 1)]
    flow = np.zeros((len(states), len(states)))
    for row, (held, waiting) in enumerate(states):
        moves = [((full, min(waiting + 1, room)), rate)]
        if held != full:
            moves = [((tuple(sorted((held[0] + 1, *held[1:]))), 0), rate)]
        if waiting:
            moves.append(((full, waiting - 1), waiting / patience + staff * most / times[-1]))
        for at, chats in enumerate(() if waiting else held):
            if chats:
                fewer = tuple(sorted((*held[:at], chats - 1, *held[at + 1 :])))
                moves.append(((fewer, 0), chats / times[chats - 1]))
        for state, speed in moves:
            flow[row, states.index(state)] += speed
            flow[row, row] -= speed
    flow[:, 0] = 1
    chance = np.linalg.solve(flow.T, np.eye(len(states))[0])
    blocked = chance[-1]
    return {
        "abandon": chance @ [waiting for _, waiting in states] / patience / rate / (1 - blocked),
        "p_block": blocked,
        "occupancy": chance @ [sum(held) for held, _ in states] / (staff * most),
    }


def test_chats_follow_the_chain_with_least_loaded_routing():
    times = (100.0, 170.0, 240.0)
    queue = Queue.of(0.035, 240, 20, Exponential(60), Model(waiting_room=2, chat_times=times))
    found = simulate(queue, 3, sample=60_000)
    for name, right in least_loaded_chain(0.035, times, 3, 60, 2).items():
        assert abs(found[name].value - right) < 1.5 * found[name].half_width < 0.02, name


def test_chats_of_one_length_are_calls_on_more_places():
    chats = simulate(Queue.of(0.04, 240, 20, Exponential(60), concurrency=2.5), 4, sample=20_000)
    assert chats == simulate(Queue.of(0.04, 240, 20, Exponential(60)), 10, sample=20_000)
    with pytest.raises(OutOfRangeError, match="whole chat places"):
        simulate(Queue.of(0.04, 240, 20, Exponential(60), concurrency=2.5), 5)


def test_blending_gives_ccmaths_published_example():
    queue = Queue.of(120 / 1800, 180, 19.98, reserve=2)
    found = simulate(queue, 16, sample=100_000)
    for name, right in (("service_level", 0.633448), ("occupancy", 0.958333)):
        assert abs(found[name].value - right) < 1.5 * found[name].half_width < 0.03, name
    day = Scenario(queue.take(np.zeros(48, int)), 1800.0 * np.arange(48), np.full(48, 1800.0), True)
    trial = Experiment(day, {"target": 0.8}, (1,)).run(np.full(48, 16.0), 8)
    assert trial.other_work.mean() == pytest.approx(33.333, rel=0.05)


def test_no_other_work_is_done_while_the_centre_is_closed():
    queue = Queue.of([0.0, 0.0], 60, reserve=1)
    day = Scenario(queue, np.array([0.0, 36_000]), np.full(2, 3600.0))
    done = Experiment(day, {}, (1,)).run(agents(3, 3), 40).other_work
    assert done == pytest.approx([2 * 60 + 2, 2 * 60], rel=0.05)


@pytest.mark.parametrize("room", [0, 3, np.inf])
def test_with_one_call_at_a_time_it_is_the_plain_switchboard_call_for_call(room):
    rng, roster = np.random.default_rng(1), [(50.0, 4), (900.0, 1), (1000.0, 6), (2000.0, 2), (2100.0, 3)]
    arrivals = np.cumsum(rng.exponential(10, 400))
    calls = SimulatedCalls(arrivals, handle_time=rng.exponential(45, 400), patience=rng.exponential(60, 400))
    rooms = np.full(400, room)
    duties = [Duty(start, count) for start, count in roster]
    one_by_one = MultitaskingSwitchboard(duties, Model(), rng).offer(calls, rooms)
    plain = FirstComeSwitchboard([], roster).offer(calls, rooms)
    assert one_by_one.offered_wait == pytest.approx(plain.offered_wait)


def test_agents_whose_jobs_have_one_length_do_not_stay_in_step():
    # In step, all 16 would come free at once every 180 s, and one caller in nine would be in time.
    queue = Queue.of(120 / 1800, 180, 20, model=Model(aht_shape=Fixed(1)), reserve=0)
    assert simulate(queue, 16, sample=10_000)["service_level"].value > 0.25
