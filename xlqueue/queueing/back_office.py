"""Work that can wait, such as email, taken as a fluid and done in order of arrival.

Plot the work done against time. It must stay under the work that has arrived, and over the work that is
due. The most level staffing is the slope of a string pulled taut between those two lines: it has the least
peak, and the least of every convex cost. Time runs only while the centre is open, and the intervals repeat.
"""

from collections import deque
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints

Point = tuple[float, float]
# Sums of work are exact to this share of their total.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Workload:
    """One queue's open intervals, in order. The last leads into the first."""

    items: Floats
    seconds: Floats
    aht: Floats
    within: Floats

    @cached_property
    def _work(self) -> Floats:
        return np.where(self.items > 0, self.items * self.aht, 0.0)

    @cached_property
    def _due(self) -> tuple[Ints, Ints]:
        """For each interval's items: how many rounds later, and after how many intervals, they are due."""
        edges = _running(self.seconds)
        rounds, time = np.divmod(edges[1:] + self.within + 1e-6, edges[-1])
        return rounds.astype(np.intp), np.searchsorted(edges, time, side="right") - 1

    def level_agents(self) -> Floats:
        """The most level numbers of busy agents who finish every item in time."""
        size, times, arrived = len(self.items), _running(self.seconds), _running(self._work)
        total, (rounds, edge) = arrived[-1], self._due
        # What is due at each edge of the first round, counting the earlier rounds as work below zero.
        due = np.full(size, -np.inf)
        np.maximum.at(due, edge, np.where(self._work > 0, arrived[1:] - rounds * total, -np.inf))
        due = np.maximum(np.maximum.accumulate(due), due.max() - total)
        # The string touches the arrivals where they are furthest behind their mean, so it is tied there.
        first = int((arrived - total * times / times[-1])[:-1].argmin())
        later, edges = np.divmod(first + np.arange(size + 1), size)
        times, high, low = (
            times[edges] + later * times[-1],
            *(each[edges] + later * total for each in (arrived, due)),
        )
        low[-1] = high[-1]
        corners = np.array(_taut_string(times.tolist(), np.minimum(low, high).tolist(), high.tolist()))
        slopes = np.diff(corners[:, 1]) / np.diff(corners[:, 0])
        slopes[np.diff(corners[:, 1]) <= _ROUNDING * total] = 0.0
        return np.roll(slopes[np.searchsorted(corners[:, 0], times[:-1], side="right") - 1], first)

    def steady_work_left(self, agents: Floats) -> Floats:
        """The seconds of work waiting at the end of each interval, once every round is alike.

        It is inf where the agents do less in a round than arrives.
        """
        net = self._work - agents * self.seconds
        if net.sum() > 1e-9 * self._work.sum():
            return np.full(len(net), np.inf)
        return _work_left(net, _work_left(net, 0.0)[-1])

    def backlog(self, agents: Floats, opening: float) -> Floats:
        """The items waiting at the end of each interval of one round. Opening items take the first AHT."""
        opening_work = opening * self.aht[np.isfinite(self.aht).argmax()] if opening else 0.0
        work, items = _running(np.append(opening_work, self._work)), _running(np.append(opening, self.items))
        done = work[2:] - _work_left(self._work - agents * self.seconds, opening_work)
        return np.maximum(items[2:] - np.interp(done, work, items), 0.0).round(9)

    def waiting(self, work_left: Floats) -> tuple[Floats, Floats]:
        """From `steady_work_left`: the items waiting, and the age of the oldest in seconds."""
        work = _running(self._work)
        is_waiting = work_left > 1e-9 * work[-1] / len(work)
        rounds, done = np.divmod(work[1:] - work_left * is_waiting + _ROUNDING * work[-1], work[-1] or 1.0)

        def since_the_oldest(amounts: Floats) -> Floats:
            running = _running(amounts)
            return np.where(
                is_waiting, running[1:] - rounds * running[-1] - np.interp(done, work, running), 0
            )

        return since_the_oldest(self.items).round(6), since_the_oldest(self.seconds).round(3)

    def share_in_time(self, work_left: Floats) -> Floats:
        """From `steady_work_left`: the share of each interval's items that are finished when due."""
        arrived, (rounds, edge) = _running(self._work), self._due
        done = arrived[edge] - np.roll(work_left, 1)[edge] + rounds * arrived[-1]
        share = (done - arrived[:-1]) / np.where(self._work > 0, self._work, np.nan)
        return np.nan_to_num(share.clip(0.0, 1.0).round(6), nan=1.0)

    def busy_share(self, agents: Floats, work_left: Floats) -> Floats:
        done = np.roll(work_left, 1) + self._work - work_left
        return np.clip(done / np.where(agents > 0, agents * self.seconds, np.inf), 0.0, 1.0)


def _running(amounts: Floats) -> Floats:
    return np.append(0.0, np.cumsum(amounts))


def _work_left(net: Floats, opening: float) -> Floats:
    """Lindley's recursion: what has piled up since the pile was last empty."""
    running = opening + np.cumsum(net)
    return running - np.minimum(np.minimum.accumulate(running), 0.0)


def _taut_string(times: list[float], low: list[float], high: list[float]) -> list[Point]:
    """The corners of the shortest path from the first high point to the last, by the funnel algorithm.

    Each wall is the path from the latest corner to the latest point on its side. A point joins and leaves
    a wall once, so the time grows in step with the points.
    """
    corners = [(times[0], high[0])]
    ceiling, floor = deque(corners), deque(corners)
    for time, bottom, top in zip(times[1:], low[1:], high[1:], strict=True):
        for point, wall, other, side in (
            ((time, top), ceiling, floor, 1),
            ((time, bottom), floor, ceiling, -1),
        ):
            while len(wall) > 1 and side * _turn(wall[-2], wall[-1], point) <= 0:
                wall.pop()
            if len(wall) == 1:
                while len(other) > 1 and other[1][0] < time and side * _turn(other[0], other[1], point) < 0:
                    other.popleft()
                    corners.append(other[0])
                wall[0] = other[0]
            wall.append(point)
    return [*corners, *list(ceiling)[1:]]


def _turn(first: Point, second: Point, third: Point) -> float:
    """Positive where the third point lies above the line through the other two."""
    return (second[0] - first[0]) * (third[1] - first[1]) - (second[1] - first[1]) * (third[0] - first[0])
