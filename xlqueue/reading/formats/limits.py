"""Set the largest input that is read. Anything larger is refused before it fills the memory."""

from xlqueue.errors import FileError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 250 * MEGABYTE
#: All the parts of a zipped workbook together.
MAX_UNPACKED_BYTES = 1000 * MEGABYTE
#: Real workbooks shrink about tenfold. One that is large and has shrunk far more is padding.
MAX_COMPRESSION_RATIO = 200
#: In a line of a text file, or in one cell.
MAX_CHARACTERS = 5_000_000
MAX_ROWS = 2_000_000
#: As many as Excel has.
MAX_COLUMNS = 16_384
#: In one sheet, blank cells among the filled ones included.
MAX_CELLS = 40_000_000


def check_limit(count: int, limit: int, what: str) -> None:
    """Raise FileError if a count is over its limit. `what` says what is counted, such as "rows"."""
    if count > limit:
        raise FileError(f"It has {count:,} {what}, and the limit is {limit:,}. Split it by queue or by year.")
