"""Test chat and blending against their birth-and-death chain summed state by state."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg

from tests.cases import FAMILIES, log_uniform, random_law
from xlqueue.errors import OutOfRangeError
from xlqueue.queueing.chat_and_blending import log_free_weight
from xlqueue.queueing.distributions import Exponential, Lognormal
from xlqueue.queueing.measures import measure, wait_quantile
from xlqueue.queueing.model import Model, Queue
from xlqueue.queueing.staffing import capacity, fewest_lines, staff
from xlqueue.queueing.staffing.limits import bounds_of, margins
from xlqueue.queueing.steady.solution import MEASURES
from xlqueue.queueing.system_distribution import system_distribution

AHT = 240.0
ALL = (*MEASURES, "other_work")
CHAT_TIMES = [(180, 210, 240), (100, 200, 300), (180, 359), (100, 199.9999, 250), (200, 150), (9, 9, 10, 12)]


def at(queue, agents, names=ALL):
    """Return the named measures of a queue's first interval at this many agents, as plain numbers."""
    return {name: values[0] for name, values in measure(queue, np.array([float(agents)]), names).items()}


def ending_rates(agents, times):
    """Return the chats that end per AHT, with 1, 2, … of them spread evenly over the agents."""
    one_agent = [0, *((k + 1) * times[-1] / time for k, time in enumerate(times)), 0]
    spread = (divmod(n, agents) for n in range(1, agents * len(times) + 1))
    return np.array([(agents - j) * one_agent[k] + j * one_agent[k + 1] for k, j in spread])


def chain(load, agents, patience, room, balk, times=(1,), reserve=math.inf, within=20):
    """Solve the birth-and-death chain state by state, and return the states' chances and the measures."""
    rate = load / AHT
    places = agents * len(times)
    least = int(max(agents - reserve, 0))
    ahead = np.arange(room)
    deaths = np.append(ending_rates(agents, times) / AHT, places / AHT + (ahead + 1) / patience)
    births = np.append(np.full(places, rate), np.full(room, rate * (1 - balk)))
    p = np.append(np.zeros(least), np.cumprod(np.append(1, (births / deaths)[least:])))
    p /= p.sum()
    seen = p[:-1] / p[:-1].sum()
    states = np.arange(len(p))
    at_once = seen[:places].sum()
    start = seen[places:] * (1 - balk)
    advance = places / AHT + ahead / patience
    generator = np.diag(advance[1:], -1) - np.diag(advance + 1 / patience) if room else np.zeros((0, 0))
    stay = np.linalg.inv(-generator)
    answer = stay @ (advance * (ahead == 0))
    answered = at_once + start @ answer
    return p, {
        "service_level": answered - (start @ linalg.expm(generator * within) @ answer if room else 0),
        "abandon": 1 - answered,
        "asa": start @ stay @ answer / answered,
        "p_block": p[-1],
        "p_wait": 1 - at_once,
        "occupancy": p @ np.minimum(states, places) / places,
        "system_mean": p @ states,
        "queue_mean": p @ np.maximum(states - places, 0),
        "other_work": p[least] * least / AHT,
    }


def test_the_published_chat_example():
    model = Model(chat_times=(180, 210, 240))
    queue = Queue.of(120 / 1800, 240, 19.98, Exponential(60), model)
    found = at(queue, 5)
    found["virtual"] = at(replace(queue, model=replace(model, definition="virtual")), 5)["service_level"]
    right = {"abandon": 0.154391, "occupancy": 0.867770, "service_level": 0.720026, "virtual": 0.744415}
    assert {name: found[name] for name in right} == pytest.approx(right, abs=1e-6)


def test_the_published_blending_example():
    found = at(Queue.of(120 / 1800, 180, 19.98, reserve=2), 16)
    assert (found["service_level"], found["occupancy"]) == pytest.approx((0.633448, 0.958333), abs=1e-6)
    assert found["other_work"] * 1800 == pytest.approx(100 / 3)


@pytest.mark.parametrize("seed", range(80))
def test_every_measure_and_state_is_the_chains(seed):
    rng = np.random.default_rng(seed)
    agents = int(log_uniform(rng, 1, 60))
    room = int(rng.choice([0, 1, 7, 60]))
    times = CHAT_TIMES[seed // 2 % len(CHAT_TIMES)] if seed % 2 else (1,)
    reserve = math.nan if seed % 2 else int(log_uniform(rng, 1, agents + 3)) - (room > 0)
    load = agents * len(times) * rng.choice([log_uniform(rng, 0.05, 3), rng.uniform(0.7, 1.1), 1])
    patience = rng.choice([40, 300, math.inf])
    balk = rng.choice([0, 0.2])
    model = Model(lines=agents * len(times) + room, balk=balk, chat_times=times if seed % 2 else None)
    law = Exponential(patience) if patience < math.inf else None
    queue = Queue.of(load / AHT, AHT, 20, law, model, reserve=reserve)
    states, right = chain(load, agents, patience, room, balk, times, np.nan_to_num(reserve, nan=math.inf))
    assert at(queue, agents, list(right)) == pytest.approx(right, rel=1e-7, abs=1e-8)
    assert system_distribution(queue, agents) == pytest.approx(states, abs=1e-9)


@pytest.mark.parametrize("times", [*CHAT_TIMES, (100, 199.99), (100, 199.999999)], ids=str)
@pytest.mark.parametrize("agents", [1, 300, 20_000])
def test_the_weight_of_free_places_holds_at_any_size(times, agents):
    places = agents * len(times)
    loads = np.append(places * np.array([1e-4, 0.5, 3]), places + np.arange(-12, 13) * places**0.5 / 10)
    ending = np.log(ending_rates(agents, times)[-2::-1].astype(np.longdouble))
    right = [np.logaddexp.reduce(np.cumsum(ending - np.log(np.longdouble(a))), initial=0) for a in loads]
    found = log_free_weight(Queue.of(loads, 1, model=Model(chat_times=times)), np.full(len(loads), places))
    assert found == pytest.approx(np.array(right, float), rel=1e-9, abs=3e-7)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("model", [Model(), Model(waiting_room=5, retry=0.4, aht_shape=Lognormal(1, 2))])
def test_the_edge_cases_are_the_plain_queue(family, model):
    law = random_law(np.random.default_rng(1), family)

    def queue(model=model, **options):
        return Queue.of(10 / AHT, AHT, 20, law, model, **options)

    plain = at(queue(), 12)
    assert at(queue(concurrency=2.5), 4.8) == plain
    assert at(queue(replace(model, chat_times=(5, 5, 5))), 4) == plain
    assert at(queue(reserve=12), 12) == at(queue(reserve=99), 12) == plain
    assert at(queue(reserve=12 - 1e-9), 12) == pytest.approx(plain)
    assert at(queue(replace(model, chat_times=(5, 5, 5 + 1e-9))), 4) == pytest.approx(plain)
    assert at(queue(reserve=1e-6), 12) == pytest.approx(at(queue(reserve=0), 12), rel=1e-4, abs=1e-5)
    assert at(queue(reserve=0), 12)["occupancy"] == pytest.approx(1)


@pytest.mark.parametrize("law", [None, Lognormal(200, 1.5)], ids=str)
def test_fractions_lie_on_a_rising_curve(law):
    steps = np.arange(0, 6, 0.125)
    by_reserve = measure(Queue.of(8 / AHT, AHT, 20, law, reserve=steps), np.full(len(steps), 11.5), ALL)
    assert (np.diff(by_reserve["service_level"]) > 0).all()
    assert (np.diff(by_reserve["other_work"]) < 0).all()
    chats = Queue.of(np.full(len(steps), 1 / AHT), AHT, 20, law, Model(chat_times=(180, 210, 240)))
    by_agents = measure(chats, steps / 2 + 0.4)
    assert (np.diff(by_agents["service_level"]) > 0).all()
    assert (np.diff(by_agents["occupancy"]) < 0).all()


def test_with_no_calls_all_but_the_reserve_do_other_work():
    queue = Queue.of(0, AHT, model=Model(retry=0.3), reserve=[0, 2, 30, math.nan])
    found = measure(queue, np.full(4, 10.0), ALL)
    assert found["other_work"] * AHT == pytest.approx([10, 8, 0, 0])
    assert found["occupancy"] == pytest.approx([1, 0.8, 0, 0])
    assert found["service_level"].tolist() == [1] * 4
    assert wait_quantile(queue, np.full(4, 10.0), np.full(4, 0.9)).tolist() == [0] * 4
    assert system_distribution(queue.take([1]), 10).tolist() == [0] * 8 + [1]


def test_with_no_reserve_every_wait_is_exponential():
    found = wait_quantile(Queue.of(8 / AHT, AHT, reserve=0), np.array([10.0]), np.array([0.9]))
    assert found == pytest.approx(AHT / 2 * math.log(10))


@pytest.mark.parametrize("seed", range(72))
def test_staffing_is_the_first_number_of_agents_that_meets_the_limits(seed):
    rng = np.random.default_rng(seed)
    load = log_uniform(rng, 0.3, 30)
    law = random_law(rng, FAMILIES[seed % len(FAMILIES)])
    model = Model(
        lines=rng.choice([math.inf, int(load * rng.uniform(1, 2.5)) + 4]), balk=rng.choice([0, 0.1])
    )
    options = {"reserve": rng.choice([0, 0.5, 1, 2, 3, 5, 9])}
    if seed % 4 == 0:
        model = replace(model, chat_times=CHAT_TIMES[0] if seed % 8 else None)
        options = {"concurrency": 2.5}
    queue = Queue.of(load / AHT, AHT, 20, law, model, **options)
    limits = {
        "target": rng.uniform(0.3, 0.9),
        "max_occupancy": rng.choice([math.nan, rng.uniform(0.7, 0.97)]),
        "max_abandon": rng.choice([math.nan, 0.1]),
        "min_agents": rng.choice([0, 0, 12]),
    }
    trials = np.arange(max(limits["min_agents"], 1), int(min(model.lines / queue.concurrency[0], 150)) + 1.0)
    repeated = queue.take(np.zeros(len(trials), int))
    meets = trials[margins(repeated, trials, bounds_of(limits, len(trials))).min(axis=0) >= 0]
    found = staff(queue, limits)
    part = staff(queue, limits, fractional=True)
    if len(meets):
        assert found.agents[0] == meets[0] == math.ceil(part.agents[0] - 1e-6)
    else:
        assert np.isnan(found.agents[0])
        assert "cannot be met" in found.problems[0]


def test_an_occupancy_that_other_work_rules_out_is_explained():
    queue = Queue.of(50 / AHT, AHT, reserve=2)
    assert "other work" in staff(queue, {"target": 0.8, "max_occupancy": 0.85}).problems[0]
    assert "other work" in capacity(queue, np.array([60.0]), {"max_occupancy": 0.85})[1][0]


@pytest.mark.parametrize("options", [{"model": Model(chat_times=CHAT_TIMES[0])}, {"reserve": 2}], ids=str)
def test_capacity_and_lines_invert_the_measures(options):
    queue = Queue.of(9 / AHT, AHT, 20, Exponential(90), **options)
    agents = np.array([12.0])
    rate, _ = capacity(queue, agents / 0.75, {"target": 0.8}, shrinkage=0.25)
    full = replace(queue, arrival_rate=rate)
    assert at(full, 12)["service_level"] == pytest.approx(0.8)
    lines, _ = fewest_lines(full, agents, np.array([0.01]))
    enough, fewer = (at(replace(full, lines=count), 12)["p_block"] for count in (lines, lines - 1))
    assert enough <= 0.01 < fewer
    with pytest.raises(OutOfRangeError, match="Give the agents"):
        fewest_lines(full, np.array([math.nan]), np.array([0.01]))


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        (Model(method="whitt", chat_times=(3, 4)), {}, "whitt does not combine with chat_times"),
        (Model(method="whitt"), {"reserve": 2}, "whitt does not combine with reserve"),
        (Model(), {"reserve": 2, "concurrency": 2}, "reserve does not combine"),
        (Model(chat_times=(100, 120, 200)), {}, "fewer chats an hour with 3 at once than with 2"),
        (Model(waiting_room=0), {"reserve": 0}, "no call is ever answered"),
        (Model(lines=2), {"concurrency": 3}, "Each chat holds a line"),
    ],
)
@pytest.mark.parametrize("rate", [0, 0.01])
def test_options_that_do_not_combine_are_refused(model, options, words, rate):
    queue = Queue.of(rate, AHT, 20, Exponential(90), model, **options)
    for question in (lambda: at(queue, 5), lambda: staff(queue, {"target": 0.8})):
        with pytest.raises(OutOfRangeError, match=words):
            question()
