"""Find the steady queue that has a given mean number of callers present.

Let N callers be present on s places. Q of them wait, and each of those hangs up r times as fast as a call
ends. Callers leave as fast as they come, so the load is

    a = (N − Q) + rQ = N − (1 − r)Q.

With I idle places, Q − I = N − s. The product QI comes from a table of Garnett, Mandelbaum and Reiman's
diffusion limit of Erlang A, and then Q + I = √((N − s)² + 4QI), which gives Q.
"""

from functools import cache, lru_cache
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.dispatch import never_leaving

#: The table's rows are evenly spaced in the fourth root of r, from 0 to this r.
_MOST_IMPATIENCE = 9.0
_TABLE_ROWS = 128
_ROW_STEP = _MOST_IMPATIENCE**0.25 / (_TABLE_ROWS - 1)
#: Its columns are evenly spaced in asinh((N − s) / √s), starting from this value.
_FIRST_COLUMN = -2.5
_TABLE_COLUMNS = 211
_COLUMN_STEP = 0.05
#: The waits, in seconds before any stretching, at which a patience law is tabulated.
_WAITS = np.geomspace(1e-3, 1e5, 200)
#: With as many places s as Erlangs, chance alone loses a share of about this over √s.
_CHANCE_LOSS = 0.3


def relative_impatience(queue: Queue, places: Floats, load: Floats) -> Floats:
    """Return how many times as fast a waiting caller is lost as a call ends, near each `load` in Erlangs.

    `places` is how many calls can be in progress. Patience need not be exponential, so the ratio is taken at
    the wait which loses as many callers as chance and any overload would lose. Balking and a full waiting
    room count as losses, less the callers who retry. A ratio above 1 gives way to its square root, up to
    _MOST_IMPATIENCE.
    """
    balk = queue.model.balk
    overload_share = np.maximum(1 - places / np.maximum(load, 1e-9), 0.0)
    lost_share = overload_share + _CHANCE_LOSS / np.sqrt(places + 1)
    impatience = np.zeros(len(queue))
    for rows, law in queue.by_law():
        if not law:
            # Those who balk are lost while there is a queue, and it is then about 1 / (balk + 1/√s) long.
            impatience[rows] = balk * places[rows] * (balk + 1 / np.sqrt(places[rows] + 1))
            continue
        survival, limited_mean = _tabulate_patience(law)
        gone_by_wait = 1 - (1 - balk) * survival
        # No more are lost than ever leave. `saturating_load` holds back the rest.
        ever_gone = gone_by_wait[-1]
        most_lost = ever_gone if ever_gone > 0.999 else 0.9 * ever_gone
        lost = np.minimum(lost_share[rows], most_lost)
        mean_wait = (1 - balk) * np.interp(lost, gone_by_wait, limited_mean) * queue.patience_scale[rows]
        impatience[rows] = lost * queue.aht[rows] / (mean_wait + 1e-9)
    with_full_room = lost_share * places / (queue.room(places) + 1e-9)
    impatience = np.maximum(impatience, with_full_room) * (1 - queue.model.retry)
    # Very impatient callers keep a steady queue pressed against the agents, and a changing one less so.
    # So above 1, r gives way to its square root, which was tuned on simulated days.
    impatience = np.minimum(impatience, np.sqrt(impatience))
    return np.minimum(impatience, _MOST_IMPATIENCE)


def saturating_load(queue: Queue, places: Floats) -> Floats:
    """Return the load in Erlangs at which the queue grows without end: `places` / the share who never leave.

    `places` is how many calls can be in progress. The load is inf if every caller would balk or hang up in
    the end, or if the lines or the waiting room are limited.
    """
    load = np.full(len(queue), np.inf)
    if queue.model.has_line_limit:
        return load
    staying = never_leaving(queue)
    return np.divide(places, staying, out=load, where=staying > 0)


class EquivalentSteadyQueue(NamedTuple):
    """The steady queues of some intervals, each of which turns a number of callers present into a load.

    The last axis of every array is the interval. Results keep the precision of the arrays given.
    """

    #: s, the calls that can be in progress.
    places: Floats
    #: 1 − r: by how much a caller who waits is slower to leave than one who talks.
    patience: Floats
    #: Where the row for this r starts in the flattened table.
    row_start: Ints
    #: The `saturating_load` where some callers leave and others never do, and else inf.
    ceiling: Floats

    @classmethod
    def of(cls, places: Floats, impatience: Floats, saturating_load: Floats) -> Self:
        """Build each interval's map from its mean callers present to the steady load that has so many.

        `places` is how many calls can be in progress, and `impatience` how many times as fast a waiting
        caller is lost as a call ends. `saturating_load` is the Erlangs at which the queue grows without end,
        and caps the load only where `impatience` is above 0.
        """
        table_row = np.rint(np.sqrt(np.sqrt(impatience)) / _ROW_STEP).astype(np.intp)
        return cls(
            places=places,
            patience=1 - impatience,
            row_start=table_row * _TABLE_COLUMNS,
            ceiling=np.where(impatience > 0, saturating_load, np.inf),
        )

    def take(self, rows: Ints) -> Self:
        """Return the queues of the given intervals."""
        return type(self)(self.places[rows], self.patience[rows], self.row_start[rows], self.ceiling[rows])

    @property
    def has_ceiling(self) -> bool:
        """Tell whether any interval's load is capped, because some callers leave and others never do."""
        return bool(self.ceiling.min(initial=np.inf) < np.inf)

    def queue_length(self, present: Floats) -> tuple[Floats, Floats]:
        """Return the mean queue, and that plus the mean idle agents, with `present` callers on average.

        Both come from a table of the diffusion limit of Erlang A. With chat, idle agents are free places for
        a chat.
        """
        beyond_places = present - self.places
        size = np.minimum(present, self.places).clip(1e-9, np.inf)
        column = (np.arcsinh(beyond_places / np.sqrt(size)) - _FIRST_COLUMN) / _COLUMN_STEP
        # Stopping just short of the last column leaves one to the right to interpolate towards.
        column.clip(0, _TABLE_COLUMNS - 1.001, out=column)
        left_column = np.floor(column)
        entry = left_column.astype(np.intp) + self.row_start
        products, rises = _queue_times_idle_table(column.dtype)
        product = products.take(entry) + (column - left_column) * rises.take(entry)
        waiting_plus_idle = np.sqrt(beyond_places**2 + 4 * size * product) + 1e-12
        return (beyond_places + waiting_plus_idle) / 2, waiting_plus_idle

    def load(self, present: Floats) -> Floats:
        """Return the steady load, in Erlangs, at which `present` callers are in the system on average.

        Where some callers leave and others never do, it stays below the load at which the queue grows without
        end.
        """
        waiting, _ = self.queue_length(present)
        load = present - self.patience * waiting
        if not self.has_ceiling:
            return load
        highest_load, _ = self.load_of_backlog(present)
        return np.minimum(load, highest_load)

    def load_of_backlog(self, present: Floats) -> tuple[Floats, Floats]:
        """Return the most Erlangs that `present` callers allow, and about their rise per further caller.

        The `ceiling` is the load at which callers who never leave fill every agent. At a share ρ of it, they
        form a queue of about ρ / (1 − ρ), which is solved for ρ. The load is inf where there is no ceiling.
        """
        backlog = np.hypot(np.maximum(present - self.places, 0.0), 2 * np.sqrt(self.places + 1))
        load = self.ceiling * backlog / (backlog + 1)
        slope = (self.ceiling / (backlog + 1) ** 2).clip(1e-6, 10.0)
        return load, slope


@lru_cache(maxsize=16)
def _tabulate_patience(law: Law) -> tuple[Floats, Floats]:
    """Return P(patience > x), and E[min(patience, x)] in seconds, at each wait x in _WAITS."""
    return law.survival(_WAITS), law.limited_mean(_WAITS)


@cache
def _queue_times_idle_table(precision: np.dtype[np.floating]) -> tuple[Floats, Floats]:
    """Return a flat table of mean queue Q × mean idle agents I / agents s, and its successive differences.

    Its rows are for r, the rate of hanging up over that of service, and its columns for asinh((Q − I) / √s).
    The entries have the type `precision`. In the diffusion limit of Erlang A (Garnett, Mandelbaum and Reiman,
    2002), with s = a + β√a for a Erlangs, and with h the hazard rate of the standard normal law,

        P(wait) = 1 / (1 + √r × h(β/√r) / h(−β)),
        Q / √s = P(wait) × (h(β/√r) − β/√r) / √r,
        I / √s = β + rQ / √s.
    """
    columns = _FIRST_COLUMN + _COLUMN_STEP * np.arange(_TABLE_COLUMNS)
    table = []
    for impatience in (np.arange(_TABLE_ROWS) * _ROW_STEP) ** 4 + 1e-9:
        root = np.sqrt(impatience)
        # β falls from 8 to −7√r, in steps that are finest near 0, where Q changes fastest.
        beta = np.sinh(np.linspace(np.arcsinh(160 / root), -np.arcsinh(140), 400)) * root / 20
        hazard = _normal_hazard(beta / root)
        waiting = (hazard - beta / root) / root / (1 + root * hazard / _normal_hazard(-beta))
        idle = beta + impatience * waiting
        table.append(np.interp(columns, np.arcsinh(waiting - idle), np.maximum(waiting * idle, 0.0)))
    products = np.ravel(table).astype(precision)
    return products, np.diff(products)


def _normal_hazard(x: Floats) -> Floats:
    """Return φ(x) / (1 − Φ(x)) for the standard normal law, in a form that holds far out in its tail."""
    return np.sqrt(2 / np.pi) / special.erfcx(x / np.sqrt(2))
