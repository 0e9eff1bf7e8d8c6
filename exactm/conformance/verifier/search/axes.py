"""Tables that grow in one way at a time: each round goes one step further along every axis."""

from collections.abc import Iterator

import numpy as np

from exactm.conformance.vectors import ordinary
from exactm.conformance.vectors.cases import CaseInput
from exactm.conformance.vectors.doubles import tie_tolerance
from exactm.conformance.vectors.ranked_tables import ranked_tables
from exactm.conformance.vectors.sampling import SeededDraws
from exactm.tables.design import ALTERNATIVES, Alternative, Design
from exactm.tables.table import Counts, mirrored

ROUNDS = 17
_LARGEST_GROUP = 140_000
_DOUBLES_END = 8  # the round in which groups pass 512
_FREQUENCY_PER_TABLE = 3


def round_of(step: int, draws: SeededDraws, exact: bool) -> Iterator[CaseInput]:
    """The inputs of round `step`, from 0 up to `ROUNDS - 1`."""
    yield from _ordinary(step, draws)
    yield from map(draws.input, _many_cells(step, draws))
    yield from _thin(step, draws)
    for side in ("two-sided", draws.one_of(ALTERNATIVES[1:])):
        yield from _extreme(step, side, draws)
        yield from _near_ties(step, side, draws, exact)


def _ordinary(step: int, draws: SeededDraws) -> Iterator[CaseInput]:
    """Tables that look like data, of every kind, at this round's part of the levels."""
    for kind in ordinary.KINDS:
        for _ in range(0, kind.frequency, _FREQUENCY_PER_TABLE):
            level = (step * ordinary.TOP_LEVEL + draws.below(ordinary.TOP_LEVEL)) // ROUNDS
            given = ordinary.table_like_data(draws, ordinary.design_at(draws, kind, level))
            yield given
        if draws.below(4) == 0:
            yield ordinary.relative(draws, given)


def _many_cells(step: int, draws: SeededDraws) -> Iterator[Design]:
    """Ever more groups, or outcomes, with a trial or two in each group."""
    many = 2 + step
    last_group = 2 if many < 16 else 1
    for _ in range(2):
        yield Design(draws.shuffled([1] * (many - 1) + [last_group]))
        yield Design(draws.shuffled([2, 1 + draws.below(2)]), many)
    if step < 6:
        yield Design((1,) * many, min(many, 5))


def _thin(step: int, draws: SeededDraws) -> Iterator[CaseInput]:
    """One huge group beside tiny ones: large counts, in a design that brute force can finish."""
    size = min(_LARGEST_GROUP, (2 << step) + draws.below(1 << step))
    if step < 8:
        yield draws.input(Design(draws.shuffled([size, 1]), 3))
    yield draws.input(Design(draws.shuffled([size // 2, 1, 1])))
    # These two tie. Rounding cannot make each lose the other, as a fault can.
    table = draws.table(Design((size, 1)))
    yield from ((table, "two-sided"), (table[::-1], "two-sided"))
    for side in ("two-sided", draws.one_of(ALTERNATIVES[1:])):
        tiny = 1 + draws.below(3 if step < 15 else 1)
        for design in (Design((size, tiny), 2, side), Design((tiny, size), 2, side)):
            yield draws.input(design)
            yield _corner(design, draws), side


def _extreme(step: int, side: Alternative, draws: SeededDraws) -> Iterator[CaseInput]:
    """The most extreme tables, whose p-values pass each power of ten by small steps."""
    n = 6 + 2 * step * step + draws.below(4 * step + 2)
    table = _corner(Design((n, n), 2, side), draws)
    yield from ((table, side), (mirrored(table), side))  # again a pair that ties
    if step == _DOUBLES_END:  # a p-value that is subnormal, and one that is smaller still
        for n in (520 + draws.below(10), 560 + draws.below(10)):
            yield _corner(Design((n, n), 2, side), draws), side


def _corner(design: Design, draws: SeededDraws) -> Counts:
    n1, n2 = design.sizes
    x, y = draws.below(min(n1, 3)), n2 - draws.below(min(n2, 3))
    rows = (x, y), (n1 - x, n2 - y)
    return rows[::-1] if design.alternative == "greater" else rows


def _near_ties(
    step: int, side: Alternative, draws: SeededDraws, exact: bool
) -> Iterator[CaseInput]:
    """The tables whose next more probable one is closest, short of what doubles cannot settle."""
    groups = 2 + draws.below(2) if side == "two-sided" else 2
    largest = 6 + step * (12 if side == "two-sided" and groups == 2 else 2)
    design = Design(tuple(largest - draws.below(largest // 2) for _ in range(groups)), 2, side)
    if ranked := ranked_tables(design):
        gaps = np.diff(ranked.logs)
        gaps[gaps < (1e-11 if exact else 2 * tie_tolerance(design))] = np.inf
        yield from ((ranked.table(int(rank)), side) for rank in gaps.argsort(kind="stable")[:2])
