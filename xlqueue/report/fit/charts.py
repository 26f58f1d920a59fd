"""Describe the charts that set a log's own patience beside each family that was fitted to it."""

import math

import numpy as np

from xlqueue.fitting import PatienceFit
from xlqueue.numerics.arrays import Floats
from xlqueue.report import style
from xlqueue.report.charts import Axis, Chart, ChartPoints, Trace
from xlqueue.report.columns import OutputColumn
from xlqueue.units import SECONDS_A_MINUTE

_COLOUR_OF_FAMILY = {
    "exponential": style.RED,
    "weibull": style.GREEN,
    "lognormal": style.ORANGE,
    "gamma": style.GREY,
    "hyperexponential": style.BLUE,
}
#: Past this share of the waits, too few calls are left to draw.
_CHARTED_SHARE = 0.98
_FEWEST_STEPS = 4
_MOST_STEPS = 60
#: With fewer hang-ups in each step than this, the log's hazard is mostly noise.
_ABANDONS_A_STEP = 15
#: The axis of survival reaches down at least this far. If it goes no lower, it needs tenths of a point.
_HIGHEST_BASE = 0.9


def survival_chart(patience: PatienceFit) -> Chart:
    """Return a chart of the share of callers who are still willing to wait, by the seconds waited.

    It has a solid line for the call log's Kaplan-Meier estimate, and a dashed one for each fitted family.
    """
    seconds = _step_edges(patience, _MOST_STEPS)
    shares = {"Log (Kaplan-Meier)": patience.waits.survival(seconds)}
    for family, fit in patience.fits.items():
        shares[family] = patience.waits.as_seen(fit.law, seconds)
    shares["curve"] = patience.curve.survival(seconds)

    lowest_tenth = math.floor(10 * min(line[-1] for line in shares.values())) / 10
    axis_format = "0%" if lowest_tenth < _HIGHEST_BASE else style.PERCENT
    axis = Axis("Share of callers", axis_format, min(lowest_tenth, _HIGHEST_BASE), 1)
    return _chart("Callers still willing to wait", seconds, shares, style.PERCENT, axis)


def hazard_chart(patience: PatienceFit) -> Chart:
    """Return a chart of the hang-ups a minute for each waiting caller, by the seconds waited.

    It has a solid line for the call log, and a dashed one for each fitted family. Each point is the mean rate
    over a span of waits, and the spans are narrower where the log has more hang-ups.
    """
    step_count = min(max(patience.abandoned // _ABANDONS_A_STEP, _FEWEST_STEPS), _MOST_STEPS)
    edges = _step_edges(patience, step_count)
    laws = {family: fit.law for family, fit in patience.fits.items()}
    laws["curve"] = patience.curve
    rates = {"Log": SECONDS_A_MINUTE * patience.waits.hazards(edges)}
    for name, law in laws.items():
        rates[name] = SECONDS_A_MINUTE * np.diff(law.cumulative_hazard(edges)) / np.diff(edges)

    midpoints = (edges[:-1] + edges[1:]) / 2
    axis = Axis("Hang-ups a minute, per caller", style.HUNDREDTHS)
    return _chart("Rate of hanging up (hazard)", midpoints, rates, "0.000", axis)


def _step_edges(patience: PatienceFit, most_steps: int) -> Floats:
    """Return evenly spaced seconds from 0 up to at least the `_CHARTED_SHARE` quantile of the log's waits.

    The step is the least of 1, 2 or 5 times a power of ten that needs no more than `most_steps` steps. If the
    log rounds its waits, the step is raised to a multiple of that rounding.
    """
    waits = patience.waits
    end = waits.quantile(_CHARTED_SHARE)
    power_of_ten = 10.0 ** math.floor(math.log10(end / most_steps))
    round_steps = [power_of_ten * factor for factor in (1, 2, 5, 10)]
    step = next(size for size in round_steps if size * most_steps >= end)
    if waits.step:
        step = math.ceil(step / waits.step) * waits.step
    return np.arange(math.ceil(end / step) + 1, dtype=np.float64) * step


def _chart(title: str, seconds: Floats, lines: dict[str, Floats], number_format: str, axis: Axis) -> Chart:
    """Return a scatter chart with a line for each entry of `lines`, against the seconds waited.

    The first is the call log's own and is solid, and the fitted families' are dashed. The entry "curve" would
    only hide the log's, so it is among the points but is not drawn. `number_format` is for the points' cells,
    and `axis` is the vertical axis.
    """
    series = [OutputColumn(name, line, number_format) for name, line in lines.items()]
    points = ChartPoints(OutputColumn("Wait (s)", seconds), series)
    log_name, *names = lines
    traces = [Trace(log_name, log_name, style.NAVY)]
    traces += [Trace(name, name, _COLOUR_OF_FAMILY[name], "dashed") for name in names if name != "curve"]
    return Chart(title, points, traces, axis, x_axis=Axis("Seconds waited", style.GENERAL))
