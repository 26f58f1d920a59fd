"""Word messages for a worksheet formula, where a setting is an argument or an option."""

from xlqueue.inputs.declarations import BY_ROW, OPTIONS
from xlqueue.messages import Fix, JobName, Placeholder, Wording

#: The jobs that a worksheet function does, by their commands' names.
_WORKSHEET_FUNCTIONS = {"fit": "CC_FIT"}


class CellWording(Wording):
    """Speaks of a formula's arguments and options, and of worksheet functions."""

    def word_fix(self, fix: Fix) -> str:
        """Return a phrase such as "the option lines=20", or "a max_abandon of 5%" for an argument."""
        if fix.setting in OPTIONS:
            if fix.value is None:
                return f"the option {fix.setting}"
            return f"the option {fix.setting}={_value_text(fix.value)}"
        article = "an" if fix.setting[0] in "aeiou" else "a"
        if fix.value is None:
            return f"{article} {fix.setting}"
        return f"{article} {fix.setting} of {_value_text(fix.value)}"

    def word_job(self, job: JobName) -> str:
        """Return the job's worksheet function, such as CC_FIT, or its command where it has none."""
        return _WORKSHEET_FUNCTIONS.get(job.command, f"the command xlqueue {job.command}")

    def lacks(self, fix: Fix) -> bool:
        """Tell whether a fix is about a file, and so is neither an option nor an argument."""
        return fix.is_column or not (fix.setting in OPTIONS or fix.setting in BY_ROW)


def _value_text(value: str | float | bool | Placeholder) -> str:
    """Return a fix's value as it stands in a formula's options, which have no quotes of their own."""
    if isinstance(value, Placeholder):
        return value.name
    return "true" if value is True else str(value)


CELL_WORDING = CellWording()
