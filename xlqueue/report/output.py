"""A result as xlsx, CSV or JSON."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from xlqueue.messages import AnyMessage, Wording
from xlqueue.planning.plan.plan import Plan
from xlqueue.progress import Advance
from xlqueue.report.columns import OutputColumn
from xlqueue.report.files import whole_file
from xlqueue.report.plain import write_csv, write_json
from xlqueue.version import __version__

if TYPE_CHECKING:
    from xlqueue.report.xlsx.book import Book

SUFFIXES = (".xlsx", ".csv", ".json")


def write_output(
    path: Path,
    table: Callable[[], Sequence[OutputColumn]],
    book: Callable[[], "Book"],
    head: Callable[[], Mapping[str, object]],
    advance: Advance | None = None,
) -> None:
    """Write the kind of file that the path's ending names, and build only what that kind needs."""
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        book().save(path, advance)
        return
    with whole_file(path) as stream:
        if suffix == ".csv":
            write_csv(stream, table(), advance, for_excel=True)
        else:
            write_json(stream, head(), "intervals", table(), advance)


def json_head(
    plan: Plan,
    source: Path,
    assumptions: Mapping[str, AnyMessage],
    warnings: Sequence[AnyMessage],
    wording: Wording,
) -> dict[str, object]:
    return {
        "version": __version__,
        "input": source.name,
        "settings": "\n".join(plan.settings.toml_lines()) + "\n",
        "understood": wording.word_all(plan.intervals.understood),
        "assumptions": wording.word_each(assumptions),
        "warnings": wording.word_all(warnings),
        "problems": [{"index": row, "reason": wording.word(reason)} for row, reason in plan.problems.items()],
    }
