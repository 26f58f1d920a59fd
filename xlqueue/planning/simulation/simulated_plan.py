"""Check a plan, or the file's own roster, by simulating it over many days; and repair it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import OutOfRangeError
from xlqueue.inputs.declarations import Input, Scope
from xlqueue.inputs.kinds import Whole
from xlqueue.messages import AnyMessage, Fix, JobName, Message
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.planning.demand.outcome import Outcome, outcome_of
from xlqueue.planning.demand.staffed import on_the_phones
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.simulation_order import refuse_overlaps, scenario_of, sequences
from xlqueue.progress import Advance, Progress
from xlqueue.queueing.staffing import to_schedule
from xlqueue.simulation.days import Scenario
from xlqueue.simulation.repair import TYPICAL_RUNS, repair
from xlqueue.simulation.switchboard import DEFAULT_SEED
from xlqueue.simulation.trial import MEASURED, Band, Experiment, Trial, real_misses

#: With no number of days given, there are as many as make this many calls, within DEFAULT_DAYS.
DEFAULT_CALLS = 5_000_000
DEFAULT_DAYS = (10, 1000)
FEWEST_DAYS = 2
#: The limits on calls × days. A repair simulates them many times over.
MOST_CALLS, MOST_CALLS_TO_REPAIR = 500_000_000, 50_000_000
MOST_INTERVALS = 100_000
MOST_REPAIRS = 4

DAYS = Input(
    "days",
    Whole(FEWEST_DAYS, 1_000_000),
    Scope.FILE,
    "How many times to simulate the whole file.",
    "enough for a few seconds",
)

MET, UNCLEAR, MISSED = "met", "unclear", "missed"


@dataclass(frozen=True)
class Simulated:
    """What one roster achieved. Arrays have an entry for each row, which is NaN or "" where it has none."""

    agents: Floats
    scheduled: Floats
    bands: dict[str, Band]
    #: MET; MISSED; or UNCLEAR, where the result is short of a limit by no more than chance.
    verdict: NDArray[np.object_]
    #: The same measures over all the calls of each queue.
    by_queue: dict[str, Band]
    #: For each queue, the share of its days that meet the target as a whole.
    days_met: Floats
    #: Jobs of other work finished, where there is a reserve.
    other_work: Floats

    @property
    def missed(self) -> Bools:
        return self.verdict == MISSED


@dataclass(frozen=True)
class SimulatedPlan:
    plan: Plan
    days: int
    overtime: bool
    #: The rows of each sequence that was simulated, in order of time.
    sequences: list[Ints]
    #: What the formulas give for the agents of `simulated`.
    promised: Outcome
    simulated: Simulated
    #: None unless a repair was asked for.
    repaired: Simulated | None

    @cached_property
    def plan_totals(self) -> PlanTotals:
        return PlanTotals(self.plan)


def check_plan(
    plan: Plan,
    days: int | None = None,
    with_repair: bool = False,
    overtime: bool = False,
    progress: Progress = lambda *_: nullcontext(lambda _: None),
) -> SimulatedPlan:
    """Simulate the file's roster where it has one, and the plan's agents elsewhere."""
    # Work that can wait has no service level for chance to spoil, so its rows are left out.
    plan = replace(plan, agents=np.where(plan.deferred, np.nan, plan.agents))
    if not plan.planned.any():
        raise OutOfRangeError(
            Message(
                "deferred does not combine with simulate, which plays calls and chats.",
                "{plan} gives the backlog, and the roster's too.",
                plan=JobName("plan"),
            )
        )
    study = _Study(plan, days, with_repair, overtime)
    rostered = ~np.isnan(plan.intervals.rostered) & plan.planned
    scheduled = np.where(rostered, plan.intervals.rostered, plan.scheduled)
    agents = np.where(rostered, on_the_phones(plan.demand, scheduled), plan.agents)
    promised = outcome_of(plan.demand, agents, plan.planned, overtime)

    with progress("Simulating", study.effort) as advance:
        trials = study.run(agents, advance)
    simulated, repaired = study.results(trials, scheduled), None
    if with_repair:
        with progress("Repairing", TYPICAL_RUNS * study.effort) as advance:
            trials = study.repair(trials, advance)
        repaired = study.results(trials, _to_schedule(plan, simulated, study.agents(trials)))
    return SimulatedPlan(plan, study.days, overtime, study.sequences, promised, simulated, repaired)


def forecasts(plan: Plan, overtime: bool = False) -> Iterator[tuple[Ints, Scenario]]:
    """Each queue's planned rows in order of time, and their forecast."""
    for rows, starts in sequences(plan.intervals, plan.planned):
        refuse_overlaps(plan.intervals, rows, starts, "A simulation")
        yield rows, scenario_of(plan.demand.take(rows), starts, overtime)


def _to_schedule(plan: Plan, before: Simulated, agents: Floats) -> Floats:
    needed = to_schedule(agents, plan.demand["shrinkage"], plan.demand["fractional"].astype(bool))
    return np.where(agents > before.agents, needed, before.scheduled)


class _Study:
    """An experiment for each sequence of rows. A list of trials has one for each too."""

    def __init__(self, plan: Plan, days: int | None, with_repair: bool, overtime: bool) -> None:
        if len(plan.intervals) > MOST_INTERVALS:
            raise OutOfRangeError(
                f"The file has {len(plan.intervals):,} intervals, and a simulation takes {MOST_INTERVALS:,} "
                "at most. Simulate a few typical days, or one queue at a time."
            )
        self._plan, demand = plan, plan.demand
        found = list(forecasts(plan, overtime))
        self.sequences = [rows for rows, _ in found]
        self._experiments = []
        for number, (rows, forecast) in enumerate(found):
            batch = demand.take(rows)
            seed = batch.shared("seed")
            seeds = DEFAULT_SEED if seed is None else seed, number
            self._experiments.append(Experiment(forecast, batch.limits, seeds))
        each_day = sum(forecast.effort for _, forecast in found)
        sample = max(options.get("sample", 0) for options in demand.options)
        self.days = _days(days, sample, each_day, with_repair)
        self.effort = self.days * each_day

    def run(self, agents: Floats, advance: Advance) -> list[Trial]:
        pairs = zip(self._experiments, self.sequences, strict=True)
        return [experiment.run(agents[rows], self.days, 0, advance) for experiment, rows in pairs]

    def repair(self, trials: list[Trial], advance: Advance) -> list[Trial]:
        """Each repair is found on callers of its own and then tried on others, so luck cannot flatter it."""
        trials = list(trials)
        for attempt in range(MOST_REPAIRS):
            missed = self._missed(trials)
            for number, (experiment, rows) in enumerate(zip(self._experiments, self.sequences, strict=True)):
                if missed[rows].any():
                    agents = repair(experiment, trials[number], self.days, 2 * attempt + 1, advance)
                    trials[number] = experiment.run(agents, self.days, 2 * attempt + 2, advance)
        return trials

    def agents(self, trials: list[Trial]) -> Floats:
        return self._by_row([trial.agents for trial in trials])

    def results(self, trials: list[Trial], scheduled: Floats) -> Simulated:
        bands = {name: _joined([trial.band(name) for trial in trials], self._by_row) for name in MEASURED}
        verdict = np.full(len(scheduled), "", dtype=object)
        verdict[~np.isnan(bands["service_level"].value)] = MET
        verdict[self._by_row([trial.shortfall for trial in trials]) > 0] = UNCLEAR
        verdict[self._missed(trials)] = MISSED
        other_work = self._by_row([trial.other_work for trial in trials])
        return Simulated(self.agents(trials), scheduled, bands, verdict, *self._by_queue(trials), other_work)

    def _by_row(self, parts: Sequence[Floats]) -> Floats:
        values = np.full(len(self._plan.intervals), np.nan)
        values[np.concatenate(self.sequences)] = np.concatenate(parts)
        return values

    def _missed(self, trials: list[Trial]) -> Bools:
        return real_misses(self._by_row([trial.chance for trial in trials]))

    def _by_queue(self, trials: list[Trial]) -> tuple[dict[str, Band], Floats]:
        intervals = self._plan.intervals
        of_queue: dict[int, list[Trial]] = {}
        for rows, trial in zip(self.sequences, trials, strict=True):
            of_queue.setdefault(intervals.queue_index[rows[0]], []).append(trial)
        pooled = [Trial.pooled(each) for each in of_queue.values()]

        def placed(parts: Sequence[Floats]) -> Floats:
            values = np.full(len(intervals.queues), np.nan)
            values[list(of_queue)] = np.concatenate(parts)
            return values

        bands = {name: _joined([trial.band(name) for trial in pooled], placed) for name in MEASURED}
        return bands, placed([trial.share_of_days_met for trial in pooled])


def _joined(bands: list[Band], join: Callable[[Sequence[Floats]], Floats]) -> Band:
    return Band(*map(join, zip(*bands, strict=True)))


def _days(asked: int | None, sample: int, each_day: int, with_repair: bool) -> int:
    """The days to simulate: as asked, or as many as give the sample. A job past the limit is refused."""
    usual = round(sample / each_day) if sample else np.clip(round(DEFAULT_CALLS / each_day), *DEFAULT_DAYS)
    days = asked or max(int(usual), FEWEST_DAYS)
    limit = MOST_CALLS_TO_REPAIR if with_repair else MOST_CALLS
    if days * each_day > limit:
        raise OutOfRangeError(_too_much_work(days, each_day, limit, with_repair))
    return days


def _too_much_work(days: int, calls_a_day: int, limit: int, with_repair: bool) -> Message:
    """Say that simulating so many days passes the limit on calls, and how many days would fit."""
    which_limit: AnyMessage = "the limit"
    if with_repair:
        which_limit = Message("the limit with {fix}", fix=Fix("repair", True))
    cure: AnyMessage = "Simulate a smaller part of the file."
    days_that_fit = limit // calls_a_day
    if days_that_fit >= FEWEST_DAYS:
        cure = Message(
            "Give {fix} or fewer, or simulate a smaller part of the file.", fix=Fix("days", days_that_fit)
        )
    return Message(
        "Simulating this file {days:,} times is the work of {calls:,} calls, and {which_limit} is {limit:,}.",
        "{cure}",
        days=days,
        calls=days * calls_a_day,
        which_limit=which_limit,
        limit=limit,
        cure=cure,
    )
