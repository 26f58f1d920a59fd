"""Make and take apart the addresses of areas, which are written as Excel does: "B4" or "B4:D9"."""

from dataclasses import dataclass

from openpyxl.utils import range_boundaries

#: From the last row of one section to the heading of the next, which leaves a blank row between.
ROWS_TO_NEXT_SECTION = 2


@dataclass(frozen=True)
class Rows:
    """The consecutive rows of a table's body, numbered from 1 as Excel numbers them."""

    first: int
    count: int

    @property
    def last(self) -> int:
        """Return the number of the last row."""
        return self.first + self.count - 1

    @property
    def below(self) -> int:
        """Return the number of the row after the last."""
        return self.first + self.count

    @property
    def numbers(self) -> range:
        """Return the number on the sheet of each of these rows, from the first to the last."""
        return range(self.first, self.below)

    def top(self, column: str) -> str:
        """Return the address, such as "C21", of the first of these rows in a lettered column."""
        return f"{column}{self.first}"

    def area(self, first_column: str, last_column: str | None = None) -> str:
        """Return the address of these rows in one lettered column or across several, such as "C21:I44"."""
        return f"{first_column}{self.first}:{last_column or first_column}{self.last}"


def first_cell(area: str) -> str:
    """Return the address of an area's top left cell."""
    return area.partition(":")[0]


def positions_in(area: str) -> list[tuple[int, int]]:
    """List the (row, column) of every cell in an area, row by row, counting from 0 as XlsxWriter does."""
    left, top, right, bottom = range_boundaries(area)
    return [(row, column) for row in range(top - 1, bottom) for column in range(left - 1, right)]
