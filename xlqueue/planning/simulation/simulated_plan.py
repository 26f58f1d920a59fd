"""Check a plan, or the file's own roster, by simulating it over many days, and repair it if asked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import OutOfRangeError
from xlqueue.messages import JobName, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.planning.demand.demand import ROSTERED
from xlqueue.planning.demand.outcome import Outcome, outcome_of
from xlqueue.planning.demand.steps import scenario_of
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.simulation.effort import check_interval_count, days_to_simulate
from xlqueue.progress import Advance, Progress, no_progress
from xlqueue.queueing.staffing import to_schedule
from xlqueue.simulation.repair import TYPICAL_RUNS, repair
from xlqueue.simulation.switchboard import DEFAULT_SEED
from xlqueue.simulation.trial import MEASURED, Band, Experiment, Trial, real_misses
from xlqueue.timeline.timeline import Run

MOST_REPAIRS = 4

#: The verdicts on an interval. UNCLEAR is short of a limit, but by no more than chance explains.
MET = "met"
UNCLEAR = "unclear"
MISSED = "missed"


@dataclass(frozen=True)
class SimulatedRoster:
    """What one roster achieved. Arrays have an entry for each row, which is NaN or "" where it has none."""

    #: The agents on the phones, and those scheduled before shrinkage.
    agents: Floats
    scheduled: Floats
    #: By the measure's name, its estimates and their 95% bands.
    bands: dict[str, Band]
    #: MET, UNCLEAR or MISSED.
    verdict: NDArray[np.object_]
    #: The same measures over all the calls of each queue.
    by_queue: dict[str, Band]
    #: For each queue, the share of its days that meet the target as a whole.
    days_met: Floats
    #: Jobs of other work finished, where there is a reserve.
    other_work: Floats

    @property
    def missed(self) -> Bools:
        """Mark the rows that miss a limit by more than chance explains."""
        return self.verdict == MISSED


@dataclass(frozen=True)
class SimulatedPlan:
    """What the formulas promise for a plan or a roster, beside what it achieved in simulation."""

    #: The plan, in which deferred rows count as not planned.
    plan: Plan
    #: How many times the whole file was simulated.
    days: int
    overtime: bool
    runs: list[Run]
    #: What the formulas give for the agents of `simulated`.
    promised: Outcome
    simulated: SimulatedRoster
    #: None unless a repair was asked for.
    repaired: SimulatedRoster | None

    @cached_property
    def plan_totals(self) -> PlanTotals:
        """Return the totals of the rows that were simulated, as the formulas give them."""
        return PlanTotals(self.plan)

    @property
    def subject(self) -> str:
        """Return the word for what was simulated: "roster" if the file has one, and otherwise "plan"."""
        return "roster" if self.plan.roster else "plan"

    def hours_of(self, agents: Floats) -> float:
        """Return the sum of agents × hours over the file's rows, given each one's agents, with NaN as 0."""
        return float(np.nansum(agents * self.plan.intervals.hours))


def check_plan(
    plan: Plan,
    days: int | None = None,
    with_repair: bool = False,
    overtime: bool = False,
    progress: Progress = no_progress,
) -> SimulatedPlan:
    """Simulate a plan, and return what the formulas promise beside what the simulation achieves.

    The agents are the file's roster where it has one, and the plan's elsewhere. `days` is how many times to
    play the whole file, and None is enough for a few seconds. `with_repair` then adds agents where limits are
    missed. With `overtime`, agents who go off duty finish their calls on top of those who stay. Deferred work
    is left out. Raise OutOfRangeError if that leaves nothing, or the job is too large.
    """
    demand = plan.demand
    # Work that can wait has no service level for chance to spoil, so its rows are left out.
    plan = replace(plan, agents=np.where(demand.is_deferred, np.nan, plan.agents))
    if not plan.planned.any():
        raise OutOfRangeError(
            Message(
                "deferred does not combine with simulate, which plays calls and chats.",
                "{plan} gives the backlog, and the roster's too.",
                plan=JobName("plan"),
            )
        )
    study = _Study(plan, days, with_repair, overtime)
    is_rostered = demand.has_own(ROSTERED) & plan.planned
    scheduled = np.where(is_rostered, demand.rostered, plan.scheduled)
    agents = np.where(is_rostered, demand.on_the_phones(scheduled), plan.agents)
    promised = outcome_of(demand, agents, plan.planned, overtime)

    with progress("Simulating", study.effort) as advance:
        trials = study.simulate(agents, advance)
    simulated = study.results(trials, scheduled)

    repaired = None
    if with_repair:
        with progress("Repairing", TYPICAL_RUNS * study.effort) as advance:
            trials = study.repair(trials, advance)
        new_agents = study.agents_by_row(trials)
        needed = to_schedule(new_agents, demand["shrinkage"], demand["fractional"].astype(bool))
        repaired = study.results(trials, np.where(new_agents > simulated.agents, needed, scheduled))
    return SimulatedPlan(plan, study.days, overtime, study.runs, promised, simulated, repaired)


class _Study:
    """The simulation of a whole file, as an experiment for each run. A list of trials has one for each."""

    def __init__(self, plan: Plan, days: int | None, with_repair: bool, overtime: bool) -> None:
        """Set up a simulation of each queue's planned rows, and settle how many times to play the file.

        That is `days`, or a default if None. Raise FileError if rows overlap, and OutOfRangeError if the job
        is too large, by a lower limit `with_repair`. With `overtime`, agents who go off duty finish their
        calls on top of those who stay.
        """
        check_interval_count(len(plan.intervals))
        self._plan = plan
        self.runs = plan.intervals.timeline.take(plan.planned).runs()
        self._experiments = []
        calls_a_day = 0
        for number, run in enumerate(self.runs):
            run.refuse_overlaps("A simulation")
            scenario = scenario_of(plan.demand, run, overtime)
            calls_a_day += scenario.effort
            demand = plan.demand.take(run.rows)
            seed = demand.shared("seed")
            seeds = (DEFAULT_SEED if seed is None else seed, number)
            self._experiments.append(Experiment(scenario, demand.limits, seeds))
        sample = max(options.get("sample", 0) for options in plan.demand.options)
        self.days = days_to_simulate(days, sample, calls_a_day, with_repair)
        #: The work of simulating every run once for all the days, counted in calls.
        self.effort = self.days * calls_a_day

    def simulate(self, agents: Floats, advance: Advance) -> list[Trial]:
        """Simulate the file with the given agents in each row, and return a trial for each of `runs`.

        A run is one queue's rows in order of time, and a trial holds its results over all the days. `advance`
        is told of the work done, counted in calls.
        """
        pairs = zip(self._experiments, self.runs, strict=True)
        return [experiment.run(agents[run.rows], self.days, 0, advance) for experiment, run in pairs]

    def repair(self, trials: list[Trial], advance: Advance) -> list[Trial]:
        """Add agents where limits are missed by more than chance explains, and return a new list of trials.

        A trial is the simulated result of one queue's rows. One with such a miss is repaired and replaced, up
        to `MOST_REPAIRS` times. Each repair is found on random callers of its own and then tried on others,
        so luck cannot flatter it.
        """
        trials = list(trials)
        for attempt in range(MOST_REPAIRS):
            missed = self._missed(trials)
            search_stream = 2 * attempt + 1
            check_stream = search_stream + 1
            for number, experiment in enumerate(self._experiments):
                if missed[self.runs[number].rows].any():
                    agents = repair(experiment, trials[number], self.days, search_stream, advance)
                    trials[number] = experiment.run(agents, self.days, check_stream, advance)
        return trials

    def agents_by_row(self, trials: list[Trial]) -> Floats:
        """Return the agents on the phones that the trials had in each row of the file, or NaN if in none."""
        return self._by_row([trial.agents for trial in trials])

    def results(self, trials: list[Trial], scheduled: Floats) -> SimulatedRoster:
        """Gather the simulations' estimates and 95% bands by row and by queue, with a verdict on each row.

        It is MET, UNCLEAR if short of a limit by no more than chance explains, MISSED if by more, or "" with
        no calls simulated. `scheduled`, each row's agents before shrinkage, is only recorded.
        """
        bands = _gather_bands(trials, self._by_row)
        verdict = np.full(len(scheduled), "", dtype=object)
        verdict[~np.isnan(bands["service_level"].value)] = MET
        verdict[self._by_row([trial.shortfall for trial in trials]) > 0] = UNCLEAR
        verdict[self._missed(trials)] = MISSED
        by_queue, days_met = self._by_queue(trials)
        return SimulatedRoster(
            agents=self.agents_by_row(trials),
            scheduled=scheduled,
            bands=bands,
            verdict=verdict,
            by_queue=by_queue,
            days_met=days_met,
            other_work=self._by_row([trial.other_work for trial in trials]),
        )

    def _by_row(self, by_run: Sequence[Floats]) -> Floats:
        """Return an array with an entry for each row of the file, which is NaN if not simulated.

        `by_run` has an array for each of `runs`, the sequences of rows that are simulated together.
        """
        values = np.full(len(self._plan.intervals), np.nan)
        for run, run_values in zip(self.runs, by_run, strict=True):
            values[run.rows] = run_values
        return values

    def _missed(self, trials: list[Trial]) -> Bools:
        """Mark the rows that miss a limit by more than chance explains, given how many were tested."""
        return real_misses(self._by_row([trial.chance for trial in trials]))

    def _by_queue(self, trials: list[Trial]) -> tuple[dict[str, Band], Floats]:
        """Return each measure's estimate and 95% band by name, and the share of days that meet the target.

        Every array has an entry for each queue, over all its calls, which is NaN if it was not simulated.
        """
        trials_by_queue: dict[int, list[Trial]] = {}
        for run, trial in zip(self.runs, trials, strict=True):
            trials_by_queue.setdefault(run.queue, []).append(trial)
        pooled = [Trial.pooled(of_queue) for of_queue in trials_by_queue.values()]

        def for_every_queue(single_values: Sequence[Floats]) -> Floats:
            """Return an array with an entry for each queue of the file, which is NaN if not simulated.

            `single_values` has an array of one value for each simulated queue.
            """
            values = np.full(len(self._plan.intervals.queues), np.nan)
            values[list(trials_by_queue)] = np.concatenate(single_values)
            return values

        days_met = for_every_queue([trial.share_of_days_met for trial in pooled])
        return _gather_bands(pooled, for_every_queue), days_met


def _gather_bands(trials: list[Trial], join: Callable[[Sequence[Floats]], Floats]) -> dict[str, Band]:
    """Return each measure's estimates and the ends of their 95% confidence intervals, by the measure's name.

    `join` makes one array from an array for each trial.
    """
    bands = {}
    for name in MEASURED:
        values, lows, highs = zip(*(trial.band(name) for trial in trials), strict=True)
        bands[name] = Band(join(values), join(lows), join(highs))
    return bands
