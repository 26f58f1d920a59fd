"""An integer programme, and the one call to HiGHS."""

import ctypes
import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from xlqueue.numerics.arrays import Bools, Floats, Ints

#: HiGHS holds rows and whole numbers to this.
TOLERANCE = 1e-6
_INFEASIBLE = 2
_STDOUT = 1


@dataclass(frozen=True)
class Clock:
    """When a search must end, and who is told each time that it looks."""

    ends_at: float
    looked: Callable[[], None] = lambda: None

    @property
    def seconds_left(self) -> float:
        self.looked()
        return max(self.ends_at - time.monotonic(), 0.0)


class Found(NamedTuple):
    #: None where no answer was found.
    values: Floats | None
    #: No answer costs less. It is inf where there is none at all.
    bound: float


def matrix_of(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Any:
    # HiGHS takes 32-bit indices, and older SciPy does not convert them.
    return sparse.csc_array((values, (rows.astype(np.int32), columns.astype(np.int32))), shape=shape)


@contextmanager
def _silenced() -> Iterator[None]:
    """HiGHS now and then prints a line of its own from C, which would spoil a printed table."""
    with ExitStack() as stack:
        # Under pythonw.exe there is no output to protect.
        with suppress(OSError):
            # Two threads that each swapped the output might leave it shut for good.
            if threading.current_thread() is threading.main_thread():
                flush = ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush
                flush(None)
                kept = os.dup(_STDOUT)
                stack.callback(os.close, kept)
                stack.callback(os.dup2, kept, _STDOUT)
                stack.callback(flush, None)
                with Path(os.devnull).open("wb") as nowhere:
                    os.dup2(nowhere.fileno(), _STDOUT)
        yield


def minimise(
    cost: Floats,
    matrix: Any,
    rows: tuple[ArrayLike, ArrayLike],
    most: ArrayLike,
    whole: Bools | bool,
    seconds: float,
    nodes: int | None = None,
) -> Found:
    """The values from 0 to `most` that cost least, with `matrix @ values` between the two of `rows`."""
    if seconds <= 0:
        return Found(None, -math.inf)
    # Presolve finds next to nothing to remove here, and does not look at the time.
    options = {"presolve": False, "mip_rel_gap": 0, "time_limit": seconds, "node_limit": nodes}
    constraints, bounds = LinearConstraint(matrix, *rows), Bounds(0, most)
    with _silenced():
        result = milp(cost, integrality=whole, bounds=bounds, constraints=constraints, options=options)
    if result.x is None or not (result.success or np.any(whole)):
        return Found(None, math.inf if result.status == _INFEASIBLE else -math.inf)
    bound = result.fun if result.success else result.mip_dual_bound
    return Found(np.where(whole, result.x.round(), result.x), -math.inf if bound is None else bound)


@dataclass(frozen=True)
class Programme:
    """Least `cost @ values`, with `matrix @ values >= least` and each value from 0 to its `most`.

    The first `shifts` values are the agents on each shift, and the first `intervals` rows are their cover.
    """

    cost: Floats
    matrix: Any
    least: Floats
    most: Floats
    whole: Bools
    shifts: int
    intervals: int
    #: Every roster's cost is a multiple of this.
    cost_step: float
    #: When each value's shift or interval starts, in days.
    when: Floats
    #: For each shift, the paid hours that it spends where nobody is needed.
    idle_hours: Floats

    def cost_of(self, values: Floats) -> float:
        return float(self.cost @ values)

    def allows(self, values: Floats) -> bool:
        fits = (self.matrix @ values >= self.least - 2 * TOLERANCE).all()
        return bool(fits and not (values[self.whole] % 1).any())

    def rounded_up(self, bound: float) -> float:
        """To the next cost that a roster can have."""
        return float(np.ceil((bound * (1 - 1e-9) - TOLERANCE) / self.cost_step) * self.cost_step)

    def rounded_down(self, values: Floats, less: int = 0) -> Floats:
        """The whole agents among these values, and nothing else."""
        kept = np.zeros(len(values))
        kept[: self.shifts] = np.maximum(np.floor(values[: self.shifts] + TOLERANCE) - less, 0)
        return kept

    def completed(self, kept: Floats, free: Ints, seconds: float, nodes: int | None = None) -> Found:
        """The cheapest answer that adds to `kept`, and only among the `free` values."""
        matrix, least = self.matrix[:, free].tocsr(), self.least - self.matrix @ kept
        at_risk = (least > TOLERANCE) | ((matrix < 0).sum(axis=1) > 0)
        matrix = matrix[at_risk].tocsc()
        helps = np.flatnonzero((matrix > 0).sum(axis=0))
        free, spent = free[helps], self.cost_of(kept)
        if not len(free):
            return Found(kept, spent) if self.allows(kept) else Found(None, math.inf)
        rows, room = (least[at_risk], math.inf), (self.most - kept)[free]
        added, bound = minimise(
            self.cost[free], matrix[:, helps], rows, room, self.whole[free], seconds, nodes
        )
        if added is None:
            return Found(None, bound)
        return Found(kept + np.bincount(free, added, len(kept)), spent + bound)
