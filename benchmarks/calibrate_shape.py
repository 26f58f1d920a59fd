"""Fit the constants of the handle-time correction: `python -m benchmarks.calibrate_shape`.

It sees only the cases of shape_cases.csv that are not held out, and prints the line for
xlqueue/queueing/steady/shape/factors.py. It takes about three minutes.
"""

from unittest import mock

import numpy as np
from scipy import optimize

from benchmarks import shape_cases
from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.steady.shape import factors

#: The measures that staffing rests on count most.
WEIGHTS = {"abandon": 1.0, "asa": 0.6, "p_block": 0.5, "p_wait": 1.5} | dict.fromkeys(
    shape_cases.SERVICE_LEVELS, 1.4
)
MINOR_WEIGHT = 0.1
#: Errors above this count by their size and not its square, so that a few odd cases do not steer the fit.
SMALL_ERROR = 0.005


def main() -> None:
    cases = shape_cases.read(held_out=False)

    def residuals(constants: Floats) -> list[float]:
        with mock.patch.object(factors, "CALIBRATED", factors.Constants(*constants)):
            errors = [shape_cases.errors(case, simulated) for case, simulated in cases]
        return [error * WEIGHTS.get(name, MINOR_WEIGHT) for each in errors for name, error in each.items()]

    start = np.full(len(factors.CALIBRATED), 0.5)
    fit = optimize.least_squares(
        residuals, start, bounds=(0, np.inf), loss="soft_l1", f_scale=SMALL_ERROR, diff_step=1e-4, ftol=1e-5
    )
    print(f"Fitted to {len(cases)} cases:")
    print("CALIBRATED =", factors.Constants(*fit.x.round(2).tolist()))


if __name__ == "__main__":
    main()
