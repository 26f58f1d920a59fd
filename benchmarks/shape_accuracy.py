"""The handle-time correction on cases that it was not fitted to: `python -m benchmarks.shape_accuracy`."""

from collections import defaultdict

import numpy as np

from benchmarks import shape_cases
from tests.paper_tables import AGENTS, SIMULATED
from xlqueue.queueing.measures import measure
from xlqueue.queueing.steady.shape.variability import is_exponential
from xlqueue.queueing.steady.solution import SHARES

#: The sizes of the errors, by measure.
Errors = dict[str, list[float]]


def held_out_errors(group: str, corrected: bool) -> Errors:
    errors = defaultdict(list)
    for case, simulated in shape_cases.read(held_out=True):
        if case.group == group:
            for name, error in shape_cases.errors(case, simulated, corrected).items():
                errors["service_level" if name in shape_cases.SERVICE_LEVELS else name].append(abs(error))
    return errors


def paper_errors(corrected: bool) -> Errors:
    """Against the columns of Tables 5 and 6 whose handle times are not exponential."""
    errors = defaultdict(list)
    for column in SIMULATED:
        if column.table in (5, 6) and not is_exponential(column.handle_time):
            for entry in column.entries:
                queue = column.queue(entry.within, aht_shape=column.handle_time if corrected else None)
                found = measure(queue, np.array([AGENTS]), [entry.measure])[entry.measure][0]
                errors[entry.measure].append(
                    abs(found - entry.value) / (1 if _in_points(entry.measure) else entry.value)
                )
    return errors


def _in_points(name: str) -> bool:
    return name in SHARES - {"abandon", "p_abandon", "p_block"}


def _print_table(title: str, without: Errors, corrected: Errors) -> None:
    print(f"\n{title}\n{'':28} figures   mean without   mean with   worst without   worst with")
    for name, after in corrected.items():
        label, before = f"{name}, {'points' if _in_points(name) else '%'}", without[name]
        print(
            f"{label:28} {len(after):7} {100 * np.mean(before):14.2f} {100 * np.mean(after):11.2f} "
            f"{100 * max(before):15.1f} {100 * max(after):12.1f}"
        )


def main() -> None:
    for group in dict.fromkeys(shape_cases.GROUPS):
        _print_table(f"Held out: {group}", held_out_errors(group, False), held_out_errors(group, True))
    _print_table("The paper's Tables 5 and 6", paper_errors(False), paper_errors(True))
    _print_typical_abandonment()


def _print_typical_abandonment() -> None:
    rows = [
        (abs(error), case.patience.scv, simulated["abandon_error"] / simulated["abandon"])
        for case, simulated in shape_cases.read(held_out=True)
        if case.group == "typical" and (error := shape_cases.errors(case, simulated).get("abandon"))
    ]
    errors, patience_scv, noise = np.array(rows).T
    print(f"\nError of typical abandonment: median {np.median(errors):.2%}")
    print(f"  mean where patience is not fixed {errors[patience_scv > 0].mean():.2%}")
    print(f"  mean standard error of the simulations themselves {noise.mean():.2%}")


if __name__ == "__main__":
    main()
