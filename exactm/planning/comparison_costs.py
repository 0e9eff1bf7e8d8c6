"""What `Tallies` will cost, from the sizes alone."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from exactm.planning.limits import Cost
from exactm.planning.rough import capped_exp, log_binomial, product_seconds


class Work(NamedTuple):
    """The cost of the tallies at all row sums, and how many weights the last column gives."""

    cost: Cost
    margins: float
    entries: float


def tally_work(
    sizes: Sequence[int], cap: Sequence[int], bits: float, log_alike: float | None = math.inf
) -> Work:
    """The work for numbers of about `bits` bits.

    `log_alike` is the logarithm of the most final row sums that one tally can stand for. It is
    None where there are odds, and the order of the outcomes matters from the start.
    """
    outcomes, caps = len(cap), Counter(sorted(cap)[:-1])  # the largest row is what is left
    seen: Counter[int] = Counter()
    seconds = stored = entries = margins = 0.0
    log_tables = log_entries = log_margins = log_weights = 0.0
    for k, (size, total) in enumerate(zip(sizes, accumulate(sizes), strict=True), start=1):
        seen[size] += 1
        log_columns = _log_vectors(size, outcomes, caps)
        by_rows = sum(times * log_binomial(most + k, k) for most, times in caps.items())
        log_visits = min(log_margins + log_columns, by_rows)
        log_steps = min(log_entries + log_columns, by_rows)
        # A weight is a multiset of columns, whatever the order within each.
        kinds = capped_exp(min(log_columns, _log_partitions(size, outcomes)))
        log_weights += math.log((kinds + seen[size] - 1) / seen[size])
        log_tables += log_columns + math.log(
            (1 + (seen[size] - 1) / capped_exp(log_columns)) / seen[size]
        )
        log_margins = _log_vectors(total, outcomes, caps)
        log_entries = max(min(log_steps, log_tables, log_margins + log_weights), log_margins)
        log_share = min(_log_partitions(total, outcomes) - log_margins, 0)
        if log_alike is None or k == len(sizes):
            log_share = max(log_share, -(log_alike or 0))
        visits, steps = capped_exp(log_visits + log_share), capped_exp(log_steps + log_share)
        stored = max(stored, entries)
        margins, entries = capped_exp(log_margins + log_share), capped_exp(log_entries + log_share)
        product = product_seconds(bits * total / (sum(sizes) or 1) / 2)
        seconds += (visits + 2 * margins) * vector_seconds(outcomes) + steps * (
            1.5e-7 + 3 * product
        )
    each = 130 + bits / 7
    gigabytes = (2 * stored * each + margins * (200 + 16 * outcomes)) / 1e9
    return Work(Cost(seconds, gigabytes), margins, entries)


def listing_cost(total: int, cap: Sequence[int]) -> Cost:
    """Of listing the vectors with this sum, under this cap, and doing a little with each."""
    listed = capped_exp(_log_vectors(total, len(cap), Counter(sorted(cap)[:-1])))
    return Cost(2 * listed * vector_seconds(len(cap)), listed * (200 + 16 * len(cap)) / 1e9)


def vector_seconds(length: int) -> float:
    """To build a vector, entry by entry, and to sort it."""
    return 1e-6 + 2e-7 * length + 3e-9 * length**2


def _log_vectors(total: int, length: int, caps: Counter[int]) -> float:
    """At least the logarithm of the number of vectors with this sum, under these caps."""
    boxed = sum(times * math.log(min(most, total) + 1) for most, times in caps.items())
    return min(log_binomial(total + length - 1, length - 1), boxed)


def _log_partitions(total: int, length: int) -> float:
    """Roughly the same for vectors whose entries fall, by the lesser of two asymptotic counts."""
    length = max(min(length, total), 1)
    few_parts = log_binomial(total + (length - 1) * (length + 4) / 4, length - 1)
    any_parts = math.pi * math.sqrt(2 * total / 3) - math.log(4 * math.sqrt(3) * total + 1)
    return max(min(few_parts - math.lgamma(length + 1), any_parts), 0)
