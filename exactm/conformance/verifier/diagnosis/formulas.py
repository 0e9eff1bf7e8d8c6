"""Faults that give another formula's value, so that they predict every answer exactly."""

from math import factorial, prod

from gmpy2 import mpq

from exactm.comparison import fisher
from exactm.conformance.verifier.diagnosis.evidence import SILENT, Fault, Finding, GivenPValue
from exactm.model.arithmetic import binomial
from exactm.model.closed_forms import ONE_SIDED_NORMALISER
from exactm.planning.choice import plan
from exactm.planning.limits import Limits
from exactm.progress import ignore_progress
from exactm.tables.table import Counts, as_less, column_sums, columns, inline
from exactm.writing.rationals import abridged_integer

_LIMITS = Limits(seconds=0.25)  # on the p-value of one other table


def _not_normalised(answer: GivenPValue) -> Finding:
    if answer.case.alternative == "two-sided":
        return SILENT
    return answer.weigh(answer.case.pvalue / ONE_SIDED_NORMALISER, "p/2")


def _printed_base_case(answer: GivenPValue) -> Finding:
    design = answer.case.design
    factor = prod(range(design.total + 2, design.total + design.outcomes))
    words = f"p times {abridged_integer(factor)}, which is (N+2)...(N+d-1)"
    return answer.weigh(answer.case.pvalue * factor, words)


def _missing_factorial(answer: GivenPValue) -> Finding:
    factor = factorial(answer.case.design.outcomes - 1)
    words = f"p divided by {abridged_integer(factor)}, which is (d-1)!"
    return answer.weigh(answer.case.pvalue / factor, words)


def _direction_reversed(answer: GivenPValue) -> Finding:
    if not (opposite := {"less": "greater", "greater": "less"}.get(answer.case.alternative)):
        return SILENT
    return answer.weigh(_pvalue(answer.case.table, opposite), f"the p-value for {opposite}")


def _transposed(answer: GivenPValue) -> Finding:
    other = columns(answer.case.table)
    return answer.weigh(_pvalue(other, answer.case.alternative), f"the p-value of {inline(other)}")


def _outcomes_dropped(answer: GivenPValue) -> Finding:
    case = answer.case
    if (seen := tuple(filter(any, case.table))) == case.table:
        return SILENT
    if len(seen) < 2:  # no test is left, and code then answers 1 or keeps the rows
        return answer.weigh(mpq(1), "one outcome was left") if answer.value == 1 else SILENT
    return answer.weigh(_pvalue(seen, case.alternative), f"the p-value of {inline(seen)}")


def _conditional(answer: GivenPValue) -> Finding:
    case = answer.case
    return answer.weigh(_fisher_pvalue(case.table, case.alternative), "Fisher's p-value")


def _fisher_pvalue(table: Counts, alternative: str) -> mpq | None:
    """None if it would take long.

    >>> _fisher_pvalue(((3, 1), (1, 3)), "greater")
    mpq(17,70)
    >>> _fisher_pvalue(((1, 10**9), (0, 10**9)), "greater")  # the one trial is a success or is not
    mpq(1000000001,2000000001)
    """
    cost, run = fisher.plan(table)
    if not _LIMITS.allow(cost):
        return None
    if alternative == "two-sided":
        return run(ignore_progress).pvalue
    # The p-value is the same for these four tables, and the cost is that of the lightest first row.
    (a, b), (c, d) = as_less(table, alternative)
    alike = ((a, b), (c, d)), ((a, c), (b, d)), ((d, c), (b, a)), ((d, b), (c, a))
    oriented = min(alike, key=lambda rows: sum(rows[0]))
    (observed, other), (n1, n2) = oriented[0], column_sums(oriented)
    weights = fisher.hypergeometric_weights(n1, n2, observed + other)
    tail = sum(weight for x, weight in weights if x <= observed)
    return mpq(tail, binomial(n1 + n2, observed + other))


def _pvalue(table: Counts, alternative: str) -> mpq | None:
    chosen = plan(table, alternative)
    return chosen.run(ignore_progress).pvalue if _LIMITS.allow(chosen.cost) else None


FAULTS = (
    Fault("not-normalised", _not_normalised),
    Fault("printed-base-case", _printed_base_case),
    Fault("missing-factorial", _missing_factorial),
    Fault("direction-reversed", _direction_reversed, costly=True),
    Fault("transposed", _transposed, costly=True),
    Fault("outcomes-dropped", _outcomes_dropped, costly=True),
    Fault("conditional", _conditional, costly=True),
)
