"""What a job will cost, and the limits that refuse it before it starts."""

import math
from collections.abc import Callable
from numbers import Real
from typing import NamedTuple

from exactm.errors import InputError, TooLargeError

WORK_LIMIT = 120.0  # estimated seconds on one core
MEMORY_LIMIT = 2.0  # estimated gigabytes in one process

Progress = Callable[[float], None]
"""Called now and then with the share of a job that is done, from 0 to 1."""

_HUGE = 1e100  # estimates saturate here, so that products of them stay finite


class Cost(NamedTuple):
    """An estimate from a job's size alone. No clock is read, so a refusal is repeatable."""

    seconds: float
    gigabytes: float = 0.0


DEFAULT_LIMIT = Cost(WORK_LIMIT, MEMORY_LIMIT)


def ignore_progress(share: float) -> None:
    """The `Progress` of a job that nobody watches."""


def log_binomial(n: float, k: float) -> float:
    """Roughly log C(n, k), for estimates only."""
    k = min(k, n - k)
    if k <= 0:
        return 0.0
    if n > 1e9 * k:  # the difference of two lgammas would cancel
        return k * math.log(n) - math.lgamma(k + 1)
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)


def capped_exp(logarithm: float) -> float:
    """A count from its logarithm, for estimates only."""
    return math.exp(min(logarithm, math.log(_HUGE)))


def product_seconds(bits: float) -> float:
    """Roughly the time that GMP takes to multiply two numbers of this size."""
    words = bits / 64 + 1
    return 6e-8 + min(6e-10 * words**2, 2.5e-9 * words**1.55, 2.2e-8 * words * math.log2(words + 1))


def gcd_seconds(bits: float) -> float:
    """Roughly the time that GMP takes to reduce a fraction of two numbers of this size."""
    return 2e-7 + 3e-9 * bits + 1.5 * math.log2(bits / 64 + 2) * product_seconds(bits)


def binomial_seconds(n: float, k: float) -> float:
    """Roughly the time that GMP takes for C(n, k): by primes, or factor by factor if lopsided."""
    fewer = min(k, n - k)
    return 1e-6 + log_binomial(n, k) * (5e-8 if 16 * fewer > n else 1.5e-11 * fewer)


def decimal_seconds(digits: float, bits: float) -> float:
    """Roughly the time to round a fraction of this size to `digits` digits, and write them."""
    length = 3.4 * digits + bits
    return 5e-6 + 1e-8 * digits + (3 + math.log2(length / 64 + 2) / 3) * product_seconds(length / 2)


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
