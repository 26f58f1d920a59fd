"""Play one day of a scenario on a roster, with the queue and the calls in progress carrying over."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.deadline import check_deadline
from xlqueue.simulation.calls import draw_calls_of_day
from xlqueue.simulation.days import TIME_TOLERANCE, Course, Scenario
from xlqueue.simulation.first_come import FirstComeSwitchboard
from xlqueue.simulation.multitasking import Duty, MultitaskingSwitchboard, is_multitasking
from xlqueue.simulation.switchboard import Switchboard
from xlqueue.simulation.tally import Sums, contributions


def simulate_day(
    scenario: Scenario, agents: Floats, cumulative_calls: Floats, share_kept: Floats, rng: np.random.Generator
) -> Sums:
    """Simulate one pass through a scenario's intervals, and return named totals with an entry for each.

    The totals count the calls by outcome, add up the answered calls' waits, and have the jobs finished as
    "other_work". A call counts in the interval in which it arrives, and not at all in a warm-up.
    `cumulative_calls` has the mean calls before each interval played. With retries, `share_kept` has the
    share of each interval's calls that thinning keeps.
    """
    queue = scenario.queue
    interval_count = len(scenario)
    if is_multitasking(queue):
        switchboard, room = _open_multitasking(scenario, agents, rng)
    else:
        switchboard, room = _open_first_come(scenario, agents, rng)

    totals: Sums = defaultdict(lambda: np.zeros(interval_count))
    for steps, calls in draw_calls_of_day(scenario, cumulative_calls, share_kept, rng):
        check_deadline()
        rows = scenario.course.rows[steps]
        results = switchboard.offer(calls, room[rows])
        by_call = contributions(results, queue.within[rows], queue.model.short_abandon)
        after_warm_up = slice(np.searchsorted(steps, scenario.warm_up_steps), None)
        for name, amounts in by_call.items():
            totals[name] += np.bincount(rows[after_warm_up], amounts[after_warm_up], interval_count)

    if isinstance(switchboard, MultitaskingSwitchboard):
        totals["other_work"] = _finish_other_work(scenario, switchboard)
    else:
        totals["other_work"] = np.zeros(interval_count)
    return dict(totals)


def _round_at_random(counts: Floats, uniform_draw: float) -> Floats:
    """Round counts by one draw from 0 to 1, so that 10.3 is 11 on three days in ten, and otherwise 10."""
    return np.floor(counts + uniform_draw)


def _open_first_come(
    scenario: Scenario, agents: Floats, rng: np.random.Generator
) -> tuple[Switchboard, Floats]:
    """Return a first-come-first-served simulator for one day, and the size of each interval's waiting room.

    `agents` has each interval's agents. Fractions of an agent or of a chat place are rounded up or down at
    random. A waiting room with no limit is inf.
    """
    queue = scenario.queue
    uniform_draw = rng.random()
    on_duty = _round_at_random(agents, uniform_draw)
    if (queue.concurrency % 1).any():
        # Fractions of a chat place are rounded independently of fractions of an agent.
        uniform_draw = rng.random()
    places = _round_at_random(queue.places(on_duty), uniform_draw)

    rows, starts = _open_steps(scenario, places)
    places_by_step = places[rows].astype(int)
    is_change = np.diff(places_by_step, prepend=0) != 0
    roster = zip(starts[is_change].tolist(), places_by_step[is_change].tolist(), strict=True)
    # A generator of its own leaves the day's callers the same on every roster.
    overtime_rng = rng.spawn(1)[0] if scenario.overtime else None
    return FirstComeSwitchboard([], roster, overtime_rng), queue.room(places)


def _open_multitasking(
    scenario: Scenario, agents: Floats, rng: np.random.Generator
) -> tuple[Switchboard, Floats]:
    """Return one day's simulator for chats that slow down or other work, and each interval's waiting room.

    `agents` has each interval's agents. They and the reserve are rounded up or down at random, and agents are
    capped by the lines. A waiting room with no limit is inf.
    """
    queue = scenario.queue
    agents_with_lines = np.floor(queue.lines / queue.concurrency)
    on_duty = np.minimum(_round_at_random(agents, rng.random()), agents_with_lines)
    reserve = _round_at_random(queue.reserve, rng.random())
    duties = _duties(scenario, on_duty, reserve)
    # A generator of its own leaves the day's callers the same on every roster.
    switchboard = MultitaskingSwitchboard(duties, queue.model, rng.spawn(1)[0], scenario.overtime)
    return switchboard, queue.room(on_duty * queue.concurrency)


def _open_steps(scenario: Scenario, on_duty: Floats) -> Course:
    """Return the indices and start times, in seconds, of the intervals played that have agents or calls.

    `on_duty` has each interval's agents. The centre is closed in the other intervals, so those on duty at
    closing time stay to clear the queue. Round the clock, any warm-up comes first and a second pass follows,
    so that the next morning's agents answer the last callers.
    """
    rows, starts = scenario.course
    if scenario.round_the_clock:
        rows = np.append(rows, np.arange(len(scenario)))
        starts = np.append(starts, starts[scenario.warm_up_steps :] + scenario.span)
    is_open = (on_duty > 0) | (scenario.queue.arrival_rate > 0)
    is_open_step = is_open[rows]
    return Course(rows[is_open_step], starts[is_open_step])


def _duties(scenario: Scenario, on_duty: Floats, reserve: Floats) -> Iterator[Duty]:
    """Yield the staffing of each interval played that has agents or calls: start, agents, reserve and AHT.

    `on_duty` has each interval's whole agents, and `reserve` those kept idle for calls, or NaN for no other
    work. One more is yielded at each closing time, in which the same agents start no more other work.
    """
    rows, starts = _open_steps(scenario, on_duty)
    ends = starts + scenario.seconds[rows]
    next_starts = np.append(starts, np.inf)[1:]
    closes = next_starts - ends > TIME_TOLERANCE
    reserve = np.nan_to_num(reserve, nan=np.inf)
    aht = scenario.queue.aht
    for row, start, end, is_last in zip(rows.tolist(), starts.tolist(), ends.tolist(), closes, strict=True):
        agents = int(on_duty[row])
        yield Duty(start=start, agents=agents, reserve=float(reserve[row]), aht=float(aht[row]))
        if is_last:
            yield Duty(start=end, agents=agents)


def _finish_other_work(scenario: Scenario, switchboard: MultitaskingSwitchboard) -> Floats:
    """Run a simulation on to the end of the day, and count the jobs of other work ended in each interval.

    A job that ends in a gap between intervals counts in the interval before the gap. One that ends in the
    warm-up does not count.
    """
    starts = scenario.course.starts[scenario.warm_up_steps :]
    end_of_day = starts[-1] + scenario.seconds[-1]
    switchboard.run_until(end_of_day)
    jobs, _ = np.histogram(switchboard.jobs_ended, np.append(starts, end_of_day))
    return jobs.astype(float)
