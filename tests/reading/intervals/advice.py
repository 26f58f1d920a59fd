"""A user who follows the fixes of a message blindly."""

from dataclasses import replace

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.settings import Settings, read_section
from xlqueue.messages import Placeholder, fixes_in
from xlqueue.reading.hints import Hints
from xlqueue.reading.read import read_intervals


def can_be_typed(fix):
    """Tell whether a fix has a value to give as it stands, and not one that only shows the form."""
    return not (fix.value is None or isinstance(fix.value, Placeholder) or fix.is_example)


def suggested(messages, hints):
    """Yield the hints that each fix of some messages leads to."""
    for fix in filter(can_be_typed, dict.fromkeys(fixes_in(messages))):
        if fix.is_column:
            yield replace(hints, columns={**hints.columns, fix.setting: fix.value})
            continue
        given = vars(Hints.of(Settings(read_section({fix.setting: fix.value}))))
        changes = {key: value for key, value in given.items() if value != getattr(Hints(), key)}
        # A setting that is given again takes the place of the one before.
        before = {"aht_unit": None, "aht_units": {}} if fix.setting == "aht_unit" else {}
        yield replace(hints, **before | changes)


def outcomes(path, hints, depth=3):
    """Yield the intervals that a user may end with, by following any fix of an error, problem or warning."""
    try:
        intervals = read_intervals(path, hints)
    except FileError as error:
        messages = [error.message]
    else:
        if not intervals.problems:
            yield intervals
        messages = [*(problem.reason for problem in intervals.problems.values()), *intervals.warnings]
    for following in suggested(messages, hints) if depth else ():
        if following != hints:
            yield from outcomes(path, following, depth - 1)


def check_advice(path, hints, found):
    """Check the fixes in `found`, which is the file's intervals or its error.

    A warning's fix must keep the calls, and every fix must lead on, to handle times that could be true.
    """
    is_error = isinstance(found, FileError)
    for following in suggested([found.message] if is_error else found.warnings, hints):
        assert following != hints or not is_error, f"The fix was given already: {found}"
        for intervals in outcomes(path, following, depth=2):
            aht = intervals.aht[intervals.aht > 0]
            assert not len(aht) or 10 <= np.median(aht) <= 7200, following
            if not is_error:
                np.testing.assert_array_equal(intervals.calls, found.calls, str(following))
