"""A claimed answer, held against the sum modulo a prime."""

from exactm.cross_checks import modular
from exactm.engines.tail import Tail
from exactm.planning import checks
from exactm.planning.limits import Cost, Limits
from exactm.progress import Progress, ignore_progress
from exactm.tables.table import Counts, as_less, inline

MODULAR_ROUTE = "modular sum"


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
    if not limits.allow(confirmation_cost(table, alternative, claimed.ties)):
        return ()
    found = remainders(table, alternative, progress)
    agreement = {
        "probability": modular.remainder(claimed.statistic) == found.probability,
        "p-value": modular.remainder(claimed.pvalue) == found.pvalue,
        "ties": claimed.ties == found.ties,
    }
    wrong = [name for name, agrees in agreement.items() if not agrees]
    if wrong:
        raise Disagreement(
            f'the {MODULAR_ROUTE} disagrees on the {" and ".join(wrong)} of "{inline(table)}" '
            f"({alternative})"
        )
    return (MODULAR_ROUTE,)


def confirmation_cost(table: Counts, alternative: str, ties: int = 0) -> Cost:
    """What `confirm` costs for a table with so many ties."""
    return checks.modular(table, alternative).with_ties(ties)


def remainders(table: Counts, alternative: str, progress: Progress) -> modular.Remainders:
    """The sum modulo a prime, for any of the three tests."""
    if alternative == "two-sided":
        return modular.two_sided(table, checks.modular(table, alternative).stored, progress)
    return modular.less(as_less(table, alternative), progress)
