"""List the names that users' scripts and formulas rely on, as a version's surface.json records them."""

import contextlib
import inspect
import io
import json
import math
import re
from pathlib import Path

import xlqueue
from tests.stored.samples import json_of, rows_of
from xlqueue.cli import main
from xlqueue.excel import udfs

COMMANDS = (
    *("plan", "read", "shifts", "measures", "fit", "simulate"),
    *("excel install", "excel uninstall", "excel doctor"),
)
FORECAST = ["channels.csv", "--settings", "channels.toml"]
ROSTER = ["day.csv", "--settings", "shifts.toml"]
OUTPUTS = {
    "plan": ["plan", *FORECAST],
    "simulate": ["simulate", "day.csv", "--days", "10"],
    "simulate --repair": ["simulate", "day.csv", "--days", "10", "--repair"],
    "shifts": ["shifts", *ROSTER],
    "shifts --intervals": ["shifts", *ROSTER, "--intervals"],
}
PRINTED_JSON = {
    "measures": ["measures", "--calls", "100", "--minutes", "30", "--aht", "180", "--agents", "14"],
    "fit": ["fit", "log.csv"],
}


def printed_by(arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main(arguments) in (0, 1)
    return output.getvalue()


def parameters(function):
    """Describe each parameter in order by its name, its kind and whether it must be given."""
    described = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is not parameter.VAR_KEYWORD:
            kind = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else "positional"
            need = "required" if parameter.default is parameter.empty else "optional"
            described.append(f"{parameter.name} {kind} {need}")
    return described


def signatures():
    """Describe the parameters of the Python functions and classes, and of the worksheet functions."""
    found = {}
    for name in xlqueue.__all__:
        value = getattr(xlqueue, name)
        is_error = inspect.isclass(value) and issubclass(value, Exception)
        found[name] = parameters(value) if callable(value) and not is_error else []
    for name in dir(udfs):
        if name.startswith("CC_"):
            found[name] = parameters(getattr(udfs, name))
    return found


def flags():
    """List each command's flags from its help, where each starts a line."""
    found = {}
    for command in COMMANDS:
        help_text = printed_by([*command.split(), "--help"])
        pairs = re.findall(r"(?m)^  (?:(-\w), )?(--[\w-]+)", help_text)
        found[command] = [flag for pair in pairs for flag in pair if flag]
    return found


def results():
    """Call each function that gives an object, with the samples in the current folder."""
    waits = range(1, 201)
    rates = xlqueue.estimate_rates(
        [0, 2, 4, 16, 20], [0, math.nan, 10, 16, 20], [10, 7, 16, 18, 25], agents=1
    )
    return {
        "measures": xlqueue.measures(100, 30, 180, 14),
        "staff": xlqueue.staff(100, 30, 180),
        "simulate": xlqueue.simulate(100, 30, 180, 14, sample=20_000)["asa"],
        "estimate_forecast_error": xlqueue.estimate_forecast_error([100, 200] * 10, [80, 240] * 10),
        "estimate_rates": rates,
        "solve_states": xlqueue.solve_states(rates),
        "fit_patience": xlqueue.fit_patience(list(waits), [wait % 3 == 0 for wait in waits]),
        "fit_handle_time": xlqueue.fit_handle_time(list(waits)),
        "plan": xlqueue.plan("day.csv"),
        "simulate_plan": xlqueue.simulate_plan("day.csv", days=10),
        "plan_shifts": xlqueue.plan_shifts("day.csv", settings="shifts.toml"),
    }


def csv_columns():
    """List the columns of each CSV in order, from the samples in the current folder."""
    found = {}
    for name, arguments in OUTPUTS.items():
        printed_by([*arguments, "-o", "output.csv"])
        found[name] = list(rows_of(Path("output.csv"))[0])
    return found


def key_paths(value, prefix=""):
    """Give the path of every key in a JSON value, such as totals.fte."""
    paths = set()
    if isinstance(value, dict):
        for key, inner in value.items():
            paths.add(prefix + key)
            paths |= key_paths(inner, f"{prefix}{key}.")
    elif isinstance(value, list):
        for inner in value:
            paths |= key_paths(inner, prefix)
    return paths


def json_keys():
    """List the keys of each JSON, from the samples in the current folder, where it writes output.json."""
    found = {}
    for name, arguments in OUTPUTS.items():
        printed_by([*arguments, "-o", "output.json"])
        found[name] = sorted(key_paths(json_of(Path("output.json"))))
    for name, arguments in PRINTED_JSON.items():
        found[name] = sorted(key_paths(json.loads(printed_by([*arguments, "--json"]))))
    return found
