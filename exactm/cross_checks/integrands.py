"""The integrands of the definitions, each with the ceilings that bound a quadrature's error."""

from collections.abc import Iterator, Sequence
from typing import Any

from exactm.cross_checks.gauss import Integrator, Real

Rows = Sequence[Sequence[Any]]
"""A table of integers or of symbols."""


class Powers:
    """t^a (1-t)^b."""

    def __init__(self, a: int, b: int, integrator: Integrator) -> None:
        self.a, self.b, self.degree, self.context = a, b, a + b, integrator.context
        self.peak = self.context.mpf(a) / max(a + b, 1)

    def __call__(self, t: Real) -> Real:
        return t**self.a * (1 - t) ** self.b

    def ceiling(self, low: Real, high: Real) -> Real:
        return self(min(max(self.peak, low), high))

    def disc_ceilings(self, centre: Real, radii: list[Real]) -> list[Real]:
        # Each factor changes by some 1+w, and |1+w|² = 1 + 2 Re w + |w|² <= exp(2 Re w + |w|²).
        rise, fall = self.a / centre, self.b / (1 - centre)
        slope, bend = abs(rise - fall), (rise / centre + fall / (1 - centre)) / 2
        height = self(centre)
        return [height * self.context.exp(radius * (slope + radius * bend)) for radius in radii]


class OneSidedIntegrand:
    """outer(θ) times the integral of inner(q) from 0 to θ, itself found by quadrature.

    θ only rises, so each inner integral goes on from the one before. It serves one integration.
    """

    def __init__(self, outer: Powers, inner: Powers, integrator: Integrator) -> None:
        self.outer, self.inner, self.integrator = outer, inner, integrator
        self.degree = outer.degree + inner.degree + 1
        self.zero = self.reached = self.integral = self.error = integrator.context.zero
        self.relative_error = self.zero
        """The worst of any value returned so far."""

    def __call__(self, theta: Real) -> Real:
        more = self.integrator.integrate(self.inner, self.reached, theta, self.integral)
        self.reached = theta
        self.integral += more.value
        self.error += more.error
        self.relative_error = max(self.relative_error, self.error / self.integral)
        return self.outer(theta) * self.integral

    def ceiling(self, low: Real, high: Real) -> Real:
        return self.outer.ceiling(low, high) * self._inner_ceiling(high)

    def disc_ceilings(self, centre: Real, radii: list[Real]) -> list[Real]:
        # The inner integral runs to the centre, and then along a radius.
        outers, inners = (f.disc_ceilings(centre, radii) for f in (self.outer, self.inner))
        to_centre = self._inner_ceiling(centre)
        return [
            outer * (to_centre + radius * inner)
            for outer, inner, radius in zip(outers, inners, radii, strict=True)
        ]

    def _inner_ceiling(self, theta: Real) -> Real:
        return theta * self.inner.ceiling(self.zero, theta)


def choices(table: Rows) -> Iterator[tuple[Any, Any]]:
    """The n and k of each binomial C(n, k) in the constant before a defining integral."""
    for column in zip(*table, strict=True):
        left = sum(column)
        for count in column[:-1]:
            yield left, count
            left -= count
