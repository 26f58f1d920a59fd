import doctest

import pytest

from xlqueue.inputs import list_text, words


@pytest.mark.parametrize("module", [list_text, words], ids=lambda module: module.__name__)
def test_the_examples_in_docstrings_are_right(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted > 0
    assert outcome.failed == 0
