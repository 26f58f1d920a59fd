"""Add agents to a roster until its misses are gone, and no more than that takes.

An interval's result depends on its neighbours' agents too, so this is a local search that simulates whole
rosters, all on the same callers. It adds agents wherever there is a miss. Then it takes back those that turn
out not to be needed, and tries whether fewer would do in the interval before or after.
"""

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.progress import Advance
from xlqueue.simulation.trial import Experiment, Trial

#: A search takes about as long as this many runs.
TYPICAL_RUNS = 25

#: No loop of the search makes more runs than this.
_MOST_ROUNDS = 40
# Most of the search is done on this share of the days, but on no fewer than this many.
_ROUGH_SHARE_OF_DAYS = 1 / 8
_FEWEST_ROUGH_DAYS = 10
#: Changes this many intervals apart hardly affect each other, and are tried in one run.
_SPACING = 3
#: The p-value below which an interval is given agents, once its queue is under repair.
_CLEARLY_SHORT = 0.05
#: A shortfall counts as at most this much in log odds, so that one bad run adds no flood of agents.
_LARGEST_SHORTFALL = 6
#: No run is spent on taking an agent from an interval that has less than this share of one to spare.
_LEAST_TO_SPARE = 0.35

# Where agents that are taken from an interval go, as an offset from that interval.
_TO_PREVIOUS = -1
_TO_NEXT = 1
_NOWHERE = 0
#: A neighbour gets this share of the agents that are taken, rounded down, so that every move saves some.
_SHARE_MOVED = 3 / 4
#: Of fewer agents than this, the neighbour would get none.
_FEWEST_TO_MOVE = 2


def repair(
    experiment: Experiment, found: Trial, days: int, stream: int, advance: Advance | None = None
) -> Floats:
    """Return each interval's agents, with as few added as a local search finds will end the clear misses.

    `found` is a simulation of the roster to repair, and no interval gets fewer agents than it has there. A
    miss of a limit is clear if its p-value is below _CLEARLY_SHORT. The search simulates up to `days` days at
    a time, on the random numbers of `stream`, and tells `advance` of the effort spent.
    """
    search = _RepairSearch(experiment, found, stream, advance)
    rough_days = min(max(round(days * _ROUGH_SHARE_OF_DAYS), _FEWEST_ROUGH_DAYS), days)
    search.add_agents(rough_days)
    search.take_back(rough_days)
    moved_to_previous = search.take_back(rough_days, _TO_PREVIOUS)
    moved_to_next = search.take_back(rough_days, _TO_NEXT)

    # Runs of full length are slow, so they try moves only where the rough runs gained by them.
    search.add_agents(days)
    search.take_back(days, _TO_PREVIOUS, among=moved_to_previous)
    search.take_back(days, _TO_NEXT, among=moved_to_next)
    search.take_back(days)
    search.add_agents(days)
    return found.agents + search.added


class _RepairSearch:
    """A repair under way: the agents added so far, and the results of the rosters that were tried."""

    def __init__(self, experiment: Experiment, original: Trial, stream: int, advance: Advance | None) -> None:
        """Start a search for the agents to add to the roster that `original` simulated, with none added yet.

        Intervals whose p-value there is below _CLEARLY_SHORT are marked as short. Every simulation will use
        the random numbers of `stream`, and tell `advance` of its effort.
        """
        self._experiment = experiment
        self._scenario = experiment.forecast
        self._original_agents = original.agents
        self._stream = stream
        self._advance = advance
        #: The agents added to each interval.
        self.added = np.zeros(len(original.agents), dtype=np.intp)
        #: The intervals that some run found clearly short. Only these get agents, or noise would buy some.
        self._was_short = original.chance < _CLEARLY_SHORT
        #: Each run's estimate of the agents lacking, by its added agents and days, since rosters recur.
        self._lacking_by_run: dict[tuple[bytes, int], Floats] = {}

    def add_agents(self, days: int) -> None:
        """Simulate `days` days, and raise `added` by the agents that each interval lacks, rounded up.

        This repeats until no interval lacks any, or _MOST_ROUNDS times. Only intervals that some simulation
        found clearly short get agents.
        """
        for _ in range(_MOST_ROUNDS):
            lacking = self._agents_lacking(self.added, days)
            is_short = lacking > 0
            if not is_short.any():
                return
            self.added[is_short] += np.ceil(lacking[is_short]).astype(np.intp)

    def take_back(self, days: int, destination: int = _NOWHERE, among: Bools | bool = True) -> Bools:
        """Lower `added` wherever `days` simulated days show no miss, and tell which intervals gave any.

        With a `destination` of _TO_PREVIOUS or _TO_NEXT, that neighbour gets most of the agents taken. Only
        the intervals that `among` marks are tried. A cut that causes a miss is halved and tried again.
        """
        can_give = self._can_move(destination) & among
        has_given = np.zeros(len(self.added), dtype=bool)
        lacking = self._agents_lacking(self.added, days)
        for phase in range(_SPACING):
            is_in_phase = np.arange(len(self.added)) % _SPACING == phase
            cuts = np.where(can_give & is_in_phase, self.added, 0)
            for _ in range(_MOST_ROUNDS):
                cuts = self._cuts_worth_trying(cuts, lacking, destination)
                if not cuts.any():
                    break
                lacking_after = self._agents_lacking(self._added_after(cuts, destination), days)
                is_cut = cuts > 0
                is_accepted = is_cut & ~_cuts_to_blame(is_cut, is_short=lacking_after > 0)
                self.added = self._added_after(np.where(is_accepted, cuts, 0), destination)
                lacking = np.where(is_accepted, lacking_after, lacking)
                has_given |= is_accepted
                cuts[~is_accepted] //= 2
        return has_given

    def _agents_lacking(self, added: Ints, days: int) -> Floats:
        """Estimate how many more agents each interval needs, from a run of `days` days with `added` agents.

        The estimate is negative where there are agents to spare, and −inf in an interval that no run has
        found clearly short. `added` is on top of the original roster. Runs are cached, and a new one marks
        any further intervals that it finds clearly short.
        """
        run = (added.tobytes(), days)
        if run not in self._lacking_by_run:
            trial = self._experiment.run(self._original_agents + added, days, self._stream, self._advance)
            self._was_short |= trial.chance < _CLEARLY_SHORT
            # By square-root staffing, the agents that move the log odds by 1 grow as the root of the size.
            size = np.maximum(trial.agents, self._scenario.queue.load)
            agents_a_log_odds = np.sqrt(1 + size) / 2
            shortfall = trial.shortfall.clip(-_LARGEST_SHORTFALL, _LARGEST_SHORTFALL)
            self._lacking_by_run[run] = shortfall * agents_a_log_odds
        return np.where(self._was_short, self._lacking_by_run[run], -np.inf)

    def _can_move(self, destination: int) -> Bools:
        """Tell which intervals can give agents to the one before (`destination` −1) or after (1).

        A neighbour must adjoin, and be no longer, so that fewer agents there cost less. With a
        `destination` of 0 the agents are just removed, and every interval can give them.
        """
        scenario = self._scenario
        if destination == _NOWHERE:
            return np.ones(len(scenario), dtype=bool)
        adjoins = scenario.joins_next if destination == _TO_NEXT else np.roll(scenario.joins_next, 1)
        neighbour_seconds = np.roll(scenario.seconds, -destination)
        return adjoins & (neighbour_seconds <= scenario.seconds)

    def _cuts_worth_trying(self, cuts: Ints, lacking: Floats, destination: int) -> Ints:
        """Return `cuts`, the agents to take from each interval, lowered to what it can plausibly give.

        No cut is more than was added. If the agents go to a neighbour, a cut of fewer than _FEWEST_TO_MOVE
        becomes 0. If they go nowhere, a cut is at most the agents to spare, which are −`lacking`, less the
        margin _LEAST_TO_SPARE and rounded up.
        """
        cuts = np.minimum(cuts, self.added)
        if destination != _NOWHERE:
            return np.where(cuts >= _FEWEST_TO_MOVE, cuts, 0)
        spare = np.ceil(-lacking - _LEAST_TO_SPARE).clip(0)
        return np.minimum(cuts, spare).astype(np.intp)

    def _added_after(self, cuts: Ints, destination: int) -> Ints:
        """Return each interval's added agents once `cuts` are taken from them, without changing `added`.

        With a `destination` of −1 or 1, the interval before or after gets the share _SHARE_MOVED of each cut,
        rounded down. With 0, none does.
        """
        remaining = self.added - cuts
        if destination == _NOWHERE:
            return remaining
        moved = (_SHARE_MOVED * cuts).astype(np.intp)
        return remaining + np.roll(moved, destination)


def _cuts_to_blame(is_cut: Bools, is_short: Bools) -> Bools:
    """Tell which of the intervals that lost agents (`is_cut`) are to blame for those that came out short.

    Each short interval i blames the last cut interval up to and including i + 1, or else the first cut
    interval of all.
    """
    cut_rows = np.flatnonzero(is_cut)
    short_rows = np.flatnonzero(is_short)
    last_cut = np.searchsorted(cut_rows, short_rows + 1, side="right") - 1
    is_blamed = np.zeros_like(is_cut)
    is_blamed[cut_rows[np.maximum(last_cut, 0)]] = True
    return is_blamed
