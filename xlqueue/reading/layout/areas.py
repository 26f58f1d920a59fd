"""Read and write ranges in Excel's notation, and cut sheets down to the ranges that a user names."""

import re
from dataclasses import replace

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import quoted_list, quoted_value, same_name
from xlqueue.messages import Fix, Message
from xlqueue.reading.cells.kinds import Kind, kind_of
from xlqueue.reading.formats.sheet import Sheet, cell_name, column_position

#: One range of a list, such as A1:D97, Calls!A:H or ='Week 2'!$3:$99, with the separator after it.
_RANGE = re.compile(
    r"""
    \s* =?
    (?:
        (?: ' (?P<quoted_sheet> (?:[^']|'')+ ) ' | (?P<sheet> [^!:]+ ) ) !
    )?
    \$? (?P<left> [A-Z]{1,3} )? \$? (?P<top> [1-9]\d{0,6} )?
    :
    \$? (?P<right> [A-Z]{1,3} )? \$? (?P<bottom> [1-9]\d{0,6} )?
    \s* (?: [,;] | $ )
    """,
    re.IGNORECASE | re.VERBOSE,
)
#: These stand for the far edges of a range that leaves them open. Both lie beyond any sheet.
_LAST_COLUMN = "ZZZ"
_LAST_ROW = 10**7
_MOST_SHEETS_LISTED = 30


def on_sheet(sheet: str, cells: str) -> str:
    """Put a sheet's name before a cell or a range, in quotes where Excel needs them: 'Week 2'!A1:D97.

    A text file's sheet has no name, so its cells are returned alone.
    """
    if not sheet:
        return cells
    if re.fullmatch(r"\w+", sheet):
        return f"{sheet}!{cells}"
    escaped = sheet.replace("'", "''")
    return f"'{escaped}'!{cells}"


def cut_to(sheets: list[Sheet], ranges: str) -> list[Sheet]:
    """Return a sheet for each range in text such as "A1:D97" or "Calls!A:H, AHT!A3:H".

    The cells outside a range are made blank, so those inside keep their rows and columns.
    Raise FileError for a range that is badly written, is empty, or names no one sheet.
    """
    cut_sheets: list[Sheet] = []
    offset = 0
    while offset < len(ranges) or not cut_sheets:
        match = _RANGE.match(ranges, offset)
        if not match or not _has_two_corners(match):
            raise FileError(
                Message(
                    "{fix} is {ranges}.",
                    "Give two corners, as in A1:D97 or Sheet1!A1:D97.",
                    fix=Fix("range"),
                    ranges=quoted_value(ranges),
                )
            )
        sheet = _sheet_named(sheets, _sheet_name_in(match))
        cut_sheets.append(_cut(sheet, match))
        offset = match.end()
    return cut_sheets


def _has_two_corners(match: re.Match[str]) -> bool:
    """Tell whether a matched range gives both of its columns, or both of its rows."""
    return all(match.group("left", "right")) or all(match.group("top", "bottom"))


def _sheet_name_in(match: re.Match[str]) -> str | None:
    """Return the sheet's name in a matched range, without Excel's quoting, or None if it has none."""
    if match["quoted_sheet"]:
        return match["quoted_sheet"].replace("''", "'")
    return match["sheet"]


def _sheet_named(sheets: list[Sheet], name: str | None) -> Sheet:
    """Return the one sheet called `name`, or the only sheet if no name is given. Otherwise raise FileError.

    Hidden sheets count only if no visible one matches. A text file's sheet, which has no name, matches any.
    """
    matching = sheets
    if name:
        # A text file's sheet has no name, so any name will do for it.
        matching = [sheet for sheet in sheets if not sheet.name or same_name(sheet.name, name)]
    matching = [sheet for sheet in matching if not sheet.hidden] or matching
    if len(matching) == 1:
        return matching[0]
    if name:
        cause = Message('It has no sheet "{name}" with cells in it.', name=name)
    else:
        cause = Message("{fix} does not say which sheet.", fix=Fix("range"))
    names = quoted_list([sheet.name for sheet in sheets], _MOST_SHEETS_LISTED)
    raise FileError(
        Message("{cause}", "Write it as SHEET!A1:D97, with one of {names}.", cause=cause, names=names)
    )


def _cut(sheet: Sheet, match: re.Match[str]) -> Sheet:
    """Return a copy of a sheet that is blank outside a matched range, such as A1:D97.

    Cells keep their addresses. The copy gains a warning if a day or a time stands just below the range's
    first filled column. Raise FileError if the range is empty.
    """
    letters = (match["left"] or "A", match["right"] or _LAST_COLUMN)
    left, right = sorted(column_position(letter.upper()) for letter in letters)
    # These count from 1, as Excel does. So `bottom` is also the index of the first row below the range.
    top, bottom = sorted((int(match["top"] or 1), int(match["bottom"] or _LAST_ROW)))
    is_outside = np.ones(sheet.height, dtype=bool)
    is_outside[top - 1 : bottom] = False
    columns = {
        position: column.blanked(is_outside)
        for position, column in sheet.columns.items()
        if left <= position <= right and column.filled[~is_outside].any()
    }
    if not columns:
        raise FileError(f"The range {match[0].strip(' ,;')} is empty. Check it, and its sheet.")
    warnings = _warnings_of_rows_below(sheet, bottom, min(columns))
    return replace(sheet, columns=columns, assumed=sheet.assumed + warnings)


def _warnings_of_rows_below(sheet: Sheet, row: int, position: int) -> tuple[Message, ...]:
    """Return a tuple of one warning, that the table goes on below a range, if a cell holds a day or a time.

    The cell is at `row` and the column `position`, both from 0, just below the range's first column. Return
    () if it holds anything else, or is past the sheet's end.
    """
    if row >= sheet.height:
        return ()
    if kind_of(sheet.columns[position][row]) not in (Kind.CLOCK, Kind.STAMP, Kind.DAY):
        return ()
    below = on_sheet(sheet.name, cell_name(row, position))
    return (
        Message("The table goes on below the range, from {below}. Those rows were not read.", below=below),
    )
