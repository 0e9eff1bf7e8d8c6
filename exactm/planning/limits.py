"""What a job will cost, and the limits that refuse it before it starts."""

from numbers import Real
from typing import NamedTuple

from exactm.errors import InputError, TooLargeError

WORK_LIMIT = 120.0  # estimated seconds on one core
MEMORY_LIMIT = 2.0  # estimated gigabytes in one process


class Cost(NamedTuple):
    """An estimate from a job's size alone. No clock is read, so a refusal is repeatable."""

    seconds: float
    gigabytes: float = 0.0


DEFAULT_LIMIT = Cost(WORK_LIMIT, MEMORY_LIMIT)


def describe_seconds(seconds: float) -> str:
    """A duration in words.

    >>> describe_seconds(9000), describe_seconds(1e300)
    ('about 2.5 hours', 'more than a million years')
    """
    year = 365.25 * 86400
    if seconds > 1e6 * year:
        return "more than a million years"
    units = {"years": year, "days": 86400, "hours": 3600, "minutes": 60}
    unit, length = next(((u, s) for u, s in units.items() if seconds >= 2 * s), ("seconds", 1))
    return f"about {float(f'{seconds / length:.2g}'):,g} {unit}"


def check_limits(work_limit: object, memory_limit: object) -> None:
    """Refuse limits that are not positive numbers."""
    for name, limit in (("work limit", work_limit), ("memory limit", memory_limit)):
        if isinstance(limit, bool) or not isinstance(limit, Real) or not float(limit) > 0:
            raise InputError(f"the {name} must be a positive number or inf, not {limit!r}")


def refuse_past_limits(
    job: str,
    cost: Cost,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    advice: str = "",
) -> None:
    """Raise `TooLargeError` if `job`, a noun phrase, costs more than the limits allow."""
    check_limits(work_limit, memory_limit)
    work_limit, memory_limit = float(work_limit), float(memory_limit)  # a fraction has no `g`
    if cost.seconds > work_limit:
        excess = f"take {describe_seconds(cost.seconds)}; the work limit is {work_limit:g} seconds"
        option = "--work-limit SECONDS (work_limit= in Python)"
    elif cost.gigabytes > memory_limit:
        excess = f"need about {cost.gigabytes:.2g} GB; the memory limit is {memory_limit:g} GB"
        option = "--memory-limit GB (memory_limit= in Python)"
    else:
        return
    raise TooLargeError(f"{job} would {excess}. Raise it with {option}. {advice}".strip())
