"""Precision, time and memory of `estimate` on real tables, and its error against exact p-values.

    python -m tests.benchmarks.estimates [real] [others] [coverage]

With no argument it runs all three parts, which takes about 15 minutes, most of it for coverage.
Times are CPU times. The figures and the method are in docs/measurements.md.
"""

import json
import resource
import statistics
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from multiprocessing import get_context
from pathlib import Path

import exactm
from exactm.writing.grid import text_grid
from tests.monte_carlo import tiny_pvalues

REAL = json.loads((Path(__file__).parents[1] / "monte_carlo/real_tables.json").read_text())
COVERAGE = {20_000: 450, 200_000: 150}  # draws, and how many tables are estimated with so many


def diagonal(size, on, off):
    return [[on if i == j else off + (i * j) % 3 for j in range(size)] for i in range(size)]


def two_by_two(size, gap):
    return [[size // 2, size // 2 + gap], [size // 2, size // 2 - gap]]


APART = [5000, 3000, 700, 100, 0, 2, 1, 20]
OTHERS = [
    ("2x2, a million per group", two_by_two(10**6, 5000), "less"),
    ("2x2, 10^9 per group", two_by_two(10**9, 200_000), "two-sided"),
    ("2x2, 10^9 per group", two_by_two(10**9, 200_000), "less"),
    ("2x2, 10^12 per group", two_by_two(10**12, 10**7), "two-sided"),
    ("2x2, 10^12 per group", two_by_two(10**12, 10**7), "less"),
    ("5x5, 90% on the diagonal", diagonal(5, 180, 4), "two-sided"),
    ("10x10, 90% on the diagonal", diagonal(10, 900, 10), "two-sided"),
    ("8x2, groups 99.5% apart", list(zip(APART, APART[::-1], strict=True)), "two-sided"),
    ("20x20, 8% on the diagonal", diagonal(20, 48, 28), "two-sided"),
    ("20x20, 50% on the diagonal", diagonal(20, 100, 4), "two-sided"),
]


def reach(result):
    """How far the interval extends from the estimate, as a share of it."""
    low, high = result.log10_interval
    return max(10 ** (high - result.log10) - 1, 1 - 10 ** (low - result.log10))


def measure(name, counts, alternative):
    start = time.process_time()
    result = exactm.estimate(exactm.Table(tuple(map(tuple, counts))), alternative, seed=1)
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return [
        name,
        alternative,
        f"{len(counts)}x{len(counts[0])}",
        result.decimal,
        f"±{reach(result):.1%}" if result.trusted else "not trusted",
        f"{result.weighted_draws:,}",
        f"{seconds:.1f}",
        f"{peak / (2**20 if sys.platform == 'darwin' else 2**10):.0f}",
    ]


def timed(cases):
    rows = [
        ["table", "test", "shape", "estimate", "half-width", "weighted draws", "seconds", "peak MB"]
    ]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        rows += [pool.submit(measure, *case).result() for case in cases]
    print(text_grid(rows, left=2), end="\n\n", flush=True)


def coverage(draws, tables):
    tallies, errors, half_widths, smallest = defaultdict(Counter), [], [], 0
    cases = islice(tiny_pvalues.tables(seed=draws), tables)
    for seed, (table, alternative, exact) in enumerate(cases):
        result = exactm.estimate(table, alternative, draws=draws, seed=seed)
        low, high = result.log10_interval
        shape = f"{len(table.counts)}x{len(table.counts[0])}, {alternative}"
        depth = "p below 1e-100" if exact < -100 else "p from 1e-100 to 0.01"
        for kind in (shape, depth, f"sampler: {result.sampler}", "total"):
            tallies[kind].update(tables=1, held=low <= exact <= high, doubted=not result.trusted)
        if not low <= exact <= high:
            print(f"missed {table.counts}, {alternative}: {exact} is not from {low} to {high}")
        if result.trusted:
            errors.append(abs(10 ** (result.log10 - exact) - 1))
            half_widths.append(reach(result))
        smallest = min(smallest, exact)
    rows = [[kind, *(f"{n:d}" for n in tally.values())] for kind, tally in sorted(tallies.items())]
    print(
        text_grid([[f"{draws:,} draws", "tables", "within the 99% interval", "not trusted"], *rows])
    )
    for name, values in ("Relative error", errors), ("Interval's half-width", half_widths):
        median, largest = statistics.median(values), max(values)
        print(f"{name}, where trusted: median {median:.2%}, largest {largest:.2%}.")
    print(f"Smallest p-value: 1e{smallest:.0f}.\n", flush=True)


def main():
    parts = {
        "real": lambda: timed((case["name"], case["table"], "two-sided") for case in REAL),
        "others": lambda: timed(OTHERS),
        "coverage": lambda: [coverage(*run) for run in COVERAGE.items()],
    }
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
