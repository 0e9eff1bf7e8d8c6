"""Tables that grow in one way at a time: each round goes one step further along every axis."""

import math
from collections.abc import Iterator

import numpy as np

from exactm.conformance.vectors.cases import CaseInput
from exactm.conformance.vectors.doubles import tie_tolerance
from exactm.conformance.vectors.ranked_tables import ranked_tables
from exactm.conformance.vectors.sampling import SeededDraws
from exactm.tables.design import ALTERNATIVES, Alternative, Design
from exactm.tables.table import Counts

ROUNDS = 17
_LARGEST_GROUP = 140_000
_DOUBLES_END = 8  # the round in which groups pass 512
_SMALL_DESIGNS, _WIDE_DESIGNS = 24, 8


def round_of(step: int, draws: SeededDraws, exact: bool) -> Iterator[CaseInput]:
    """The inputs of round `step`, from 0 up to `ROUNDS - 1`."""
    size = min(_LARGEST_GROUP, (2 << step) + draws.below(1 << step))
    designs = [_small(step, draws) for _ in range(_SMALL_DESIGNS)]
    for _ in range(2):
        many, other = 2 + step, 1 + draws.below(2)
        designs.append(Design(draws.shuffled([1] * (many - 1) + [1 + (many < 16)])))
        designs.append(Design(draws.shuffled([2, other]), many))
    if step < 6:
        designs.append(Design((1,) * (step + 2), min(step + 2, 5)))
    if step < 8:
        designs.append(Design(draws.shuffled([size, 1]), 3))
    designs.append(Design(draws.shuffled([size // 2, 1, 1])))
    wide = (Design((1, 1), 2, draws.one_of(ALTERNATIVES)) for _ in range(_WIDE_DESIGNS))
    designs += [draws.wide_design(like, any_outcomes=True) for like in wide] if step > 4 else []
    for design in designs:
        yield draws.table(design), design.alternative
    mirrored = draws.table(Design((size, 1)))
    yield from ((table, "two-sided") for table in (mirrored, mirrored[::-1]))
    for side in (ALTERNATIVES[0], draws.one_of(ALTERNATIVES[1:])):
        # Long, thin designs reach large counts with few tables.
        thin = size, 1 + draws.below(3 if step < 15 else 1)
        for sizes in (thin, thin[::-1]):
            yield from ((table, side) for table in _two_by_two(Design(sizes, 2, side), draws))
        other = size if draws.below(2) else size - draws.below(size // 4 + 1)
        yield from ((table, side) for table in _two_by_two(Design((size, other), 2, side), draws))
        # Between the doublings, the most extreme tables pass each power of ten by small steps.
        n = 6 + 2 * step * step + draws.below(4 * step + 2)
        (a, b), (c, d) = _corner(Design((n, n), 2, side), draws)
        # The second ties with the first. Rounding cannot make each lose the other, as a fault can.
        yield from ((table, side) for table in (((a, b), (c, d)), ((d, c), (b, a))))
        if step == _DOUBLES_END:  # a p-value that is subnormal, and one that is smaller still
            for n in (520 + draws.below(10), 560 + draws.below(10)):
                yield _corner(Design((n, n), 2, side), draws), side
        yield from _near_ties(step, side, draws, exact)


def _small(step: int, draws: SeededDraws) -> Design:
    """Groups are often equal, for the sake of ties, and now and then empty."""
    side = draws.one_of(("two-sided", *ALTERNATIVES))
    shapes = (2, 2), (2, 2), (2, 3), (3, 2), (2, 4), (3, 3), (4, 2)
    outcomes, groups = draws.one_of(shapes) if side == "two-sided" else (2, 2)
    largest = 2 + min(4 + 2 * step, 24) * 8 // (outcomes * groups) ** 2 * 2
    sizes = [draws.below(largest) + (draws.below(4) > 0) for _ in range(groups)]
    return Design(tuple(sizes[:1] * groups if draws.below(4) == 0 else sizes), outcomes, side)


def _two_by_two(design: Design, draws: SeededDraws) -> Iterator[Counts]:
    """Any table, one with a moderate p-value, and an extreme one."""
    yield draws.table(design)
    n1, n2 = design.sizes
    x = draws.below(n1 + 1)
    y = min(n2, max(0, x * n2 // n1 + (draws.below(9) - 4) * math.isqrt(n2) // 2))
    yield (x, y), (n1 - x, n2 - y)
    yield _corner(design, draws)


def _corner(design: Design, draws: SeededDraws) -> Counts:
    n1, n2 = design.sizes
    x, y = draws.below(min(n1, 3)), n2 - draws.below(min(n2, 3))
    rows = (x, y), (n1 - x, n2 - y)
    return rows[::-1] if design.alternative == "greater" else rows


def _near_ties(
    step: int, side: Alternative, draws: SeededDraws, exact: bool
) -> Iterator[CaseInput]:
    """The tables whose next more probable one is closest, short of what doubles cannot settle."""
    groups = 2 + (side == "two-sided") * draws.below(2)
    largest = 6 + step * (12 if side == "two-sided" and groups == 2 else 2)
    design = Design(tuple(largest - draws.below(largest // 2) for _ in range(groups)), 2, side)
    if ranked := ranked_tables(design):
        gaps = np.diff(ranked.logs)
        gaps[gaps < (1e-11 if exact else 2 * tie_tolerance(design))] = np.inf
        yield from ((ranked.table(int(rank)), side) for rank in gaps.argsort(kind="stable")[:2])
