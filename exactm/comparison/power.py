"""Size and power of the tests of a 2×2 design, summed over its tables instead of simulated."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, groupby
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactm.comparison import rankings
from exactm.comparison.nuisance import Cell, Maximum, NullChance, binomial_weights
from exactm.limits import MEMORY_LIMIT, WORK_LIMIT, Progress, refuse_past_limits
from exactm.tables.probabilities import as_probability
from exactm.writing.rationals import abridged_fraction, fraction_text, readable
from exactm.writing.report import Block, Grid, Report, as_text, exact_figure

_DIGITS = 6
_LEGEND = (
    "Power is averaged over independent uniform theta1 and theta2. Size is the chance of\n"
    "rejecting when theta1 = theta2: averaged over theta, and at the worst theta (certified).\n"
    "The one-sided nulls exclude equality, so equal groups often reject them."
)


class RocPoint(NamedTuple):
    """The average size and the average power of a test at some level."""

    size: mpq
    power: mpq


@dataclass(frozen=True, repr=False, kw_only=True)
class Performance(Report):
    """One test of one design at one level.

    Attributes
    ----------
    title : str
    sizes : (int, int)
    region : tuple of (int, int)
        The tables with a p-value of at most alpha, as the successes in each group.
    average_power : mpq
        The chance of the region, averaged over independent uniform θ1 and θ2.
    average_size : mpq
        Its chance when θ1 = θ2, averaged over a uniform θ.
    worst_size : Maximum
        Its chance at the worst θ1 = θ2, as certified bounds `lower` and `upper`.
    roc : tuple of RocPoint
        `size` and `power`, both averaged, for every region that some level gives.
    """

    title: str
    sizes: tuple[int, ...]
    region: tuple[Cell, ...]
    average_power: mpq
    average_size: mpq
    worst_size: Maximum
    roc: tuple[RocPoint, ...]

    def power_at(self, theta1: Any, theta2: Any) -> mpq:
        """The exact chance of rejecting. A float means the decimal that it prints as."""
        first, first_total = binomial_weights(self.sizes[0], as_probability(theta1, "theta1"))
        second, second_total = binomial_weights(self.sizes[1], as_probability(theta2, "theta2"))
        lines = groupby(self.region, key=lambda cell: cell[0])
        total = sum(first[x] * sum(second[y] for _, y in cells) for x, cells in lines)
        return mpq(total, first_total * second_total)

    def _blocks(self) -> list[Block]:
        figures = {
            "region": f"{len(self.region):,} tables",
            "average power": exact_figure(self.average_power),
            "average size": exact_figure(self.average_size),
            "worst size": repr(self.worst_size),
        }
        return [self.title, figures]


@dataclass(frozen=True, repr=False, kw_only=True)
class PowerStudy(Report, Mapping[str, Performance]):
    """The `Performance` of "m-test", "barnard", "fisher", "less" and "greater", by name."""

    sizes: tuple[int, ...]
    alpha: mpq
    _tests: dict[str, Performance] = field(hash=False)

    def __getitem__(self, name: str) -> Performance:
        return self._tests[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tests)

    def __len__(self) -> int:
        return len(self._tests)

    def to_dict(self, thetas: Iterable[tuple[Any, Any]] = ()) -> dict[str, Any]:
        """What `exactm power --json` prints, with the power at each pair of `thetas`."""
        pairs = _checked(thetas)
        tests = {name: _record(test, pairs) for name, test in self.items()}
        return {"sizes": list(self.sizes), "alpha": fraction_text(self.alpha), "tests": tests}

    def report(self, thetas: Iterable[tuple[Any, Any]] = (), *, roc: bool = False) -> str:
        """The summary, the power at each pair of `thetas`, the regions, and the ROC points."""
        blocks = self._blocks()
        for pair in _checked(thetas):
            blocks += [
                "Power at theta1 = {}, theta2 = {}".format(*map(readable, pair)),
                {test.title: exact_figure(test.power_at(*pair)) for test in self.values()},
            ]
        blocks += ["Rejection regions: with x successes in group 1, reject at these in group 2"]
        blocks += [self._regions()]
        for test in self.values() if roc else ():
            points = [[readable(size), readable(power)] for size, power in test.roc]
            blocks += [f"ROC points: {test.title}", [["average size", "average power"], *points]]
        return as_text(blocks)

    def _blocks(self) -> list[Block]:
        rows = [["test", "average power", "average size", "worst size", "near theta"]]
        fractions = [["exactly", "average power", "average size"]]
        for test in self.values():
            averages = test.average_power, test.average_size
            worst = test.worst_size.decimal(_DIGITS), readable(test.worst_size.theta, 3)
            rows.append([test.title, *(readable(value, _DIGITS) for value in averages), *worst])
            fractions.append([test.title, *map(abridged_fraction, averages)])
        groups = "groups of {} and {}".format(*self.sizes)
        title = f"Exact size and power for {groups}, rejecting at p <= {readable(self.alpha)}"
        return [title, rows, fractions, _LEGEND]

    def _regions(self) -> Grid:
        rows = [[str(x)] for x in range(self.sizes[0] + 1)]
        for test in self.values():
            lines: list[list[int]] = [[] for _ in rows]
            for x, y in test.region:
                lines[x].append(y)
            for row, line in zip(rows, lines, strict=True):
                row.append(_runs(line))
        return [["x", *(test.title for test in self.values())], *rows]


def power(
    sizes: Iterable[int],
    alpha: Any = 0.05,
    *,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    progress: Progress | None = None,
) -> PowerStudy:
    """The exact size and power of the m-test, beside Barnard's and Fisher's tests.

    Parameters
    ----------
    sizes : (int, int)
        The sizes of the two groups.
    alpha : float, str, Fraction or mpq
        A test rejects when p ≤ alpha. A float means the decimal that it prints as.
    work_limit, memory_limit, progress
        As in `m_test`.

    Returns
    -------
    PowerStudy
        Maps "m-test", "barnard" and "fisher", and the one-sided m-tests "less" and "greater", to
        results with `region`, `average_power`, `average_size`, `worst_size`, `roc` and
        `power_at(theta1, theta2)`.

    Notes
    -----
    Every region is decided exactly, Barnard's too.

    Examples
    --------
    >>> study = power((10, 7), alpha=0.05)
    >>> study["m-test"].average_power, study["fisher"].average_power
    (mpq(17,44), mpq(13,44))
    >>> study["m-test"].worst_size.decimal(3)
    '0.0753'
    """
    design, level = rankings.two_groups(sizes), as_probability(alpha, "alpha")
    cost = rankings.cost(design, listings=7, maxima=7)
    refuse_past_limits(f"the size and power of {design}", cost, work_limit, memory_limit)
    null, uniform = rankings.m_tests(design)[0], rankings.uniform_chances(design)
    tests = {}
    for name, title in rankings.TITLES.items():
        ranking = rankings.ranking(name, design)
        rejected = ranking.rejected(level)
        region = tuple(sorted(chain.from_iterable(ranking.ranks[:rejected])))
        roc = tuple(map(RocPoint, ranking.running_totals(null), ranking.running_totals(uniform)))
        tests[name] = Performance(
            title=title,
            sizes=design.sizes,
            region=region,
            average_power=roc[rejected].power,
            average_size=roc[rejected].size,
            worst_size=NullChance(design.sizes, region).maximum(),
            roc=roc,
        )
        if progress:
            progress(len(tests) / len(rankings.TITLES))
    return PowerStudy(sizes=design.sizes, alpha=level, _tests=tests)


def _checked(thetas: Iterable[tuple[Any, Any]]) -> list[tuple[mpq, mpq]]:
    return [(as_probability(a, "theta1"), as_probability(b, "theta2")) for a, b in thetas]


def _record(test: Performance, pairs: list[tuple[mpq, mpq]]) -> dict[str, Any]:
    powers = [(*pair, test.power_at(*pair)) for pair in pairs]
    return {
        "average_power": fraction_text(test.average_power),
        "average_size": fraction_text(test.average_size),
        "worst_size": test.worst_size.to_dict(),
        "power_at": [
            dict(zip(("theta1", "theta2", "power"), map(fraction_text, triple), strict=True))
            for triple in powers
        ],
        "region": [list(cell) for cell in test.region],
        "roc": [list(map(fraction_text, point)) for point in test.roc],
    }


def _runs(numbers: list[int]) -> str:
    """Rising numbers, with each unbroken run as a range.

    >>> _runs([0, 1, 2, 7]), _runs([])
    ('0-2, 7', 'none')
    """
    unbroken = groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])
    runs = [[number for _, number in run] for _, run in unbroken]
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs) or "none"
