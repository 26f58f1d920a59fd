"""Compose docs/functions.md: the prose of reference.md, with its tables filled in from the code."""

from collections import Counter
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
    """Return the text of docs/functions.md: reference.md, with its tables and examples filled in.

    They cover the worksheet functions, their arguments, distributions, options, measures and limits.
    """
    index_rows = [(f"[`{name}`](#{name.lower()})", function.summary) for name, function in FUNCTIONS.items()]
    argument_rows = [(f"`{name}`", meaning) for name, meaning in shared_argument_help().items()]
    entries = [_function_entry(function) for function in FUNCTIONS.values()]
    option_rows = [(f"`{option.name}`", option.help, option.default) for option in OPTIONS.values()]
    measure_rows = [(f"`{name}`", MEANINGS[name]) for name in MEASURES]
    limit_rows = [(subject, f"{limit:,.0f}") for subject, limit in _LIMITS.items()]

    template = Template(Path(__file__).with_name("reference.md").read_text("utf-8"))
    return template.substitute(
        index=_markdown_table(("Function", "Gives"), index_rows),
        arguments=_markdown_table(("Argument", "Meaning"), argument_rows),
        entries="\n\n".join(entries),
        distributions=_markdown_table(("Example", "Names that it takes"), _distribution_rows()),
        options=_markdown_table(("Option", "Meaning", "Default"), option_rows),
        measures=_markdown_table(("Name", "Meaning"), measure_rows),
        limits=_markdown_table(("What", "At most"), limit_rows),
        errors_kept=status.KEPT,
    )


def signature(function: WorksheetFunction) -> str:
    """Return a function's name and arguments as Excel shows them, with the optional ones in [brackets]."""
    names = [f"[{argument.name}]" if argument.optional else argument.name for argument in function.arguments]
    return f"{function.name}({', '.join(names)})"


def shared_argument_help() -> dict[str, str]:
    """Return, by name, the help of each argument that several functions describe in the same words.

    Where a name has two such descriptions, the first in the catalog is given.
    """
    uses: Counter[tuple[str, str]] = Counter()
    for function in FUNCTIONS.values():
        for argument in function.arguments:
            uses[argument.name, argument.help] += 1
    shared: dict[str, str] = {}
    for (name, meaning), count in uses.items():
        if count > 1:
            shared.setdefault(name, meaning)
    return shared


def _distribution_rows() -> list[tuple[str, str]]:
    """Return two Markdown cells for each family of distributions: an example, and its parameters' names.

    A family with no named parameters is said to take `seconds:share` points.
    """
    rows = []
    for example, parameter_names in FAMILIES.values():
        parameters = ", ".join(f"`{name}`" for name in parameter_names)
        rows.append((f"`{example}`", parameters or "`seconds:share` points"))
    return rows


def _function_entry(function: WorksheetFunction) -> str:
    """Return a function's Markdown section: its name, signature, summary, arguments' help and example.

    Arguments whose help is in the table that several functions share are left out.
    """
    shared_help = shared_argument_help()
    own_arguments = [
        f"- `{argument.name}`: {argument.help}"
        for argument in function.arguments
        if shared_help.get(argument.name) != argument.help
    ]
    paragraphs = [f"### {function.name}", f"`{signature(function)}`", function.summary]
    if own_arguments:
        paragraphs.append("\n".join(own_arguments))
    paragraphs.append(_example_block(function))
    return "\n\n".join(paragraphs)


def _example_block(function: WorksheetFunction) -> str:
    """Return a Markdown code block with a function's example, and a line for each row of its answer.

    CC_STATUS and CC_SIMULATE get no answer, since theirs varies between machines.
    """
    lines = ["```", function.example]
    # These two do not give the same answer on every machine, so theirs is not shown.
    if function.name not in (STATUS_FUNCTION, SIMULATION_FUNCTION):
        for row in evaluate(function.example):
            lines.append("→ " + " | ".join(map(_cell_text, row)))
    lines.append("```")
    return "\n".join(lines)


def _cell_text(value: object) -> str:
    """Return text as it is, and a number to four significant digits."""
    return value if isinstance(value, str) else f"{value:.4g}"


def _markdown_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return the Markdown of a table."""
    rule = ["---"] * len(headers)
    return "\n".join(f"| {' | '.join(row)} |" for row in (headers, rule, *rows))
