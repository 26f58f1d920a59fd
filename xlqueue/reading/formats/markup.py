"""Read web pages and Excel 2003 XML, which reporting systems often save under the name .xls.

One lenient parser reads both, since such pages are seldom well formed and the formats differ only in names:

    what                    web page            Excel 2003 XML
    a sheet                 the whole page      <Worksheet ss:Name="Calls">
    a row                   <tr>                <Row>, or <Row ss:Index="5"> to skip to row 5
    a cell                  <td> or <th>        <Cell>, or <Cell ss:Index="5"> to skip to column E
    two columns merged      colspan="2"         ss:MergeAcross="1"
    two rows merged         rowspan="2"         ss:MergeDown="1"
    a number                only text           <Data ss:Type="Number">
"""

import re
from contextlib import suppress
from html.parser import HTMLParser

from xlqueue.errors import FileError
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.formats.limits import MAX_CELLS, MAX_CHARACTERS, MAX_COLUMNS, MAX_ROWS, check_limit
from xlqueue.reading.formats.sheet import Sheet

_ROW_TAGS = ("tr", "row")
_CELL_TAGS = ("td", "th", "cell")
#: Outside a cell, each of these becomes a row of one cell, since it may name a table's queue or date.
_TITLE_TAGS = ("caption", "p", "h1", "h2", "h3", "h4")
#: The text in these is not shown on the page or in the cell.
_HIDDEN_TAGS = ("style", "script", "title", "comment")

#: The most tags that may follow a comment or a tag that never ends.
_MOST_UNPARSED_TAGS = 100
#: Markup has its first < within this many characters.
_OPENING_CHARACTERS = 1000
#: The start of a table, with or without a namespace: <table or <ss:Table.
_TABLE_TAG = re.compile(r"<(?:\w+:)?table\b", re.IGNORECASE)
#: An attribute's whole number. One of more digits is ignored.
_WHOLE_NUMBER = re.compile(r"\d{1,9}")


def is_markup(text: str) -> bool:
    """Tell whether text is a web page or XML with a table: it starts with "<", and has a <table> tag."""
    starts_with_tag = text[:_OPENING_CHARACTERS].lstrip().startswith("<")
    return starts_with_tag and bool(_TABLE_TAG.search(text))


def read_markup(text: str) -> list[Sheet]:
    """Read the tables of a web page or of Excel 2003 XML as sheets. Raise FileError if the text is damaged.

    The first sheet has no name, and holds whatever is outside any worksheet: all the tables of a web page,
    one under another, or nothing for Excel 2003 XML. A sheet for each worksheet follows.
    """
    parser = _TableParser()
    try:
        parser.feed(text)
        # On closing, the parser would search the rest of the file again from each < that it has left over.
        if parser.rawdata.count("<") > _MOST_UNPARSED_TAGS:
            raise _damaged_page(parser)
        parser.close()
    except (AssertionError, ValueError):
        # The parser gives up on a broken declaration, and on a character's number with thousands of digits.
        raise _damaged_page(parser) from None
    parser.end_cell()
    return [Sheet.of(name, rows) for name, rows in parser.sheets]


def _damaged_page(parser: HTMLParser) -> FileError:
    """Return the error for a page that a parser could not finish, with the line at which it stopped."""
    line, _ = parser.getpos()
    return FileError(f"It is a web page that is damaged near line {line:,}. Export it again as xlsx or CSV.")


def _without_namespace(name: str) -> str:
    """Return the name of a tag or an attribute without its prefix: "index" for "ss:index"."""
    return name.rpartition(":")[2]


def _whole_number(attributes: dict[str, str], name: str, default: int) -> int:
    """Return the whole number in an attribute, or `default` if it is missing or holds anything else."""
    if name in attributes and _WHOLE_NUMBER.fullmatch(attributes[name]):
        return int(attributes[name])
    return default


class _TableParser(HTMLParser):
    """Lays tables one under another. A merged cell's text goes to its first place, as in a workbook.

    HTML lets end tags be left out, so the start of any sheet, row or cell also ends the cell that is open.
    """

    def __init__(self) -> None:
        """Start with one empty sheet that has no name."""
        super().__init__()
        #: The rows of the sheet that is being read.
        self._rows: list[list[Cell]] = []
        #: Each sheet's name and rows.
        self.sheets = [("", self._rows)]
        #: For each column, the last row that a merged cell covers, counted from 1.
        self._last_covered_row: dict[int, int] = {}
        #: The cells of all the sheets so far, blank ones included.
        self._cell_count = 0
        self._is_in_hidden_tag = False

        #: The pieces of the open cell's text, or None between cells.
        self._cell_text: list[str] | None = None
        self._cell_characters = 0
        #: The columns that the open cell spans.
        self._cell_width = 0
        self._cell_is_number = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Start the sheet, row or cell that a tag opens.

        A heading or a paragraph outside a cell gets a row of its own. <Data> says whether the open cell is a
        number, <br> adds a space to it, and tags such as <style> hide the text in them. Other tags are
        ignored.
        """
        tag = _without_namespace(tag)
        attributes = {_without_namespace(name): value or "" for name, value in attrs}
        if tag == "worksheet":
            self._start_sheet(attributes.get("name", ""))
        elif tag in _ROW_TAGS:
            self._start_row(_whole_number(attributes, "index", default=0))
        elif tag in _CELL_TAGS and self._rows:
            self._start_cell(attributes)
        elif tag in _TITLE_TAGS and self._cell_text is None:
            self._start_row()
            self._start_cell({})
        elif tag == "data":
            self._cell_is_number = attributes.get("type") == "Number"
        elif tag == "br":
            self.handle_data(" ")
        elif tag in _HIDDEN_TAGS:
            self._is_in_hidden_tag = True

    def handle_endtag(self, tag: str) -> None:
        """Close the open cell at the end tag of a cell, a row, a heading or a paragraph.

        At the end of a tag such as <style>, whose text is hidden, start to keep text again.
        """
        tag = _without_namespace(tag)
        if tag in _CELL_TAGS or tag in _ROW_TAGS or tag in _TITLE_TAGS:
            self.end_cell()
        elif tag in _HIDDEN_TAGS:
            self._is_in_hidden_tag = False

    def handle_data(self, data: str) -> None:
        """Add text to the open cell, unless there is none or the text is in a tag such as <style>.

        Raise FileError if the cell grows past MAX_CHARACTERS.
        """
        if self._cell_text is None or self._is_in_hidden_tag:
            return
        self._cell_text.append(data)
        self._cell_characters += len(data)
        check_limit(self._cell_characters, MAX_CHARACTERS, "characters in one cell")

    def _start_sheet(self, name: str) -> None:
        """Close any open cell, and add to `sheets` an empty one called `name`, for the rows to come."""
        self.end_cell()
        self._rows = []
        self._last_covered_row = {}
        self.sheets.append((name, self._rows))

    def _start_row(self, row_number: int = 0) -> None:
        """Close any open cell, and add an empty row to the current sheet. Raise FileError past MAX_ROWS.

        If `row_number`, counted from 1, is further down than the next row, add empty rows as far as that one.
        """
        self.end_cell()
        check_limit(max(row_number, len(self._rows)), MAX_ROWS, "rows or more")
        new_rows = max(1, row_number - len(self._rows))
        self._rows.extend([] for _ in range(new_rows))

    def _start_cell(self, attributes: dict[str, str]) -> None:
        """Close any open cell, and open the next in the last row. `attributes` are those of its tag.

        Blanks fill the columns that its "index" skips, or that a merged cell covers from above. The rows and
        columns that it spans are noted. Raise FileError past MAX_COLUMNS or MAX_CELLS.
        """
        self.end_cell()
        row = self._rows[-1]
        row_number = len(self._rows)
        position = max(len(row), _whole_number(attributes, "index", default=0) - 1)
        # A place that a merged cell covers from above has no tag of its own.
        while self._last_covered_row.get(position, 0) >= row_number:
            position += 1
        width = _merged_span(attributes, "colspan", "mergeacross")
        height = _merged_span(attributes, "rowspan", "mergedown")
        skipped = position - len(row)

        self._cell_count += skipped + width
        check_limit(position + width, MAX_COLUMNS, "columns")
        check_limit(self._cell_count, MAX_CELLS, "cells or more")

        for column in range(position, position + width):
            self._last_covered_row[column] = row_number + height - 1
        row.extend([""] * skipped)
        self._cell_text = []
        self._cell_characters = 0
        self._cell_width = width
        self._cell_is_number = False

    def end_cell(self) -> None:
        """Add the open cell, if any, to its row, with a blank for each further column that it spans.

        Its runs of white space become single spaces, and it becomes a float if the XML marks it as a number.
        """
        if self._cell_text is None:
            return
        # A browser shows any run of spaces and line breaks as one space.
        text = " ".join("".join(self._cell_text).split())
        cell: Cell = text
        if self._cell_is_number:
            with suppress(ValueError):
                cell = float(text)
        row = self._rows[-1]
        row.append(cell)
        row.extend([""] * (self._cell_width - 1))
        self._cell_text = None


def _merged_span(attributes: dict[str, str], html_name: str, xml_name: str) -> int:
    """Return how many columns or rows a cell spans, from its tag's attributes: 1 if it is not merged.

    `html_name` is the attribute that counts them all, such as "colspan". `xml_name` is the one that counts
    only the further ones, such as "mergeacross".
    """
    if not attributes:
        return 1
    html_span = _whole_number(attributes, html_name, default=1)
    xml_span = _whole_number(attributes, xml_name, default=0) + 1
    return max(html_span, xml_span)
