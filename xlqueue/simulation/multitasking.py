"""Agents whose chats slow each other down, or who fill their idle time with other work.

What such an agent does depends on what comes later, so agents are followed one by one. A caller's own
fate is still settled on arrival, since nobody overtakes him and nothing else starts while he waits.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.chat_and_blending import chats_slow_down, is_blended
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.model import Model, Queue
from xlqueue.simulation.switchboard import BLOCKED, Switchboard, draw_relative_handle_times

_JOBS_DRAWN_AT_ONCE = 1024


def is_multitasking(queue: Queue) -> bool:
    """Chats of one length need none of this: whichever agent has them, they are calls on more places."""
    return chats_slow_down(queue.model) or bool(is_blended(queue).any())


class Duty(NamedTuple):
    """What holds from a moment on."""

    start: float
    agents: int
    #: Idle agents beyond these start other work, which takes `aht` on average.
    reserve: float = math.inf
    aht: float = 0.0


@dataclass(eq=False, slots=True)
class _Agent:
    #: The work that each of his contacts had received by `since`. They all advance alike.
    progress: float = 0.0
    since: float = 0.0
    #: A heap of the progress at which each ends, and whether it is other work.
    ends: list[tuple[float, bool]] = field(default_factory=list)
    #: The number of his entry in the heap of events; older ones are out of date.
    event: int = -1
    is_leaving: bool = False


class MultitaskingSwitchboard(Switchboard):
    """Each contact goes to an agent with the fewest in hand."""

    def __init__(
        self,
        duties: Iterable[Duty],
        model: Model,
        rng: np.random.Generator,
        overtime: bool = False,
    ) -> None:
        super().__init__([], overtime=rng if overtime else None)
        self._duties = iter(duties)
        self._duty, self._next_duty = Duty(0.0, 0), next(self._duties, None)
        chat_times = model.chat_times or (1.0,)
        self._most = len(chat_times)
        #: How fast each contact advances, by the number in hand.
        self._speed = [0.0, *(chat_times[-1] / each for each in chat_times)]
        self._job_lengths = _job_lengths(model.aht_shape, rng)
        #: The agents on duty, by the number in hand. A dict keeps them in order of their coming.
        self._holding: list[dict[_Agent, None]] = [{} for _ in self._speed]
        self._leavers: dict[_Agent, None] = {}
        self._events: list[tuple[float, int, _Agent]] = []
        self._numbers = count()
        self._in_progress, self._now = 0, 0.0
        #: The number of contacts and jobs in progress, summed over time.
        self.busy_seconds = 0.0
        #: When each job of other work ended. The caller may clear it.
        self.jobs_ended: list[float] = []

    def _starts(self, calls: Iterable[tuple[float, float, float, int]]) -> Iterator[float]:
        leaving = self._leaving
        for arrival, handle_time, hang_up, places in calls:
            self.run_until(arrival)
            while self._in_progress >= self._most * self._duty.agents and self._step(math.inf):
                pass
            has_place = self._in_progress < self._most * self._duty.agents
            start = self._now if has_place else math.inf
            if start > arrival and places >= 0:
                while leaving and leaving[0] <= arrival:
                    heappop(leaving)
                if len(leaving) >= places:
                    yield BLOCKED
                    continue
                heappush(leaving, min(start, hang_up))
            if start <= hang_up:
                self._begin(handle_time, False)
            yield start

    def run_until(self, time: float) -> None:
        """Let contacts end and other work start, in a spell in which nobody is waiting."""
        while self._now < time:
            while self._duty.agents - self._in_progress > self._duty.reserve:
                self._begin(self._duty.aht * next(self._job_lengths), True)
            if not self._step(time):
                self._pass_to(time)

    def _step(self, latest: float) -> bool:
        """Take the next end of a contact or change of duty, if there is one by then."""
        events = self._events
        while events and events[0][1] != events[0][2].event:
            heappop(events)
        ends_at = events[0][0] if events else math.inf
        if self._next_duty and self._next_duty.start <= min(ends_at, latest):
            self._change_duty(self._next_duty)
        elif events and ends_at <= latest:
            self._pass_to(ends_at)
            self._end(heappop(events)[2])
        else:
            return False
        return True

    def _pass_to(self, time: float) -> None:
        self.busy_seconds += self._in_progress * (time - self._now)
        self._now = time

    def _begin(self, work: float, is_other: bool) -> None:
        agent = next(iter(next(filter(None, self._holding))))
        self._take_stock(agent)
        heappush(agent.ends, (agent.progress + work, is_other))
        self._in_progress += 1
        self._reschedule(agent)

    def _end(self, agent: _Agent) -> None:
        self._take_stock(agent)
        if heappop(agent.ends)[1]:
            self.jobs_ended.append(self._now)
        self._in_progress -= 1
        self._reschedule(agent)

    def _take_stock(self, agent: _Agent) -> None:
        """Bring an agent's progress up to now, before the number in his hands changes."""
        agent.progress += (self._now - agent.since) * self._speed[len(agent.ends)]
        agent.since = self._now
        del (self._leavers if agent.is_leaving else self._holding[len(agent.ends)])[agent]

    def _reschedule(self, agent: _Agent) -> None:
        held = len(agent.ends)
        if not agent.is_leaving:
            self._holding[held][agent] = None
        elif held:
            self._leavers[agent] = None
        agent.event = next(self._numbers)
        if held:
            left = max(agent.ends[0][0] - agent.progress, 0.0) / self._speed[held]
            heappush(self._events, (self._now + left, agent.event, agent))

    def _change_duty(self, duty: Duty) -> None:
        """The least busy agents leave once their contacts end; in overtime, any do, and stop counting."""
        self._pass_to(duty.start)
        change = duty.agents - self._duty.agents
        self._duty, self._next_duty = duty, next(self._duties, None)
        for _ in range(change):
            agent = self._leavers.popitem()[0] if self._leavers else _Agent()
            agent.is_leaving = False
            self._holding[len(agent.ends)][agent] = None
        if change < 0:
            present = [agent for group in self._holding for agent in group]
            order = self._overtime.permutation(len(present)) if self._overtime else range(len(present))
            for agent in (present[index] for index in order[:-change]):
                self._take_stock(agent)
                agent.is_leaving = True
                if self._overtime:
                    self._in_progress -= len(agent.ends)
                    agent.ends.clear()
                self._reschedule(agent)


def _job_lengths(shape: Law | None, rng: np.random.Generator) -> Iterator[float]:
    while True:
        check_deadline()
        yield from draw_relative_handle_times(shape, rng, _JOBS_DRAWN_AT_ONCE).tolist()
