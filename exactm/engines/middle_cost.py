"""What meeting in the middle costs, from the sizes alone, and so the cheapest split.

The counts below are those of a join that prunes nothing, and most joins prune a good deal. The
helpers give logarithms of counts. The prices were fitted to the machine in docs/performance.md.
"""

from collections import Counter
from collections.abc import Sequence
from math import lgamma, log, pi, sqrt
from operator import gt
from typing import NamedTuple

from exactm.engines.splits import column_bits
from exactm.limits import Cost, capped_exp, log_binomial, product_seconds
from exactm.tables.design import Design

_CUTS_TRIED = 8


class _Work(NamedTuple):
    """How often each operation runs, and how much is held."""

    margins: float
    """Vectors listed and sorted into classes."""
    products: float
    sorted_weights: float
    pairs: float
    bisections: float
    links: float
    held_margins: float
    held_weights: float


def cheapest(design: Design, limit: Cost) -> tuple[int | None, Cost]:
    """The quickest `cut` (None: by rows), within `limit` if any is. The sizes must be in order."""
    groups = len(design.sizes)
    first = max(1, (groups - _CUTS_TRIED) // 2)
    cuts: list[int | None] = [*range(first, min(first + _CUTS_TRIED, groups))]
    costs = {cut: cost(design, cut) for cut in cuts + [None] * (design.outcomes >= 4)}
    best = min(costs, key=lambda cut: (any(map(gt, costs[cut], limit)), costs[cut]))
    return best, costs[best]


def cost(design: Design, cut: int | None) -> Cost:
    """The cost of one split."""
    work = _by_rows(design) if cut is None else _by_columns(design, cut)
    bits = design.bits if cut is None else column_bits(design)
    length = len(design.sizes) if cut is None else design.outcomes
    product, quotient = product_seconds(bits / 2), 2 * product_seconds(bits * 0.7)
    miss = 1 + min(work.held_weights / 1e6, 1)  # large tables do not fit the processor's cache
    link = 3e-6 + 8 * length * product + len(design.sizes) * (5e-7 + 3e-11 * design.bits)
    seconds = (
        work.margins * (1e-6 + 3e-7 * length)
        + work.products * (2e-7 + 2 * product) * miss
        + work.sorted_weights * (5e-7 + product)
        + work.pairs * (8e-7 + quotient + product)
        + work.bisections * (5e-8 + quotient) * miss
        + work.links * link
    )
    margin_bytes, weight_bytes = 300 + 8 * length + (bits + design.bits) / 4, 250 + bits / 4
    held = work.held_margins * margin_bytes + work.held_weights * weight_bytes
    return Cost(seconds, held / 1e9)


def _by_columns(design: Design, cut: int) -> _Work:
    d = design.outcomes
    margins, products = capped_exp(_vectors(design.total, d)), 0.0
    held, halves = 0.0, []
    for sizes in (design.sizes[:cut], design.sizes[cut:]):
        seen: Counter[int] = Counter()
        total, tables, shapes, entries, before = 0, 0.0, 0.0, 0.0, 0.0
        for size in sizes:
            # Columns of one size are chosen as a multiset, and weigh by their shapes alone.
            seen[size] += 1
            total += size
            column = _vectors(size, d)
            tables += _one_more(column, seen[size])
            shapes += _one_more(_sorted_vectors(size, d), seen[size])
            vectors, classes = _vectors(total, d), _sorted_vectors(total, d)
            margins += capped_exp(vectors)
            products += capped_exp(entries + column + classes - vectors)
            before, entries = entries, min(tables, vectors + shapes)
        each = entries - vectors
        halves.append((vectors, classes, each))
        held += capped_exp(before) / 2 + capped_exp(each + (1 if halves[1:] else classes))
    (stored, stored_classes, stored_each), (_, streamed, streamed_each) = halves
    return _Work(
        margins=margins,
        products=products,
        sorted_weights=capped_exp(stored_classes + stored_each)
        + capped_exp(streamed + streamed_each),
        pairs=capped_exp(stored + streamed),
        bisections=capped_exp(stored + streamed + min(stored_each, streamed_each)),
        links=capped_exp(_sorted_vectors(design.total, d)),
        held_margins=3 * capped_exp(_vectors(design.total, d)),
        held_weights=held,
    )


def _by_rows(design: Design) -> _Work:
    sizes, rows, odd = design.sizes, design.outcomes // 2, design.outcomes % 2
    margins = _fillings(sizes, 1)
    share = sum(log_binomial(n + k, k) for n, k in Counter(sizes).items()) - margins
    # Products of small multinomials coincide so often that, in designs of up to 45 trials, no
    # number of rows gave more than 2^(0.29 N + 1) weights a margin. It grows slower beyond.
    most = margins + log(2) * (0.29 * design.total + 1)
    entries, choices, products = margins, 0.0, 0.0
    for row in range(2, rows + 2):
        choices = _fillings(sizes, row) - _fillings(sizes, row - 1)
        if row <= rows:
            products += capped_exp(entries + choices + share)
            entries = min(most, max(entries, _fillings(sizes, row) - lgamma(row + 1)))
    pairs = capped_exp((_fillings(sizes, 2) if odd else margins) + share) / 2
    return _Work(
        margins=capped_exp(margins) * 2,
        products=products,
        sorted_weights=capped_exp(entries + share),
        pairs=pairs,
        bisections=capped_exp(entries + share + choices * odd) / 4,
        links=capped_exp(margins + share) / 4,
        held_margins=2 * capped_exp(margins),
        held_weights=capped_exp(entries + share) * (0.2 if rows == 2 else 0.5),
    )


def _fillings(sizes: Sequence[int], rows: int) -> float:
    """The ways to fill some rows without going past the sizes."""
    return sum(log_binomial(size + rows, rows) for size in sizes)


def _vectors(total: int, length: int) -> float:
    return log_binomial(total + length - 1, length - 1)


def _sorted_vectors(total: int, length: int) -> float:
    """Roughly the partitions of `total` into at most `length` parts."""
    k = min(length, total)
    few_parts = (k - 1) * log(total + k * (k + 1) / 4) - lgamma(k) - lgamma(k + 1)
    any_parts = pi * sqrt(2 * total / 3) - log(4 * sqrt(3) * total)  # Hardy and Ramanujan
    return min(few_parts, any_parts)


def _one_more(kinds: float, k: int) -> float:
    """The factor by which the multisets of k things outnumber those of k - 1."""
    return log((capped_exp(kinds) + k - 1) / k)
