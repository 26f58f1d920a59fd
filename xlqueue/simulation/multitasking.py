"""Simulate agents whose chats slow each other down, or who fill their idle time with other work.

When such an agent finishes depends on what comes later, so agents are followed one by one, with a list of
events. A call's outcome is still settled on arrival, since no call overtakes it and no other work starts
while it waits.

A "task" here is a call, a chat, or a job of other work. An agent's tasks all advance at one speed, which
depends on how many there are (processor sharing). Work is counted in the seconds that it would take an
agent who has the most tasks allowed.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.chat_and_blending import chats_slow_down, is_blended
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.model import Model, Queue
from xlqueue.simulation.calls import SimulatedCalls, draw_relative_handle_times
from xlqueue.simulation.switchboard import (
    BLOCKED,
    UNLIMITED_ROOM,
    CallResults,
    OfferedCall,
    Switchboard,
    one_by_one,
    results_of,
)

_JOBS_DRAWN_AT_ONCE = 1024


def is_multitasking(queue: Queue) -> bool:
    """Tell whether a queue needs a `MultitaskingSwitchboard`, for chats that slow down or for other work.

    Chats that do not slow each other down need none: whichever agent has them, they are calls on more places.
    """
    return chats_slow_down(queue.model) or bool(is_blended(queue).any())


class Duty(NamedTuple):
    """The staffing that holds from one moment until the next duty starts."""

    #: In seconds from the start of the simulation.
    start: float
    agents: int
    #: Idle agents beyond this many start other work. With inf, none does.
    reserve: float = math.inf
    #: The mean seconds that a job of other work takes.
    aht: float = 0.0


@dataclass(eq=False, slots=True)
class _Agent:
    """One agent, and the tasks in that agent's hands."""

    #: The work that a task would have received by `updated_at`, had the agent held it all along.
    progress: float = 0.0
    updated_at: float = 0.0
    #: A heap with an entry for each task: the `progress` at which it ends, and whether it is other work.
    tasks: list[tuple[float, bool]] = field(default_factory=list)
    #: The number of this agent's entry in the heap of events. Any other entry is out of date.
    event_number: int = -1
    #: Whether the agent takes no more tasks, and goes once these end.
    is_leaving: bool = False


class MultitaskingSwitchboard(Switchboard):
    """Agents who may each hold several tasks. Each new task goes to an agent who has the fewest."""

    def __init__(
        self, duties: Iterable[Duty], model: Model, rng: np.random.Generator, overtime: bool = False
    ) -> None:
        """Start a simulation of agents who take several chats or do other work, at time 0 with no agents.

        `duties` are the changes of staffing, in order of time. `rng` draws the lengths of jobs of other work.
        With `overtime` it also picks the agents who go off duty, whose calls then hold up nobody. Otherwise
        the least busy go.
        """
        self._rng = rng
        self._overtime = overtime
        self._duties = iter(duties)
        self._duty = Duty(start=0.0, agents=0)
        self._next_duty = next(self._duties, None)
        self._job_lengths = _relative_job_lengths(model.aht_shape, rng)

        chat_times = model.chat_times or (1.0,)
        self._concurrency = len(chat_times)
        #: The work that each task receives in a second, by the number of tasks that its agent holds.
        self._speeds = [0.0, *(chat_times[-1] / chat_time for chat_time in chat_times)]
        #: The agents on duty, by the number of tasks that they hold. Each dict is a set that keeps its order.
        self._agents_holding: list[dict[_Agent, None]] = [{} for _ in self._speeds]
        #: The agents who are off duty, but still have tasks to finish.
        self._leavers: dict[_Agent, None] = {}

        self._now = 0.0
        self._tasks_in_progress = 0
        #: A heap of events: the time at which an agent's next task ends, the event's number, and the agent.
        self._events: list[tuple[float, int, _Agent]] = []
        self._event_numbers = count()
        #: A heap of the times at which callers leave the queue, kept only while the room is limited.
        self._queue_exits: list[float] = []

        #: The number of tasks in progress, integrated over time. The owner may reset it.
        self.busy_seconds = 0.0
        #: When each job of other work ended. The owner may clear it.
        self.jobs_ended: list[float] = []

    def offer(self, calls: SimulatedCalls, room: Floats) -> CallResults:
        """Simulate the next calls or chats in order of arrival, and return each one's wait and outcome.

        The outcome is blocked, answered, balked or reneged. `room` has the size of the waiting room when each
        call arrives, which is inf for no limit. The agents and the queue keep their new state for the next
        calls.
        """
        return results_of(calls, self._start_times(one_by_one(calls, room)))

    def run_until(self, time: float) -> None:
        """Advance the simulation to `time`, in seconds, with no new calls. Do nothing if it is already there.

        On the way, calls and jobs end, the staffing changes, and idle agents beyond the reserve start jobs of
        other work. No call that is offered later may arrive before `time`.
        """
        while self._now < time:
            while self._duty.agents - self._tasks_in_progress > self._duty.reserve:
                self._start_task(self._duty.aht * next(self._job_lengths), is_other_work=True)
            if not self._take_next_event(time):
                self._move_clock_to(time)

    def _start_times(self, calls: Iterable[OfferedCall]) -> Iterator[float]:
        """Yield the time at which an agent can take each call, or BLOCKED if the waiting room is full.

        The time is inf if no agent ever can. It is yielded even if the caller hangs up before it, but only an
        answered call is given to an agent. The clock runs ahead to each call's start, so it may be past the
        next call's arrival.
        """
        queue_exits = self._queue_exits
        for arrival, handle_time, hang_up, room in calls:
            self.run_until(arrival)
            start = self._now
            while self._tasks_in_progress >= self._concurrency * self._duty.agents:
                if not self._take_next_event(math.inf):
                    start = math.inf
                    break
                start = self._now
            if start > arrival and room != UNLIMITED_ROOM:
                while queue_exits and queue_exits[0] <= arrival:
                    heappop(queue_exits)
                if len(queue_exits) >= room:
                    yield BLOCKED
                    continue
                heappush(queue_exits, min(start, hang_up))
            if start <= hang_up:
                self._start_task(handle_time, is_other_work=False)
            yield start

    def _take_next_event(self, latest: float) -> bool:
        """Move the clock to the next event and carry it out if it comes by `latest`. Tell whether it did.

        An event is the end of a call, chat or job, or a change of staffing, which goes first in a tie.
        """
        events = self._events
        task_ends_at = math.inf
        while events:
            time, number, agent = events[0]
            if number == agent.event_number:
                task_ends_at = time
                break
            heappop(events)

        if self._next_duty and self._next_duty.start <= min(task_ends_at, latest):
            self._change_duty(self._next_duty)
            return True
        if events and task_ends_at <= latest:
            _, _, agent = heappop(events)
            self._move_clock_to(task_ends_at)
            self._end_task(agent)
            return True
        return False

    def _move_clock_to(self, time: float) -> None:
        """Advance the clock over a stretch with no event, and add that stretch to `busy_seconds`.

        The seconds are added once for each call, chat or job in progress.
        """
        self.busy_seconds += self._tasks_in_progress * (time - self._now)
        self._now = time

    def _start_task(self, work: float, is_other_work: bool) -> None:
        """Start a call, chat or job of other work now, with an agent on duty who has the fewest in hand.

        Of those, it goes to the one who reached that number first, whose next event is booked afresh. `work`
        is the seconds that it would take an agent who had the most chats allowed.
        """
        least_busy_agents = next(filter(None, self._agents_holding))
        agent = next(iter(least_busy_agents))
        self._unschedule(agent)
        heappush(agent.tasks, (agent.progress + work, is_other_work))
        self._tasks_in_progress += 1
        self._schedule(agent)

    def _end_task(self, agent: _Agent) -> None:
        """Take away the agent's call, chat or job that ends now, and book the end of their next one.

        If it was a job of other work, the time is added to `jobs_ended`.
        """
        self._unschedule(agent)
        _, is_other_work = heappop(agent.tasks)
        if is_other_work:
            self.jobs_ended.append(self._now)
        self._tasks_in_progress -= 1
        self._schedule(agent)

    def _unschedule(self, agent: _Agent) -> None:
        """Bring the work done on an agent's tasks up to now, and unlist the agent, ahead of a change to them.

        The agent is taken out of `_leavers` if going off duty, and otherwise out of `_agents_holding`.
        `_schedule` must follow the change.
        """
        held = len(agent.tasks)
        agent.progress += (self._now - agent.updated_at) * self._speeds[held]
        agent.updated_at = self._now
        if agent.is_leaving:
            del self._leavers[agent]
        else:
            del self._agents_holding[held][agent]

    def _schedule(self, agent: _Agent) -> None:
        """List an agent again after a change, and book an event for the first of their tasks to end, if any.

        An agent on duty is listed by the number of calls, chats and jobs in hand. One who is going off duty
        is listed in `_leavers`, or dropped if idle. The agent's earlier events become void.
        """
        held = len(agent.tasks)
        if not agent.is_leaving:
            self._agents_holding[held][agent] = None
        elif held:
            self._leavers[agent] = None
        agent.event_number = next(self._event_numbers)
        if held:
            progress_at_end, _ = agent.tasks[0]
            seconds_left = max(progress_at_end - agent.progress, 0.0) / self._speeds[held]
            heappush(self._events, (self._now + seconds_left, agent.event_number, agent))

    def _change_duty(self, duty: Duty) -> None:
        """Move the clock to `duty.start`, put that staffing into force, and add or release agents to match.

        The next change of staffing is then read from those that remain.
        """
        self._move_clock_to(duty.start)
        change = duty.agents - self._duty.agents
        self._duty = duty
        self._next_duty = next(self._duties, None)
        if change > 0:
            self._add_agents(change)
        elif change < 0:
            self._release_agents(-change)

    def _add_agents(self, number: int) -> None:
        """Put `number` more agents on duty: first any who are off duty but still busy, then new ones."""
        for _ in range(number):
            if self._leavers:
                agent, _ = self._leavers.popitem()
                agent.is_leaving = False
            else:
                agent = _Agent()
            self._agents_holding[len(agent.tasks)][agent] = None

    def _release_agents(self, number: int) -> None:
        """Take the `number` least busy agents off duty. Their calls and jobs stay in progress until they end.

        In overtime the agents are picked at random instead, and their calls and jobs are dropped from the
        simulation at once.
        """
        on_duty = [agent for agents in self._agents_holding for agent in agents]
        if self._overtime:
            on_duty = [on_duty[index] for index in self._rng.permutation(len(on_duty))]
        for agent in on_duty[:number]:
            self._unschedule(agent)
            agent.is_leaving = True
            if self._overtime:
                self._tasks_in_progress -= len(agent.tasks)
                agent.tasks.clear()
            self._schedule(agent)


def _relative_job_lengths(shape: Law | None, rng: np.random.Generator) -> Iterator[float]:
    """Yield the lengths of jobs of other work without end, as multiples of their mean."""
    while True:
        check_deadline()
        yield from draw_relative_handle_times(shape, rng, _JOBS_DRAWN_AT_ONCE).tolist()
