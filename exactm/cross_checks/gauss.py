"""Gauss-Legendre quadrature of non-negative polynomials, with a bound on its error.

The usual error estimate compares two rules, and both can miss a sharp peak. This one cannot.
A rule of n points has positive weights and is exact below degree 2n. So on a panel its error is
at most twice the width times the largest remainder of the Taylor polynomial of degree 2n-1. If
|f| <= M on a complex disc r >= 2 times as wide as the panel, then by Cauchy's estimate that
remainder is at most M·(r^-2n + r^-(2n+1) + …) <= 2·M·r^-2n.
"""

import heapq
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

from mpmath import MPContext
from mpmath.calculus.quadrature import GaussLegendre

Real = Any
"""An mpmath number."""

MOST_SPLITS = 20_000
_DISC_DOUBLINGS = (1, 2, 3, 4, 6, 9, 14)


class Integrand(Protocol):
    """A polynomial that is not negative on [0, 1] and has one peak there."""

    degree: int

    def __call__(self, t: Real, /) -> Real:
        """Its value. One integration asks for rising t."""

    def ceiling(self, low: Real, high: Real) -> Real:
        """An upper bound on [low, high]."""

    def disc_ceilings(self, centre: Real, radii: list[Real]) -> list[Real]:
        """Upper bounds of its modulus on complex discs about a point of (0, 1)."""


class Bounded(NamedTuple):
    """A value, and a bound on its error apart from rounding."""

    value: Real
    error: Real


class _Panel(NamedTuple):
    priority: Real
    low: Real
    high: Real
    errors: dict[int, Real]
    """For each number of points. With none, the panel is left out."""


def points_for(degree: float) -> int:
    """The smallest of mpmath's rules that is exact for a polynomial of this degree."""
    points = 3
    while 2 * points <= degree:
        points *= 2
    return points


class Integrator:
    """Quadrature in an mpmath context of its own, so the caller's precision is never touched."""

    def __init__(self, bits: int, tolerance_bits: int, most_points: int) -> None:
        self.context = _context(bits)
        self.tolerance = self.context.ldexp(1, -tolerance_bits)
        self.most_points = most_points

    def rule(self, f: Callable[[Real], Real], low: Real, high: Real, points: int) -> Real:
        """One rule on one panel."""
        nodes, width = _nodes(points, self.context.prec), high - low
        return width * self.context.fdot((weight, f(low + width * x)) for x, weight in nodes)

    def integrate(self, f: Integrand, low: Real, high: Real, scale: Real = 0) -> Bounded:
        """∫ f, aiming at the tolerance times the larger of `scale` and the integral itself."""
        value = error = self.context.zero
        if (points := points_for(f.degree)) <= self.most_points:
            return Bounded(self.rule(f, low, high, points), error)
        panels, allowed = self._panels(f, low, high, scale)
        for _, start, end, errors in sorted(panels, key=lambda panel: panel.low):
            points = next((n for n in errors if errors[n] <= allowed), self.most_points)
            value += self.rule(f, start, end, points) if points else 0
            error += errors[points]
        return Bounded(value, error)

    def _panels(
        self, f: Integrand, low: Real, high: Real, scale: Real
    ) -> tuple[list[_Panel], Real]:
        """Halve the worst panel until none is too bad. Also returns the error allowed to each."""
        panels = [self._panel(f, low, high)]
        for _ in range(MOST_SPLITS):
            if -panels[0].priority <= self.tolerance * scale:
                break
            _, start, end, _ = heapq.heappop(panels)
            middle = (start + end) / 2
            heapq.heappush(panels, self._panel(f, start, middle))
            heapq.heappush(panels, self._panel(f, middle, end))
            # With one peak, f is this high on at least one half of the panel.
            first, centre, last = (f.ceiling(t, t) for t in (start, middle, end))
            scale = max(scale, (middle - start) * min(centre, max(first, last)))
        return panels, self.tolerance * scale

    def _panel(self, f: Integrand, low: Real, high: Real) -> _Panel:
        width, ldexp = high - low, self.context.ldexp
        radii = [ldexp(width, k - 1) for k in _DISC_DOUBLINGS]
        discs = list(zip(f.disc_ceilings(low + width / 2, radii), _DISC_DOUBLINGS, strict=True))
        errors, points = {0: width * f.ceiling(low, high)}, 3
        while points <= self.most_points:
            errors[points] = 4 * width * min(ldexp(most, -2 * points * k) for most, k in discs)
            points *= 2
        return _Panel(-min(errors.values()), low, high, errors)


@lru_cache(maxsize=16)
def _context(bits: int) -> Any:
    context = MPContext()
    context.prec = bits
    return context


@lru_cache(maxsize=64)
def _nodes(points: int, bits: int) -> list[tuple[Real, Real]]:
    """The nodes on [0, 1] in rising order, with their weights."""
    # mpmath changes the precision of the context that it finds nodes in, so it gets a spare one.
    found = GaussLegendre(MPContext()).calc_nodes((points // 3).bit_length(), bits + 32)
    number = _context(bits).convert
    return sorted(((1 + number(x)) / 2, number(weight) / 2) for x, weight in found)
