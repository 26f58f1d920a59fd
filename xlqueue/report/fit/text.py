"""Give a fitted log as lines to read in a terminal, and as JSON."""

from collections.abc import Iterator

from xlqueue.fitting import PatienceFit
from xlqueue.inputs.distribution_text import format_distribution, format_shape
from xlqueue.inputs.settings import Settings, read_section
from xlqueue.inputs.words import counted
from xlqueue.messages import AnyMessage, Fix, Message, Wording
from xlqueue.planning.fit import LogFit, QueueFit
from xlqueue.planning.wording import number_text
from xlqueue.report.plain import json_text


def settings_to_use(fit: QueueFit) -> dict[str, str]:
    """Return by name whichever of "patience", "aht" and "aht_shape" were fitted, as text for a setting.

    The patience is the call log's own curve, and not a fitted family. The aht is such as "182.5 s".
    """
    settings = {}
    if fit.patience:
        settings["patience"] = format_distribution(fit.patience.curve)
    if fit.handle_time:
        settings["aht"] = f"{fit.handle_time.mean:.1f} s"
        settings["aht_shape"] = format_shape(fit.handle_time.shape)
    return settings


def settings_file(fit: LogFit) -> list[str]:
    """Return the lines of a TOML settings file with a section for each queue, and no general settings.

    A section has the queue's fitted patience and any aht and aht_shape. A queue that has no patience of its
    own takes that of all the calls.
    """
    shared = {"patience": settings_to_use(fit)["patience"]}
    sections = {queue.name: read_section(shared | settings_to_use(queue)) for queue in fit.queues}
    lines = Settings(queues=sections).toml_lines()
    # The general settings, before the first blank line, are only defaults.
    return lines[lines.index("") :]


def ranking_basis(patience: PatienceFit) -> str:
    """Return two sentences for the user on how the fitted families of patience are ranked.

    They define the gap as the mean distance from the log's share still waiting, up to `patience.short_wait`
    seconds, and say that the simpler family wins where two differ by chance.
    """
    return (
        "The gap is the mean distance from the log's share still waiting, over waits of up to "
        f"{number_text(patience.short_wait)} s. Of two that differ by chance, the simpler comes first."
    )


def fit_lines(fit: LogFit) -> Iterator[AnyMessage]:
    """Yield the lines that `xlqueue fit` prints.

    Each queue has its counts, its settings and its best family of patience. All calls together then have
    their counts, their settings and every family, ranked. With several queues, a settings file comes last.
    """
    for queue in fit.queues:
        yield f'Queue "{queue.name}", {_counts(queue)}'
        yield from _setting_lines(queue)
        if queue.patience:
            yield f"  The best family is {format_distribution(queue.patience.law('best'))}."
        yield ""
    yield f"All queues together, {_counts(fit)}" if fit.queues else _counts(fit)
    yield "\nPlan with:"
    yield from _setting_lines(fit)
    yield "\nOr with a family of patience, the best first:"
    yield f"  {'gap':>6}  patience"
    for family_fit in fit.patience.fits.values():
        yield f"  {family_fit.gap:>6.2%}  {format_distribution(family_fit.law)}"
    yield ranking_basis(fit.patience)
    if fit.queues:
        yield Message(
            "\nTo plan each queue with its own, save these lines as fit.toml, and give {fix}.",
            fix=Fix("settings", "fit.toml"),
        )
        yield from settings_file(fit)


def _counts(fit: QueueFit) -> str:
    """Return a sentence on a fit's calls, such as "900 calls: 400 waited, and 35 of those hung up."

    With no fitted patience, it gives the calls and says that none hung up after waiting.
    """
    calls = counted(fit.calls, "call")
    if not fit.patience:
        return f"{calls}: none hung up after waiting."
    return f"{calls}: {fit.patience.queued:,} waited, and {fit.patience.abandoned:,} of those hung up."


def _setting_lines(fit: QueueFit) -> Iterator[Message]:
    """Yield an indented line on how to set each of patience, aht and aht_shape that was fitted."""
    for name, text in settings_to_use(fit).items():
        yield Message("  {fix}", fix=Fix(name, text))


def fit_json(fit: LogFit, wording: Wording) -> str:
    """Return a fitted call log as JSON text: counts, patience, handle time, warnings and notes.

    The top level is for all calls. "queues" lists the same for each queue with its name, if there are
    several.
    """
    queues = [{"queue": queue.name, **_json_members(queue, wording)} for queue in fit.queues]
    return json_text({**_json_members(fit, wording), "queues": queues})


def _json_members(fit: QueueFit, wording: Wording) -> dict[str, object]:
    """Return one fit's counts, patience, ranked families, handle time, warnings and notes, by JSON key.

    Distributions are text, and "aht" is in seconds. What was not fitted is None, except that with no patience
    "abandoned" is 0 and "fits" is empty.
    """
    patience = fit.patience
    handle_time = fit.handle_time
    return {
        "calls": fit.calls,
        "queued": patience.queued if patience else None,
        "abandoned": patience.abandoned if patience else 0,
        "patience": format_distribution(patience.curve) if patience else None,
        "fits": _family_records(patience) if patience else [],
        "aht": handle_time.mean if handle_time else None,
        "aht_shape": format_shape(handle_time.shape) if handle_time else None,
        "aht_outliers": handle_time.outliers if handle_time else None,
        "warnings": wording.word_all(fit.warnings),
        "notes": wording.word_all(fit.notes),
    }


def _family_records(patience: PatienceFit) -> list[dict[str, object]]:
    """Return a dictionary for each fitted family of patience, the best first.

    It has "kind" (the family's name), "patience" (the law as text), "gap" (its mean distance from the log's
    share still waiting) and "log_likelihood".
    """
    return [
        {
            "kind": family,
            "patience": format_distribution(fit.law),
            "gap": fit.gap,
            "log_likelihood": fit.log_likelihood,
        }
        for family, fit in patience.fits.items()
    ]
