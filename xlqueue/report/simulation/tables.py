"""A simulation's tables. Columns are named as CSV and JSON name them."""

from dataclasses import replace

from xlqueue.messages import Wording
from xlqueue.numerics.arrays import Floats
from xlqueue.planning.simulation.simulated_plan import Simulated, SimulatedPlan
from xlqueue.report.columns import OutputColumn
from xlqueue.report.plan.tables import figures, has_line_limit, interval_columns, title_of
from xlqueue.report.style import PERCENT

_WITH_BANDS = ("service_level", "abandon")


def column(name: str, values: Floats) -> OutputColumn:
    is_share = any(share in name for share in (*_WITH_BANDS, "p_block", "on_target"))
    return OutputColumn(name, values, PERCENT) if is_share else figures(name, values)


def headed(each: OutputColumn) -> OutputColumn:
    """With a sheet's heading for a name."""
    title = title_of(each.name).replace(" asa", " ASA (s)").replace(" p block", " blocked")
    return replace(each, name=title)


def simulation_columns(check: SimulatedPlan, wording: Wording) -> list[OutputColumn]:
    """A row for each interval of the input, in its order, without the user's other columns."""
    plan, simulated = check.plan, check.simulated
    of_the_plan = {each.name: each for each in interval_columns(plan, wording)}
    columns = [of_the_plan[name] for name in ("queue", "start", "calls", "aht", "target")]
    columns += [column("agents", simulated.agents), column("scheduled", simulated.scheduled)]
    columns.append(OutputColumn("verdict", simulated.verdict))
    measures = (*_WITH_BANDS, "asa", *["p_block"] * has_line_limit(plan))
    for name in measures:
        columns += [column(f"promised_{name}", getattr(check.promised, name))]
        columns += _estimate("simulated", simulated, name)
    if plan.demand.has("reserve"):
        columns.append(column("simulated_other_work", simulated.other_work))
    if repaired := check.repaired:
        columns += [
            column("added_agents", (repaired.agents - simulated.agents).round()),
            column("repaired_agents", repaired.agents),
            column("repaired_scheduled", repaired.scheduled),
            OutputColumn("repaired_verdict", repaired.verdict),
            *(each for name in measures for each in _estimate("repaired", repaired, name)),
        ]
    return [*columns, of_the_plan["note"]]


def _estimate(prefix: str, result: Simulated, name: str) -> list[OutputColumn]:
    suffixes = ("", "_low", "_high") if name in _WITH_BANDS else ("",)
    parts = zip(suffixes, result.bands[name], strict=False)
    return [column(f"{prefix}_{name}{suffix}", values) for suffix, values in parts]
