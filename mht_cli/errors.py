"""The one exception family. Each member carries its exit code, and a hint that gives the remedy."""


class MhtError(Exception):
    """Something went wrong that the message explains; `hint` says what to do about it."""

    exit_code = 1

    def __init__(self, message: str, hint: str | None = None) -> None:
        super().__init__(message, hint)
        self.message = message
        self.hint = hint

    def __str__(self) -> str:
        return self.message


class OutputError(MhtError):
    """A result could not be written."""


class UsageError(MhtError):
    """The options contradict each other, or one of them cannot apply."""

    exit_code = 2


class InputError(MhtError):
    """A file is missing, damaged or ambiguous, or holds a value that cannot be right."""

    exit_code = 3


class NoSolutionError(MhtError):
    """The constraints cannot be met, or no solution passed the recheck."""

    exit_code = 4
