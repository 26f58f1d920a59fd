"""The search for the fewest agents, by interpolation or Newton's method where they serve, or bracketing."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.root_finding import first_passing
from xlqueue.queueing.chat_and_blending import is_blended
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import MAX_AGENTS, Queue
from xlqueue.queueing.staffing import long_range, newton
from xlqueue.queueing.staffing.guess import guess_agents
from xlqueue.queueing.staffing.limits import margins, take_bounds
from xlqueue.queueing.steady.dispatch import rough_attempts_each

LEAST_FRACTIONAL_AGENTS = 1e-3
#: What binds when every limit given would allow a queue that grows without end.
LOAD = "load"
#: A limit met exactly, such as 90% occupancy for 9 Erlangs on 10 agents, must survive rounding.
TIE = 1e-10
#: Puts a fractional answer clear of rounding, on the side that meets the limits.
NUDGE = 1e-9
# With this few intervals a round of the search costs the same for many trials as for one.
_FEW_ROWS = 2
_MOST_TRIALS = 32
_PILOT_ROWS = 64
# A margin that falls by less than the first, or lies below the second, moves only by rounding.
_LEAST_FALL = 1e-8
_HOPELESS = -15.0
# An estimate this near a whole number of agents is never trusted, however small its error.
_CLOSE_CALL = 0.003
# An estimate's error is a cautious bound, and the true one is then below the nudge.
_FRACTIONAL_ERROR = 1e-8


class Fewest(NamedTuple):
    #: NaN where no number will do. Where there can be too many, they may be only the least bad number.
    agents: Floats
    #: The row of the margins that fewer agents would break.
    binding: Ints
    #: About how far the need could move before whole agents change. 0 where unknown.
    leeway: Floats
    #: Where they are known to be more than the least bad number.
    is_met: Bools

    @classmethod
    def of(cls, agents: Floats, binding: Ints) -> Self:
        return cls(agents, binding, np.zeros(len(agents)), np.zeros(len(agents), dtype=bool))

    def fill(self, rows: Ints, part: "Fewest") -> None:
        self.agents[rows], self.binding[rows], self.leeway[rows], self.is_met[rows] = part


def limit_names(bounds: dict[str, Floats]) -> NDArray[np.object_]:
    """A name for each row of the margins."""
    return np.array([*(name.removeprefix("p_") for name in bounds), LOAD], dtype=object)


def most_agents(queue: Queue, fractional: bool) -> Floats:
    most = np.minimum(queue.lines / queue.concurrency, MAX_AGENTS)
    return most if fractional else np.floor(most * (1 + TIE))


def can_have_too_many(queue: Queue, bounds: dict[str, Floats]) -> Bools:
    """Blended agents beyond the reserve are always busy, so past some number they raise occupancy again.

    On a fixed number of lines they also leave fewer places to wait.
    """
    blended = is_blended(queue)
    if not np.count_nonzero(blended):
        return blended
    return blended & (np.isfinite(queue.lines) | (bounds.get("occupancy", np.nan) < 1))


def fewest_agents(queue: Queue, bounds: dict[str, Floats], fractional: bool) -> Fewest:
    """By interpolation where its error cannot matter, and else in full. Every interval must have calls."""
    estimate = long_range.estimate(queue, bounds, fractional, _for_one_bound)
    if estimate is None:
        return search(queue, bounds, fractional)
    needs, error = estimate.agents, estimate.error
    if fractional:
        found = Fewest.of(needs.max(axis=0), needs.argmax(axis=0))
        sure = (needs + error).max(axis=0) <= found.agents * (1 + _FRACTIONAL_ERROR)
        sure &= found.agents > 2 * LEAST_FRACTIONAL_AGENTS
    else:
        found, other = (_rounded_up(needs + side * (error + _CLOSE_CALL)) for side in (1, -1))
        sure = (found.agents == other.agents) & (found.binding == other.binding) & (found.agents > 1)
    sure &= found.agents <= most_agents(queue, fractional)
    found.is_met[:] = estimate.has_headroom
    if len(rows := np.flatnonzero(~sure)):
        largest = needs[:, rows].argmax(axis=0), rows
        guess, attempts_each = needs[largest], np.fmax(estimate.attempts_each[largest], 1.0)
        if (unknown := np.isnan(guess)).any():
            guess[unknown] = _first_guess(queue.take(rows[unknown]), take_bounds(bounds, rows[unknown]))
        start = guess, attempts_each
        found.fill(rows, search(queue.take(rows), take_bounds(bounds, rows), fractional, start=start))
    return found


def _for_one_bound(queue: Queue, bound: dict[str, Floats]) -> tuple[Floats, Floats]:
    (agents, binding, *_), is_whole = _samples(queue, bound)
    agents[is_whole] = np.nan
    attempts = queue.arrival_rate
    if queue.model.retry:
        attempts = measure(queue, np.nan_to_num(agents, nan=1.0), ["attempts"])["attempts"]
    return np.where(binding == 0, agents, 0 * agents), np.minimum(attempts / queue.arrival_rate, 1e100)


def _samples(queue: Queue, bounds: dict[str, Floats]) -> tuple[Fewest, Bools]:
    """The fractional agents of intervals that stand for others, and where they are left whole.

    A fraction is slow to find at the peak of a limit that cannot be met, and within one agent of the lines.
    """
    if queue.model.lines == np.inf and not can_have_too_many(queue, bounds).any():
        return search(queue, bounds, fractional=True), np.zeros(len(queue), dtype=bool)
    found = search(queue, bounds, fractional=False)
    is_whole = ~(found.agents < most_agents(queue, fractional=False))
    if len(rows := np.flatnonzero(~is_whole)):
        is_whole[rows] = (
            margins(queue.take(rows), found.agents[rows], take_bounds(bounds, rows)).min(axis=0) < -TIE
        )
    if len(rows := np.flatnonzero(~is_whole)):
        start = found.agents[rows] - 0.5, None
        found.fill(rows, search(queue.take(rows), take_bounds(bounds, rows), fractional=True, start=start))
    return found, is_whole


def _rounded_up(needs: Floats) -> Fewest:
    agents = np.ceil(needs.max(axis=0))
    return Fewest.of(agents, (needs > agents - 1).argmax(axis=0))


def search(
    queue: Queue,
    bounds: dict[str, Floats],
    fractional: bool,
    floor: Floats | float = 0.0,
    start: tuple[Floats, Floats | None] | None = None,
) -> Fewest:
    """Solve every interval in full, from any `start`: guesses at agents, and at attempts per call."""
    least = np.full(len(queue), np.maximum(floor, LEAST_FRACTIONAL_AGENTS if fractional else 1.0))
    guess, attempts_each = start or (_first_guess(queue, bounds), None)
    if not fractional:
        return _bracket(queue, bounds, fractional, guess, least)
    most = most_agents(queue, fractional)
    found = Fewest.of(np.full(len(queue), np.nan), np.zeros(len(queue), np.intp))
    if bounds and queue.model.method == "exact":
        if attempts_each is None:
            attempts_each = rough_attempts_each(queue, queue.places(guess))
        found.agents[:], found.binding[:] = newton.fractional_agents(
            queue, bounds, guess, attempts_each, least, most
        )
    if len(rows := np.flatnonzero(np.isnan(found.agents))):
        found.fill(
            rows, _bracket(queue.take(rows), take_bounds(bounds, rows), fractional, guess[rows], least[rows])
        )
    return found._replace(agents=np.minimum(found.agents * (1 + NUDGE), most))


def _bracket(
    queue: Queue, bounds: dict[str, Floats], fractional: bool, guess: Floats, least: Floats
) -> Fewest:
    most, peaked = most_agents(queue, fractional), can_have_too_many(queue, bounds)
    any_peaked = peaked.any()
    if any_peaked and "occupancy" in bounds:
        # No more than the reserve are ever idle.
        ceiling = 1 + np.ceil(queue.reserve / np.maximum(1 - bounds["occupancy"], 1e-300))
        most = np.where(peaked, np.fmin(most, np.maximum(ceiling, least)), most)
    tie = 0.0 if fractional else TIE
    binding = np.isnan([*bounds.values(), most]).argmin(axis=0)
    # Only staffing with carry-over asks for the leeway.
    has_leeway = queue.carried and not fractional
    short, spare = np.full((2, len(queue)), np.inf)

    def gap(rows: Ints, agents: Floats) -> Floats:
        each = margins(queue.take(rows), agents, take_bounds(bounds, rows)) + tie
        gaps = each.min(axis=0)
        if any_peaked and len(doubt := np.flatnonzero(peaked[rows] & (gaps < 0))):
            # A trial passes too if more agents do worse, which keeps the passes in one run.
            at, more = rows[doubt], agents[doubt] * (1 + 1e-4) if fractional else agents[doubt] + 1
            further = margins(queue.take(at), np.minimum(more, most[at]), take_bounds(bounds, at)).min(axis=0)
            falls = (further < gaps[doubt] - _LEAST_FALL) & (gaps[doubt] > _HOPELESS)
            gaps[doubt[falls | (agents[doubt] >= most[at])]] = np.inf
        fails = gaps < 0
        # Failing trials only ever rise, so the last to be written is the one just below the answer.
        binding[rows[fails]] = (each[:, fails] < 0).argmax(axis=0)
        if has_leeway:
            short[rows[fails]] = -gaps[fails]
            np.minimum.at(spare, rows[~fails], gaps[~fails])
        return gaps

    guess = np.ceil(np.minimum(guess, most))
    model = queue.model
    cheap = len(queue) <= _FEW_ROWS and model.method == "exact" and not (model.has_line_limit or model.retry)
    reach = min(4 + int(guess.max() ** 0.5 / 4), _MOST_TRIALS // 2) if cheap else 1
    trials = np.maximum(guess - reach, 1.0)[:, None] + np.arange(2.0 * reach)
    agents = first_passing(gap, trials, np.sqrt(queue.load) / 4 + 1, least, most, whole=not fractional)
    found = Fewest.of(agents, binding)
    if has_leeway:
        with np.errstate(invalid="ignore"):
            found.leeway[:] = np.fmax(np.minimum(short, spare) / (short + spare), 0.0)
    return found


def _first_guess(queue: Queue, bounds: dict[str, Floats]) -> Floats:
    if queue.carried and (queue.carried.likely_agents > 0).all():
        return queue.carried.likely_agents
    if queue.model.method == "whitt":
        exact = replace(queue, model=replace(queue.model, method="exact", aht_shape=None))
        return np.nan_to_num(fewest_agents(exact, bounds, fractional=False).agents, nan=MAX_AGENTS)
    guess = guess_agents(queue, bounds)
    if len(queue) < 16 * _PILOT_ROWS:
        return guess
    # A few intervals solved in full show how far out the guess is at each load.
    load = queue.load
    pilot = np.argsort(load)[np.linspace(0, len(queue) - 1, _PILOT_ROWS).astype(np.intp)]
    solved = _samples(queue.take(pilot), take_bounds(bounds, pilot))[0].agents
    return guess + np.interp(load, load[pilot], np.nan_to_num(solved - guess[pilot]))
