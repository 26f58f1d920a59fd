import pytest

from tests.reading.formats.writing import write_book, write_text
from tests.reading.intervals.advice import check_advice
from xlqueue.errors import FileError
from xlqueue.reading.hints import Hints
from xlqueue.reading.read import read_intervals


@pytest.fixture
def read(tmp_path):
    """Reads CSV text, or a workbook given as rows by sheet name. Its messages' fixes are all tried."""

    def read(content, hidden=(), **hints):
        is_text = isinstance(content, str)
        path = write_text(tmp_path, content) if is_text else write_book(tmp_path, content, hidden)
        try:
            intervals = read_intervals(path, Hints(**hints))
        except FileError as error:
            check_advice(path, Hints(**hints), error)
            raise
        check_advice(path, Hints(**hints), intervals)
        return intervals

    return read
