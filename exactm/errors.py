"""What exactm raises and warns about."""


class InputError(ValueError):
    """A table, file or argument that cannot be used. The message names the cause."""


class TooLargeError(InputError):
    """A valid job that is past a limit. The message says how large it is and what to do."""

    def __init__(self, *args: object, cause: str | None = None) -> None:
        super().__init__(*args)
        # How large the job is, as a clause: the message without its advice.
        self.cause = str(self) if cause is None else cause


class TableWarning(UserWarning):
    """A table that was accepted but may not be what its author meant."""


class WorkerError(RuntimeError):
    """A worker did not deliver its part of the sum."""
