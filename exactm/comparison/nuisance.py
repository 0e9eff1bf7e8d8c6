"""The probability of a set of 2×2 tables when θ1 = θ2 = θ, and its certified maximum over θ.

It is Σ b_s C(N,s) θ^s (1-θ)^(N-s), where b_s is the probability of the set given s successes in
all, which is free of θ. That is an average of the Bernstein coefficients b_s, so it never exceeds
the largest of them, and at each end of the interval it equals the coefficient there. De Casteljau's
rule gives the coefficients on each half of the interval, and the gap between the two bounds
shrinks about fourfold with each halving. Coefficients that grow long are rounded up, and the most
that this has added is kept. No float takes part.
"""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import add
from typing import NamedTuple

from gmpy2 import c_div_2exp, lcm, mpq, mpz

from exactm.model.arithmetic import binomial
from exactm.writing.rationals import SHOWN_DIGITS, fraction_text, nearest_double, readable

Successes = tuple[int, int]
"""A 2×2 table of known group sizes, as its successes in each group."""

TOLERANCE = mpq(1, 10**12)
_TOO_CLOSE = mpq(1, 10**30)
_MOST_DIGITS = 30
_LONG_BITS = 6000
# The maximum is at least 1/(N+1) of any coefficient, so rounding stays far inside _TOO_CLOSE.
_KEPT_BITS = 256


@dataclass(frozen=True, repr=False)
class Maximum:
    """Certified bounds on a maximum over θ. They are equal if it is known exactly.

    Attributes
    ----------
    lower, upper : mpq
        The maximum lies between these, which differ by at most one part in 10^12.
    theta : mpq
        A θ at which the value is exactly `lower`.
    """

    lower: mpq
    upper: mpq
    theta: mpq

    def decimal(self, digits: int = SHOWN_DIGITS) -> str:
        """The maximum correctly rounded, to fewer than `digits` if the bounds fix no more."""
        return readable(self.upper, certain_digits(self, digits))

    def to_dict(self) -> dict[str, str]:
        """The attributes as fractions, and the decimal."""
        return {
            "lower": fraction_text(self.lower),
            "upper": fraction_text(self.upper),
            "theta": fraction_text(self.theta),
            "decimal": self.decimal(),
        }

    def __float__(self) -> float:
        return nearest_double(self.upper)

    def __repr__(self) -> str:
        kind = "exact" if self.lower == self.upper else "certified"
        return f"{self.decimal()}  ({kind} maximum, near theta = {readable(self.theta, 4)})"


def certain_digits(maximum: Maximum, digits: int) -> int:
    """The most significant digits, up to `digits`, to which both bounds round alike."""
    while mpq(readable(maximum.lower, digits)) != mpq(readable(maximum.upper, digits)):
        if digits == 1:  # bounds that straddle 0.25 agree on two digits, though not on one
            return 2
        digits = min(digits - 1, _MOST_DIGITS)
    return digits


def binomial_weights(size: int, theta: mpq) -> tuple[list[mpz], mpz]:
    """The probabilities of 0, 1, …, `size` successes, as numerators and one denominator."""
    hit, miss = theta.numerator, theta.denominator - theta.numerator
    numerators = [binomial(size, s) * hit**s * miss ** (size - s) for s in range(size + 1)]
    return numerators, theta.denominator**size


class _Piece(NamedTuple):
    """The polynomial on one interval. A heap of pieces has the highest bound on top."""

    negated_bound: mpq
    start: mpq
    end: mpq
    numerators: list[mpz]
    denominator: mpq
    excess: mpq
    """No coefficient is too low, or too high by more than this."""


class NullChance:
    """The probability of `tables` as a function of θ, with bounds on its maximum that narrow."""

    def __init__(self, sizes: Sequence[int], tables: Iterable[Successes]) -> None:
        self._degree = degree = sum(sizes)
        first, second, both = ([binomial(n, k) for k in range(n + 1)] for n in (*sizes, degree))
        self._ways = [mpz(0)] * (degree + 1)
        for x, y in tables:
            self._ways[x + y] += first[x] * second[y]
        self._denominator = lcm(1, *both)
        self._numerators = [
            ways * (self._denominator // every)
            for ways, every in zip(self._ways, both, strict=True)
        ]
        self._pieces: list[_Piece] = []
        self._lower = self._theta = mpq(0)
        self._add(mpq(0), mpq(1), self._numerators, mpq(self._denominator), mpq(0))

    def at(self, theta: mpq) -> mpq:
        """The probability at one θ."""
        weights, denominator = binomial_weights(self._degree, theta)
        total = sum(b * weight for b, weight in zip(self._numerators, weights, strict=True))
        return mpq(total, denominator * self._denominator)

    def maximum(self) -> Maximum:
        """Bounds on the maximum, within `TOLERANCE` of each other."""
        while not self._within(TOLERANCE):
            self._halve()
        return Maximum(self.at(self._theta), self._upper, self._theta)

    def exceeds(self, level: mpq) -> bool:
        """Whether the probability is above `level` at some θ, decided exactly."""
        while self._lower <= level < self._upper:
            if self._within(_TOO_CLOSE):
                return self._crosses(level)
            self._halve()
        return bool(self._lower > level)

    @property
    def _upper(self) -> mpq:
        return -self._pieces[0].negated_bound

    def _within(self, tolerance: mpq) -> bool:
        return bool(self._upper - self._lower <= tolerance * self._lower)

    def _add(self, start: mpq, end: mpq, row: list[mpz], denominator: mpq, excess: mpq) -> None:
        """Keep a piece whose coefficients are `row` over `denominator`, and try its two ends."""
        bits = max(row).bit_length()
        if bits > _LONG_BITS:
            dropped = bits - _KEPT_BITS
            row = [c_div_2exp(each, dropped) for each in row]  # rounded up
            denominator /= 2**dropped
            excess += 1 / denominator
        for theta, numerator in (start, row[0]), (end, row[-1]):
            value = numerator / denominator - excess
            if value > self._lower:
                self._lower, self._theta = value, theta
        bound = max(row) / denominator
        heapq.heappush(self._pieces, _Piece(-bound, start, end, row, denominator, excess))

    def _halve(self) -> None:
        """Split the piece with the highest bound, by de Casteljau's rule."""
        _, start, end, row, denominator, excess = heapq.heappop(self._pieces)
        symmetric = row == row[::-1]
        left, right = [], []
        for shift in range(self._degree, -1, -1):  # sums in place of averages, so scale them
            left.append(row[0] << shift)
            right.append(row[-1] << shift)
            row = list(map(add, row, row[1:]))
        middle, denominator = (start + end) / 2, denominator * 2**self._degree
        self._add(start, middle, left, denominator, excess)
        if not symmetric:  # or the right half mirrors the left, and has the same maximum
            self._add(middle, end, right[::-1], denominator, excess)

    def _crosses(self, level: mpq) -> bool:
        # Halving never ends if the maximum is the level itself, at an irrational θ: groups of 1
        # and 4 reach 1/12 so. With t = θ/(1-θ), the sign of chance - level is that of a polynomial
        # in t > 0. It starts below 0, and changes sign only at a root of odd multiplicity.
        import sympy

        coefficients = [
            int(ways * level.denominator - binomial(self._degree, s) * level.numerator)
            for s, ways in enumerate(self._ways)
        ]
        roots = sympy.Poly(coefficients[::-1], sympy.Symbol("t")).intervals(inf=0, fast=True)
        return any(multiplicity % 2 for _, multiplicity in roots)
