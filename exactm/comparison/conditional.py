"""The tail of a table among those with the same margins, summed in integers."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate
from operator import sub

from gmpy2 import divexact, mpq, mpz

from exactm.comparison.weight_counts import Ladder, Tallies, ordered, vectors
from exactm.engines.tail import Tail
from exactm.model.arithmetic import binomial, multinomial
from exactm.planning.comparison_costs import listing_cost, tally_work
from exactm.planning.limits import Cost
from exactm.planning.rough import gcd_seconds, log_binomial, product_seconds
from exactm.progress import Progress
from exactm.tables.table import Counts, column_sums, columns


def plan(counts: Counts) -> tuple[Cost, Callable[[Progress], Tail]]:
    """Empty lines change nothing, and rows and columns play the same part."""
    filled = columns(tuple(filter(any, columns(tuple(filter(any, counts))))))
    if len(filled) < 2 or len(filled[0]) < 2:
        return Cost(0), lambda _: Tail(mpq(1), mpq(1), 1)
    ways = [tuple(sorted(lines, key=sum)) for lines in (filled, columns(filled))]
    if len(filled) == len(filled[0]) == 2:
        table = min(ways, key=lambda lines: sum(lines[0]))
        successes, bits = sum(table[0]), _bits(table)
        cost = Cost(successes * (5e-7 + 6e-11 * bits) + 2 * gcd_seconds(bits))
        return cost, partial(_along_the_line, table)
    cost, table = min((_cost_in_halves(table), table) for table in ways)
    return cost, partial(_in_halves, table)


def hypergeometric_weights(n1: int, n2: int, successes: int) -> Iterator[tuple[int, mpz]]:
    """Each possible x with C(n1, x) C(n2, successes - x). They sum to C(N, successes)."""
    fewest = max(0, successes - n2)
    weight = binomial(n1, fewest) * binomial(n2, successes - fewest)
    for x in range(fewest, min(n1, successes) + 1):
        yield x, weight
        y = successes - x
        weight = divexact(weight * ((n1 - x) * y), (x + 1) * (n2 - y + 1))


def _along_the_line(table: Counts, progress: Progress) -> Tail:
    """A 2×2 table has one free cell."""
    (x, y), (n1, n2) = table[0], column_sums(table)
    observed = binomial(n1, x) * binomial(n2, y)
    tail = ties = 0
    for _, weight in hypergeometric_weights(n1, n2, x + y):
        if weight <= observed:
            tail, ties = tail + weight, ties + (weight == observed)
    every = binomial(n1 + n2, x + y)
    return Tail(mpq(observed, every), mpq(tail, every), ties)


def _in_halves(table: Counts, progress: Progress) -> Tail:
    """Share the row sums between two halves of the columns, and pair the halves' weights."""
    row_sums, halves = ordered(map(sum, table)), _halves(table)
    observed = math.prod(map(multinomial, columns(table)))
    first, second = (Tallies(sizes, row_sums) for sizes in halves)
    splits = Counter(
        (ordered(margin), ordered(map(sub, row_sums, margin)))
        for margin in vectors(sum(halves[0]), row_sums)
    )
    tail = ties = 0
    for done, ((margin, rest), copies) in enumerate(splits.items(), start=1):
        fewer, more = sorted((first.at(margin), second.at(rest)), key=len)
        ladder = Ladder(more)
        for weight, count in fewer.items():
            cutoff, remainder = divmod(observed, weight)
            tail += copies * count * weight * ladder.mass_to(cutoff)
            ties += 0 if remainder else copies * count * more.get(cutoff, 0)
        progress(done / len(splits))
    every = multinomial(row_sums)
    return Tail(mpq(observed, every), mpq(tail, every), ties)


def _halves(table: Counts) -> list[list[int]]:
    """The group sizes in two lists, which can be filled in about equally many ways."""
    halves: list[list[int]] = [[], []]
    ways = [0.0, 0.0]
    for size in ordered(column_sums(table)):
        lighter = ways.index(min(ways))
        halves[lighter].append(size)
        ways[lighter] += math.log(size + len(table) / 2)
    return sorted((half[::-1] for half in halves), key=sum)


def _cost_in_halves(table: Counts) -> Cost:
    row_sums, bits = ordered(map(sum, table)), _bits(table)
    alike = sum(math.lgamma(times + 1) for times in Counter(row_sums).values())
    halves = _halves(table)
    works = [tally_work(sizes, row_sums, bits / 2, alike) for sizes in halves]
    pairing = sum(work.entries for work in works) * (8e-7 + product_seconds(bits / 2))
    costs = [work.cost for work in works] + [listing_cost(sum(halves[0]), row_sums)]
    seconds, gigabytes = map(sum, zip(*costs, strict=True))
    return Cost(seconds + pairing + 2 * gcd_seconds(bits), gigabytes)


def _bits(table: Counts) -> float:
    """Roughly the length of the sum of the weights."""
    row_sums = list(map(sum, table))
    return sum(map(log_binomial, accumulate(row_sums), row_sums)) / math.log(2)
