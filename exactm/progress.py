"""How a long job tells its caller how far it has come."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called now and then with the share of a job that is done, from 0 to 1."""


def ignore_progress(share: float) -> None:
    """The `Progress` of a job that nobody watches."""


def part_of(progress: Progress, start: float, length: float) -> Progress:
    """The `Progress` of a step that makes up this stretch of a longer job."""
    return lambda share: progress(start + length * share)


def in_stages(progress: Progress, stages: int) -> list[Progress]:
    """The `Progress` of each of so many steps, which count alike."""
    return [part_of(progress, done / stages, 1 / stages) for done in range(stages)]
