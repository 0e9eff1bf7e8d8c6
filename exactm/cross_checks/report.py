"""What `check` returns, and how it reads in a terminal and in Jupyter."""

from dataclasses import dataclass
from typing import Any, Literal

from gmpy2 import mpq

from exactm.cross_checks.confirmation import MODULAR_ROUTE
from exactm.cross_checks.modular import PRIME
from exactm.cross_checks.quadrature import settled_digits
from exactm.inference.wording import table_blocks, table_record
from exactm.tables.design import Alternative
from exactm.tables.table import Table
from exactm.writing.rationals import abridged_fraction, abridged_integer, fraction_text, scientific
from exactm.writing.report import Block, Listing, Report

Status = Literal["agrees", "differs", "skipped"]

_NO_ERROR = mpq(0)
_MODULAR_MEANING = (
    f"The modular sum adds up the tail on its own, in remainders modulo the prime {PRIME:,}.\n"
    "Agreement tests the whole fraction: a wrong one passes about once in two billion times.\n"
    "It counts the ties exactly."
)


@dataclass(frozen=True, repr=False)
class Route:
    """One way to a number, and how it compares with the others.

    Attributes
    ----------
    name : str
    status : {"agrees", "differs", "skipped"}
    value : mpq or None
        None for the modular sum, which finds only a remainder.
    exact : bool
        False for quadrature, whose `value` is a floating-point number written as a fraction.
    agreeing_digits : int or None
        The significant digits shared with the other routes. None if it is skipped, or equal.
    ties : int or None
        For a p-value, except by quadrature: how many tables have the observed probability.
    reason : str or None
        Why it was skipped, or why it differs where no digits can show that.
    error : mpq
        A bound on the error of `value`. It is 0 for an exact route.
    """

    name: str
    status: Status
    value: mpq | None = None
    exact: bool = False
    agreeing_digits: int | None = None
    ties: int | None = None
    reason: str | None = None
    error: mpq = _NO_ERROR

    def __repr__(self) -> str:
        return f"{self.name}: {_verdict(self)}"


@dataclass(frozen=True, repr=False, kw_only=True)
class Check(Report):
    """The routes to a table's probability and p-value, side by side.

    Attributes
    ----------
    probability, pvalue : tuple of Route
    digits : int
        The significant digits of the quadrature.
    alternative : str
    labelled : Table
        The table as it was understood.
    """

    probability: tuple[Route, ...]
    pvalue: tuple[Route, ...]
    digits: int
    alternative: Alternative
    labelled: Table
    _advice: str = ""

    @property
    def passed(self) -> bool:
        """Whether routes were compared and none differs. A skipped one counts for nothing."""
        statuses = {route.status for route in self.probability + self.pvalue}
        return "agrees" in statuses and "differs" not in statuses

    @property
    def confirmed(self) -> dict[str, bool]:
        """For `probability` and `pvalue`, whether two routes or more reach it, and all agree."""
        return {"probability": not _doubt(self.probability), "pvalue": not _doubt(self.pvalue)}

    def __bool__(self) -> bool:
        return self.passed

    def to_dict(self) -> dict[str, Any]:
        """What `exactm check --json` prints."""
        return {
            **table_record(self.labelled),
            "alternative": self.alternative,
            "digits": self.digits,
            "passed": self.passed,
            "confirmed": self.confirmed,
            "probability": [self._record(route) for route in self.probability],
            "pvalue": [self._record(route) for route in self.pvalue],
        }

    def _blocks(self) -> list[Block]:
        title = f"Check of the m-test, {self.alternative}"
        blocks: list[Block] = [title, *table_blocks(self.labelled, None), *self._grids()]
        if any(route.name == MODULAR_ROUTE and route.status != "skipped" for route in self.pvalue):
            blocks.append(_MODULAR_MEANING)
        return [*blocks, self._summary()]

    def _grids(self) -> list[Listing]:
        grids = []
        for title, routes in (("Probability", self.probability), ("p-value", self.pvalue)):
            agreed = (route.value for route in routes if route.exact and route.status == "agrees")
            ran = any(route.status != "skipped" for route in routes)
            fraction = next(map(abridged_fraction, agreed), "in doubt" if ran else "not checked")
            rows = ([f"  {r.name}", self._decimal(r) or "-", _verdict(r)] for r in routes)
            grids.append(Listing([[title, fraction, ""], *rows]))
        return grids

    def _summary(self) -> str:
        statuses: list[str] = [route.status for route in self.probability + self.pvalue]
        agree, differ, skipped = map(statuses.count, ("agrees", "differs", "skipped"))
        counts = f"Routes that agree: {agree}; that differ: {differ}; skipped: {skipped}."
        if all(self.confirmed.values()):
            return f"{counts}\nPassed. The probability and the p-value are confirmed."
        sentences = [] if self.passed else ["FAILED."]
        for name, routes in ("probability", self.probability), ("p-value", self.pvalue):
            if doubt := _doubt(routes):
                sentences.append(f"The {name} is not confirmed: {doubt}.")
            else:
                sentences.append(f"The {name} is confirmed.")
        if self._advice:
            sentences.append(self._advice)
        return f"{counts}\n{' '.join(sentences)}"

    def _decimal(self, route: Route) -> str | None:
        if route.value is None:
            return None
        return scientific(route.value, settled_digits(route.value, route.error, self.digits))

    def _record(self, route: Route) -> dict[str, Any]:
        return {
            "route": route.name,
            "status": route.status,
            "fraction": fraction_text(route.value) if route.exact else None,
            "decimal": self._decimal(route),
            "agreeing_digits": route.agreeing_digits,
            "ties": route.ties,
            "reason": route.reason,
        }


def _doubt(routes: tuple[Route, ...]) -> str:
    """Why these routes do not confirm their number, if they do not."""
    statuses = [route.status for route in routes]
    if "differs" in statuses:
        return "its routes differ"
    return "" if statuses.count("agrees") >= 2 else "no two routes reach it within the limits"


def _verdict(route: Route) -> str:
    if route.status == "skipped":
        return f"skipped: {route.reason}"
    digits = route.agreeing_digits
    if route.status == "differs":
        if route.reason:
            return f"DIFFERS: {route.reason}"
        if digits is None:
            return f"DIFFERS in its count of ties, {abridged_integer(route.ties or 0)}"
        return f"DIFFERS: {digits} digits agree"
    if route.name == MODULAR_ROUTE:
        return "agrees modulo the prime"
    if digits is None:
        return "agrees exactly"
    return "agrees to 1 digit" if digits == 1 else f"agrees to {digits} digits"
