"""What exactm raises and warns about."""


class InputError(ValueError):
    """A table, file or argument that cannot be used. The message names the cause."""


class TooLargeError(InputError):
    """A valid job that is past a limit. The message says how large it is and what to do."""


class TableWarning(UserWarning):
    """A table that was accepted but may not be what its author meant."""


class WorkerError(RuntimeError):
    """A worker did not deliver its part of the sum."""
