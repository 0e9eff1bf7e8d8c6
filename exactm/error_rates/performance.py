"""What one test does in one design at one level."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactm.comparison.nuisance import Maximum, Successes
from exactm.error_rates.thetas import Thetas, as_thetas, thetas_record
from exactm.monte_carlo.rate import Rate
from exactm.planning.limits import Cost, Limits
from exactm.tables.design import Design
from exactm.writing.rationals import fraction_text
from exactm.writing.report import Block, Report, exact_figure

Chance = Any
"""An exact probability, as an `mpq`, or a simulated one, as a `Rate`."""

FEWER_THETAS = "Or give fewer thetas, or shorter ones, or use --method simulate."


class PowerFunction(NamedTuple):
    """A test's probability of rejecting at given θ, what that costs, and what it may cost."""

    at: Callable[[Thetas], Chance]
    cost: Callable[[Thetas], Cost]
    limits: Limits


@dataclass(frozen=True, repr=False, kw_only=True)
class Performance(Report):
    """One test of one design at one level. Each figure is an `mpq`, or a `Rate` if simulated.

    Attributes
    ----------
    title : str
    sizes : tuple of int
    outcomes : int
    average_power
        The probability of rejecting when each group has its own outcome probabilities, averaged
        over a uniform prior on them.
    average_size
        The Type I error rate, averaged over a uniform prior on the common outcome probabilities.
    size_at_equal_shares
        The Type I error rate when all outcomes are equally likely.
    """

    title: str
    sizes: tuple[int, ...]
    outcomes: int
    average_power: Chance
    average_size: Chance
    size_at_equal_shares: Chance
    _power: PowerFunction = field(compare=False)

    def power_at(self, *thetas: Any) -> Chance:
        """The power, given each group's probability of success or of each outcome.

        A float means the decimal that it prints as. The study's limits apply.
        """
        point = as_thetas(thetas, Design(self.sizes, self.outcomes))
        self._power.limits.enforce("the power at this theta", self._power.cost(point), FEWER_THETAS)
        return self._power.at(point)

    def _record(self, points: Sequence[Thetas]) -> dict[str, Any]:
        return {
            "average_power": figure_record(self.average_power),
            "average_size": figure_record(self.average_size),
            "size_at_equal_shares": figure_record(self.size_at_equal_shares),
            "power_at": [
                thetas_record(point) | {"power": figure_record(self._power.at(point))}
                for point in points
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
    """The average Type I error rate and the average power of a test at some level."""

    size: mpq
    power: mpq


@dataclass(frozen=True, kw_only=True)
class Calibrated:
    """A test's largest region whose worst Type I error rate is at most alpha.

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
    region: tuple[Successes, ...] = field(repr=False)


@dataclass(frozen=True, repr=False, kw_only=True)
class TwoByTwoPerformance(Performance):
    """A `Performance` in a 2×2 design, where the worst case can be certified.

    Attributes
    ----------
    region : tuple of (int, int)
        The tables with a p-value of at most alpha, as the successes in each group.
    worst_size : Maximum
        The Type I error rate at the worst θ, as certified bounds `lower` and `upper`.
    calibrated : Calibrated
    roc : tuple of RocPoint
        `size` and `power`, both averaged, for every region that some level gives.
    """

    region: tuple[Successes, ...]
    worst_size: Maximum
    calibrated: Calibrated
    roc: tuple[RocPoint, ...]

    def power_at(self, theta1: Any, theta2: Any) -> mpq:
        """As `Performance.power_at`, with a name for each group's θ."""
        return super().power_at(theta1, theta2)

    def _record(self, points: Sequence[Thetas]) -> dict[str, Any]:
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


def figure_text(figure: Chance) -> str:
    """A decimal with its fraction, or an estimate with its interval."""
    return repr(figure) if isinstance(figure, Rate) else exact_figure(figure)


def figure_record(figure: Chance) -> str | dict[str, Any]:
    """The same for JSON, where no estimate can be taken for a fraction."""
    return figure.to_dict() if isinstance(figure, Rate) else fraction_text(figure)
