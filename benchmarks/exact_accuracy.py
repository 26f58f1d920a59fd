"""The exact method against 40-digit arithmetic: `python -m benchmarks.exact_accuracy [CASES]`."""

import sys

import numpy as np

from tests.cases import error, random_case
from tests.high_precision import reference_measures
from xlqueue.queueing.measures import measure
from xlqueue.queueing.steady.solution import MEASURES


def main(count: int) -> None:
    worst = dict.fromkeys(MEASURES, (0.0, 0))
    for seed in range(count):
        case = random_case(seed)
        found = measure(case.queue(), np.array([case.agents]))
        for name, right in reference_measures(*case).items():
            worst[name] = max(worst[name], (error(name, found[name][0], right), seed))
    print(f"Worst of {count} cases: absolute for shares, relative for the rest")
    for name, (size, seed) in worst.items():
        print(f"{name:20} {size:8.1e}  case {seed}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 450)
