"""Build a simulation's table of intervals."""

from xlqueue.messages import Wording
from xlqueue.planning.simulation.simulated_plan import SimulatedPlan
from xlqueue.report.columns import Values
from xlqueue.report.interval_table import queue_and_start
from xlqueue.report.plan.tables import plan_notes
from xlqueue.simulation.trial import Band

#: The measures whose 95% bands are written too.
WITH_BANDS = ("service_level", "abandon")


def simulation_values(check: SimulatedPlan, wording: Wording) -> dict[str, Values]:
    """Return a simulation's columns by name, in order, each with a value for every row of the input.

    They are the queue, start, inputs, agents and verdict; service level, abandonment and ASA as promised and
    as simulated, the first two with 95% bands; and last a note. Blocking, other work and the results after a
    repair have columns only where they apply.
    """
    plan = check.plan
    simulated = check.simulated
    measures = [*WITH_BANDS, "asa"]
    if plan.has_line_limit:
        measures.append("p_block")

    values = {
        **queue_and_start(plan.intervals),
        "calls": plan.intervals.calls,
        "aht": plan.intervals.aht,
        "target": plan.demand["target"],
        "agents": simulated.agents,
        "scheduled": simulated.scheduled,
        "verdict": simulated.verdict,
    }
    for name in measures:
        values[f"promised_{name}"] = getattr(check.promised, name)
        values |= _estimate_values("simulated", name, simulated.bands[name])
    if plan.demand.has("reserve"):
        values["simulated_other_work"] = simulated.other_work
    if repaired := check.repaired:
        values["added_agents"] = (repaired.agents - simulated.agents).round()
        values["repaired_agents"] = repaired.agents
        values["repaired_scheduled"] = repaired.scheduled
        values["repaired_verdict"] = repaired.verdict
        for name in measures:
            values |= _estimate_values("repaired", name, repaired.bands[name])
    values["note"] = plan_notes(plan, wording)
    return values


def _estimate_values(prefix: str, measure: str, band: Band) -> dict[str, Values]:
    """Return a measure's simulated estimates for each row, under the name PREFIX_MEASURE.

    For the measures `WITH_BANDS`, service level and abandonment, the ends of the 95% band follow as
    PREFIX_MEASURE_low and PREFIX_MEASURE_high.
    """
    name = f"{prefix}_{measure}"
    if measure in WITH_BANDS:
        return {name: band.value, f"{name}_low": band.low, f"{name}_high": band.high}
    return {name: band.value}
