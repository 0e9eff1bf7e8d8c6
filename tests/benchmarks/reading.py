"""Time and peak memory of counting subjects, and the reader's false alarms.

    python -m tests.benchmarks.reading

The figures and the method are in docs/measurements.md.
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from exactm.writing.grid import text_grid

TABLES = 5000
IN_PYTHON = """
import exactm, numpy, pandas, sys, time
rng, rows = numpy.random.default_rng(1), int(sys.argv[1])
y, g = (pandas.Series(rng.choice(x, rows)) for x in (["ill", "well"], ["drug", "placebo"]))
start = time.process_time()
exactm.crosstab(y, g)
print(time.process_time() - start)
"""
FROM_A_FILE = """
import exactm, sys
exactm.read_table(sys.argv[1], outcome_column="response", group_column="arm")
"""


def run(*arguments):
    """The output, seconds and megabytes of a new Python process."""
    with subprocess.Popen([sys.executable, "-c", *arguments], stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("the benchmark's process failed")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return output, usage.ru_utime + usage.ru_stime, megabytes


def subjects():
    rows, rng = [["rows", "CSV", "peak MB", "pandas columns", "peak MB"]], random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "subjects.csv")
        for length in (250_000, 1_000_000, 4_000_000):
            with path.open("w") as file:
                file.write('"","site","age","arm","response"\n')
                for i in range(length):
                    arm, response = rng.choice(["drug", "placebo"]), rng.choice(["ill", "well"])
                    file.write(f'"{i}","s{i % 40}",{20 + i % 61},"{arm}","{response}"\n')
            _, seconds, peak = run(FROM_A_FILE, str(path))
            counting, _, with_pandas = run(IN_PYTHON, str(length))
            figures = f"{seconds:.2g} s", f"{peak:.0f}", f"{float(counting):.2g} s"
            rows.append([f"{length:,}", *figures, f"{with_pandas:.0f}"])
    print(text_grid(rows, left=0), end="\n\n")


def false_alarms():
    from tests.reading.test_round_trips import false_alarms

    rows = [["counts", "both labels", "a header only", "row labels only"]]
    for most in (5, 10, 30, 1000):
        written = {}, {"index": False}, {"header": False}
        shares = (false_alarms(random.Random(most), TABLES, most, **way) for way in written)
        rows.append([f"0 to {most}", *(f"{share:.2%}" for share in shares)])
    print(text_grid(rows))


def main():
    subjects()
    false_alarms()


if __name__ == "__main__":
    main()
