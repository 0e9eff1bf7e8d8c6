"""What the closed form of one two-sided probability costs."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate

from exactm.planning.limits import Cost
from exactm.planning.rough import binomial_seconds, gcd_seconds, log_binomial
from exactm.tables.table import Counts, columns


def two_sided(table: Counts) -> Cost:
    """The multinomials of the columns and of the row sums, then one reduction."""
    bits = probability_bits(table)
    seconds = multinomials_seconds([*columns(table), tuple(map(sum, table))])
    return Cost(1e-5 + seconds + gcd_seconds(bits), bits * 4e-9)


def probability_bits(table: Counts) -> float:
    """Roughly the length of the integers in a table's two-sided probability.

    No probability of the table, one-sided or two-sided, is far below 2^-bits.
    """
    counts = [*map(sum, table), len(table) - 1]
    return sum(map(log_binomial, accumulate(counts), counts)) / math.log(2) + 1


def multinomials_seconds(lines: Iterable[Sequence[int]]) -> float:
    """Roughly the time for the multinomial of each line, as a product of binomials."""
    return sum(sum(map(binomial_seconds, accumulate(line), line)) for line in lines)
