"""Give an interval's measures as the mean of the steady measures at the loads that it passes through.

Each slice of the interval is cut into one or more pieces. The middle of a piece is a *moment* in time, which
stands for the piece's share of the interval.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.queueing.model import Carried, Queue
from xlqueue.queueing.varying.averaging import Measures, Mixture, SteadySolver
from xlqueue.queueing.varying.carry_over.equivalent_queue import relative_impatience, saturating_load
from xlqueue.queueing.varying.carry_over.surplus import TransientIntervals, surplus_pace
from xlqueue.queueing.varying.interpolation import interpolate_measures

#: The most by which the callers present change within one piece, in multiples of √(s + 1).
_WIDEST_PIECE = 1.5
_MOST_PIECES = 32
#: A case is one interval on one kind of day. About this many are solved at once, which bounds the memory.
_CASES_AT_ONCE = 12_000
#: Single precision is used from this many cases up, and only with fewer than so many agents.
_FEWEST_CASES_FOR_SINGLE = 1000
_MOST_AGENTS_FOR_SINGLE = 3000
#: The queue may be long, but within one interval it is never endless. So a load stays just below saturation.
_BELOW_SATURATION = 1 - 1e-7
_LEAST_LOAD = 1e-9


class _MomentsInTime(NamedTuple):
    """Moments within some intervals, as arrays with an entry for each moment."""

    #: The position of the moment's interval.
    interval: Ints
    #: The load of the equivalent steady queue, in Erlangs.
    load: Floats
    #: The share of its interval's time that the moment stands for.
    share: Floats


def with_carry_over(steady: SteadySolver, queue: Queue, agents: Floats, names: Sequence[str]) -> Measures:
    """Return the named measures, averaged over each interval's time and over the kinds of day.

    Kinds of day are the levels of volume that stand for a forecast error. `steady` gives the measures at one
    steady load. Every interval must have calls and agents, and `queue.carried` must say what earlier
    intervals leave it. A variance brings its mean into the result, and new interpolations are cached in
    `queue.carried.fits`.
    """
    carried = queue.carried
    assert carried
    mixture = Mixture(names, queue.model)
    queue = replace(queue, forecast_error=np.zeros(len(queue)), carried=None)
    evaluate = partial(_steady_measures_per_call, steady, mixture.needed)
    fits = carried.fits.setdefault(tuple(mixture.needed), {})
    precision = np.float32 if _single_precision_will_do(carried, agents) else np.float64

    sums = np.zeros((2 * len(mixture.names), len(queue)))
    case_count = carried.surplus.size
    part_count = case_count // _CASES_AT_ONCE + 1
    for part in range(part_count):
        # Every part spans the whole range, so that what is fitted for the first serves the rest.
        row, day = np.divmod(np.arange(part, case_count, part_count), len(carried.chances))
        cases = queue.take(row)
        volume_factor = carried.factors[day, row]
        intervals = _transient_intervals(cases, agents[row], carried, row, volume_factor)
        moments = _moments(intervals, carried.surplus[day, row], precision)
        values = interpolate_measures(evaluate, cases, agents[row], moments.interval, moments.load, fits)
        found = dict(zip(mixture.needed, values, strict=True))
        found["attempts"] *= (cases.arrival_rate * volume_factor)[moments.interval]
        for total, by_moment in zip(sums, mixture.to_sums(found), strict=True):
            by_case = sum_by(moments.interval, by_moment * moments.share)
            total += sum_by(row, by_case * carried.chances[day], len(queue))
    return dict(zip(mixture.names, mixture.to_measures(sums), strict=True))


def _single_precision_will_do(carried: Carried, agents: Floats) -> bool:
    """Tell whether these are many trials of whole agents in staffing, which need only a few digits.

    That takes at least _FEWEST_CASES_FOR_SINGLE intervals × levels of volume, some `likely_agents`, and
    agents that are all whole and below _MOST_AGENTS_FOR_SINGLE. Single precision takes about a tenth off the
    time to staff a long range. It would spoil a search among fractions, and the waits in a roster's long
    backlog.
    """
    is_long_range = carried.surplus.size >= _FEWEST_CASES_FOR_SINGLE
    is_staffing = carried.likely_agents.any()
    are_whole = (agents == np.rint(agents)).all()
    return bool(is_long_range and is_staffing and are_whole and agents.max() < _MOST_AGENTS_FOR_SINGLE)


def _transient_intervals(
    cases: Queue, agents: Floats, carried: Carried, row: Ints, volume_factor: Floats
) -> TransientIntervals:
    """Return the offered load, elapsed time, capacity and impatience with which to follow `cases` in time.

    A case is one interval at one level of volume. `row` is its position in `carried`, and `volume_factor` is
    its volume over the forecast, by which the offered load is multiplied.
    """
    places = cases.places(agents)
    offered = carried.offered.take(row, axis=1) * volume_factor
    impatience = relative_impatience(cases, places, offered[-1])
    return TransientIntervals(
        offered=offered,
        elapsed=carried.elapsed.take(row, axis=1) * surplus_pace(cases.model.aht_shape, impatience),
        places=places,
        places_before=carried.places_before[row],
        impatience=impatience,
        saturating_load=saturating_load(cases, places),
        overtime=carried.overtime,
    )


def _moments(intervals: TransientIntervals, surplus: Floats, precision: type[np.floating]) -> _MomentsInTime:
    """Cut intervals into short pieces, and return each piece's interval, steady load and share of its time.

    `surplus` is the callers present beyond the offered load at each start. Loads are in Erlangs, in the type
    `precision`. They are held from _LEAST_LOAD to just below that at which the queue would grow without end.
    """
    moments = _cut_into_moments(intervals.astype(precision), surplus.astype(precision))
    load = moments.load.clip(_LEAST_LOAD, np.inf)
    if np.isfinite(intervals.saturating_load).any():
        highest_load = (intervals.saturating_load * _BELOW_SATURATION).astype(precision)
        load = np.minimum(load, highest_load[moments.interval])
    return moments._replace(load=load)


def _cut_into_moments(intervals: TransientIntervals, surplus: Floats) -> _MomentsInTime:
    """Cut intervals into short pieces, and return each piece's interval, steady load and share of its time.

    `surplus` is the callers present beyond the offered load at each start. A time slice is one piece, or up
    to _MOST_PIECES if the callers present change in it by more than _WIDEST_PIECE × √(places + 1). The load
    is the one that has as many present as the piece's middle. The first pieces of all slices come first.
    """
    queue = intervals.equivalent_queue
    present = intervals.callers_present(surplus)
    # These have the axes (slice, interval). The number of pieces need not be whole: the last piece of a
    # slice is a short one, so that the moments move smoothly with the load.
    rise = np.diff(present, axis=0)
    pieces = np.clip(np.abs(rise) / (_WIDEST_PIECE * np.sqrt(intervals.places + 1)), 1, _MOST_PIECES)
    piece_rise = rise / pieces
    piece_share = np.diff(intervals.elapsed, axis=0) / intervals.elapsed[-1] / pieces

    interval_of_slice = np.tile(np.arange(len(surplus)), len(rise))
    first_load = queue.load(present[:-1] + piece_rise / 2)

    # These have an entry for each piece that is not the first of its slice.
    slice_number, pieces_before = _later_pieces(pieces)
    later_interval = interval_of_slice[slice_number]
    length = np.minimum(pieces.take(slice_number) - pieces_before, 1)
    at_middle = present.take(slice_number) + (pieces_before + length / 2) * piece_rise.take(slice_number)
    later_load = queue.take(later_interval).load(at_middle)
    return _MomentsInTime(
        interval=np.concatenate((interval_of_slice, later_interval)),
        load=np.concatenate((first_load.ravel(), later_load)),
        share=np.concatenate((piece_share.ravel(), piece_share.take(slice_number) * length)),
    )


def _later_pieces(pieces: Floats) -> tuple[Ints, Floats]:
    """List every piece but the first of each time slice, given each slice's fractional number of `pieces`.

    That number is rounded up. Return each piece's slice, as a position in the flattened `pieces`, and how
    many pieces come before it in that slice, from 1.
    """
    cut_slices = np.flatnonzero(pieces > 1)
    counts = np.ceil(pieces.take(cut_slices)).astype(np.intp) - 1
    slice_number = cut_slices.repeat(counts)
    in_earlier_slices = (np.cumsum(counts) - counts).repeat(counts)
    pieces_before = np.arange(1, len(slice_number) + 1) - in_earlier_slices
    return slice_number, pieces_before.astype(pieces.dtype)


def _steady_measures_per_call(
    steady: SteadySolver, names: Sequence[str], queue: Queue, agents: Floats
) -> Floats:
    """Return the measures that `steady` gives, on the axes (name, interval), with "attempts" as a ratio.

    That is the attempts for each first attempt, and not per second, so it is 1 with no retries.
    """
    found = steady(queue, agents, names)
    if queue.model.retry:
        found["attempts"] = found["attempts"] / queue.arrival_rate
    else:
        # An exact constant needs no series when it is interpolated.
        found["attempts"] = np.ones(len(queue))
    return np.array([found[name] for name in names])
