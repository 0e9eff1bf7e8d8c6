"""What `check` returns, and how it reads in a terminal and in Jupyter."""

from dataclasses import dataclass
from typing import Any, Literal

from gmpy2 import mpq

from exactm.inference.wording import table_blocks
from exactm.tables.design import Alternative
from exactm.tables.table import Table
from exactm.writing.rationals import abridged_fraction, abridged_integer, fraction_text, scientific
from exactm.writing.report import Block, Listing, Report


@dataclass(frozen=True, repr=False)
class Route:
    """One way to a number, and how it compares with the others.

    Attributes
    ----------
    name : str
    status : {"agrees", "differs", "skipped"}
    value : mpq or None
    exact : bool
        False for quadrature, whose `value` is a floating-point number written as a fraction.
    agreeing_digits : int or None
        The significant digits shared with the other routes. None if it is skipped, or equal.
    ties : int or None
        For an exact p-value, how many tables have the observed probability.
    reason : str or None
        Why it was skipped.
    """

    name: str
    status: Literal["agrees", "differs", "skipped"]
    value: mpq | None = None
    exact: bool = False
    agreeing_digits: int | None = None
    ties: int | None = None
    reason: str | None = None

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

    @property
    def passed(self) -> bool:
        """Whether routes were compared and none differs. A skipped one counts for nothing."""
        statuses = {route.status for route in self.probability + self.pvalue}
        return "agrees" in statuses and "differs" not in statuses

    def __bool__(self) -> bool:
        return self.passed

    def to_dict(self) -> dict[str, Any]:
        """What `exactm check --json` prints."""
        return {
            "table": [list(row) for row in self.labelled.counts],
            "alternative": self.alternative,
            "digits": self.digits,
            "passed": self.passed,
            "probability": [self._record(route) for route in self.probability],
            "pvalue": [self._record(route) for route in self.pvalue],
            "notes": list(self.labelled.notes),
            "warnings": list(self.labelled.warnings),
        }

    def _blocks(self) -> list[Block]:
        title = f"Check of the m-test, {self.alternative}"
        return [title, *table_blocks(self.labelled, None), *self._grids(), self._summary()]

    def _grids(self) -> list[Listing]:
        grids = []
        for title, routes in (("Probability", self.probability), ("p-value", self.pvalue)):
            agreed = (route.value for route in routes if route.exact and route.status == "agrees")
            fraction = next(map(abridged_fraction, agreed), "not checked")
            rows = ([f"  {r.name}", self._decimal(r) or "-", _verdict(r)] for r in routes)
            grids.append(Listing([[title, fraction, ""], *rows]))
        return grids

    def _summary(self) -> str:
        statuses: list[str] = [route.status for route in self.probability + self.pvalue]
        agree, differ, skipped = map(statuses.count, ("agrees", "differs", "skipped"))
        outcome = "Passed" if self.passed else "FAILED"
        return f"{outcome}. Routes that agree: {agree}; that differ: {differ}; skipped: {skipped}."

    def _decimal(self, route: Route) -> str | None:
        return None if route.value is None else scientific(route.value, self.digits)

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


def _verdict(route: Route) -> str:
    if route.status == "skipped":
        return f"skipped: {route.reason}"
    digits = route.agreeing_digits
    if route.status == "agrees":
        return "agrees exactly" if digits is None else f"agrees to {digits} digits"
    if digits is None:
        return f"DIFFERS in its count of ties, {abridged_integer(route.ties or 0)}"
    return f"DIFFERS: {digits} digits agree"
