"""Hold the outcome of one of the checks of `xlqueue excel doctor`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """The outcome of one check, which prints as a line of the doctor's report."""

    #: What was checked, such as "Add-in".
    subject: str
    #: What is wrong and what to do, or "" if the check passed.
    problem: str = ""
    #: Whether the problem, if there is one, is a policy that keeps the add-in from working at all.
    blocks_addin: bool = False

    def __str__(self) -> str:
        """Return a line of the doctor's report: "PROBLEM  subject: problem", or "ok" and the subject."""
        if self.problem:
            return f"PROBLEM  {self.subject}: {self.problem}"
        return f"ok       {self.subject}"
