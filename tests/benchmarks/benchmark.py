"""Time and peak memory of the engines, beside the paper's algorithm and the R package mtest.

    python tests/benchmarks/benchmark.py [targets] [reach] [real] [startup]

With no argument it runs all four parts, which takes about five minutes. mtest is timed where R has
it installed. The figures and the method are in docs/performance.md.
"""

import json
import resource
import shutil
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import exactm
from exactm.engines.choice import plan
from exactm.limits import WORK_LIMIT
from exactm.writing.grid import text_grid

TURNS = 3
REPEAT_SECONDS = 2  # a short job is repeated for this long, and its best time counts


def balanced(size):
    """Two groups of `size` that differ by about 2.8 standard errors."""
    gap = round(size**0.5)
    return [[size // 2 - gap, size // 2 + gap], [size // 2 + gap, size // 2 - gap]]


PARTS = {
    "targets": [
        (balanced(400), "two-sided"),
        (balanced(400), "less"),
        ([[4, 6, 8, 10, 12], [12, 10, 8, 6, 4]], "two-sided"),
        ([[3, 4, 1, 3], [3, 5, 2, 2], [3, 0, 6, 1]], "two-sided"),
        ([[1, 5], [2, 4], [3, 3], [4, 3], [6, 1]], "two-sided"),
    ],
    "reach": [
        (balanced(10**4), "two-sided"),
        (balanced(10**5), "two-sided"),
        (balanced(10**6), "two-sided"),
        (balanced(10**5), "less"),
        ([[40, 45, 50, 55, 60], [60, 55, 50, 45, 40]], "two-sided"),
        ([[14, 8, 8], [8, 14, 8], [8, 8, 14]], "two-sided"),
    ],
    "real": [
        ([[184, 721, 712, 29], [6, 19, 28, 1]], "two-sided"),
        ([[159, 4, 80], [3, 25, 0], [30, 0, 108]], "two-sided"),
        ([[1, 3, 10, 6], [2, 3, 10, 7], [1, 6, 14, 12], [0, 1, 9, 11]], "two-sided"),
    ],
}

TIME_MTEST = """
arguments <- commandArgs(TRUE)
test <- if (arguments[1] == "less") mtest::os.m.test else mtest::m.test
table <- matrix(as.numeric(arguments[-(1:3)]), nrow = as.integer(arguments[3]), byrow = TRUE)
times <- c()
while (sum(times) < as.numeric(arguments[2])) {
  start <- Sys.time()
  test(table)
  times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
}
cat(min(times))
"""


def best_time(job):
    times = []
    while sum(times) < REPEAT_SECONDS:
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
    return min(times), result


def measure(table, alternative, method):
    limit = float("inf") if method == "recursion" else WORK_LIMIT
    seconds, result = best_time(
        lambda: exactm.m_test(table, alternative, method=method, work_limit=limit)
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), result


def in_a_new_process(*arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measure, *arguments).result()


def mtest_seconds(table, alternative):
    if not shutil.which("Rscript"):
        return None
    arguments = [
        alternative,
        REPEAT_SECONDS,
        len(table),
        *(count for row in table for count in row),
    ]
    script = TIME_MTEST.strip().replace("{\n", "{").replace("\n", "; ")
    done = subprocess.run(["Rscript", "-e", script, *map(str, arguments)], capture_output=True)
    return float(done.stdout) if done.returncode == 0 else None


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def beside(other, seconds):
    return "not installed" if other is None else f"{duration(other)} ({other / seconds:,.1f}x)"


def run(part):
    rows = [["table", "test", "p-value", "time", "estimate", "peak MB"]]
    rows[0] += ["paper's algorithm", "mtest"] * (part == "targets")
    for table, alternative in PARTS[part]:
        seconds, peak, result = in_a_new_process(table, alternative, "auto")
        theirs = mtest_seconds(table, alternative) if part == "targets" else None
        # A shared machine has slow spells, so quick rivals take turns.
        for _ in range(TURNS - 1 if theirs and theirs < 1 else 0):
            seconds = min(seconds, in_a_new_process(table, alternative, "auto")[0])
            theirs = min(theirs, mtest_seconds(table, alternative))
        estimate = plan(table, alternative).cost.seconds
        row = [json.dumps(table, separators=(",", ":")), alternative, result.decimal(4)]
        row += [duration(seconds), duration(estimate), f"{peak:.0f}"]
        if part == "targets":
            slow, _, same = in_a_new_process(table, alternative, "recursion")
            if (same.pvalue, same.ties) != (result.pvalue, result.ties):
                sys.exit(f"the engines disagree on {table}")
            row += [beside(slow, seconds), beside(theirs, seconds)]
        rows.append(row)
    print(text_grid(rows, left=2), end="\n\n", flush=True)


def startup():
    command = [sys.executable, "-m", "exactm", "test", "2 6; 7 2"]
    seconds, _ = best_time(lambda: subprocess.run(command, capture_output=True, check=True))
    print(f'exactm test "2 6; 7 2", from start to end: {duration(seconds)}')


if __name__ == "__main__":
    parts = sys.argv[1:] or [*PARTS, "startup"]
    if not set(parts) <= {*PARTS, "startup"}:
        sys.exit(__doc__)
    for part in parts:
        startup() if part == "startup" else run(part)
