"""Fisher's and Barnard's tests from their definitions. No code is shared with exactm."""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, factorial, prod

import sympy

from tests import brute_force

THETA = sympy.Symbol("theta")


def cells(n1, n2):
    return list(product(range(n1 + 1), range(n2 + 1)))


def table(x, y, n1, n2):
    return (x, y), (n1 - x, n2 - y)


def fisher(x, y, n1, n2):
    """The p-value and the ties."""
    weights = [comb(n1, a) * comb(n2, b) for a, b in cells(n1, n2) if a + b == x + y]
    observed = comb(n1, x) * comb(n2, y)
    return Fraction(sum(w for w in weights if w <= observed), sum(weights)), weights.count(observed)


def z_squared(x, y, n1, n2):
    pooled = Fraction(x + y, n1 + n2)
    variance = pooled * (1 - pooled) * (Fraction(1, n1) + Fraction(1, n2))
    return (Fraction(x, n1) - Fraction(y, n2)) ** 2 / variance if variance else 0


def barnard_tail(x, y, n1, n2):
    observed = z_squared(x, y, n1, n2)
    return tuple(cell for cell in cells(n1, n2) if z_squared(*cell, n1, n2) >= observed)


def chance(region, n1, n2, theta1, theta2):
    def binomial(k, n, theta):
        return comb(n, k) * theta**k * (1 - theta) ** (n - k)

    return sum(binomial(x, n1, theta1) * binomial(y, n2, theta2) for x, y in region)


def polynomial(region, n1, n2):
    theta = sympy.Poly(THETA)
    return sympy.Poly(chance(region, n1, n2, theta, theta), THETA)


@cache
def maximum(region, n1, n2):
    """From the roots of the derivative: at most the true maximum, and within 1e-35 of it."""
    size = polynomial(region, n1, n2)
    roots = size.diff().sqf_part().intervals(inf=0, sup=1, eps=sympy.Rational(1, 10**20))
    best = max(size.eval(theta) for theta in [0, 1, *(low for (low, _), _ in roots)])
    return Fraction(int(best.p), int(best.q))


@cache
def fisher_design(sizes, outcomes):
    """For each d×m table: its probability given the margins, its p-value and its ties."""
    by_margin, answers = defaultdict(dict), {}
    for each in brute_force.tables(sizes, outcomes):
        weight = Fraction(1, prod(factorial(count) for row in each for count in row))
        by_margin[tuple(map(sum, each))][each] = weight
    for weights in by_margin.values():
        listed, total = list(weights.values()), sum(weights.values())
        for each, weight in weights.items():
            tail = sum(other for other in listed if other <= weight)
            answers[each] = weight / total, tail / total, listed.count(weight)
    return answers


def any_chance(region, shares):
    """The chance of some d×m tables, given each group's shares."""

    def group(column, own):
        cells = (share**count / factorial(count) for share, count in zip(own, column, strict=True))
        return factorial(sum(column)) * prod(cells)

    return sum(prod(map(group, zip(*each, strict=True), shares)) for each in region)
