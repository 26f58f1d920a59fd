"""Find the answer time that is written with a service level target, as in 80/20 or "SL 20 s"."""

import math
import re

import numpy as np

from xlqueue.inputs.words import plain_text, words_of
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.column import Cell, text_of
from xlqueue.reading.rows.records import RoleCells

#: Such as 80/20 or "80% in 20 s".
_TARGET_AND_SECONDS = re.compile(
    r"(?P<target>\d[\d.,]*) ?%? ?(?:/|in|within|en|em) ?(?P<seconds>\d+) ?(?:s|secs?|seconds)?"
)
_SECONDS_IN_HEADER = re.compile(r"\b(?P<seconds>\d+) (s|secs?|seconds|seg|sek)\b")


def text_of_share(cell: Cell) -> str:
    """Return a cell as plain text, or only its target if it has an answer time too: "80" for 80/20."""
    pair = _match_target_and_seconds(cell)
    return pair["target"] if pair else plain_text(text_of(cell))


def answer_times_with(targets: RoleCells) -> Floats:
    """Return for each target the answer time in its own cell, or else in its header, in seconds, or NaN."""
    header_match = _SECONDS_IN_HEADER.search(words_of(targets.header))
    in_header = float(header_match["seconds"]) if header_match else math.nan
    in_cells = targets.cells.map(_answer_time_in, float)
    return np.where(np.isnan(in_cells), in_header, in_cells)


def _answer_time_in(cell: Cell) -> float:
    """Return the seconds in a cell such as 80/20, or NaN for a cell of any other form."""
    pair = _match_target_and_seconds(cell)
    return float(pair["seconds"]) if pair else math.nan


def _match_target_and_seconds(cell: Cell) -> re.Match[str] | None:
    """Match a cell such as 80/20 into the groups "target" and "seconds", or return None."""
    return _TARGET_AND_SECONDS.fullmatch(plain_text(cell)) if isinstance(cell, str) else None
