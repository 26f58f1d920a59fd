"""Define the errors that a user can cause. Each message names the cause, the place and the cure."""

from xlqueue.messages import AnyMessage, as_message


class XlqueueError(Exception):
    """The base of every error that is shown to a user without a traceback.

    `str(error)` is worded for a Python caller. The other front doors word `error.message` themselves.
    """

    def __init__(self, message: AnyMessage = "") -> None:
        """Make an error from a `Message`, or from plain text where there is no fix to offer."""
        super().__init__(str(message))
        self.message = as_message(message)

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle without calling `__init__` again, since a subclass may take other arguments."""
        return type(self).__new__, (type(self), *self.args), vars(self)


class UnreadableError(XlqueueError, ValueError):
    """A value that cannot be understood. In a cell it shows as #VALUE!."""


class OutOfRangeError(XlqueueError, ValueError):
    """A value that is impossible or past a limit, or a question with no answer. A cell shows #NUM!."""


class FileError(XlqueueError):
    """A file that cannot be read, understood or written."""
