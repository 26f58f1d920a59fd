"""Word messages for the command line, where a setting is a flag and a job is a command."""

from xlqueue.messages import Fix, JobName, Placeholder, Wording, value_as_typed

#: These take a name from the user's file. Without quotes, a header such as "type" looks like a placeholder.
_TAKE_USERS_TEXT = ("sheet", "wait", "outcome", "abandoned", "answered", "handle", "queue")


def flag_of(setting: str) -> str:
    """Return the flag that gives a setting, such as --aht-unit for "aht_unit"."""
    if setting == "shifts":
        # The flag is repeated, once for each kind of shift.
        return "--shift"
    return "--" + setting.replace("_", "-")


class CommandLineWording(Wording):
    """Speaks of flags and commands."""

    def word_fix(self, fix: Fix) -> str:
        """Return a flag as it is typed, such as `--aht 300` or `--column "calls=Offered"`."""
        if fix.is_column:
            return _column_flag(fix)
        if fix.value is None or fix.value is True:
            return flag_of(fix.setting)
        if fix.setting in _TAKE_USERS_TEXT and isinstance(fix.value, str):
            return f'{flag_of(fix.setting)} "{fix.value}"'
        return f"{flag_of(fix.setting)} {value_as_typed(fix.value)}"

    def word_job(self, job: JobName) -> str:
        """Return the job's command, such as `xlqueue fit`."""
        return f"xlqueue {job.command}"


def _column_flag(fix: Fix) -> str:
    """Return a fix as text such as `--column "calls=Offered"`, or `--column calls` if it names no header."""
    if fix.value is None:
        return f"--column {fix.setting}"
    header = fix.value.name if isinstance(fix.value, Placeholder) else fix.value
    # A placeholder is quoted too, since the header that the user puts in its place may hold spaces.
    return f'--column "{fix.setting}={header}"'


COMMAND_LINE_WORDING = CommandLineWording()
