"""Hold a roster's integer programme as matrices, and solve it or a part of it with SciPy's HiGHS.

`formulation` says what the variables and the constraints mean.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.rostering.silence import silenced_stdout

#: HiGHS holds constraints and whole numbers to this.
TOLERANCE = 1e-6
#: The share of a cost that may be rounding error.
RELATIVE_TOLERANCE = 1e-9
#: The status by which `milp` says that a programme has no solution.
_INFEASIBLE = 2

#: One of SciPy's sparse arrays, which have no type annotations.
SparseMatrix = Any


@dataclass(frozen=True)
class Clock:
    """The time at which a search must end."""

    #: As `time.monotonic` counts.
    ends_at: float
    #: Called each time that the search reads the clock, so as to report progress.
    on_read: Callable[[], None] = lambda: None

    @property
    def seconds_left(self) -> float:
        """Return the seconds until the search must end, or 0 once it is late.

        Each reading also calls `on_read`, the callback that reports progress.
        """
        self.on_read()
        return max(self.ends_at - time.monotonic(), 0.0)


class SolverResult(NamedTuple):
    """The best solution that a search found, and what the search proved."""

    #: The value of each variable, or None where no solution was found.
    values: Floats | None
    #: No solution costs less. It is inf where there is none at all, and −inf where nothing was proved.
    bound: float


def sparse_matrix(entries: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> SparseMatrix:
    """Return a sparse matrix that has each of `entries` at its row and column."""
    # HiGHS takes 32-bit indices, and older SciPy does not convert them.
    return sparse.csc_array((entries, (rows.astype(np.int32), columns.astype(np.int32))), shape=shape)


def minimise(
    cost: Floats,
    matrix: SparseMatrix,
    *,
    row_lower: Floats,
    row_upper: ArrayLike = math.inf,
    upper: Floats,
    is_integer: Bools | bool,
    seconds: float,
    node_limit: int | None = None,
) -> SolverResult:
    """Minimise `cost @ x`, subject to `row_lower ≤ matrix @ x ≤ row_upper` and `0 ≤ x ≤ upper`.

    Return x, or None if none was found, and a lower bound on the cost: inf if there is no solution, and −inf
    if nothing was proved. The variables that `is_integer` marks must be whole. Branch and bound stops after
    `seconds`, or after `node_limit` nodes, with its best solution so far. A linear programme that is stopped
    gives none.
    """
    if seconds <= 0:
        return SolverResult(values=None, bound=-math.inf)
    # Presolve finds next to nothing to remove here, and does not look at the time.
    options = {"presolve": False, "mip_rel_gap": 0, "time_limit": seconds, "node_limit": node_limit}
    constraints = LinearConstraint(matrix, row_lower, row_upper)
    bounds = Bounds(0, upper)
    # HiGHS now and then prints a line of its own from C, which would spoil a printed table.
    with silenced_stdout():
        result = milp(cost, integrality=is_integer, bounds=bounds, constraints=constraints, options=options)

    is_unfinished_linear = not result.success and not np.any(is_integer)
    if result.x is None or is_unfinished_linear:
        return SolverResult(values=None, bound=math.inf if result.status == _INFEASIBLE else -math.inf)
    values = np.where(is_integer, result.x.round(), result.x)
    bound = result.fun if result.success else result.mip_dual_bound
    return SolverResult(values=values, bound=-math.inf if bound is None else bound)


@dataclass(frozen=True)
class Programme:
    """The problem of minimising `cost @ x`, subject to `matrix @ x ≥ row_lower` and `0 ≤ x ≤ upper`."""

    cost: Floats
    matrix: SparseMatrix
    row_lower: Floats
    upper: Floats
    #: Which variables must be whole.
    is_integer: Bools
    #: The first so many variables are the agents on each placement. Any others are a daily target's steps.
    placement_count: int
    #: The first so many rows are the cover of each interval.
    interval_count: int
    #: Every roster's cost is a multiple of this.
    cost_step: float
    #: When each variable's placement or interval starts, in days and fractions of a day from a midnight.
    start_day: Floats
    #: For each placement, the paid hours in which it covers no interval that has a use for agents.
    idle_hours: Floats

    @property
    def variable_count(self) -> int:
        """Count the variables: one for each way to place a shift, and any that a daily target adds."""
        return len(self.cost)

    def cost_of(self, values: Floats) -> float:
        """Return the objective `cost @ values`: a roster's paid hours, each times its shift's hourly cost."""
        return float(self.cost @ values)

    def is_feasible(self, values: Floats) -> bool:
        """Tell whether `matrix @ values ≥ row_lower`, within tolerance, and the integer variables are whole.

        The variables' own bounds are not checked.
        """
        meets_rows = (self.matrix @ values >= self.row_lower - 2 * TOLERANCE).all()
        has_fractions = (values[self.is_integer] % 1).any()
        return bool(meets_rows and not has_fractions)

    def tighten_bound(self, bound: float) -> float:
        """Round a lower bound on the cost up to a multiple of `cost_step`, as every roster's cost is one.

        A bound that is above a multiple only by rounding error gives that multiple.
        """
        safe_bound = bound * (1 - RELATIVE_TOLERANCE) - TOLERANCE
        return float(np.ceil(safe_bound / self.cost_step) * self.cost_step)

    def round_up(self, values: Floats) -> Floats:
        """Return a copy of a solution with each integer variable rounded up, but not for a rounding error.

        The result still covers the need for agents, but may break a cap on a kind of shift.
        """
        # Adding 0.0 turns −0.0 into 0.0.
        return np.where(self.is_integer, np.ceil(values - TOLERANCE) + 0.0, values)

    def round_down(self, values: Floats, fewer: int = 0) -> Floats:
        """Return a copy of a solution with each shift's agents rounded down, less `fewer`, and at least 0.

        The other variables, which a daily target adds, are all 0.
        """
        whole_agents = np.floor(values[: self.placement_count] + TOLERANCE)
        rounded = np.zeros(len(values))
        rounded[: self.placement_count] = np.maximum(whole_agents - fewer, 0)
        return rounded

    def complete(
        self, fixed: Floats, free: Ints, seconds: float, node_limit: int | None = None
    ) -> SolverResult:
        """Find the cheapest solution that adds to the values `fixed`, in only the variables listed in `free`.

        Return the values of all the variables, or None if none was found, and a lower bound on the cost of
        such solutions alone. The solver stops after `seconds`, or after `node_limit` nodes, with its best
        solution so far.
        """
        # The solver gets only the rows that are not yet met or that could be broken.
        still_needed = self.row_lower - self.matrix @ fixed
        matrix = self.matrix[:, free].tocsr()
        could_be_broken = (matrix < 0).sum(axis=1) > 0
        is_open_row = (still_needed > TOLERANCE) | could_be_broken
        matrix = matrix[is_open_row].tocsc()
        # Of the free variables, it gets only those that help to meet one of these rows.
        helpful = np.flatnonzero((matrix > 0).sum(axis=0))
        free = free[helpful]

        fixed_cost = self.cost_of(fixed)
        if not len(free):
            if self.is_feasible(fixed):
                return SolverResult(values=fixed, bound=fixed_cost)
            return SolverResult(values=None, bound=math.inf)
        added, bound = minimise(
            self.cost[free],
            matrix[:, helpful],
            row_lower=still_needed[is_open_row],
            upper=(self.upper - fixed)[free],
            is_integer=self.is_integer[free],
            seconds=seconds,
            node_limit=node_limit,
        )
        if added is None:
            return SolverResult(values=None, bound=bound)
        values = fixed.copy()
        values[free] += added
        return SolverResult(values=values, bound=fixed_cost + bound)
