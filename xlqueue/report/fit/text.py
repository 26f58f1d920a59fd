"""A fitted log as lines to read and as JSON."""

from collections.abc import Iterator
from itertools import dropwhile

from xlqueue.fitting import PatienceFit
from xlqueue.inputs.distribution_text import format_distribution, format_shape
from xlqueue.inputs.settings import Settings, read_section
from xlqueue.inputs.words import counted
from xlqueue.messages import AnyMessage, Fix, Message, Wording
from xlqueue.planning.fit import LogFit, QueueFit
from xlqueue.planning.wording import number_text
from xlqueue.report.plain import json_text


def settings_to_use(fit: QueueFit) -> list[tuple[str, str]]:
    """Names and text, as the formulas and the flags take them."""
    settings = [("patience", format_distribution(fit.patience.curve))] if fit.patience else []
    if fit.handle_time:
        settings += [
            ("aht", f"{fit.handle_time.mean:.1f} s"),
            ("aht_shape", format_shape(fit.handle_time.shape)),
        ]
    return settings


def settings_file(fit: LogFit) -> list[str]:
    """A section for each queue. One that has no patience of its own takes that of all the calls."""
    shared = dict(settings_to_use(fit)[:1])
    sections = {queue.name: read_section(shared | dict(settings_to_use(queue))) for queue in fit.queues}
    return list(dropwhile(bool, Settings(queues=sections).toml_lines()))


def ranking_basis(patience: PatienceFit) -> str:
    return (
        "The gap is the mean distance from the log's share still waiting, over waits of up to "
        f"{number_text(patience.short_wait)} s. Of two that differ by chance, the simpler comes first."
    )


def fit_lines(fit: LogFit) -> Iterator[AnyMessage]:
    for queue in fit.queues:
        yield f'Queue "{queue.name}", {_counts(queue)}'
        yield from _setting_lines(queue)
        if queue.patience:
            yield f"  The best family is {format_distribution(queue.patience.law('best'))}."
        yield ""
    yield "All queues together, " * bool(fit.queues) + _counts(fit)
    yield "\nPlan with:"
    yield from _setting_lines(fit)
    yield "\nOr with a family of patience, the best first:"
    yield f"  {'gap':>6}  patience"
    for each in fit.patience.fits.values():
        yield f"  {each.gap:>6.2%}  {format_distribution(each.law)}"
    yield ranking_basis(fit.patience)
    if fit.queues:
        yield Message(
            "\nTo plan each queue with its own, save these lines as fit.toml, and give {fix}.",
            fix=Fix("settings", "fit.toml"),
        )
        yield from settings_file(fit)


def _counts(fit: QueueFit) -> str:
    calls, patience = counted(fit.calls, "call"), fit.patience
    if not patience:
        return f"{calls}: none hung up after waiting."
    return f"{calls}: {patience.queued:,} waited, and {patience.abandoned:,} of those hung up."


def _setting_lines(fit: QueueFit) -> Iterator[Message]:
    """Yield an indented line for each setting to plan with."""
    for name, text in settings_to_use(fit):
        yield Message("  {fix}", fix=Fix(name, text))


def fit_json(fit: LogFit, wording: Wording) -> str:
    queues = [{"queue": queue.name, **_record(queue, wording)} for queue in fit.queues]
    return json_text({**_record(fit, wording), "queues": queues})


def _record(fit: QueueFit, wording: Wording) -> dict[str, object]:
    patience, handle_time = fit.patience, fit.handle_time
    fits = [
        {
            "kind": name,
            "patience": format_distribution(each.law),
            "gap": each.gap,
            "log_likelihood": each.log_likelihood,
        }
        for name, each in (patience.fits if patience else {}).items()
    ]
    return {
        "calls": fit.calls,
        "queued": patience and patience.queued,
        "abandoned": patience.abandoned if patience else 0,
        "patience": patience and format_distribution(patience.curve),
        "fits": fits,
        "aht": handle_time and handle_time.mean,
        "aht_shape": handle_time and format_shape(handle_time.shape),
        "aht_outliers": handle_time and handle_time.outliers,
        "warnings": wording.word_all(fit.warnings),
        "notes": wording.word_all(fit.notes),
    }
