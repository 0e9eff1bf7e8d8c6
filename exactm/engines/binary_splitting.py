"""Sums of long integers whose neighbours differ by a small ratio, by binary splitting.

Step by step, each term would cost a pass over a long integer. Here the small ratios of a whole run
are multiplied together first, in products whose factors are of like size.
"""

from collections.abc import Sequence

from gmpy2 import divexact, gcd, mpz

_STEPS_PER_LEAF = 24
_STEPS_TO_REDUCE = 384

Step = tuple[int, int, int, int]
"""(p, q, c, d): add weight·c/q to one sum and weight·d/q to another, then take weight·p/q."""


def run_length(bits: float, total: int) -> int:
    """So many steps make products as long as the weight, which is when to divide them out."""
    return _STEPS_PER_LEAF + int(bits) // (2 * (total + 1).bit_length())


def summed(weight: mpz, steps: Sequence[Step]) -> list[mpz]:
    """The weight after one step or more, and the two sums. All must be whole numbers.

    >>> summed(mpz(1), [(4, 1, 1, 0), (3, 2, 2, 0), (2, 3, 3, 0)])  # along C(4, k)
    [mpz(4), mpz(11), mpz(0)]
    """
    bottom, *tops = _split(steps)
    return [divexact(weight * top, bottom) for top in tops]


def _split(steps: Sequence[Step]) -> list[mpz]:
    """A common denominator, then what `summed` gives for a weight of that size."""
    if len(steps) <= _STEPS_PER_LEAF:
        top, bottom, first, second = mpz(1), mpz(1), 0, 0
        for p, q, c, d in steps:
            first = first * q + c * top
            second = second * q + d * top if d or second else 0
            top, bottom = top * p, bottom * q
        return [bottom, top, first, second]
    q1, p1, c1, d1 = _split(steps[: len(steps) // 2])
    q2, p2, c2, d2 = _split(steps[len(steps) // 2 :])
    joined = [q1 * q2, p1 * p2, c1 * q2 + p1 * c2, d1 * q2 + p1 * d2]
    if _STEPS_TO_REDUCE <= len(steps) < 2 * _STEPS_TO_REDUCE:
        # Runs of consecutive integers share many factors. At this size a gcd pays; above, not.
        common = gcd(*joined)
        return [divexact(each, common) for each in joined]
    return joined
