"""The faults of shortcuts.c, each with the names that are true of it, as a model labelled them."""

import json
import subprocess
from pathlib import Path

CORRECT = [
    "ok",
    "ok-lines-only",
    "ok-more-diagonals",
    "ok-no-integers",
    "ok-network-2x2",
    "ok-rows-first",
    "ok-columns-first",
    "ok-no-symmetry",
    "ok-no-caches",
]

NAMED = {
    "ties-invented": "tolerance-wide",
    "ties-dropped": "diagonal-no-tolerance walk-no-tolerance net-bound-no-tolerance",
    "underflow": "print-subnormal diagonal-underflow",
    "order-dependent": """cache-no-alternative cache-no-shape net-stale-bounds factorials-too-few
        empty-group-stride""",
    "outcomes-dropped": "two-live-rows",
    "transposed": "tall-transposed",
    "cancellation": "line-complement",
    "one-sided-plateau": "walk-log-u",
}

FAULTS = {
    fault["name"]: fault for fault in json.loads(Path(__file__).with_suffix(".json").read_text())
}
"""What each is, and a `table` that it gets wrong, if need be after the requests in `before`."""

PAIRS = []


def true_names(fault):
    return {name for name, faults in NAMED.items() if fault in faults.split()}


def build(folder):
    """Compile the implementation, and return its path."""
    source, program = Path(__file__).with_suffix(".c"), Path(folder) / "shortcuts"
    subprocess.run(["gcc", "-std=c11", "-O2", source, "-o", program, "-lm"], check=True)
    return program
