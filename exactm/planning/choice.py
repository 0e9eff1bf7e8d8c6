"""The engine for a table, and what it will cost."""

from collections.abc import Callable
from functools import partial
from operator import lt
from typing import Literal, NamedTuple, get_args

from gmpy2 import mpq

from exactm.engines import one_sided_2x2 as staircase
from exactm.engines import recursion
from exactm.engines import two_sided_2x2 as boundary
from exactm.engines.tail import Tail
from exactm.model import closed_forms
from exactm.planning.limits import DEFAULT_LIMIT, Cost
from exactm.planning.rough import gcd_seconds
from exactm.planning.workers import Workers
from exactm.progress import Progress
from exactm.tables.design import Design
from exactm.tables.table import Counts, as_less, column_sums, columns, mirrored

Method = Literal["auto", "recursion"]
METHODS: tuple[Method, ...] = get_args(Method)

_TINY_SECONDS = 0.003
_PART_SECONDS = 0.1
_MOST_PARTS = 4096
_PARTS_TO_SHARE = 16


class Plan(NamedTuple):
    """An engine, ready to run on one table."""

    engine: str
    cost: Cost
    run: Callable[[Progress], Tail]


def plan(
    table: Counts,
    alternative: str,
    method: str = "auto",
    workers: Workers = 1,
    limit: Cost = DEFAULT_LIMIT,
    spare_numpy: bool = False,
) -> Plan:
    """How the tail of a checked table will be summed.

    With `spare_numpy`, a tiny d×m table goes to the paper's algorithm, which loads nothing.
    """
    if alternative != "two-sided":
        return _one_sided(as_less(table, alternative), method)
    if method == "recursion":
        design = Design(column_sums(table), len(table))
        return Plan("recursion", recursion.cost(design), partial(recursion.two_sided, table))

    # An empty group has one way to be, with probability 1, so it changes nothing.
    filled = columns(tuple(column for column in columns(table) if any(column)))
    design = Design(tuple(sorted(column_sums(filled))), len(table))
    if len(design.sizes) < 2:
        return Plan("closed form", Cost(gcd_seconds(design.bits)), partial(_one_group, design))
    if sum(map(any, filled)) == 1:
        return Plan("closed form", Cost(1e-5), partial(_one_outcome, design))
    if (design.outcomes, len(design.sizes)) == (2, 2):
        return Plan("boundary", boundary.cost(design), partial(boundary.two_sided, filled))

    from exactm.engines import three_by_two as fixed_row
    from exactm.planning import (
        meet_in_middle as middle_cost,  # a 2×2 table starts sooner without them
    )

    if (design.outcomes, len(design.sizes)) == (3, 2):
        cost = fixed_row.cost(filled)
        run = partial(fixed_row.two_sided, filled, workers=workers, parts=_parts(cost, workers))
        return Plan("boundary with a fixed row", cost, run)
    walk = Plan("recursion", recursion.cost(design), partial(recursion.two_sided, filled))
    if spare_numpy and walk.cost.seconds < _TINY_SECONDS:
        return walk
    cut, cost = middle_cost.cheapest(design, filled, limit)
    # Tiny groups beside a huge one make few tables, but very long weights by columns.
    if walk.cost.seconds < cost.seconds - _PART_SECONDS:
        return walk
    run = partial(_in_the_middle, filled, cut, workers, _parts(cost, workers))
    return Plan(f"meet in the middle by {'rows' if cut is None else 'columns'}", cost, run)


def _parts(cost: Cost, workers: Workers) -> int:
    fewest = 1 if workers == 1 else _PARTS_TO_SHARE
    return max(fewest, round(min(cost.seconds / _PART_SECONDS, _MOST_PARTS)))


def _in_the_middle(
    table: Counts, cut: int | None, workers: Workers, parts: int, progress: Progress
) -> Tail:
    from exactm.engines.meet_in_middle import join as middle  # and with it NumPy

    return middle.two_sided(table, cut, progress, workers, parts)


def _one_sided(table: Counts, method: str) -> Plan:
    if method == "recursion":
        return Plan("recursion", recursion.less_cost(table), partial(recursion.less, table))
    # A step in y costs three in x, so let the smaller group be the second.
    if lt(*column_sums(table)):
        table = mirrored(table)
    return Plan("staircase", staircase.tail_cost(table), partial(staircase.less, table))


def _one_group(design: Design, progress: Progress) -> Tail:
    """With at most one group, a table is its vector of row sums, and all are equally likely."""
    tables = closed_forms.row_sum_vectors(design.total, design.outcomes)
    return Tail(mpq(1, tables), mpq(1), int(tables))


def _one_outcome(design: Design, progress: Progress) -> Tail:
    """No table is likelier than one that is alone with its row sums, and only d tables are."""
    tables = closed_forms.row_sum_vectors(design.total, design.outcomes)
    return Tail(mpq(1, tables), mpq(1), design.outcomes)
