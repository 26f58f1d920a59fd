"""Tell from their names which sheets or queues hold the same calls over again.

"Forecast" and "Actual" are two versions of one queue's calls, and must not be added up as two queues.
"""

import re
from collections import defaultdict
from itertools import combinations

from xlqueue.inputs.words import words_of
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import queue_words_of

#: What Excel puts after the name of a copied sheet, as in "Sales (2)".
_COPY_NUMBER = re.compile(r" \(\d+\)$")
#: The words of a sheet's name that do not say which queue it holds.
_NOT_OF_A_QUEUE = words.any_of(words.BY_PRODUCT, words.VERSION, words.SOURCE, words.DATE, r"of|de|von")
#: The most names of one queue that are paired, since the pairs grow with the square of their number.
_MOST_COMPARED = 200


def _queue_words(name: str) -> str:
    """Return the words of a name that may say which queue it is for, in lower case, or "" if there are none.

    Words for versions, copies, sources and dates are dropped, as is a final "(2)".

    >>> _queue_words("Copy of Sales forecast (2)")
    'sales'
    """
    plain = words_of(_COPY_NUMBER.sub("", name))
    return " ".join(_NOT_OF_A_QUEUE.sub("", plain).split())


def names_no_queue(sheet: str) -> bool:
    """Tell whether a sheet's name is unlikely to be a queue's, as with "Data", "Offered" or "Sales (2)".

    It is if it has only words for versions and sources, or only words for measures, or ends in a copy's
    number.
    """
    return not _queue_words(sheet) or not queue_words_of(sheet) or bool(_COPY_NUMBER.search(sheet))


def by_products_among(sheets: set[str]) -> set[str]:
    """Return the names of the sheets that seem to be made from the others, or left over from them.

    Such a name has a word like "pivot", "example" or "old", and either names no queue, or names the same one
    as a sheet with no such word. So "Sales old" is one beside "Sales", but "Old Town" alone is a queue.
    """
    suspects = {sheet for sheet in sheets if words.BY_PRODUCT.search(words_of(sheet))}
    other_queues = {_queue_words(sheet) for sheet in sheets - suspects}
    by_products = set()
    for sheet in suspects:
        queue = _queue_words(sheet)
        if not queue or queue in other_queues:
            by_products.add(sheet)
    return by_products


def versions_among(names: list[str]) -> list[tuple[str, str]]:
    """List the pairs of names that look like two versions of the same calls.

    The two name the same queue, or none, and at least one has a word such as "Forecast" or a copy's number.

    >>> versions_among(["Forecast", "Actual", "Sales", "Sales (2)", "Billing"])
    [('Forecast', 'Actual'), ('Sales', 'Sales (2)')]
    """
    versions = {name for name in names if words.VERSION.search(words_of(name)) or _COPY_NUMBER.search(name)}
    if not versions:
        return []
    names_by_queue = defaultdict(list)
    for name in names:
        names_by_queue[_queue_words(name)].append(name)
    pairs = []
    for alike in names_by_queue.values():
        for first, second in combinations(alike[:_MOST_COMPARED], 2):
            if first in versions or second in versions:
                pairs.append((first, second))
    return pairs
