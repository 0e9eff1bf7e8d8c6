"""A claimed answer, held against the cheaper of the two routes that reach tables of real size."""

from exactm.cross_checks import modular, polynomial
from exactm.engines.tail import Tail
from exactm.planning.costs import check_costs
from exactm.planning.limits import Cost, Limits
from exactm.progress import Progress, ignore_progress
from exactm.tables.table import Counts, Table, as_less, inline

MODULAR_ROUTE = "modular sum"
POLYNOMIAL_ROUTE = "polynomial sum"


class Disagreement(ArithmeticError):
    """Two routes differ, so exactm has a fault."""


def confirm(
    table: Counts,
    alternative: str,
    claimed: Tail,
    limits: Limits,
    progress: Progress = ignore_progress,
) -> tuple[str, ...]:
    """The routes that confirm the probability, the p-value and the ties. None may reach them.

    >>> from gmpy2 import mpq
    >>> confirm(((1, 0), (0, 1)), "two-sided", Tail(mpq(1, 6), mpq(1, 3), 2), Limits())
    ('modular sum',)
    """
    route, cost = _cheaper_route(table, alternative, claimed.ties)
    if not limits.allow(cost):
        return ()
    ours: tuple[object, ...] = claimed
    if route == POLYNOMIAL_ROUTE:
        found: tuple[object, ...] = polynomial.answer(table, alternative, progress)
    else:
        found = remainders(table, alternative, progress)
        ours = modular.remainder(claimed.statistic), modular.remainder(claimed.pvalue), claimed.ties
    compared = zip(("probability", "p-value", "ties"), ours, found, strict=True)
    wrong = " and ".join(name for name, mine, theirs in compared if mine != theirs)
    if wrong:
        raise Disagreement(
            f'the {route} disagrees on the {wrong} of "{inline(table)}" ({alternative})'
        )
    return (route,)


def confirmation_cost(table: Counts, alternative: str, ties: int = 0) -> Cost:
    """What `confirm` costs for a table with so many ties."""
    return _cheaper_route(table, alternative, ties)[1]


def _cheaper_route(table: Counts, alternative: str, ties: int) -> tuple[str, Cost]:
    cost = check_costs.modular(table, alternative).with_ties(ties)
    other = check_costs.polynomial(Table(table).design(alternative))
    if other is not None and other < cost:
        return POLYNOMIAL_ROUTE, other
    return MODULAR_ROUTE, cost


def remainders(table: Counts, alternative: str, progress: Progress) -> modular.Remainders:
    """The sum modulo a prime, for any of the three tests."""
    if alternative == "two-sided":
        return modular.two_sided(table, check_costs.modular(table, alternative).stored, progress)
    return modular.less(as_less(table, alternative), progress)
