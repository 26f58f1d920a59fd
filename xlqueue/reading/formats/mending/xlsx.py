"""Mend a sheet of an xlsx or xlsm file: keep its errors and unsaved formulas as text, and drop stray cells.

A sheet's XML has this form. `r` is the place, `t` the type, `f` a formula and `v` the saved value.

    <sheetData>
      <row r="2">
        <c r="A2"><v>120</v></c>
        <c r="B2" t="e"><f>A2/0</f><v>#DIV/0!</v></c>
      </row>
    </sheetData>

Some programs put a namespace's prefix in every tag, as in <x:c>. In the templates here, ~ stands for it.
"""

import re
import zipfile

from xlqueue.reading.cells.column import UNSAVED_FORMULA
from xlqueue.reading.formats.mending.edits import FilledCells, apply_edits
from xlqueue.reading.formats.mending.strays import is_compact
from xlqueue.reading.formats.sheet import column_position

_WORKBOOK_PART = "xl/workbook.xml"
_ROWS_IN_EXCEL = 1_048_576
_COLUMNS_A_TO_Z = 26
_SLASH = ord("/")
#: The quick bound on a sheet's area is generous, so it may be this many times as sparse as a true area.
_SLACK_FOR_BOUND = 3

#: The tag that opens the cells. Its prefix, which may be empty, is that of every other tag.
_SHEET_DATA = re.compile(rb"<(?P<prefix>\w+:|)sheetData")
#: The type of an error cell. It must be within a tag, and not in a cell's text.
_ERROR_TYPE = re.compile(rb""" t=["']e["'](?=[^<>]*>)""")
#: A cell's type, whatever it is.
_ANY_TYPE = re.compile(rb' t="\w*"')

#: The start of a formula.
_FORMULA_TEMPLATE = rb"<~f[ >/]"
#: A formula whose saved value is neither empty nor 0.
_CALCULATED_TEMPLATE = rb"</~f> \s* <~v> (?! 0? < )"
#: The two ways to write an empty value.
_EMPTY_VALUE_TEMPLATE = rb"<~v\s*/> | <~v></~v>"
_ZERO_VALUE_TEMPLATE = rb"<~v>0</~v>"
#: A cell with a formula and either no value, or one that matches the pattern that is put into this one.
_UNSAVED_FORMULA_TEMPLATE = rb"""
    <~c\b (?P<attributes> [^<>]*+ ) > \s*
    <~f\b [^<>]*+ > (?: [^<]*+ </~f> )? \s*         # <f>A2*2</f>, or <f t="shared" si="0"/>
    (?P<value> %b )? \s*
    </~c>
"""
#: The start of a cell that does not give, first of all, a place in the columns A to Z.
_UNUSUAL_CELL_TEMPLATE = rb"""
    <~c
    (?: >
      | \s (?! r="[A-Z]\d{1,6}"                     # rows up to 999,999
             | r="[A-Z]10[0-4]\d{4}"                # the rest of Excel's rows
           )
    )
"""
#: The whole start tag of a cell or a row, with its place if it gives one.
_CELL_OR_ROW_TEMPLATE = rb"""
    <~ (?: c | (?P<row_tag> row ) )
    (?:
        \s
        (?: [^<>]*? \b r \s* = \s* ["']             # r="B2" for a cell, or r="2" for a row
            (?P<letters> [A-Za-z]{0,9} ) (?P<row_number> \d{1,12} )
        )?
        [^<>]*+                                     # any other attributes
      | /?                                          # or no attributes at all
    )
    >
"""


def recalculates_on_opening(package: zipfile.ZipFile) -> bool:
    """Tell whether a workbook is an xlsx file that asks Excel to calculate every formula when it opens."""
    if _WORKBOOK_PART not in package.namelist():
        return False
    return b'fullCalcOnLoad="1"' in package.read(_WORKBOOK_PART)


def mend_xlsx(xml: bytes, *, recalculates: bool) -> tuple[bytes, list[str]]:
    """Return an xlsx sheet's XML made safe for calamine to read, and the names of the cells dropped.

    Errors, and formulas with no saved value, become text. Stray cells, far from any table, are dropped, and
    named as in "CV9000". `recalculates` is whether the workbook asks Excel to calculate when it opens, in
    which case formulas that all hold 0 count as unsaved. Raise FileError if the sheet is too spread out to
    read.
    """
    sheet_data = _SHEET_DATA.search(xml)
    if not sheet_data:
        return xml, []
    prefix = sheet_data["prefix"]
    # An error's value is its text, such as #N/A, so only its type has to change.
    xml = _ERROR_TYPE.sub(b' t="str"', xml)
    xml = _mark_unsaved_formulas(xml, prefix, recalculates=recalculates)
    if _is_plainly_compact(xml, prefix):
        return xml, []
    edits, stray_names = _filled_cells(xml, prefix).drop_strays()
    return apply_edits(xml, edits), stray_names


def _with_prefix(template: bytes, prefix: bytes) -> bytes:
    """Return a template with each ~ replaced by a sheet's XML namespace prefix, such as b"x:" or b""."""
    return template.replace(b"~", prefix)


def _compile(template: bytes, prefix: bytes) -> re.Pattern[bytes]:
    """Compile a template as a verbose regular expression, with each ~ replaced by an XML namespace prefix."""
    return re.compile(_with_prefix(template, prefix), re.VERBOSE)


def _mark_unsaved_formulas(xml: bytes, prefix: bytes, *, recalculates: bool) -> bytes:
    """Return a sheet's XML with the text UNSAVED_FORMULA in each cell whose formula has no saved value.

    `prefix` is the namespace prefix of its tags. If the workbook `recalculates` on opening, and no formula
    has any other value, a saved 0 counts as none. A sheet with no formulas is spared the search for such
    cells. That takes the CPU time to mend one of 200,000 cells from 0.15 s to 0.11 s.
    """
    if not _compile(_FORMULA_TEMPLATE, prefix).search(xml):
        return xml
    unsaved_value = _EMPTY_VALUE_TEMPLATE
    # Some programs save 0 for every formula, and ask Excel to calculate when it opens the file.
    if recalculates and not _compile(_CALCULATED_TEMPLATE, prefix).search(xml):
        unsaved_value += b"|" + _ZERO_VALUE_TEMPLATE
    text_cell = _with_prefix(b'<~c%b t="str"><~v>%b</~v></~c>', prefix)

    def mark(cell: re.Match[bytes]) -> bytes:
        """Return the XML of a text cell that holds UNSAVED_FORMULA, to replace a matched formula's cell.

        Its attributes are kept, but for the type. A formula that has a saved value of the type text, as =""
        does, is returned unchanged.
        """
        # A formula such as ="" has been calculated, and its value is empty text.
        if cell["value"] and b't="str"' in cell["attributes"]:
            return cell[0]
        other_attributes = _ANY_TYPE.sub(b"", cell["attributes"])
        return text_cell % (other_attributes, UNSAVED_FORMULA.encode())

    return _compile(_UNSAVED_FORMULA_TEMPLATE % unsaved_value, prefix).sub(mark, xml)


def _is_plainly_compact(xml: bytes, prefix: bytes) -> bool:
    """Tell whether a few searches prove a sheet's XML small or full enough to need no search for stray cells.

    False means only that they do not, as when any cell is past column Z. `prefix` is the namespace prefix of
    its tags. Most sheets have all their cells in the columns A to Z, and the digits of their last row's
    number then bound their area. This takes the CPU time to mend a sheet of 200,000 cells from 0.58 s to 0.12
    s.
    """
    if _compile(_UNUSUAL_CELL_TEMPLATE, prefix).search(xml):
        return False
    most_area = _COLUMNS_A_TO_Z * _bound_on_rows(xml)
    filled_count = xml.count(_with_prefix(b"</~c>", prefix))
    return is_compact(most_area, _SLACK_FOR_BOUND * filled_count)


def _bound_on_rows(xml: bytes) -> int:
    """Return an upper bound on the row numbers of the cells in the columns A to Z of a sheet's XML.

    It is 10,000, 100,000, 1,000,000 or Excel's last row, by the digits in the longest row number.
    """
    for digits in (7, 6, 5):
        # This finds a place whose row has at least that many digits.
        if re.search(rb' r="[A-Z]\d{%d}' % digits, xml):
            return min(10**digits, _ROWS_IN_EXCEL)
    return 10_000


def _filled_cells(xml: bytes, prefix: bytes) -> FilledCells:
    """Return the row, column and span of bytes of every filled cell in a sheet's XML.

    A cell is filled if it has anything between its tags. Rows and columns count from 0, and one that does not
    give its address follows the one before. `prefix` is the namespace prefix of the tags.
    """
    end_tag = _with_prefix(b"</~c>", prefix)
    cells = FilledCells()
    row = -1
    column = -1
    for tag in _compile(_CELL_OR_ROW_TEMPLATE, prefix).finditer(xml):
        row_tag, letters, row_number = tag.groups()
        if row_tag:
            row = int(row_number) - 1 if row_number else row + 1
            column = -1
            continue
        column = column_position(letters.decode().upper()) if letters else column + 1
        start, body = tag.span()
        # A cell that has only a format is written <c r="A2" s="1"/> or <c r="A2" s="1"></c>.
        is_empty = xml[body - 2] == _SLASH or xml.startswith(end_tag, body)
        if not is_empty:
            cell_row = int(row_number) - 1 if row_number else row
            cells.add(cell_row, column, start, xml.index(end_tag, body) + len(end_tag))
    return cells
