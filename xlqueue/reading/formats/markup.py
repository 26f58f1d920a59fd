"""Web pages and Excel 2003 XML, which reporting systems often save under the name .xls."""

import re
from contextlib import suppress
from html.parser import HTMLParser

from xlqueue.errors import FileError
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.formats.limits import MAX_CELLS, MAX_CHARACTERS, MAX_COLUMNS, MAX_ROWS, check_limit
from xlqueue.reading.formats.sheet import Sheet

_ROWS = ("tr", "row")
_CELLS = ("td", "th", "cell")
_TITLES = ("caption", "p", "h1", "h2", "h3", "h4")
_UNSEEN = ("style", "script", "title", "comment")
#: Tags after a comment or a tag that never ends.
_MOST_LEFT_OVER = 100


def is_markup(text: str) -> bool:
    return text[:1000].lstrip().startswith("<") and bool(re.search(r"<(\w+:)?table\b", text, re.IGNORECASE))


def read_markup(text: str) -> list[Sheet]:
    parser = _Tables()
    try:
        parser.feed(text)
        # The parser would search the rest of the file again from each < in it.
        if parser.rawdata.count("<") > _MOST_LEFT_OVER:
            raise ValueError
        parser.close()
    # The parser gives up on a broken declaration, and on a character's number with thousands of digits.
    except (AssertionError, ValueError):
        raise FileError(
            f"It is a web page that is damaged near line {parser.getpos()[0]:,}. "
            "Export it again as xlsx or CSV."
        ) from None
    parser.end_cell()
    return [Sheet.of(name, rows) for name, rows in parser.sheets]


class _Tables(HTMLParser):
    """Lays tables one under another. A merged cell's text goes to its first place, as in a workbook."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[Cell]] = []
        self.sheets = [("", self.rows)]
        #: For each column, the last row that a cell from above covers.
        self.covered: dict[int, int] = {}
        self.text: list[str] | None = None
        self.cells = self.span = self.characters = 0
        self.is_number = self.unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        given = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        numbers = {name: int(value) for name, value in given.items() if re.fullmatch(r"\d{1,9}", value)}
        if tag == "worksheet":
            self.rows, self.covered = [], {}
            self.sheets.append((given.get("name", ""), self.rows))
        elif tag in _ROWS:
            self.start_row(numbers.get("index", 0))
        elif tag in _CELLS and self.rows:
            self.start_cell(numbers)
        elif tag in _TITLES and self.text is None:
            self.start_row(0)
            self.start_cell({})
        elif tag == "data":
            self.is_number = given.get("type") == "Number"
        elif tag == "br":
            self.handle_data(" ")
        elif tag in _UNSEEN:
            self.unseen = True

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in _CELLS + _ROWS + _TITLES:
            self.end_cell()
        elif tag in _UNSEEN:
            self.unseen = False

    def handle_data(self, data: str) -> None:
        if self.text is not None and not self.unseen:
            self.text.append(data)
            self.characters += len(data)
            check_limit(self.characters, MAX_CHARACTERS, "characters in one cell")

    def start_row(self, number: int) -> None:
        self.end_cell()
        check_limit(max(number, len(self.rows)), MAX_ROWS, "rows or more")
        self.rows.extend([] for _ in range(max(1, number - len(self.rows))))

    def start_cell(self, numbers: dict[str, int]) -> None:
        self.end_cell()
        row = self.rows[-1]
        at = max(len(row), numbers.get("index", 0) - 1)
        while self.covered.get(at, 0) >= len(self.rows):
            at += 1
        self.span = max(numbers.get("colspan", 1), numbers.get("mergeacross", 0) + 1)
        self.cells += at + self.span - len(row)
        check_limit(at + self.span, MAX_COLUMNS, "columns")
        check_limit(self.cells, MAX_CELLS, "cells or more")
        last_row = len(self.rows) + max(numbers.get("rowspan", 1) - 1, numbers.get("mergedown", 0))
        self.covered.update(dict.fromkeys(range(at, at + self.span), last_row))
        row.extend([""] * (at - len(row)))
        self.text, self.is_number, self.characters = [], False, 0

    def end_cell(self) -> None:
        if self.text is None:
            return
        cell: Cell = " ".join("".join(self.text).split())
        if self.is_number:
            with suppress(ValueError):
                cell = float(str(cell))
        self.rows[-1].extend([cell, *[""] * (self.span - 1)])
        self.text = None
