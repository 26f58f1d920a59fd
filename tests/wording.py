"""Let tests read messages as the command line words them."""

import re
from contextlib import contextmanager

import pytest

from xlqueue.cli.wording import COMMAND_LINE_WORDING

printed = COMMAND_LINE_WORDING.word


def all_printed(messages):
    """Return messages as one text, as the command line words them."""
    return " ".join(COMMAND_LINE_WORDING.word_all(messages))


@contextmanager
def raises_printed(error_class, match):
    """Act as `pytest.raises`, but match the error as the command line words it."""
    with pytest.raises(error_class) as caught:
        yield caught
    text = printed(caught.value.message)
    assert re.search(match, text), text
