"""What one test does in one design at one level."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactm.comparison.nuisance import Cell, Maximum
from exactm.error_rates.thetas import Shares, as_shares, shares_record
from exactm.monte_carlo.rate import Rate
from exactm.planning.limits import Cost, refuse_past_limits
from exactm.tables.design import Design
from exactm.writing.rationals import fraction_text
from exactm.writing.report import Block, Report, exact_figure

Figure = Any
"""An exact chance, as an `mpq`, or a simulated one, as a `Rate`."""

FEWER_DIGITS = "Or give fewer thetas, or shorter ones, or use --method simulate."


class Rejection(NamedTuple):
    """A test's chance of rejecting at given shares, what that costs, and what it may cost."""

    chance: Callable[[Shares], Figure]
    cost: Callable[[Shares], Cost]
    limit: Cost


@dataclass(frozen=True, repr=False, kw_only=True)
class Performance(Report):
    """One test of one design at one level. Each chance is an `mpq`, or a `Rate` if simulated.

    Attributes
    ----------
    title : str
    sizes : tuple of int
    outcomes : int
    average_power
        The chance of rejecting, averaged over independent uniform shares in each group.
    average_size
        That chance when all groups have the same shares, averaged over uniform shares.
    size_at_equal_shares
        That chance when all outcomes are equally likely in every group.
    """

    title: str
    sizes: tuple[int, ...]
    outcomes: int
    average_power: Figure
    average_size: Figure
    size_at_equal_shares: Figure
    _rejection: Rejection = field(compare=False)

    def power_at(self, *thetas: Any) -> Figure:
        """The chance of rejecting, given each group's chance of success or sequence of shares.

        A float means the decimal that it prints as. The study's limits apply.
        """
        shares = as_shares(thetas, Design(self.sizes, self.outcomes))
        chance, cost, limit = self._rejection
        refuse_past_limits("the power at this theta", cost(shares), *limit, FEWER_DIGITS)
        return chance(shares)

    def _record(self, points: Sequence[Shares]) -> dict[str, Any]:
        return {
            "average_power": figure_record(self.average_power),
            "average_size": figure_record(self.average_size),
            "size_at_equal_shares": figure_record(self.size_at_equal_shares),
            "power_at": [
                shares_record(shares) | {"power": figure_record(self._rejection.chance(shares))}
                for shares in points
            ],
        }

    def _figures(self) -> dict[str, str]:
        return {
            "average power": figure_text(self.average_power),
            "average Type I error": figure_text(self.average_size),
            "Type I error at equal probabilities": figure_text(self.size_at_equal_shares),
        }

    def _blocks(self) -> list[Block]:
        return [self.title, self._figures()]


class RocPoint(NamedTuple):
    """The average size and the average power of a test at some level."""

    size: mpq
    power: mpq


@dataclass(frozen=True, kw_only=True)
class Calibrated:
    """A test's largest region whose worst size is at most alpha.

    Attributes
    ----------
    level : mpq
        Rejecting at p ≤ level gives the region. It is the region's largest p-value, or 0 if the
        region is empty. For Barnard's test it is alpha.
    decimal : str
        A short decimal level that gives the same region.
    average_power : mpq
    worst_size : Maximum
    region : tuple of (int, int)
    """

    level: mpq
    decimal: str
    average_power: mpq
    worst_size: Maximum
    region: tuple[Cell, ...] = field(repr=False)


@dataclass(frozen=True, repr=False, kw_only=True)
class TwoByTwoPerformance(Performance):
    """A `Performance` in a 2×2 design, where the worst case can be certified.

    Attributes
    ----------
    region : tuple of (int, int)
        The tables with a p-value of at most alpha, as the successes in each group.
    worst_size : Maximum
        The region's chance at the worst θ1 = θ2, as certified bounds `lower` and `upper`.
    calibrated : Calibrated
    roc : tuple of RocPoint
        `size` and `power`, both averaged, for every region that some level gives.
    """

    region: tuple[Cell, ...]
    worst_size: Maximum
    calibrated: Calibrated
    roc: tuple[RocPoint, ...]

    def power_at(self, theta1: Any, theta2: Any) -> mpq:
        """As `Performance.power_at`, with a name for each group's θ."""
        return super().power_at(theta1, theta2)

    def _record(self, points: Sequence[Shares]) -> dict[str, Any]:
        return super()._record(points) | {
            "worst_size": self.worst_size.to_dict(),
            "calibrated": {
                "level": fraction_text(self.calibrated.level),
                "decimal": self.calibrated.decimal,
                "average_power": fraction_text(self.calibrated.average_power),
                "worst_size": self.calibrated.worst_size.to_dict(),
                "region": list(map(list, self.calibrated.region)),
            },
            "region": list(map(list, self.region)),
            "roc": [list(map(fraction_text, point)) for point in self.roc],
        }

    def _figures(self) -> dict[str, str]:
        return {
            "region": f"{len(self.region):,} tables",
            **super()._figures(),
            "worst Type I error": repr(self.worst_size),
            "calibrated level": self.calibrated.decimal,
            "calibrated power": exact_figure(self.calibrated.average_power),
        }


def figure_text(figure: Figure) -> str:
    """A decimal with its fraction, or an estimate with its interval."""
    return repr(figure) if isinstance(figure, Rate) else exact_figure(figure)


def figure_record(figure: Figure) -> str | dict[str, Any]:
    """The same for JSON, where no estimate can be taken for a fraction."""
    return figure.to_dict() if isinstance(figure, Rate) else fraction_text(figure)
