"""How many faults of a port in C the verifier catches and names.

    python -m tests.benchmarks.verifier_faults [--search] [FAULT]...

It runs plain `verify`, or a search with seed 1, on tests/conformance/port.c: with no fault, with
each fault, and with some pairs. It needs gcc. The figures are in docs/verify.md.
"""

import sys
import time
from collections import Counter
from tempfile import TemporaryDirectory

import exactm
from tests.conformance import faulty_port


def outcome(faults, report):
    names, true = set(report.diagnoses) - {"unexplained"}, faulty_port.true_names(faults)
    if faults in faulty_port.CORRECT:
        return "correct, passed" if report.ok else "CORRECT BUT FAILED"
    if report.ok:
        return "MISSED"
    if names - true:
        return "FALSE NAME"
    if not true:
        return "caught, has no name"
    return "caught and named" if names == true else "caught, a name withheld"


def main():
    chosen = [word for word in sys.argv[1:] if word != "--search"]
    options = {"search": True, "seed": 1} if "--search" in sys.argv else {}
    totals = Counter()
    with TemporaryDirectory() as folder:
        port = faulty_port.build(folder)
        for faults in chosen or [*faulty_port.CORRECT, *faulty_port.FAULTS, *faulty_port.PAIRS]:
            started = time.monotonic()
            report = exactm.verify([port, *faults.split()], protocol="text", **options)
            totals[found := outcome(faults, report)] += 1
            seen = report.diagnoses | report.to_dict()["problems"]
            seen = [seen, *(frontier["text"] for frontier in report.frontiers)]
            print(f"{faults:28}{time.monotonic() - started:5.1f} s  {found:24}", *seen, flush=True)
    print(*(f"{count:4} {found}" for found, count in totals.most_common()), sep="\n")


if __name__ == "__main__":
    main()
