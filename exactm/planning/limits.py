"""The limits that refuse a job before it starts."""

from numbers import Real
from typing import NamedTuple

from exactm.errors import InputError, TooLargeError

WORK_LIMIT = 120.0  # estimated seconds on one core
MEMORY_LIMIT = 2.0  # estimated gigabytes in one process


class Cost(NamedTuple):
    """An estimate of a job. No clock is read, so a refusal is repeatable."""

    seconds: float
    gigabytes: float = 0.0


class Limits(NamedTuple):
    """The most that a job may cost. A public function makes one with `as_limits`."""

    seconds: float = WORK_LIMIT
    gigabytes: float = MEMORY_LIMIT

    def allow(self, cost: Cost) -> bool:
        """Whether a job of this cost is within both limits."""
        return cost.seconds <= self.seconds and cost.gigabytes <= self.gigabytes

    def enforce(self, job: str, cost: Cost, advice: str = "") -> None:
        """Raise `TooLargeError` if `job`, a noun phrase, costs more than the limits allow."""
        if cost.seconds > self.seconds:
            excess = f"take {describe_seconds(cost.seconds)}"
            limit = f"the work limit is {self.seconds:g} seconds"
            option = "--work-limit SECONDS (work_limit= in Python)"
        elif cost.gigabytes > self.gigabytes:
            excess = f"need about {cost.gigabytes:.2g} GB"
            limit = f"the memory limit is {self.gigabytes:g} GB"
            option = "--memory-limit GB (memory_limit= in Python)"
        else:
            return
        cause = f"{job} would {excess}; {limit}"
        raise TooLargeError(f"{cause}. Raise it with {option}. {advice}".strip(), cause=cause)


DEFAULT_LIMITS = Limits()
NO_LIMITS = Limits(float("inf"), float("inf"))


def as_limits(work_limit: object, memory_limit: object = MEMORY_LIMIT) -> Limits:
    """A user's limits, or an `InputError` if they are not positive numbers."""
    return Limits(_as_limit("work limit", work_limit), _as_limit("memory limit", memory_limit))


def _as_limit(name: str, limit: object) -> float:
    if isinstance(limit, bool) or not isinstance(limit, Real) or not float(limit) > 0:
        raise InputError(f"the {name} must be a positive number or inf, not {limit!r}")
    return float(limit)


def describe_seconds(seconds: float) -> str:
    """A duration in words.

    >>> describe_seconds(9000), describe_seconds(1e300)
    ('about 2.5 hours', 'more than a million years')
    """
    year = 365.25 * 86400
    if seconds > 1e6 * year:
        return "more than a million years"
    unit, length = "seconds", 1.0
    for longer_unit in ("minutes", 60), ("hours", 3600), ("days", 86400), ("years", year):
        if seconds >= 2 * longer_unit[1]:
            unit, length = longer_unit
    rounded = float(f"{seconds / length:.2g}")
    return f"about {rounded:,g} {unit}"
