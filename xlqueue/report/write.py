"""Write a report in the format that its file's name ends with."""

from pathlib import Path

from xlqueue.progress import Advance
from xlqueue.report.common_sheets import workbook_sheets
from xlqueue.report.files import whole_file
from xlqueue.report.plain import write_csv, write_json
from xlqueue.report.report import Report
from xlqueue.version import __version__

SUFFIXES = (".xlsx", ".csv", ".json")


def write_report(path: Path, report: Report, advance: Advance | None = None) -> None:
    """Write a report to an .xlsx, .csv or .json file, whole or not at all.

    `advance` is told each time how many more rows of a table are written.
    """
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        # openpyxl is slow to import, and CSV and JSON do without it.
        from xlqueue.report.xlsx.workbook import write_workbook

        write_workbook(path, report.title, workbook_sheets(report), advance)
        return
    with whole_file(path) as stream:
        if suffix == ".csv":
            write_csv(stream, report.csv_table(), advance, for_excel=True)
        else:
            write_json(stream, _json_head(report), "intervals", report.intervals(), advance)


def _json_head(report: Report) -> dict[str, object]:
    """Return the members of a report's JSON object that come before its intervals.

    They are "version", "input" (the file's name), "settings" (TOML text), "understood", "assumptions",
    "warnings" and "problems" (each failed row's index and reason), and then the job's own, such as "totals".
    """
    provenance = report.provenance
    return {
        "version": __version__,
        "input": provenance.source.name,
        "settings": "\n".join(provenance.settings.toml_lines()) + "\n",
        "understood": provenance.understood,
        "assumptions": report.assumptions,
        "warnings": report.warnings,
        "problems": [{"index": row, "reason": reason} for row, reason in provenance.problems.items()],
        **report.json_members(),
    }
