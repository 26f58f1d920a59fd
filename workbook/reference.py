"""docs/functions.md: the prose of reference.md, with its tables filled in from the code."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from string import Template

from workbook.calculation import evaluate
from workbook.measures import MEANINGS
from workbook.vba import STATUS_FUNCTION
from xlqueue.excel import catalog, cells, formula, status
from xlqueue.excel.catalog import FUNCTIONS, WorksheetFunction
from xlqueue.excel.functions.measures import MAX_SAMPLE_IN_A_CELL
from xlqueue.inputs.declarations import OPTIONS
from xlqueue.inputs.distribution_text import FAMILIES
from xlqueue.inputs.kinds import MAX_SECONDS
from xlqueue.queueing import model
from xlqueue.queueing.steady.solution import MEASURES

SIMULATION_FUNCTION = "CC_SIMULATE"

_LIMITS = {
    "Load of one interval, in Erlangs (calls × AHT ÷ interval)": model.MAX_LOAD,
    "Agents, lines or waiting places": model.MAX_AGENTS,
    "Any duration, in seconds": MAX_SECONDS,
    "Cells in one argument, or in one formula's grid": cells.MAX_CELLS,
    "Intervals in one formula with `lines`, `waiting_room` or `retry`": formula.MAX_WITH_LINES_OR_RETRY,
    "Intervals in one formula with `method=whitt`": formula.MAX_WITH_WHITT,
    "Different patience shapes, or different options, in one formula": formula.MAX_VARIETIES,
    f"Calls that `{SIMULATION_FUNCTION}` simulates": MAX_SAMPLE_IN_A_CELL,
    "Seconds that one formula may take": catalog.TIME_LIMIT,
}


def reference() -> str:
    template = Template(Path(__file__).with_name("reference.md").read_text("utf-8"))
    return template.substitute(
        index=_table(
            ("Function", "Gives"),
            ((f"[`{name}`](#{name.lower()})", each.summary) for name, each in FUNCTIONS.items()),
        ),
        arguments=_table(
            ("Argument", "Meaning"), ((f"`{name}`", help) for name, help in shared_help().items())
        ),
        entries="\n\n".join(map(_entry, FUNCTIONS.values())),
        distributions=_table(
            ("Example", "Names that it takes"),
            (
                (f"`{text}`", ", ".join(f"`{name}`" for name in names) or "`seconds:share` points")
                for text, names in FAMILIES.values()
            ),
        ),
        options=_table(
            ("Option", "Meaning", "Default"),
            ((f"`{each.name}`", each.help, each.default) for each in OPTIONS.values()),
        ),
        measures=_table(("Name", "Meaning"), ((f"`{name}`", MEANINGS[name]) for name in MEASURES)),
        limits=_table(("What", "At most"), ((what, f"{most:,.0f}") for what, most in _LIMITS.items())),
        errors_kept=status.KEPT,
    )


def signature(function: WorksheetFunction) -> str:
    names = (f"[{each.name}]" if each.optional else each.name for each in function.arguments)
    return f"{function.name}({', '.join(names)})"


def shared_help() -> dict[str, str]:
    """The arguments that several functions take, described as the first of those describes them."""
    arguments = [each for function in FUNCTIONS.values() for each in function.arguments]
    shared: dict[str, str] = {}
    for each in arguments:
        if sum((other.name, other.help) == (each.name, each.help) for other in arguments) > 1:
            shared.setdefault(each.name, each.help)
    return shared


def _entry(function: WorksheetFunction) -> str:
    shared = shared_help()
    own = [
        f"- `{each.name}`: {each.help}" for each in function.arguments if shared.get(each.name) != each.help
    ]
    parts = [
        f"### {function.name}",
        f"`{signature(function)}`",
        function.summary,
        "\n".join(own),
        _example(function),
    ]
    return "\n\n".join(filter(None, parts))


def _example(function: WorksheetFunction) -> str:
    # These two do not give the same answer everywhere.
    if function.name in (STATUS_FUNCTION, SIMULATION_FUNCTION):
        return f"```\n{function.example}\n```"
    rows = (" | ".join(map(_shown, row)) for row in evaluate(function.example))
    return "\n".join(["```", function.example, *(f"→ {row}" for row in rows), "```"])


def _shown(value: object) -> str:
    return value if isinstance(value, str) else f"{value:.4g}"


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (headers, ["---"] * len(headers), *rows))
