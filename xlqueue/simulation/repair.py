"""Add agents to a roster until its misses are gone, and no more than that takes.

An interval's result depends on its neighbours' agents too, so the search simulates whole rosters, all on
the same callers. It adds agents wherever there is a miss. Then it takes back each that turns out not to be
needed, and tries whether fewer would do in the interval before or after.
"""

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.progress import Advance
from xlqueue.simulation.trial import Experiment, Trial

#: A search takes about as long as this many runs.
TYPICAL_RUNS = 25
#: No step of the search makes more runs than this.
_MOST_ROUNDS = 40
#: Most of the search is done on this share of the days, or on _FEWEST_DAYS.
_ROUGH_SHARE, _FEWEST_DAYS = 1 / 8, 10
#: Changes this many intervals apart are tried in one run.
_SPACING = 3
#: The p-value below which an interval is given agents, once its queue is under repair.
_CLEARLY_SHORT = 0.05


def repair(
    experiment: Experiment, found: Trial, days: int, stream: int, advance: Advance | None = None
) -> Floats:
    """A roster with no fewer agents than `found`'s, on which the intervals that were clearly short hold."""
    search = _RepairSearch(experiment, found, stream, advance)
    rough_days = min(max(round(days * _ROUGH_SHARE), _FEWEST_DAYS), days)
    search.add(rough_days)
    search.economise(0, rough_days)
    gainful = {neighbour: search.economise(neighbour, rough_days) for neighbour in (-1, 1)}
    search.add(days)
    for neighbour, rows in gainful.items():
        search.economise(neighbour, days, rows)
    search.economise(0, days)
    search.add(days)
    return found.agents + search.added


class _RepairSearch:
    def __init__(self, experiment: Experiment, found: Trial, stream: int, advance: Advance | None) -> None:
        self._experiment, self._base, self._stream = experiment, found.agents, stream
        self._forecast, self._advance = experiment.forecast, advance
        # An interval that is short by no more than chance is left alone, or noise would buy agents.
        self._watched = found.chance < _CLEARLY_SHORT
        self.added = np.zeros(len(found.agents), dtype=np.intp)
        self._known: dict[tuple[bytes, int], Floats] = {}

    def _needed(self, added: Ints, days: int) -> Floats:
        """Roughly how many more agents each interval needs; negative where it has some to spare."""
        key = added.tobytes(), days
        if key not in self._known:
            trial = self._experiment.run(self._base + added, days, self._stream, self._advance)
            self._watched |= trial.chance < _CLEARLY_SHORT
            # Square-root staffing: the agents that one step in log odds takes.
            per_step = np.sqrt(1 + np.maximum(trial.agents, self._forecast.queue.load)) / 2
            self._known[key] = trial.shortfall.clip(-6, 6) * per_step
        return np.where(self._watched, self._known[key], -np.inf)

    def add(self, days: int) -> None:
        for _ in range(_MOST_ROUNDS):
            needed = self._needed(self.added, days)
            short = needed > 0
            if not short.any():
                return
            self.added[short] += np.ceil(needed[short]).astype(np.intp)

    def economise(self, neighbour: int, days: int, among: Bools | bool = True) -> Bools:
        """Take added agents away where all still holds, and say where that was.

        A `neighbour`, -1 for the interval before or 1 for the one after, gets three in four of them.
        """
        least, gained = 2 if neighbour else 1, np.zeros(len(self.added), dtype=bool)
        needed = self._needed(self.added, days)
        for phase in range(_SPACING):
            step = self.added * among * (np.arange(len(self.added)) % _SPACING == phase)
            if neighbour:
                step *= self._can_pass_to(neighbour)
            for _ in range(_MOST_ROUNDS):
                # No run is spent on an interval that has next to nothing to spare.
                worth_trying = np.inf if neighbour else np.ceil(-needed - 0.35).clip(0)
                step = np.minimum(np.minimum(step, self.added), worth_trying).astype(np.intp)
                step[step < least] = 0
                if not step.any():
                    break
                tried = self._needed(self._moved(step, neighbour), days)
                kept = (step > 0) & ~_to_blame(step > 0, tried > 0)
                self.added, needed = self._moved(step * kept, neighbour), np.where(kept, tried, needed)
                gained |= kept
                step[~kept] //= 2
        return gained

    def _can_pass_to(self, neighbour: int) -> Bools:
        """Where the neighbour adjoins, and is no longer, so that fewer agents there cost less."""
        forecast = self._forecast
        adjoins = forecast.joins_next if neighbour > 0 else np.roll(forecast.joins_next, 1)
        return adjoins & (np.roll(forecast.seconds, -neighbour) <= forecast.seconds)

    def _moved(self, step: Ints, neighbour: int) -> Ints:
        return self.added - step + (np.roll(3 * step // 4, neighbour) if neighbour else 0)


def _to_blame(tried: Bools, short: Bools) -> Bools:
    """For each interval that is short, the change in it or next to it, or else the last change before it."""
    rows, blamed = np.flatnonzero(tried), np.zeros_like(tried)
    nearest = np.searchsorted(rows, np.flatnonzero(short) + 1, side="right") - 1
    blamed[rows[np.maximum(nearest, 0)]] = True
    return blamed
