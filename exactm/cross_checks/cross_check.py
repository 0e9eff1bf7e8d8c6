"""Run every route that is quick enough, and compare what they find."""

from collections import Counter
from typing import Unpack

from gmpy2 import mpq, mpz

from exactm.cross_checks import routes
from exactm.cross_checks.quadrature import DIGITS, check_digits
from exactm.cross_checks.report import Check, Route, Status
from exactm.cross_checks.routes import Answer, Way
from exactm.errors import TooLargeError
from exactm.planning.limits import MEMORY_LIMIT, Cost, describe_seconds, refuse_past_limits
from exactm.planning.rough import describe
from exactm.progress import Progress, ignore_progress
from exactm.reading.intake import as_table
from exactm.reading.options import Groups, Reading, TableLike
from exactm.tables.design import Alternative

ROUTE_LIMIT = 5.0  # estimated seconds for each route
_ALONE = "no second route to compare it with"


def check(
    table: TableLike,
    alternative: Alternative = "two-sided",
    *,
    groups: Groups | None = None,
    digits: int = DIGITS,
    work_limit: float = ROUTE_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> Check:
    """A table's probability by recursion, closed form, SymPy and quadrature, compared.

    Parameters
    ----------
    table, alternative, groups, progress, **reading
        As in `m_test`.
    digits : int
        The significant digits of the quadrature, from 1 to 500.
    work_limit, memory_limit : float
        Skip a route estimated at more seconds on one core, or gigabytes.

    Returns
    -------
    Check
        With `passed`, `confirmed`, and the routes to `probability` and to `pvalue`. It is true if
        it passed, which it may with the p-value unconfirmed.

    Notes
    -----
    Exact routes must give the same fraction, and quadrature must be within its error bound of it.
    The p-value is compared where two routes reach it. If no two reach the probability, nothing
    can be checked, and `TooLargeError` says so.

    Examples
    --------
    >>> result = check([[1, 0], [0, 1]])
    >>> result.passed, result.probability[2].name, result.probability[2].value
    (True, 'SymPy', mpq(1,6))
    """
    labelled = as_table(table, groups, **reading)
    design, counts = labelled.design(alternative), labelled.counts
    check_digits(digits)
    to_probability = routes.to_probability(counts, design, digits)
    second_cheapest = sorted(way.cost for way in to_probability)[1]
    refuse_past_limits(f"a check of {describe(design)}", second_cheapest, work_limit, memory_limit)
    to_pvalue = routes.to_pvalue(counts, design, digits)

    limit = Cost(work_limit, memory_limit)
    skipped = _skipped(to_probability, limit) | _skipped(to_pvalue, limit)
    due = [way for way in to_probability + to_pvalue if way not in skipped]
    answers: dict[Way, Answer] = {}
    for done, way in enumerate(due):
        (progress or ignore_progress)(done / len(due))
        try:
            answers[way] = way.run()
        except TooLargeError as error:
            skipped[way] = str(error)
    probability = _compared(to_probability, answers, skipped, digits)
    if all(route.status == "skipped" for route in probability):
        raise TooLargeError(f"no two routes reach the probability of a table of {describe(design)}")
    pvalue = _compared(to_pvalue, answers, skipped, digits)
    return Check(
        probability=probability,
        pvalue=pvalue,
        digits=digits,
        alternative=design.alternative,
        labelled=labelled,
    )


def _skipped(ways: list[Way], limit: Cost) -> dict[Way, str]:
    """The routes that are not worth starting, each with the reason."""
    reasons = {}
    for way in ways:
        if way.cost.seconds > limit.seconds:
            reasons[way] = f"would take {describe_seconds(way.cost.seconds)}"
        elif way.cost.gigabytes > limit.gigabytes:
            reasons[way] = f"would need about {way.cost.gigabytes:.2g} GB"
    if len(ways) - len(reasons) < 2:
        return {way: reasons.get(way, _ALONE) for way in ways}
    return reasons


def _compared(
    ways: list[Way], answers: dict[Way, Answer], skipped: dict[Way, str], digits: int
) -> tuple[Route, ...]:
    """Each answer is held against the commonest exact one, so that the odd one out is named."""
    found = [answers[way] for way in ways if way in answers]
    exact = [answer for answer in found if not answer.error]
    if len(found) < 2 or not exact:
        return tuple(Route(way.name, "skipped", reason=skipped.get(way, _ALONE)) for way in ways)
    reference = Counter(exact).most_common(1)[0][0]

    def route(way: Way) -> Route:
        if way not in answers:
            return Route(way.name, "skipped", reason=skipped[way])
        value, error, ties = answers[way]
        gap = abs(value - reference.value)
        agrees = gap <= error and ties in (None, reference.ties)
        shared = _shared_digits(gap, reference.value) if gap else None
        if error:  # digits past those that were promised agree by luck
            shared = digits if shared is None else min(shared, digits)
        status: Status = "agrees" if agrees else "differs"
        return Route(way.name, status, value, not error, shared, ties, error=error)

    return tuple(map(route, ways))


def _shared_digits(gap: mpq, reference: mpq) -> int:
    """The largest k with a relative difference of at most 10^-k, or 0."""
    return len(str(mpz(abs(reference) / gap))) - 1
