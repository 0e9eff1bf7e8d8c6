"""The faults of port.c, each with the names that are true of it."""

import subprocess
from pathlib import Path

CORRECT = [
    "",
    "ok-summed-logs",
    "ok-fixed-tolerance",
    "ok-wide-tolerance",
    "ok-recursion",
    "ok-printed-12g",
    "ok-never-flushes",
]

NAMED = {
    "ties-dropped": """bare-comparison tolerance-epsilon tolerance-1e-14 strictly-less
        tolerance-wrong-sign ties-counted-once observed-left-out observed-left-out-past-1000
        mirror-dropped-past-1000 mirror-dropped-past-30000 one-sided-mirror-dropped-past-1000""",
    "ties-invented": """tolerance-1e-7 tolerance-1e-5 tolerance-1e-2 absolute-1e-12 absolute-1e-9
        absolute-epsilon compared-in-singles observed-twice tolerance-1e-8""",
    "one-sided-plateau": "one-sided-by-probability",
    "underflow": "subnormals-flushed base-case-underflows exponentials-overflow log-printed-g",
    "transposed": "transposed transposed-if-tall column-major",
    "direction-reversed": "direction-reversed greater-as-less rows-swapped",
    "not-normalised": "not-normalised",
    "printed-base-case": "printed-base-case",
    "mid-p": "mid-p mid-p-one-sided mid-p-past-1000",
    "conditional": "conditional conditional-past-2x2",
    "outcomes-dropped": "outcomes-dropped",
    "missing-factorial": "missing-factorial",
    "clamped": """floor-epsilon floor-1e-300 floor-smallest-normal floor-1e-4 floor-of-logarithm
        floor-e-700""",
    "cancellation": "one-minus-rest complement-twice",
    "rounded": "printed-g printed-f printed-8e printed-15f log-printed-g",
    "order-dependent": """sum-not-reset cache-without-alternative cache-of-first-row
        cache-of-two-sizes""",
}
NAMELESS = """stirling-20 stirling-170 stirling-1000 stirling-5000 stirling-corrected-30
    factorials-256 factorials-1024 factorials-10000 factorials-65536 factorials-100000
    factorials-in-doubles factorials-in-singles factorials-64-bits gamma-off-by-one d-factorial
    no-multinomials row-sums-of-two row-sums-16-bits groups-for-outcomes denominator-plus-1
    ranked-by-chi-square comparison-reversed tiny-terms-skipped tinier-terms-skipped
    first-table-missed first-table-twice room-for-100000-tables conditional-unscaled loop-from-1
    loop-ends-early last-line-missed product-32-bits product-32-bits-unsigned normalised-twice
    one-sided-index cells-8-bits cells-16-bits cells-16-bits-signed zero-cells-made-1 two-groups
    six-groups ten-groups sixteen-groups six-outcomes ten-outcomes sixteen-outcomes
    empty-group-is-1 empty-group-refused one-tail-only observed-halved probability-returned
    sum-in-singles returned-as-single alternative-ignored crash-past-4096 percent doubled
    log-as-pvalue log10-as-log monte-carlo room-for-a-million-tables relatively-tiny-terms-skipped
    nearly-1-made-1 twenty-groups thirty-two-groups line-of-256
    line-of-1024 observed-twice-past-30000"""

FAULTS = {
    fault: {name for name, faults in NAMED.items() if fault in faults.split()}
    for fault in " ".join([*NAMED.values(), NAMELESS]).split()
}

PAIRS = [
    "bare-comparison base-case-underflows",
    "bare-comparison printed-g",
    "bare-comparison cells-16-bits",
    "not-normalised missing-factorial",
    "mid-p-one-sided outcomes-dropped",
    "floor-epsilon direction-reversed",
    "tolerance-1e-5 six-groups",
    "bare-comparison one-sided-by-probability",
    "mid-p one-sided-by-probability",
]


def true_names(faults):
    return set().union(*(FAULTS.get(fault, ()) for fault in faults.split()))


def build(folder):
    """Compile the port, and return its path."""
    source, program = Path(__file__).with_name("port.c"), Path(folder) / "port"
    subprocess.run(["gcc", "-O2", source, "-o", program, "-lm"], check=True)
    return program
