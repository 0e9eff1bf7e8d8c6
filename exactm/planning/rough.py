"""Rough counts, lengths and times, from which every estimate is built."""

import math

_HUGE = 1e100  # estimates saturate here, so that products of them stay finite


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
