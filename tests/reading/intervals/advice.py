"""A user who follows the flags of a message blindly."""

import re

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.settings import Settings, read_section
from xlqueue.reading.hints import Hints
from xlqueue.reading.read import read_intervals

#: A flag with a value that can be typed as it stands. "as in --aht 300" only shows the form.
FLAG = re.compile(r'(?<!as in )--([a-z-]+) (?:"([^"]+)"|(s|min|ms|dmy|mdy|ymd|point|comma|cp\d+|\d+)\b)')


def suggested(message, hints):
    """The hints that each flag of a message leads to."""
    for flag, quoted, bare in FLAG.findall(message):
        name, value = flag.replace("-", "_"), quoted or bare
        role, _, header = value.partition("=")
        if name != "column":
            given = vars(Hints.of(Settings(read_section({name: value}))))
            changes = {key: each for key, each in given.items() if each != getattr(Hints(), key)}
            # A flag that is given again takes the place of the one before.
            before = {"aht_unit": None, "aht_units": {}} if name == "aht_unit" else {}
            yield Hints(**vars(hints) | before | changes)
        elif header not in ("HEADER", "ONE,OTHER"):
            yield Hints(**vars(hints) | {"columns": {**hints.columns, role: header}})


def outcomes(path, hints, depth=3):
    """The intervals that a user may end with, by following any flag of an error, a problem or a warning."""
    try:
        intervals = read_intervals(path, hints)
    except FileError as error:
        message = str(error)
    else:
        if not (message := " ".join(dict.fromkeys(each.reason for each in intervals.problems.values()))):
            yield intervals
        message = " ".join((message, *intervals.warnings))
    for following in suggested(message, hints) if depth else ():
        if following != hints:
            yield from outcomes(path, following, depth - 1)


def check_advice(path, hints, found):
    """`found` is the file's intervals, or its error.

    A warning's flag must keep the calls, and every flag must lead on, to handle times that could be true.
    """
    is_error = isinstance(found, FileError)
    for following in suggested(str(found) if is_error else " ".join(found.warnings), hints):
        assert following != hints or not is_error, f"The flag was given already: {found}"
        for intervals in outcomes(path, following, depth=2):
            aht = intervals.aht[intervals.aht > 0]
            assert not len(aht) or 10 <= np.median(aht) <= 7200, following
            if not is_error:
                np.testing.assert_array_equal(intervals.calls, found.calls, str(following))
