"""Seeded tables of many shapes whose p-values are small, and within reach of the exact engines."""

import itertools
import math
import random

import exactm

# Outcomes, groups, the alternative and the largest group.
SHAPES = [
    (2, 2, "two-sided", 3000),
    (2, 2, "less", 3000),
    (2, 3, "two-sided", 700),
    (3, 2, "two-sided", 60),
    (2, 2, "greater", 1500),
    (2, 4, "two-sided", 120),
    (4, 2, "two-sided", 45),
    (3, 3, "two-sided", 30),
    (2, 2, "two-sided", 1200),
    (2, 6, "two-sided", 45),
    (6, 2, "two-sided", 18),
    (3, 4, "two-sided", 13),
    (2, 10, "two-sided", 14),
    (4, 4, "two-sided", 7),
    (5, 3, "two-sided", 8),
]


def tables(seed, scale=1):
    """Without end: a table, an alternative and the exact log10 p, which is from -550 to -2."""
    generator = random.Random(seed)
    for outcomes, groups, alternative, largest in itertools.cycle(SHAPES):
        while True:
            table = exactm.Table(_counts(generator, outcomes, groups, largest * scale))
            log10 = exactm.m_test(table, alternative, work_limit=math.inf).log10
            if -550 < log10 < -2:
                yield table, alternative, log10
                break


def _counts(generator, outcomes, groups, largest):
    """Groups that differ a little or wholly, of equal or unequal sizes, with rare outcomes too."""

    def shares(concentration):
        gammas = [generator.gammavariate(concentration, 1) + 1e-99 for _ in range(outcomes)]
        return [gamma / sum(gammas) for gamma in gammas]

    common, own = shares(generator.choice([0.5, 3])), min(generator.uniform(0.1, 1.3), 1)
    smallest, concentration = generator.choice([0.05, 0.5, 1]), generator.choice([0.05, 0.3, 1])
    columns = []
    for _ in range(groups):
        size = math.ceil(largest * smallest ** generator.random())
        mixed = [
            own * a + (1 - own) * b for a, b in zip(shares(concentration), common, strict=True)
        ]
        trials = generator.choices(range(outcomes), mixed, k=size)
        columns.append([trials.count(outcome) for outcome in range(outcomes)])
    return tuple(zip(*columns, strict=True))
