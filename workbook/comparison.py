"""Compare two builds of an Excel file, ignoring what varies between machines."""

import math
import re

from workbook.package import WORKBOOK_PART, Parts
from xlqueue.excel.setup.trial import SIMULATED

#: Matches a number that is saved in a cell (<v>) or in a chart (<c:v>).
_SAVED_NUMBER = re.compile(rb"(?<=<v>)[-\d.eE+]+(?=</v>)|(?<=<c:v>)[-\d.eE+]+(?=</c:v>)")
#: Matches the definition of the name of the simulated cells, such as Functions!$D$50:$F$53.
_SIMULATED_AREA = re.compile(
    rf'"{SIMULATED}">(?P<sheet>\w+)!\$\w+\$(?P<first_row>\d+):\$\w+\$(?P<last_row>\d+)<'
)

# A figure's last digits vary between machines.
_RELATIVE_TOLERANCE = 1e-7
_ABSOLUTE_TOLERANCE = 1e-10


def differing_parts(old: Parts, new: Parts) -> list[str]:
    """List the paths, in an Excel file's zip, of the parts that only one build has or that differ.

    Differences in the last digits of saved numbers, and in the simulation example's figures, do not count.
    """
    old = _without_simulated_figures(old)
    new = _without_simulated_figures(new)
    differing = []
    for name in old | new:
        if name not in old or name not in new or not _is_same_content(old[name], new[name]):
            differing.append(name)
    return differing


def _without_simulated_figures(parts: Parts) -> Parts:
    """Return an Excel file's parts without the numbers saved in the rows of the range named `SIMULATED`.

    Another NumPy may draw other numbers there. The parts of a file with no such range are returned as they
    are.
    """
    workbook_xml = parts[WORKBOOK_PART].decode()
    area = _SIMULATED_AREA.search(workbook_xml)
    if not area:
        return parts
    titles = re.findall(r'<sheet name="([^"]*)"', workbook_xml)
    sheet_number = titles.index(area["sheet"]) + 1
    sheet_part = f"xl/worksheets/sheet{sheet_number}.xml"
    row_below = int(area["last_row"]) + 1
    simulated_rows = rf'<row r="{area["first_row"]}".*<row r="{row_below}"'.encode()
    sheet_xml = re.sub(simulated_rows, lambda rows: _without_numbers(rows[0]), parts[sheet_part])
    return parts | {sheet_part: sheet_xml}


def _is_same_content(old: bytes, new: bytes) -> bool:
    """Tell whether two versions of a file in a workbook's zip are the same, but for rounding.

    The numbers saved in cells and charts may differ by `_RELATIVE_TOLERANCE` or `_ABSOLUTE_TOLERANCE`. Every
    other byte must match.
    """
    if _without_numbers(old) != _without_numbers(new):
        return False
    old_numbers = map(float, _SAVED_NUMBER.findall(old))
    new_numbers = map(float, _SAVED_NUMBER.findall(new))
    return all(
        math.isclose(old_number, new_number, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)
        for old_number, new_number in zip(old_numbers, new_numbers, strict=True)
    )


def _without_numbers(xml: bytes) -> bytes:
    """Return XML with the numbers that are saved in its cells and charts taken out."""
    return _SAVED_NUMBER.sub(b"", xml)
