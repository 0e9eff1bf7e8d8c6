"""How many faults of an implementation in C the verifier catches and names.

    python -m tests.benchmarks.verifier_faults [--shortcuts] [--search] [FAULT]...

It runs plain `verify`, or a search with seed 1, on each correct variant, each fault and some pairs
of faults. The implementation is the brute force in tests/conformance/port.c or, with --shortcuts,
the optimised one in shortcuts.c. It needs gcc. The figures are in docs/measurements.md.
"""

import sys
import time
from collections import Counter
from tempfile import TemporaryDirectory

import exactm
from tests.conformance import faulty_port, shortcuts


def outcome(source, faults, report):
    names, true = set(report.diagnoses) - {"unexplained"}, source.true_names(faults)
    if faults in source.CORRECT:
        return "correct, passed" if report.ok else "CORRECT BUT FAILED"
    if report.ok:
        return "MISSED"
    if names - true:
        return "FALSE NAME"
    if not true:
        return "caught, has no name"
    return "caught and named" if names == true else "caught, a name withheld"


def main():
    chosen = [word for word in sys.argv[1:] if not word.startswith("--")]
    source = shortcuts if "--shortcuts" in sys.argv else faulty_port
    options = {"search": True, "seed": 1} if "--search" in sys.argv else {}
    totals = Counter()
    with TemporaryDirectory() as folder:
        program = source.build(folder)
        for faults in chosen or [*source.CORRECT, *source.FAULTS, *source.PAIRS]:
            started = time.monotonic()
            report = exactm.verify([program, *faults.split()], protocol="text", **options)
            totals[found := outcome(source, faults, report)] += 1
            seen = report.diagnoses | report.to_dict()["problems"]
            seen = [seen, *(frontier["text"] for frontier in report.frontiers)]
            print(f"{faults:28}{time.monotonic() - started:5.1f} s  {found:24}", *seen, flush=True)
    print(*(f"{count:4} {found}" for found, count in totals.most_common()), sep="\n")


if __name__ == "__main__":
    main()
